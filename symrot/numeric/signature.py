"""Reading the arguments and the results that a caller asks of a numeric function, as a `Formula`.

Functions that an earlier release pickled look for `Parameter` and `Results` here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..errors import ArgumentError, Place, suggestion
from ..geometry.values import Scalar, Value, as_value, describe, entries, is_matrix, is_quaternion, symbols_in
from ..notation.names import spelled
from ..terms.members import BY_ENTRIES, Convention, Member
from .plan.formula import Formula, Parameter, Results, is_input, key_of

if TYPE_CHECKING:
    from ..proof.statement.program import Program
    from ..terms.term import Term


def shape_of(value: Value) -> tuple[int, ...]:
    if is_matrix(value):
        return (value.rows,) if value.cols == 1 else value.shape
    return (4,) if is_quaternion(value) else ()


def formula(args: Any, expr: Any, given: str = "") -> Formula:
    """Return the formula of an expression. If `args` is None, the parameters are what it uses, in that order."""
    if not isinstance(given, str):
        raise ArgumentError(f"given is text, not {describe(given)}")
    items, terms, program = _read(_items(expr), given)
    names = program.scope.names if program else {}
    members = {name: meaning for name, meaning in names.items() if isinstance(meaning, Member)}
    convention = program.scope.convention if program else Convention()
    values, results = _results(expr, items)

    def in_order(value: Value) -> list[Scalar]:
        parts = entries(value)
        return parts[1:] + parts[:1] if is_quaternion(value) and convention.scalar_last else parts

    if args is None:
        args = _names_used(values, members, program.order if program else ())
    parameters, inputs = _numbered(args, members, in_order)
    outputs = [x for value in values for x in in_order(value)]
    read = Formula(parameters, inputs, outputs, results, convention, is_from_text=program is not None)
    if program is None or (_is_sequence(expr) and not results.container):
        return read
    from .plan.short_forms import shortened

    return shortened(read, program, terms, in_order)


def _names_used(values: list[Value], members: dict[str, Member], written: Iterable[sp.Symbol]) -> list[str]:
    """Return the names of the scalars and declared members in some values, those that were `written` first."""
    owners = {x: member.name for member in members.values() for x in member.symbols(BY_ENTRIES)}
    return list(dict.fromkeys(owners.get(x, x.name) for x in [*written, *symbols_in(*values)]))


def _numbered(
    args: Any, members: dict[str, Member], in_order: Callable[[Value], list[Scalar]]
) -> tuple[tuple[Parameter, ...], dict[object, int]]:
    """Return the parameters, and the place of each symbol among all their scalars."""
    parameters, inputs, count = [], dict[object, int](), 0
    for k, argument in enumerate(_listed(args), 1):
        name, symbols = _parameter(argument, members, k)
        first, may_repeat = count, name in members  # a symmetric matrix, say, is read where an entry first stands
        for atom in in_order(symbols):
            if is_input(atom) and inputs.setdefault(key_of(atom), count) < (first if may_repeat else count):
                raise ArgumentError(f"{atom} is among the arguments twice")
            is_implied = is_matrix(symbols) and (atom.is_Integer or (name in members and is_input(-atom)))
            if not is_input(atom) and not is_implied:
                raise ArgumentError(f"argument {k} must be a symbol, a name, or a matrix or quaternion of symbols")
            count += 1
        parameters.append(Parameter(name, shape_of(symbols)))
    return tuple(parameters), inputs


def formula_of_names(args: Any, definitions: Place, names: list[str], given: str = "") -> Formula:
    """Return a formula with several results, each of them a name that a `let` defines."""
    if not names or len(set(names)) < len(names):
        raise ArgumentError("list each result once, as in --results pose,J")
    text = f"{definitions.text}\n{names[0]}"
    texts = {name: name for name in names} | {names[0]: replace(definitions, text=text, end=len(text))}
    read = formula(args, texts, given)
    for name, (first, *_) in zip(names, read.results.split(read.outputs), strict=True):
        if first.is_Symbol and key_of(first) == spelled(name):
            raise ArgumentError(f"the result {name} is not defined; write `let {name} = …`")
    return read


def dtype_name(dtype: Any) -> str:
    """Return "float64" or "float32", given that name or a type of NumPy's, JAX's or PyTorch's."""
    name = "float64" if dtype is float else getattr(dtype, "__name__", str(dtype)).removeprefix("torch.")
    if name not in ("float64", "float32"):
        raise ArgumentError(f'dtype is "float64" or "float32", not {dtype!r}')
    return name


