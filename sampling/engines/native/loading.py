"""From a specialised Program to a function that can be called, by way of a cache on disk.

A file is named by all that its code depends on: the Program, this engine's source, LLVM's version
and the processor. It is written whole under another name and then renamed, and it carries a digest.
So a file that is stale, half written or damaged is never run, and a cache that cannot be read or
written costs only time.
"""

from __future__ import annotations

import contextlib
import ctypes
import hashlib
import json
import os
import tempfile
import threading
from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from sampling.engines.native.kernel import ENTRY, Layout, written
from sampling.errors import BadInput
from sampling.program.nodes import Program

#: The oldest files go when there are more than this. One takes about 10 kB.
MAX_FILES = 2_000
_SUFFIX = ".kernel"
_PYTHON = ["PyEval_SaveThread", "PyEval_RestoreThread", "PyErr_CheckSignals"]
#: This kind of call raises an exception that a signal's handler has left behind.
_SIGNATURE = ctypes.PYFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 3, ctypes.c_int64)
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Processor:
    name: str
    #: As LLVM lists them: "+avx2,-avx512f".
    features: str


@dataclass(frozen=True)
class Kernel:
    function: Any
    layout: Layout
    #: It owns the memory that holds the function.
    engine: Any


@cache
def _llvm() -> Any:
    try:
        from llvmlite import binding
    except ImportError:
        binding = None
    if binding is None or binding.llvm_version_info < (20,):
        raise BadInput(
            "the engine numba needs Numba 0.62 or later: install the extra `fast`"
            ' (pip install ".[fast]" in the project\'s folder), or use the engine numpy'
        )
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    for name in _PYTHON:
        address = ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value
        binding.add_symbol(name, address)
    return binding


@cache
def host() -> Processor:
    llvm = _llvm()
    try:
        return Processor(llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot list the features of every processor
        return Processor(llvm.get_host_cpu_name(), "")


def kernel_for(program: Program, processor: Processor) -> Kernel:
    with _LOCK:
        return _loaded(program, processor)


@lru_cache(maxsize=256)
def _loaded(program: Program, processor: Processor) -> Kernel:
    llvm = _llvm()
    triple = llvm.get_process_triple()
    target = llvm.Target.from_triple(triple).create_target_machine(
        cpu=processor.name, features=processor.features, opt=2, jit=True
    )
    facts = (_source_digest(), llvm.llvm_version_info, triple, processor, program)
    key = hashlib.sha256(repr(facts).encode()).hexdigest()
    if (content := _read(key)) is None:
        _write(key, content := _compiled(program, processor, target))
    header, _, machine_code = content.partition(b"\n")
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target)
    engine.add_object_file(llvm.ObjectFileRef.from_data(machine_code))
    engine.finalize_object()
    function = _SIGNATURE(engine.get_function_address(ENTRY))
    return Kernel(function, Layout(**json.loads(header)), engine)


def _compiled(program: Program, processor: Processor, target: Any) -> bytes:
    llvm = _llvm()
    features = frozenset(each[1:] for each in processor.features.split(",") if each[:1] == "+")
    text, layout = written(program, features)
    module = llvm.parse_assembly(text)
    module.triple, module.data_layout = target.triple, str(target.target_data)
    module.verify()
    builder = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(speed_level=1))
    builder.getModulePassManager().run(module, builder)
    return json.dumps(asdict(layout)).encode() + b"\n" + bytes(target.emit_object(module))


@cache
def _source_digest() -> str:
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _folder() -> Path:
    if chosen := os.environ.get("VARIATES_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "proven-variates"


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def _read(key: str) -> bytes | None:
    try:
        stored = (_folder() / (key + _SUFFIX)).read_bytes()
    except (OSError, RuntimeError):  # the latter if there is no home folder
        return None
    return stored[32:] if stored[:32] == _seal(key, stored[32:]) else None


def _write(key: str, content: bytes) -> None:
    with contextlib.suppress(OSError, RuntimeError):
        (folder := _folder()).mkdir(mode=0o700, parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(_SUFFIX, dir=folder)
        with os.fdopen(handle, "wb") as file:
            file.write(_seal(key, content) + content)
        os.replace(draft, folder / (key + _SUFFIX))
        if len(files := list(folder.glob("*" + _SUFFIX))) > MAX_FILES:
            for old in sorted(files, key=os.path.getmtime)[: -MAX_FILES // 2]:
                old.unlink()
