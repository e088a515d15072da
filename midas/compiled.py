"""The decorator for numba kernels, with a disk cache that cannot go stale, and that mends itself.

numba checks only a kernel's own file before it trusts its cache, so a change to a callee or a NamedTuple in another
file would give wrong answers silently. Each module's kernels are therefore cached in a folder named for a hash of that
module and of every midas module that it imports, directly or not.

The files are not numba's either. It numbers them through an index that processes race to write, and hands whatever
they hold to LLVM, which aborts the process at damaged code.
"""

import atexit
import contextlib
import functools
import hashlib
import operator
import os
import pickle
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import platformdirs

from midas.errors import InputError
from midas.files import has_locks, replacing

Function = TypeVar("Function", bound=Callable[..., Any])

_LONGEST_WAIT = 300  # seconds
_TEMPORARY = "MIDAS_TEMPORARY_CACHE"
_CHECKSUM_BYTES = 32
_MOST_INTERPRETED = 300_000  # numbers, which Python gets through in less time than numba takes to load
_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^(?:from|import) (midas\.[\w.]+) ", re.MULTILINE)


class _Deferred:
    """Stands for a compiled function until it is first needed, so that importing its module does not import numba."""

    def __init__(self, function: Callable[..., Any], make: Callable[[Any, str], Any]) -> None:
        # The source is hashed now, since the files may have changed by the first call.
        self._make = functools.partial(make, function, source_hash(function.__module__))
        functools.update_wrapper(self, function)

    @functools.cached_property
    def dispatcher(self) -> Any:
        """The function as numba has it."""
        return self._make()

    @property
    def _numba_type_(self) -> Any:
        """Where numba looks when one kernel calls another."""
        return self.dispatcher._numba_type_

    __call__ = property(operator.attrgetter("dispatcher"))  # so that a call costs no Python frame


class _Light(_Deferred):
    """Runs as Python until numba is loaded anyway, or until the light kernels have had enough work to repay it."""

    _interpreted = 0

    def __init__(self, function: Callable[..., Any], make: Callable[[Any, str], Any]) -> None:
        super().__init__(function, make)
        self._function, self._run = function, self._interpret

    def _interpret(self, *arguments: Any) -> Any:
        _Light._interpreted += _numbers_in(arguments)
        if "numba" in sys.modules or _Light._interpreted > _MOST_INTERPRETED:
            self._run = self.dispatcher
            return self._run(*arguments)
        with np.errstate(all="ignore"):
            return _as_numba_returns(self._function(*arguments))

    __call__ = property(operator.attrgetter("_run"))


def _numbers_in(value: Any) -> int:
    return sum(map(_numbers_in, value)) if isinstance(value, tuple) else getattr(value, "size", 1)


def _as_numba_returns(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_as_numba_returns, value))
    return value.item() if isinstance(value, np.generic) else value


def kernel(
    *, fastmath: bool = False, inline: bool = False, allocates: bool = True, light: bool = False
) -> Callable[[Function], Function]:
    """Compile a function on its first call. Division follows NumPy: it never raises.

    `fastmath` lets the compiler reorder sums, which vectorised loops need, and assume that nothing is NaN or infinite.
    `inline` is for small functions that are called inside such loops. A kernel that makes no arrays can say so with
    `allocates=False`, which spares it the counting of references to every slice that it takes.

    A `light` kernel starts as Python, so that one fit to a small file need not wait for numba. It must give the same
    numbers either way: it cannot be `fastmath`, nor rely on `math` or a division of plain floats not to raise.
    """

    def make(function: Callable[..., Any], version: str) -> Any:
        import numba

        options = {"fastmath": fastmath, "forceinline": inline, "_nrt": allocates, "no_cfunc_wrapper": True}
        dispatcher = numba.njit(error_model="numpy", **options)(function)
        if not numba.config.DISABLE_JIT:
            dispatcher._cache = cache = _KernelCache(function, cache_folder() / _toolchain() / version)
            _compile_in_turn(dispatcher, cache)
        return dispatcher

    def decorate(function: Function) -> Function:
        return cast(Function, (_Light if light else _Deferred)(function, make))

    return decorate


def part(function: Function) -> Function:
    """Compile a piece of a `fastmath` kernel, which makes no arrays and is inlined into it. Python cannot call it.

    It has no cache and no wrapper for Python, which for a piece that takes many arrays is most of the time to compile.
    """
    import numba

    options = {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(fastmath=True, error_model="numpy", **options)(function))


class _LocalArray:
    """`local_array(size, dtype)` gives a kernel some zeros on its stack. It can only index them, and not return them.

    The compiler knows that no other array overlaps these, so it can hold them in registers. `size` is a constant.
    """

    def __call__(self, size: int, dtype: Any) -> Any:
        return np.zeros(size, dtype)

    @functools.cached_property
    def _numba_type_(self) -> Any:
        from llvmlite import ir
        from numba import types
        from numba.core import cgutils, registry
        from numba.extending import intrinsic

        @intrinsic(prefer_literal=True)
        def allocate(_: Any, size: Any, dtype: Any) -> Any:
            def generate(context: Any, builder: Any, *_: Any) -> Any:
                item = context.get_data_type(dtype.dtype)
                array = cgutils.alloca_once(builder, ir.ArrayType(item, size.literal_value), zfill=True)
                return builder.bitcast(array, item.as_pointer())

            return types.CPointer(dtype.dtype)(size, dtype), generate

        registry.cpu_target.typing_context.refresh()
        return registry.cpu_target.typing_context.resolve_value_type(allocate)


