"""Has LLVM make machine code for this processor, keeps that in the cache, and loads it."""

import ctypes
import functools
import os
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ...common import cache
from ...common.interrupts import postponed

CHECKS_BOUNDS = bool(os.environ.get("EPIDSL_CHECK_BOUNDS"))
_PYTHON = """
    PyBool_FromLong PyErr_CheckSignals PyEval_RestoreThread PyEval_SaveThread PyFloat_AsDouble PyFloat_FromDouble
    PyGILState_Ensure PyGILState_Release PyLong_AsUnsignedLongLongMask PyLong_FromLongLong PyLong_FromUnsignedLongLong
    PyObject_IsTrue PyTuple_GetItem PyTuple_New PyTuple_SetItem PyTuple_Size Py_IncRef
"""
_GLANCE = 0.003  # seconds
_lock = threading.RLock()
_loaded: dict[str, int] = {}
elsewhere: dict[str, Callable[[], bool]] = {}
"""By a function's name: whether another process, which is to compile it into the cache, is still at work."""


class Processor(NamedTuple):
    triple: str
    name: str
    features: str


@functools.cache
def _llvm() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    for name in _PYTHON.split():  # a program that embeds Python need not export them
        binding.add_symbol(name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)
    return binding


@functools.cache
def processor() -> Processor:
    llvm = _llvm()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system, and then goes by the name
        features = ""
    return Processor(llvm.get_process_triple(), llvm.get_host_cpu_name(), features)


def widest() -> int:
    """How many runs one step should carry."""
    return 8 if "+avx512f" in processor().features else 4


def _target() -> Any:
    """With the models of addresses that Numba uses for code that is loaded as it runs."""
    triple, name, features = processor()
    target = _llvm().Target.from_triple(triple)
    if target.name.startswith("x86"):  # those instructions are slower than single loads and stores, on most processors
        features = ",".join(filter(None, [features, "+prefer-no-gather", "+prefer-no-scatter"]))
    relocation = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    options = {"opt": 2, "reloc": relocation, "codemodel": "jitdefault", "jit": True}
    return target.create_target_machine(cpu=name, features=features, **options)


@functools.cache
def _compiler() -> Any:
    return _target()


@functools.cache
def _linker() -> Any:
    empty = _llvm().parse_assembly("")
    empty.triple = processor().triple
    return _llvm().create_mcjit_compiler(empty, _target())  # which takes its target over


def object_code(text: str) -> bytes:
    llvm, target = _llvm(), _compiler()
    module = llvm.parse_assembly(f'target datalayout = "{target.target_data}"\n{text}')
    module.triple = target.triple
    module.verify()
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization = options.slp_vectorization = True
    passes = llvm.create_pass_builder(target, options)
    passes.getModulePassManager().run(module, passes)
    return target.emit_object(module)


@functools.cache
def _versions() -> str:
    own = (path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return cache.digest(sys.version, str((_llvm().llvm_version_info, processor(), CHECKS_BOUNDS)), *own)


def entry_of(name: str, key: str) -> Path:
    """Where the code of a function is kept."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")  # where users have been told that machine code goes
    folder = Path(chosen, "epidsl") if chosen else cache.folder("compiled")
    stem = "".join(letter for letter in name[:60] if letter.isascii())
    return folder / f"{stem}.{cache.digest(name, key, _versions())}.o"


def address(name: str, key: str, translate: Callable[[str], str]) -> int:
    """Of a function, for as long as this process lasts.

    `translate` gives its text in LLVM, under the symbol that it is passed. `key` must change whenever that text would.
    """
    with _lock:
        entry = entry_of(name, key)
        symbol = f"epidsl_{entry.suffixes[-2][1:]}"
        if symbol not in _loaded:
            while (is_running := elsewhere.get(name)) and not entry.exists() and is_running():
                time.sleep(_GLANCE)
            if not (code := cache.read(entry)):
                text = translate(symbol)
                with postponed():  # or Ctrl-C could be lost in a finaliser
                    code = object_code(text)
                cache.write(entry, code)
            with postponed():
                _linker().add_object_file(_llvm().ObjectFileRef.from_data(code))
                _linker().finalize_object()
                _loaded[symbol] = _linker().get_function_address(symbol)
        return _loaded[symbol]


class _Method(ctypes.Structure):
    """Python's `PyMethodDef`."""

    _fields_ = (("name", ctypes.c_char_p), ("code", ctypes.c_void_p), ("flags", ctypes.c_int), ("doc", ctypes.c_char_p))


_TAKES_A_TUPLE = 1
_methods: list[_Method] = []  # Python does not copy them


def built_in(name: str, code: int, bound: object) -> Callable[..., Any]:
    """A Python function of the machine code at an address, which gets `bound` and a tuple of the arguments."""
    method = _Method(name.encode(), code, _TAKES_A_TUPLE, None)
    _methods.append(method)
    shape = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    return shape(("PyCFunction_NewEx", ctypes.pythonapi))(ctypes.addressof(method), bound, None)


if hasattr(os, "register_at_fork"):  # a caller's own fork must not copy a compilation that is half done
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)
