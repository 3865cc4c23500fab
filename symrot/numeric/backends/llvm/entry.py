"""The light path for one point, as a CPython function in LLVM's text form.

`single(arguments, *results)` takes a tuple and a new array for each result. If each argument has its parameter's
shape, in plain numbers, lists, tuples and arrays of the plan's type, it fills the results and returns True. Else it
returns False.
"""

from __future__ import annotations

import ctypes
import sys
from math import prod

import numpy as np

from ...plan.straight_line import Plan
from ..batches import Array
from .ir import Builder

PYTHON_CALLS = ("PyBool_FromLong", "PyFloat_AsDouble", "PyErr_Occurred", "PyErr_Clear")
# Offsets in bytes. An object's header ends with its type. A tuple's or a list's length follows it, and so do an
# array's fields in NumPy's stable ABI. A tuple holds its items, and a list points to them.
_HEADER, _ITEMS = object.__basicsize__, tuple.__basicsize__
_TYPE, _LIST_ITEMS = _HEADER - 8, _HEADER + 8
_DATA, _AXES, _SHAPE, _STRIDES, _DTYPE = (_HEADER + 8 * k for k in (0, 1, 2, 3, 5))

_ENDINGS = """br label %leave
decline:
call void @symrot_PyErr_Clear()
br label %leave
leave:
%filled = phi i64 [1, %{block}], [0, %decline]
%answer = call ptr @symrot_PyBool_FromLong(i64 %filled)
ret ptr %answer
}}
declare ptr @symrot_PyBool_FromLong(i64)
declare double @symrot_PyFloat_AsDouble(ptr)
declare ptr @symrot_PyErr_Occurred()
declare void @symrot_PyErr_Clear()"""


def knows_the_layout() -> bool:
    """Return whether this Python's objects are laid out as the compiled code expects."""
    array = np.empty((2, 3))
    holder, listed = (array,), [array]

    def word(address: int) -> int:
        return ctypes.c_int64.from_address(address).value

    return (
        ctypes.sizeof(ctypes.c_void_p) == 8
        and [word(id(holder) + k) for k in (_TYPE, _HEADER, _ITEMS)] == [id(tuple), 1, id(array)]
        and [word(id(listed) + _HEADER), word(word(id(listed) + _LIST_ITEMS))] == [1, id(array)]
        and [word(id(array) + k) for k in (_DATA, _DTYPE)] == [array.ctypes.data, id(array.dtype)]
    )


def data_address(array: Array) -> int:
    """Return `array.ctypes.data`, in a fifth of the time."""
    return ctypes.c_uint64.from_address(id(array) + _DATA).value


def single(plan: Plan) -> str:
    b, count = Builder(1, dtype=plan.dtype), len(plan.results.parts)
    table = b.emit(f"alloca [{count + 2 * len(plan.parameters)} x i64]")
    rows = [b.emit(f"alloca [{parameter.size} x {b.scalar}]") for parameter in plan.parameters]
    arguments, *results = (b.load("ptr", "%given", 8 * k) for k in range(1 + count))
    _require(b, _equals(b, "i64", arguments, _HEADER, len(plan.parameters)))
    for k, (row, parameter) in enumerate(zip(rows, plan.parameters, strict=True)):
        _copy(b, b.load("ptr", arguments, _ITEMS + 8 * k), parameter.shape, row)
    _require(b, b.emit(f"icmp eq ptr {b.emit('call ptr @symrot_PyErr_Occurred()')}, null"))  # an int may overflow
    entries = [f"ptr {b.load('ptr', result, _DATA)}" for result in results]
    entries += [entry for row in rows for entry in (f"ptr {row}", "i64 0")]
    for k, entry in enumerate(entries):
        b.lines.append(f"store {entry}, ptr {b.at(table, 8 * k)}")
    b.lines.append(f"call void @rows(ptr {table}, i64 1)")
    head = "define ptr @single(ptr %self, ptr %given, i64 %count) nounwind noinline optnone {\nentry:"
    return "\n".join([head, *b.lines, _ENDINGS.format(block=b.block)])


def _equals(b: Builder, kind: str, pointer: str, offset: int, value: int) -> str:
    return b.emit(f"icmp eq {kind} {b.load(kind, pointer, offset)}, {value}")


def _require(b: Builder, test: str) -> None:
    onward = f"fits{len(b.lines)}"
    b.lines.append(f"br i1 {test}, label %{onward}, label %decline")
    b.start(onward)


def _copy(b: Builder, value: str, shape: tuple[int, ...], row: str) -> None:
    if not shape:
        _copy_number(b, value, row)
        return
    array, sequence, after = (f"{name}{len(b.lines)}" for name in ("array", "sequence", "copied"))
    b.lines.append(f"br i1 {_equals(b, 'i64', value, _TYPE, id(np.ndarray))}, label %{array}, label %{sequence}")
    for block, copy in ((array, _copy_array), (sequence, _copy_sequence)):
        b.start(block)
        copy(b, value, shape, row)
        b.lines.append(f"br label %{after}")
    b.start(after)


def _copy_sequence(b: Builder, sequence: str, shape: tuple[int, ...], row: str) -> None:
    """Emit the copying of a list or a tuple. Only a Python without the GIL could change a list meanwhile."""
    is_tuple = _equals(b, "i64", sequence, _TYPE, id(tuple))
    is_list = "false" if "t" in getattr(sys, "abiflags", "") else _equals(b, "i64", sequence, _TYPE, id(list))
    _require(b, b.emit(f"or i1 {is_tuple}, {is_list}"))
    _require(b, _equals(b, "i64", sequence, _HEADER, shape[0]))
    items = b.emit(f"select i1 {is_tuple}, ptr {b.at(sequence, _ITEMS)}, ptr {b.load('ptr', sequence, _LIST_ITEMS)}")
    for k in range(shape[0]):
        _copy(b, b.load("ptr", items, 8 * k), shape[1:], b.at(row, b.size * prod(shape[1:]) * k))


def _copy_number(b: Builder, number: str, row: str) -> None:
    is_number = "false"
    for kind in (float, int, np.float64, np.float32):
        is_number = b.emit(f"or i1 {is_number}, {_equals(b, 'i64', number, _TYPE, id(kind))}")
    _require(b, is_number)
    value = b.emit(f"call double @symrot_PyFloat_AsDouble(ptr {number})")
    value = b.emit(f"fptrunc double {value} to float") if b.dtype == "float32" else value
    b.lines.append(f"store {b.scalar} {value}, ptr {row}")


def _copy_array(b: Builder, array: str, shape: tuple[int, ...], row: str) -> None:
    """Emit the copying of an array, which may have any strides."""
    _require(b, _equals(b, "i64", array, _DTYPE, id(np.dtype(b.dtype))))
    _require(b, _equals(b, "i32", array, _AXES, len(shape)))
    starts = [b.load("ptr", array, _DATA)]
    for axis, length in enumerate(shape):
        _require(b, _equals(b, "i64", b.load("ptr", array, _SHAPE), 8 * axis, length))
        stride = b.load("i64", b.load("ptr", array, _STRIDES), 8 * axis)
        steps = [b.emit(f"mul i64 {stride}, {k}") for k in range(length)]
        starts = [b.emit(f"getelementptr i8, ptr {start}, i64 {step}") for start in starts for step in steps]
    for k, start in enumerate(starts):
        value = b.emit(f"load {b.scalar}, ptr {start}, align 1")
        b.lines.append(f"store {b.scalar} {value}, ptr {b.at(row, b.size * k)}")
