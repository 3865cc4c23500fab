"""JavaScript. Named results come back in an object."""

from __future__ import annotations

import json

from .listing import Syntax
from .source import Source, between, indented, nested_lists

_SYNTAX = Syntax(
    "Math.{}", nan="NaN", infinity="Infinity", calls={"fabs": "Math.abs({})"}, signs={"eq": " === ", "ne": " !== "}
)


def write(source: Source) -> str:
    lines, results = source.body(_SYNTAX, nested=True)
    keys = [_key(name) for name, _ in source.plan.results.parts if source.plan.results.container is dict]
    body = [f"const {line.name} = {line.value};" for line in lines]
    body += between("return ", nested_lists(source, results, "  ", "{}" if keys else "[]", keys), ";")
    signature = f"function {source.name}({', '.join(name for name, _ in source.parameters)}) {{"
    return "\n".join([*source.commented("//"), signature, *indented(body, "  "), "}", ""])


def _key(name: str) -> str:
    if name == "__proto__":  # written plainly, it would set the prototype
        return f'["{name}"]: '
    return f"{name if name.isascii() and name.isidentifier() else json.dumps(name)}: "