def in_order_of(
    parameters: tuple[Parameter, ...], arguments: tuple[Any, ...], named: dict[str, Any]
) -> tuple[Any, ...]:
    """Return the arguments of a call, with the named ones in their places. `lambda_` and `out_` may drop the `_`."""
    names, placed = [parameter.name for parameter in parameters], dict(enumerate(arguments))
    for keyword, value in named.items():
        name = next((x for x in (keyword, spelled(keyword), spelled(keyword.removesuffix("_"))) if x in names), None)
        if name is None:
            advice = suggestion(keyword, names) or f"; the arguments are ({', '.join(names)})"
            raise ArgumentError(f"there is no argument {keyword}{advice}")
        if names.index(name) in placed:
            raise ArgumentError(f"{name} is given twice")
        placed[names.index(name)] = value
    if missing := [name for k, name in enumerate(names) if k not in placed]:
        advice = "; out= is for the result, so pass this one as out_=" if "out" in missing else ""
        raise ArgumentError(f"no value is given for {', '.join(missing)}{advice}")
    return tuple(placed[k] for k in range(len(placed)))


def _items(expr: Any) -> list[Any]:
    if isinstance(expr, Mapping):
        if not expr or not all(isinstance(key, str) for key in expr):
            raise ArgumentError("a dict of results needs at least one, and names as its keys")
        return list(expr.values())
    return list(expr) if _is_sequence(expr) else [expr]


def _is_sequence(expr: Any) -> bool:
    return isinstance(expr, list | tuple | sp.Tuple) and not isinstance(expr, Place)


def _results(expr: Any, items: list[Any]) -> tuple[list[Value], Results]:
    """Return the values and their layout. A sequence of scalars is one vector, and one of rows is one matrix."""
    container: type | None = None
    if isinstance(expr, Mapping):
        names, container = list(expr), dict
    elif not _is_sequence(expr):
        names = ["out"]
    elif any(len(entries(as_value(item))) > 1 for item in items if not isinstance(item, list | tuple)):
        names, container = [f"out{k + 1}" for k in range(len(items))], list if isinstance(expr, list) else tuple
    else:
        names, items = ["out"], [items]
    values = list(map(as_value, items))
    return values, Results(tuple(map(Parameter, names, map(shape_of, values))), container)


def _read(items: list[Any], given: str) -> tuple[list[Any], list[Term | None], Program | None]:
    """Return the items with each text evaluated, their terms, and the one program that all the texts make up."""
    if not given and not any(isinstance(item, str | Place) for item in items):
        return items, [], None
    from ..notation.reading import source_of
    from ..proof.statement.program import FLOATING, Program  # a SymPy value needs neither parser nor prover

    program = Program(FLOATING)
    program.read_context(given)
    values: list[Any] = []
    terms, conventions = list["Term | None"](), set()
    for item in items:
        term = None
        if isinstance(item, str | Place):
            earlier = list(program.members)
            node = program.read_expression(source_of(item) if isinstance(item, str) else item)
            again = {x.name for x in program.members[len(earlier) :]} & {x.name for x in earlier if values}
            if again:
                raise ArgumentError(f"{min(again)} is declared for two results; declare it once, in given=")
            item, term = program.evaluate(node).value, program.term(node)
            conventions.add(program.scope.convention)
        values.append(item)
        terms.append(term)
    if len(conventions) > 1:
        raise ArgumentError("the results must share one convention; put `use` in given")
    return values, terms, program


def _listed(args: Any) -> Iterable[Any]:
    if isinstance(args, str):
        return args.replace(",", " ").split()
    if isinstance(args, list | tuple | sp.Tuple):
        return args
    if isinstance(args, sp.Basic) or is_matrix(args):
        return [args]
    raise ArgumentError(f"the arguments are a list of symbols or names, in order, not {describe(args)}")


def _parameter(argument: Any, members: dict[str, Member], k: int) -> tuple[str, Value]:
    if isinstance(argument, str | sp.Symbol) and not getattr(argument, "is_Dummy", False):
        name = spelled(str(argument))
        return name, members[name].value(BY_ENTRIES) if name in members else sp.Symbol(name)
    return getattr(argument, "name", f"argument{k}"), as_value(argument)
