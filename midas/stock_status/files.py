"""The files of an assessment, read and checked against each other."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from midas.data.ages import AgeFrequency, AgeReadings, youngest_plus_group
from midas.data.lengths import LengthFrequency
from midas.data.reading import Account, Reading, ReadOptions, read_age_frequency, read_ages, read_fish, read_lengths
from midas.data.reading.account import joined
from midas.data.reading.readers import kind_of
from midas.data.reading.roles import share_columns
from midas.data.reading.source import Source
from midas.data.reading.workbook import SeveralSheetsError
from midas.errors import InputError
from midas.stock_status.samples import Samples

_UNREAD = str, os.PathLike, pd.DataFrame
_RING_ROLES = ["fish", "ring", "radius", "capture_radius", "length"]


@dataclass
class Files:
    """Reads each file with the same options, and keeps one account of it.

    Attributes:
        in_catalogue: The species named is the catalogue's, so a file of one species need not call it by that name.
        problems: Columns that were there and could not be read.
    """

    options: ReadOptions
    in_catalogue: bool = False
    accounts: list[Account] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    _of_fish: list[tuple[Any, ReadOptions]] = field(default_factory=list)
    _account_of: dict[tuple[str, int], int] = field(default_factory=dict)

    def samples(
        self,
        lengths: Source | Reading | LengthFrequency | None,
        ages: Source | Reading | AgeReadings | AgeFrequency | None,
        growth_sample: Source | Reading | AgeReadings | None,
        biology: Source | None,
        *,
        ages_sheet: str | None = None,
    ) -> Samples:
        """Read the samples of the catch, and the otoliths chosen by length. `biology` is kept for `fish_with`."""
        if lengths is None and ages is None:
            raise InputError("There is no sample of the catch to assess. Give --lengths FILE, --ages FILE or both.")
        try:
            of_ages, of_growth, of_lengths, of_biology = self._options(
                ages_sheet, ages, growth_sample, lengths, biology
            )
            aged, _ = self._read("--ages", ages, _read_any_ages, of_ages, AgeReadings | AgeFrequency)
            stratified, _ = self._read("--growth-sample", growth_sample, read_ages, of_growth, AgeReadings)
            measured, largest = self._read("--lengths", lengths, read_lengths, of_lengths, LengthFrequency)
        except SeveralSheetsError as refusal:
            if ages is None or ages_sheet or (lengths is None and growth_sample is None):
                raise
            raise InputError(f"{refusal} If the ages are on another, name that with --ages-sheet.") from None
        if isinstance(aged, AgeReadings) and not aged.fish:
            aged = aged.frequency()
        if stratified and not stratified.fish:
            raise InputError("--growth-sample has no fish with both an age and a length. Check its columns.")
        if (measured and not measured.fish) or (aged and not aged.fish):
            raise InputError("A sample holds no fish. Check the files, and any filter such as --year.")
        readings, counts = (aged, None) if isinstance(aged, AgeReadings) else (None, aged)
        if len({part.unit for part in (measured, readings, stratified) if part}) > 1:
            raise InputError("One file states its unit of length, and another does not. Give the other's with --unit.")
        samples = Samples(measured, readings, counts, stratified, largest, youngest_plus_group(aged, stratified))
        if (samples.oldest or 0) > 300:
            raise InputError(f"A fish is {samples.oldest:g} years old. If ages are in days or months, give --age-unit.")
        if biology is not None:
            wanted = ["maturity", "weight", "radius"]  # a file with none of them is refused
            _, options = self._with_species(lambda options: read_fish(biology, options, want=wanted), of_biology)
            self._of_fish.insert(0, (biology, options))
        return samples

    def fish_with(self, role: str) -> Reading[pd.DataFrame] | None:
        """Return the first table in which fish have a length and a "maturity", a "weight" or a "ring"."""
        need = _RING_ROLES if role == "ring" else ["length", role]
        for source, options in self._of_fish:
            try:
                fish = read_fish(source, options, want=[*need, "age"]).data
                if all(name in fish and fish[name].notna().any() for name in need):
                    reading = read_fish(source, options, need=need, want=["age"] if role == "ring" else [])
                    if (place := self._account_of.get(_identity(source, reading))) is None:
                        self._enter(source, reading)
                    else:
                        self.accounts[place] = joined(self.accounts[place], reading.account, role)
                    return reading
            except InputError as error:
                self.problems.append(f"The fish's {role} could not be read, and was not used: {error}")
        return None

    def _options(self, ages_sheet: str | None, *sources: Any) -> list[ReadOptions]:
        """Return the options of each source, of which the first is the ages."""
        options = [self.options] * len(sources)
        if ages_sheet:
            options[0] = self.options.changed(sheet=ages_sheet)
        unread = [index for index, source in enumerate(sources) if isinstance(source, _UNREAD)]
        for index, shared in zip(unread, share_columns([(sources[i], options[i]) for i in unread]), strict=True):
            options[index] = shared
        return options

    def _enter(self, source: Any, reading: Reading) -> None:
        self._account_of.setdefault(_identity(source, reading), len(self.accounts))
        self.accounts.append(reading.account)

    def _read(self, option: str, source: Any, reader: Callable, options: ReadOptions, kind: Any) -> tuple[Any, Any]:
        """Return a sample and its plus group."""
        if source is None or isinstance(source, kind):
            return source, None
        if isinstance(source, _UNREAD):
            reading, options = self._with_species(lambda options: reader(source, options), options)
            if isinstance(reading.data, AgeReadings) or reading.account.layout == "a row per fish":
                self._of_fish.append((source, options))
        elif isinstance(source, Reading) and isinstance(source.data, kind):
            reading = source
        else:
            raise InputError(
                f"{option} is a {type(source).__name__}. Give a file, a DataFrame or what its reader gave."
            )
        self._enter(source, reading)
        return reading.data, reading.account.plus_group

    def _with_species(
        self, read: Callable[[ReadOptions], Reading], options: ReadOptions
    ) -> tuple[Reading, ReadOptions]:
        try:
            return read(options), options
        except InputError as refusal:
            if not (self.in_catalogue and options.species):
                raise
            unfiltered = options.changed(species=())
            try:
                reading = read(unfiltered)
            except InputError as other:
                raise (refusal if "species" in str(other) else other) from None
            for name in reading.account.selection.get("species", ()):
                self.problems.append(
                    f'{reading.account.source} calls its fish "{name}", taken as {options.species[0]}.'
                )
            return reading, unfiltered


def _identity(source: Any, reading: Reading) -> tuple[str, int]:
    """Tell tables apart. A file's account names it and its sheet, but all DataFrames have one name."""
    return reading.account.source, id(source) if isinstance(source, pd.DataFrame) else 0


def _read_any_ages(source: Any, options: ReadOptions) -> Reading:
    return (read_age_frequency if kind_of(source, options) == "age-frequency" else read_ages)(source, options)