local_array = _LocalArray()


class _KernelCache:
    """Takes the place of a dispatcher's cache. Each signature has one file, which starts with a checksum."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self.cache_path, self._function = folder, function

    def path(self, signature: Any) -> Path:
        """Return the file of a signature, whether or not it is there."""
        key = self._function.__module__, self._function.__qualname__, self._function.__code__.co_firstlineno, signature
        return self.cache_path / f"{self._function.__name__}-{_short_hash(key)}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled kernel. Without a sound file return None, so that numba compiles it and saves it anew."""
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        rtsys.initialize(context)  # `context.refresh` would also import SciPy and all that numba knows how to compile
        path = self.path(signature)
        with contextlib.suppress(Exception):  # whatever is wrong with the file, compiling is the remedy
            content = path.read_bytes()
            if content[:_CHECKSUM_BYTES] == _checksum(path, pickled := content[_CHECKSUM_BYTES:]):
                saved_signature, reduced = pickle.loads(pickled)
                if saved_signature == signature:  # two types may have one name
                    return CompileResult._rebuild(context, *reduced)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store a compiled kernel, whole or not at all."""
        from numba.core.serialize import dumps

        if compiled.library.has_dynamic_globals:
            warnings.warn(f"{self._function.__name__} holds an address, so it cannot be cached.", stacklevel=1)
            return
        path, pickled = self.path(signature), dumps((signature, compiled._reduce()))
        with contextlib.suppress(InputError), replacing(path) as temporary:  # on a full disk it is only not kept
            temporary.write_bytes(_checksum(path, pickled) + pickled)


def _checksum(path: Path, content: bytes) -> bytes:
    """Cover the file's place too, so that another kernel's or another processor's file does not pass."""
    return hashlib.sha256("/".join(path.parts[-3:]).encode() + content).digest()


def _short_hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def _compile_in_turn(dispatcher: Any, cache: _KernelCache) -> None:
    """Have processes take turns to compile a kernel, so that all but the first find it in the cache.

    They do not take turns to load one, which would keep a thousand tasks waiting.
    """
    compile_now, folder = dispatcher.compile, cache.cache_path

    def compile_once(signature: Any) -> Any:
        with contextlib.ExitStack() as turn:
            with contextlib.suppress(OSError, NotImplementedError):  # with no lock, or a stuck one, each compiles
                if signature not in dispatcher.overloads and not cache.path(signature).exists():
                    folder.mkdir(parents=True, exist_ok=True)
                    if has_locks(folder):
                        turn.enter_context(_turn(folder).acquire(timeout=_LONGEST_WAIT))
            return compile_now(signature)

    dispatcher.compile = compile_once


@functools.cache
def _turn(folder: Path) -> Any:
    """One lock for each module. Kernels call others in the order of the imports, so no two processes wait for ever."""
    import filelock

    return filelock.FileLock(folder / "compiling.lock")


@functools.cache
def _toolchain() -> str:
    """Name a folder for this processor, with its features, and for the versions that compile for it."""
    import llvmlite
    import numba
    from numba.core import registry

    processor = registry.cpu_target.target_context.codegen().magic_tuple()
    return _short_hash((processor, sys.version, numba.__version__, llvmlite.__version__, np.__version__))


@functools.cache
def cache_folder() -> Path:
    """Return a writable folder for compiled kernels: MIDAS_CACHE, the user's cache, or else a temporary one."""
    folder = Path(os.environ.get("MIDAS_CACHE") or platformdirs.user_cache_dir("midas-mse", appauthor=False))
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(bytes(100_000))  # a home folder may be over its quota
        return folder
    if _TEMPORARY not in os.environ or not Path(os.environ[_TEMPORARY]).is_dir():
        os.environ[_TEMPORARY] = tempfile.mkdtemp(prefix="midas-cache-")  # so that workers share it
        atexit.register(shutil.rmtree, os.environ[_TEMPORARY], ignore_errors=True)
    return Path(os.environ[_TEMPORARY])


@functools.cache
def source_hash(module: str) -> str:
    """Hash the source of a midas module and of all the midas modules that it imports."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources:
            sources[name], imported = _source(name)
            waiting += imported
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()[:16]


@functools.cache
def _source(module: str) -> tuple[bytes, list[str]]:
    """Return the hash of one module's own source, and the midas modules that it imports."""
    path = _PACKAGE.joinpath(*module.split(".")[1:])
    source = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes()
    return hashlib.sha256(source).digest(), [name.decode() for name in _IMPORT.findall(source)]


@contextlib.contextmanager
def on_first_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if any kernel has to be compiled inside the block."""
    from numba.core import event

    once = functools.cache(announce)

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            once()

        def on_end(self, _: Any) -> None:
            """numba requires both methods."""

    with event.install_listener("numba:compile", Listener()):
        yield
