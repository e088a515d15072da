"""Public names that load on first use, so that `midas --help` does not wait for numba or matplotlib.

A module imports its names under `if TYPE_CHECKING:`, where editors and type checkers see them, and lists them in
`__all__`. Those imports are read from its source when a name is first asked for.
"""

import ast
import functools
import importlib
import inspect
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any


def lazy_names(module_name: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a module's `__getattr__` and `__dir__`: write `__getattr__, __dir__ = lazy_names(__name__)`.

    The names are attributes of the module, not globals, so a function in the module itself must import what it uses.
    """
    module = sys.modules[module_name]

    def attribute(name: str) -> Any:
        if name not in vars(module)["__all__"]:
            raise AttributeError(f"module {module_name!r} has no attribute {name!r}")
        imported = _import(module_name, name)
        # Importing a package binds its name in its parent. A callable one is then returned now, as it will be later.
        return vars(module).get(name, imported)

    return attribute, lambda: list(module.__all__)


def make_callable(package_name: str) -> None:
    """Let a package stand for the function that its parent exports under the same name.

    `midas.studies` is both a command's function and a package, and Python binds the name to the package as soon as
    anything in it is imported. So its `__init__.py` says `make_callable(__name__)`, and the function is imported in
    `midas/__init__.py` like any other.
    """
    parent, _, name = package_name.rpartition(".")

    class CallablePackage(ModuleType):
        @property
        def __wrapped__(self) -> Callable[..., Any]:
            """The function, where `inspect.signature` looks for it."""
            return _import(parent, name)

        @property
        def __module__(self) -> str:  # type: ignore[override]
            """Where the names in the function's annotations are defined."""
            return self.__wrapped__.__module__

        @property
        def __doc__(self) -> str:  # type: ignore[override]
            return f"{name}{inspect.signature(self.__wrapped__)}\n\n{inspect.getdoc(self.__wrapped__)}"

        def __call__(self, *arguments: Any, **keywords: Any) -> Any:
            return self.__wrapped__(*arguments, **keywords)

    sys.modules[package_name].__class__ = CallablePackage


def _import(module_name: str, name: str) -> Any:
    source, original = _deferred_imports(module_name)[name]
    if source == module_name:  # as in `from midas import fit`
        return importlib.import_module(f"{source}.{original}")
    return getattr(importlib.import_module(source), original)


@functools.cache
def _deferred_imports(module_name: str) -> dict[str, tuple[str, str]]:
    """Return the module and the original name of all that is imported under `if TYPE_CHECKING:`, by its name here."""
    return {
        alias.asname or alias.name: (statement.module, alias.name)
        for block in ast.parse(inspect.getsource(sys.modules[module_name])).body
        if isinstance(block, ast.If) and ast.unparse(block.test) == "TYPE_CHECKING"
        for statement in block.body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }
