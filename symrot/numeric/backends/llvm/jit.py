"""The fast back end: a plan compiled for the CPU at hand."""

from __future__ import annotations

import ctypes
import os
import struct
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from ...plan.straight_line import Plan
from ..batches import Array
from .entry import PYTHON_CALLS, data_address, knows_the_layout
from .module import CannotCompile, module

_MOST_STEPS = 20_000  # LLVM takes seconds over more than this
_METH_FASTCALL = 0x80
_lock = threading.RLock()  # held while compiling and while forking, as a child could not take LLVM's own locks back
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)


def _binding() -> Any:
    try:
        from llvmlite import binding
    except (ImportError, OSError) as error:
        raise CannotCompile(f"the llvm back end needs llvmlite, which did not load: {error}") from None
    if not knows_the_layout():
        raise CannotCompile("the llvm back end needs 64-bit CPython")
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


def _link(binding: Any, names: set[str]) -> None:
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    for name in PYTHON_CALLS:
        binding.add_symbol(f"symrot_{name}", ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)
    for name in names:
        if not hasattr(library, name):
            raise CannotCompile(f"the C library's {name} was not found")
        binding.add_symbol(f"symrot_{name}", ctypes.cast(getattr(library, name), ctypes.c_void_p).value)


class _MethodDefinition(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("code", ctypes.c_void_p), ("flags", ctypes.c_int), ("doc", ctypes.c_char_p))


def _builtin(address: int, engine: Any) -> Callable[..., bool]:
    """Return compiled code as a built-in function that keeps it alive. A call costs a tenth of one through ctypes."""
    definition = _MethodDefinition(b"single", address, _METH_FASTCALL, None)
    signature = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    return signature(("PyCFunction_NewEx", ctypes.pythonapi))(ctypes.addressof(definition), (definition, engine), None)


class LlvmKernel:
    name = "llvm"

    def __init__(self, plan: Plan, features: str | None = None) -> None:
        """Compile the plan. `features` are LLVM's, and are the host's unless given."""
        if len(plan.steps) > _MOST_STEPS:
            raise CannotCompile(f'the llvm back end takes at most {_MOST_STEPS:,} operations; use backend="auto"')
        with _lock:
            binding = _binding()
            cpu = binding.get_host_cpu_name() if features is None else ""
            if features is None:
                try:
                    features = binding.get_host_cpu_features().flatten()
                except RuntimeError:
                    features = ""
            fused = "+fma" in features.split(",") or binding.get_process_triple().startswith(("aarch64", "arm64"))
            vector_bytes = 64 if "+avx512f" in features else 32
            text, library = module(plan, vector_bytes // np.dtype(plan.dtype).itemsize, fused)
            _link(binding, library)
            target = binding.Target.from_triple(binding.get_process_triple())
            machine = target.create_target_machine(cpu=cpu, features=features, opt=2, jit=True)
            self._engine = binding.create_mcjit_compiler(binding.parse_assembly(text), machine)  # it owns the code
            self._engine.finalize_object()
            rows, single = map(self._engine.get_function_address, ("rows", "single"))
        self._rows = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_int64)(rows)  # this one lets go of the GIL
        self.single = _builtin(single, self._engine)
        self._table = struct.Struct("Q" * len(plan.results.parts) + "Qq" * len(plan.parameters)).pack

    def run(self, arguments: list[Array], outs: list[Array]) -> None:
        places = [x for argument in arguments for x in (data_address(argument), argument.strides[0])]
        self._rows(self._table(*map(data_address, outs), *places), len(outs[0]))
