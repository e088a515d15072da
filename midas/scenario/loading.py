"""Find and read scenario files."""

import codecs
import os
import re
import tomllib
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from midas.errors import InputError, suggest
from midas.files import PathLike
from midas.scenario.dotted import Document
from midas.scenario.draw_table import MOST_VALUES
from midas.scenario.scenario import Scenario
from midas.scenario.toml_text import parse_toml
from midas.words import encodable

MOST_BYTES = 5_000_000
_MOST_BYTES_OF_DRAWS = 32 * MOST_VALUES  # as `Scenario.to_toml` writes them
_ROW_OF_DRAWS = re.compile(rb"^[-+\d.eE,\[\] \t\r]++\n", re.MULTILINE)
_HDF5_SIGNATURE = b"\x89HDF"
_IN_USE: weakref.WeakValueDictionary[str, Scenario] = weakref.WeakValueDictionary()


def load_scenario(source: PathLike, *, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """`midas.load_scenario`, without its check of the measures that the objectives name."""
    path = _find(os.fspath(source))
    try:
        document = {"name": encodable(path.stem), **_read(path)}
        if isinstance(table := document.get("draws"), str):
            document["draws"] = path.parent / table
        return Scenario.from_dict(document, overrides=overrides)
    except InputError as error:
        raise InputError(f"{os.fspath(source)}: {error}") from None


def stored_scenario(text: str) -> Scenario:
    """Read the scenario of a results file or a folder of batches. Shards share one, since a large sweep is costly."""
    if (scenario := _IN_USE.get(text)) is None:
        if isinstance((document := parse_toml(text)).get("draws"), str):
            raise InputError("draws names a file, where midas would have stored the table itself.")
        _IN_USE[text] = scenario = Scenario.from_dict(document)
    return scenario


def bundled_scenarios() -> dict[str, Path]:
    """Return the file of each scenario that comes with midas, by name."""
    in_wheel = Path(__file__).parent / "bundled"
    folder = in_wheel if in_wheel.is_dir() else Path(__file__).parents[2] / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def _find(source: str) -> Path:
    path = Path(source)
    if os.path.isfile(path):  # noqa: PTH113 - unlike Path.is_file, it does not raise on a name that is too long
        return path
    bundled = bundled_scenarios()
    # The manual's commands say scenarios/NAME.toml, which should work outside a checkout too.
    name = source.removesuffix(".toml").replace("\\", "/").removeprefix("scenarios/")
    if name in bundled and source != f"{name}.toml":
        return bundled[name]
    is_beside = os.path.isfile(f"{source}.toml")  # noqa: PTH113
    hint = f"Did you mean {source}.toml?" if is_beside else suggest(path.stem, bundled)
    raise InputError(f"{source} is neither a file nor a bundled scenario. {hint}")


def _read(path: Path) -> Document:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + _MOST_BYTES_OF_DRAWS + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None
    if content.startswith(_HDF5_SIGNATURE):
        raise InputError(
            "is a results file, not a scenario. Read it with midas summary, or get its scenario with midas export."
        )
    is_cut = len(content) > MOST_BYTES + _MOST_BYTES_OF_DRAWS
    settings, heading, draws = content.partition(b"[draws]")
    if len(settings + heading) + len(_ROW_OF_DRAWS.sub(b"", draws)) > MOST_BYTES or is_cut:
        raise InputError(f"is larger than the {MOST_BYTES // 10**6} MB that a scenario may be. Is it a data file?")
    try:
        text = content.decode("utf-16" if content.startswith((codecs.BOM_LE, codecs.BOM_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text. Save the file as UTF-8.") from None
    try:
        return parse_toml(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"is not valid TOML: {error}. Text needs straight quotes, and decimals a point.") from None
