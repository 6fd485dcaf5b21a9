"""Machine code on disk, under names that say all that it was made from.

Numba's own cache checks only the file that defines a kernel, although the machine code holds
everything that the kernel calls. Here a file is named by a hash of all the source that the module
imports, the argument types, the processor and the compiler. No path or date is in it, so copies
of the package can share a folder. Each file is written whole and there is no index, so parallel
jobs need no lock to be safe.

Numba has no public way to do this. Where its internals are not as expected, there is one warning,
and kernels are compiled in each process.
"""

import hashlib
import os
import pickle
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from pamshell import caches, files, sources
from pamshell.errors import ArtifactError

LIMIT_BYTES = 512 * 2**20  # of one folder; the files that were unused for longest go first
_FOLDER = "pamshell-kernels"  # one name, so that NUMBA_CACHE_DIR can point a copy to the package
_PATIENCE_SECONDS = 120  # for another process's compiler, which may have been suspended
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_failures: set[str] = set()  # the functions that Numba's internals have failed


def _candidates() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR).absolute() / _FOLDER
    yield sources.PACKAGE / "__pycache__" / _FOLDER
    for folder in caches.user_folders():
        yield folder / "kernels"


@cache
def folders() -> tuple[list[Path], Path | None]:
    """The folders to read, and the one to write. Those before it are read-only, but may be full."""
    readable = []
    for folder in _candidates():
        readable.append(folder)
        if caches.writable(folder):
            return readable, folder
    return readable, None


@cache
def _compiler() -> str:
    versions = [sys.implementation.cache_tag, getattr(sys, "abiflags", "")]
    versions += [numba.__version__, llvmlite.__version__, np.__version__]
    return repr([versions, [getattr(numba.config, name, None) for name in _SETTINGS]])


@cache  # once in a process is enough
def _prune(folder: Path) -> None:
    found = [(path.stat(), path) for path in folder.glob("*.nbc")]
    total = 0
    for status, path in sorted(found, key=lambda item: item[0].st_mtime, reverse=True):
        total += status.st_size
        if total > LIMIT_BYTES:
            path.unlink(missing_ok=True)


@contextmanager
def _turn(path: Path) -> Iterator[None]:
    """Wait for the process that holds this file. Without locks, both do the same work."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            file = stack.enter_context(path.open("a"))
            deadline = time.monotonic() + _PATIENCE_SECONDS
            while time.monotonic() < deadline:
                with suppress(BlockingIOError):
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.05)
        try:
            yield
        finally:
            with suppress(OSError):
                path.unlink()


def _optional(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that uses Numba's internals: if it fails, warn and return None."""

    @wraps(function)
    def guarded(*args: Any, **keywords: Any) -> Any:
        try:
            return function(*args, **keywords)
        except Exception as error:
            if not _failures:
                warnings.warn(
                    f"pamshell's cache of compiled kernels failed with Numba {numba.__version__} "
                    f"({error!r}). Results are the same, but each process may compile anew.",
                    RuntimeWarning,
                    stacklevel=2,
                )
            _failures.add(function.__name__)
            return None

    return guarded


class KernelCache:
    """What a Numba dispatcher asks before it compiles, and tells afterwards."""

    def __init__(self, dispatcher: Any, source_hash: str) -> None:
        self._replaced = dispatcher._cache
        self._function, self._source_hash = dispatcher.py_func, source_hash
        self._context = dispatcher.targetctx

    def __getattr__(self, name: str) -> Any:
        """Any other question goes to the empty cache that Numba gave the dispatcher."""
        return getattr(self._replaced, name)

    def _name(self, signature: Any) -> str:
        from numba.core.serialize import dumps

        function = self._function
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        place = (function.__module__, function.__qualname__, function.__code__.co_firstlineno)
        target = self._context.codegen().magic_tuple()  # the system, the processor, its features
        text = repr((self._source_hash, place, signature, target, _compiler()))
        digest = hashlib.sha256(text.encode() + dumps(cells)).hexdigest()[:32]
        return f"{function.__module__}.{function.__name__}-{digest}.nbc"

    @_optional
    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        # Stored code needs only the runtime. Refreshing the context would load all the compiler.
        rtsys.initialize(context)
        name = self._name(signature)
        for folder in folders()[0]:
            try:
                content = (folder / name).read_bytes()
            except OSError:
                continue
            if hashlib.sha256(content[32:]).digest() == content[:32]:  # or it is damaged
                stored_signature, parts = pickle.loads(content[32:])
                if stored_signature == signature:  # two types may print alike
                    with suppress(OSError):
                        os.utime(folder / name)
                    return CompileResult._rebuild(context, *parts)
        return None

    @_optional
    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        folder = folders()[1]
        # Code that holds addresses of this process is of no use to the next.
        if folder and not result.lifted and not result.library.has_dynamic_globals:
            content = dumps((signature, result._reduce()))
            checksum = hashlib.sha256(content).digest()
            with suppress(OSError):  # another process may be pruning too
                _prune(folder)
            with suppress(ArtifactError, OSError):  # a full disk must not cost the work
                files.write(folder / self._name(signature), checksum + content)

    @_optional
    def _wait(self, stack: ExitStack, signature: Any) -> None:
        from numba.core.compiler_lock import global_compiler_lock

        # Numba's lock comes first, or two threads could each hold what the other waits for.
        stack.enter_context(global_compiler_lock)
        name, (readable, folder) = self._name(signature), folders()
        if folder and not any(os.access(place / name, os.R_OK) for place in readable):
            stack.enter_context(_turn(folder / f"{name}.lock"))

    def in_turn(self, compile_signature: Callable[..., Any]) -> Callable[..., Any]:
        """Make parallel jobs wait for the first one's machine code."""

        def compile_once(*args: Any, **keywords: Any) -> Any:
            with ExitStack() as stack:
                self._wait(stack, *args, **keywords)
                return compile_signature(*args, **keywords)

        return compile_once


@_optional
def _replace_cache(dispatcher: Any, source_hash: str) -> None:
    dispatcher._cache = KernelCache(dispatcher, source_hash)
    dispatcher.compile = dispatcher._cache.in_turn(dispatcher.compile)


def attach(dispatcher: Any) -> None:
    """Keep the machine code of a kernel on disk, if its source is known."""
    if source_hash := sources.loaded_hash(dispatcher.py_func.__module__):
        _replace_cache(dispatcher, source_hash)
