"""Writes a plan as the text of an LLVM module, whose loop works out several rows at once in vector lanes.

The module defines two functions. `rows(table, n)` fills n rows. The table holds the address of each result, and then
each argument's address and the bytes from one of its rows to the next. `single` calls `rows` for one point.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from ....errors import ArgumentError
from ...plan.straight_line import Plan, Step
from . import row_layout, vector_math
from .entry import single
from .ir import Builder

_INSTRUCTIONS = {"add": "fadd", "sub": "fsub", "mul": "fmul", "div": "fdiv", "neg": "fneg"}
_COMPARISONS = {"lt": "olt", "le": "ole", "eq": "oeq", "ne": "une"}
_WAVES = ("sin", "cos", "tan")
_AS_ARCTANGENTS: dict[str, Callable[..., tuple[str, str]]] = {  # the y and x of the angle
    "atan2": lambda b, y, x: (y, x),
    "atan": lambda b, x: (x, b.constant(1.0)),
    "asin": lambda b, x: (x, vector_math.leg(b, x)),
    "acos": lambda b, x: (vector_math.leg(b, x), x),
}


class CannotCompile(ArgumentError):
    """The llvm back end is missing, or the expression has something that it does not cover."""


def module(plan: Plan, lanes: int, fused: bool) -> tuple[str, set[str]]:
    """Return the module's text, and the C library's functions that it calls."""
    b, results = Builder(lanes, fused, plan.dtype), plan.results.parts
    targets = [b.load("ptr", "%table", 8 * k) for k in range(len(results))]
    offsets = [8 * len(results) + 16 * k for k in range(len(plan.parameters))]
    arguments = [(b.load("ptr", "%table", offset), b.load("i64", "%table", offset + 8)) for offset in offsets]
    # Their alignment is the whole frame's, so that no vector that LLVM puts on the stack spans two cache lines.
    spares = [b.emit(f"alloca [{lanes * result.size} x {b.scalar}], align 64") for result in results]
    b.lines.append(_LOOP.format(lanes=lanes))
    b.block = "loop"
    outs = [row_layout.row_address(b, x, "%i", b.size * r.size) for x, r in zip(targets, results, strict=True)]
    ins = [row_layout.row_address(b, base, "%i", stride) for base, stride in arguments]
    values = _compute(b, plan, _reader(b, plan, arguments))
    row_layout.prefetch(b, [(x, p.size) for x, p in zip(ins + outs, plan.parameters + results, strict=True)])
    for out, spare, outputs in zip(outs, spares, plan.results.split(plan.outputs), strict=True):
        row_layout.store(b, b.emit(f"select i1 %whole, ptr {out}, ptr {spare}"), [values[k] for k in outputs])
    b.lines.append(_ONWARD)
    for out, spare, result in zip(outs, spares, results, strict=True):
        size = b.emit(f"mul i64 %left, {b.size * result.size}")
        b.emit(f"call ptr @symrot_memcpy(ptr {out}, ptr {spare}, i64 {size})")
    return "\n".join([_START, *b.lines, _END, single(plan), *b.declarations.values()]), b.library | {"memcpy"}


_START = """define void @rows(ptr %table, i64 %n) nounwind noinline {
entry:"""
_LOOP = """%last = sub i64 %n, 1
br label %loop
loop:
%i = phi i64 [0, %entry], [%next, %onward]
%next = add i64 %i, {lanes}
%whole = icmp sle i64 %next, %n"""
# A last vector that is not whole goes to spare rows, and the tail copies those that exist.
_ONWARD = """br i1 %whole, label %onward, label %tail
onward:
%more = icmp slt i64 %next, %n
br i1 %more, label %loop, label %done
tail:
%left = sub i64 %n, %i"""
_END = """br label %done
done:
ret void
}
declare ptr @symrot_memcpy(ptr, ptr, i64)"""


def _reader(b: Builder, plan: Plan, arguments: list[tuple[str, str]]) -> Callable[[int], str]:
    """Return a function from the number of an input to its vector. Doubles are read only when they are needed."""
    sized = [(base, stride, p.size) for (base, stride), p in zip(arguments, plan.parameters, strict=True)]
    if plan.dtype == "float32":
        return [vector for argument in sized for vector in row_layout.loaded(b, *argument)].__getitem__
    rows, places = row_layout.row_numbers(b), []
    for base, stride, size in sized:
        starts = [row_layout.row_address(b, base, row, stride) for row in rows]
        places += [(starts, entry) for entry in range(size)]
    return lambda k: row_layout.gathered(b, *places[k])


def _compute(b: Builder, plan: Plan, read: Callable[[int], str]) -> dict[int, str]:
    """Emit the steps and return their values. Independent sines and cosines go together, for the CPU to overlap."""
    values: dict[int, str] = {}
    waves: dict[int, tuple[str, str]] = {}  # by the step of the angle

    def demand(wanted: list[int]) -> None:
        needed = set(wanted)
        for k in reversed(range(len(plan.steps))):
            needed.update(plan.steps[k].operands if k in needed and k not in values else ())
        for k in sorted(needed.difference(values)):
            step = plan.steps[k]
            values[k] = read(step.data) if step.operation == "input" else _step(b, step, values, waves)

    depths: list[int] = []
    rounds: dict[int, dict[int, None]] = defaultdict(dict)
    for operation, operands, _ in plan.steps:
        depths.append(max((depths[k] for k in operands), default=0) + (operation in _WAVES))
        if operation in _WAVES:
            rounds[depths[-1]][operands[0]] = None
    for _, angles in sorted(rounds.items()):
        demand(list(angles))
        results = b.mended([guess for k in angles for guess in vector_math.sincos(b, values[k])])
        waves |= zip(angles, zip(results[::2], results[1::2], strict=True), strict=True)
    demand(list(plan.outputs))
    return values


def _step(b: Builder, step: Step, values: dict[int, str], waves: dict[int, tuple[str, str]]) -> str:
    """Emit one step and return its vector. `waves` has the sine and cosine of each angle, emitted already."""
    operation, x = step.operation, [values[k] for k in step.operands]
    if operation == "constant":
        return b.constant(step.data)
    if operation in _INSTRUCTIONS:
        return b.real(_INSTRUCTIONS[operation], *x)
    if operation in _COMPARISONS:
        return b.compare(_COMPARISONS[operation], *x)
    if operation in ("and", "or", "not"):
        return b.logic(operation, *x)
    if operation == "select":
        return b.select(*x)
    if operation in ("sqrt", "fabs"):
        return b.intrinsic(operation, *x)
    if operation in _WAVES:
        sine, cosine = waves[step.operands[0]]
        return b.real("fdiv", sine, cosine) if operation == "tan" else sine if operation == "sin" else cosine
    if operation in _AS_ARCTANGENTS:
        return vector_math.atan2(b, *_AS_ARCTANGENTS[operation](b, *x))
    if operation == "foreign":
        raise CannotCompile(f'the llvm back end cannot compile {type(step.data.expr).__name__}; use backend="auto"')
    return b.by_lane(operation, *x)
