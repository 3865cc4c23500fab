"""The arguments and the results of a numeric function: their symbols and their shapes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import ArgumentError, Place, suggestion
from ..geometry.values import Scalar, Value, as_value, describe, entries, is_matrix, is_quaternion, symbols_in
from ..notation.names import spelled
from ..terms.members import BY_ENTRIES, Convention, Member

if TYPE_CHECKING:
    from ..proof.statement.program import Program
    from ..terms.term import Term


class Parameter(NamedTuple):
    name: str
    shape: tuple[int, ...]  # () for a scalar

    @property
    def size(self) -> int:
        return prod(self.shape)


class Results(NamedTuple):
    """What a function gives: one value, or several in a tuple, a list or a dict."""

    parts: tuple[Parameter, ...]  # named by the dict's keys; else `out` for one, and `out1`, `out2`, … for several
    container: type | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the one value. Several count as one long vector."""
        return (sum(part.size for part in self.parts),) if self.container else self.parts[0].shape

    def split(self, scalars: Sequence[Any]) -> list[list[Any]]:
        """The scalars of each part, from those of all."""
        rest = iter(scalars)
        return [[next(rest) for _ in range(part.size)] for part in self.parts]

    def packed(self, values: Sequence[Any]) -> Any:
        """A value for each part, in the form in which they were asked for."""
        if self.container is dict:
            return {part.name: value for part, value in zip(self.parts, values, strict=True)}
        return self.container(values) if self.container else values[0]


class Formula(NamedTuple):
    """`inputs` numbers the scalars of all the parameters in order, row by row. `outputs` lists those of the results."""

    parameters: tuple[Parameter, ...]
    inputs: dict[object, int]
    outputs: list[Scalar]
    results: Results
    convention: Convention = Convention()
    dtype: str = "float64"  # or "float32"
    differentiable: bool = False  # whether the steps themselves will be differentiated, as by JAX
    is_from_text: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        return self.results.shape

    def input_number(self, atom: sp.Basic) -> int:
        key = key_of(atom)
        if key not in self.inputs:
            advice = suggestion(str(key), [parameter.name for parameter in self.parameters])
            raise ArgumentError(f"the expression uses {atom}, which is not among the arguments{advice}")
        return self.inputs[key]


def is_input(node: sp.Basic) -> bool:
    return isinstance(node, sp.Symbol | MatrixElement | sp.Derivative | sp.core.function.AppliedUndef)


def key_of(atom: sp.Basic) -> object:
    """Symbols of one name are one input, whatever SymPy assumes of them."""
    return atom if atom.is_Dummy else spelled(atom.name if isinstance(atom, sp.Symbol) else str(atom))


def shape_of(value: Value) -> tuple[int, ...]:
    if is_matrix(value):
        return (value.rows,) if value.cols == 1 else value.shape
    return (4,) if is_quaternion(value) else ()


def formula(args: Any, expr: Any, given: str = "") -> Formula:
    """With `args` None, the parameters are what the text uses, in the order in which they appear."""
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
        owners = {x: member.name for member in members.values() for x in member.symbols(BY_ENTRIES)}
        args = list(
            dict.fromkeys(owners.get(x, x.name) for x in [*(program.order if program else ()), *symbols_in(*values)])
        )
    parameters, inputs, count = [], dict[object, int](), 0
    for k, argument in enumerate(_listed(args), 1):
        name, symbols = _parameter(argument, members, k)
        for atom in in_order(symbols):
            if is_input(atom) and inputs.setdefault(key_of(atom), count) != count:
                raise ArgumentError(f"{atom} is among the arguments twice")
            is_implied = is_matrix(symbols) and (atom.is_Integer or (name in members and is_input(-atom)))
            if not is_input(atom) and not is_implied:
                raise ArgumentError(f"argument {k} must be a symbol, a name, or a matrix or quaternion of symbols")
            count += 1
        parameters.append(Parameter(name, shape_of(symbols)))
    read = Formula(tuple(parameters), inputs, [x for value in values for x in in_order(value)], results, convention)
    read = read._replace(is_from_text=program is not None)
    if program is None or (_is_sequence(expr) and not results.container):
        return read
    from .plan.short_forms import shortened

    return shortened(read, program, terms, in_order)


def formula_of_names(args: Any, definitions: Place, names: list[str], given: str = "") -> Formula:
    """Several results, each of them a name that a `let` defines."""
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
    """It may be a name, or a type of NumPy's, JAX's or PyTorch's."""
    name = "float64" if dtype is float else getattr(dtype, "__name__", str(dtype)).removeprefix("torch.")
    if name not in ("float64", "float32"):
        raise ArgumentError(f'dtype is "float64" or "float32", not {dtype!r}')
    return name


def in_order_of(
    parameters: tuple[Parameter, ...], arguments: tuple[Any, ...], named: dict[str, Any]
) -> tuple[Any, ...]:
    """The arguments of a call, with those given by name in their places. `lambda_` and `out_` may drop their `_`."""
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
        advice = "; out= is for the result, so pass this one as out_=" * ("out" in missing)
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
    """A sequence of scalars is one vector, and a sequence of rows is one matrix."""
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
    """The items with values for texts, and their terms. The texts are one program, so each sees earlier `let`s."""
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
