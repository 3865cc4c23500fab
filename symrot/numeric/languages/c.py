"""C99 and C++. Each result is written through a pointer."""

from __future__ import annotations

from .listing import Syntax
from .source import Source, indented


def write(source: Source) -> str:
    return _function(source, "math.h", "{}f" if source.is_float32 else "{}", "int")


def write_cpp(source: Source) -> str:
    return _function(source, "cmath", "std::{}", "bool")


def _function(source: Source, header: str, function: str, test_type: str) -> str:
    real, suffix = ("float", "f") if source.is_float32 else ("double", "")
    outs = [part.name for part in source.renamed(source.plan.results.parts)] if source.several else ["out"]
    lines, results = source.body(Syntax(function, suffix=suffix), nested=False)
    body = [f"const {test_type if line.is_test else real} {line.name} = {line.value};" for line in lines]
    stores = [(f"{out}[{k}]", text) for out, texts in zip(outs, results, strict=True) for k, text in enumerate(texts)]
    for k, (place, text) in enumerate(stores):
        if "[" in text:  # it is read before anything is stored, so that a result may overwrite an argument
            stores[k] = place, (name := source.names.fresh(f"r{k}"))
            body.append(f"const {real} {name} = {text};")
    body += [f"{place} = {text};" for place, text in stores]
    body = [f"(void){name};" for name in source.unused(body)] + body
    parameters = [f"const {real} *{name}" if shape else f"{real} {name}" for name, shape in source.parameters]
    signature = f"void {source.name}({', '.join([*parameters, *(f'{real} *{out}' for out in outs)])})"
    return "\n".join(
        [f"#include <{header}>", "", *source.commented("//"), signature, "{", *indented(body, "    "), "}", ""]
    )
