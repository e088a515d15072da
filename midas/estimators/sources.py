"""The kinds of file that the estimators read, and one group of a file's fish on its way to an estimator."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

from midas.errors import InputError
from midas.estimators.plus_group import left_out_warnings

if TYPE_CHECKING:
    from midas.data.lengths import LengthFrequency
    from midas.data.reading import Account, ReadOptions

# The readers' options that are of no use without length classes, without weights and maturity, and without ages.
CLASS_OPTIONS = ("bin_width", "closed", "class_labels", "samples")
BIOLOGY_OPTIONS = ("weight_unit", "mature", "mature_from")
AGE_OPTIONS = ("age_unit", "age_plus_group")
# What holds for a second file too. The other options say how the first one is laid out.
_SHARED = ("unit", "day_first", "missing", "female", "male", "species", "pool_species", "sex", "gear", "place", "year")


@dataclass(frozen=True)
class Source:
    """A kind of file.

    Attributes:
        reader: The name of a function in `midas.data.reading` that ends in `_by`.
        without: The readers' options that have no flag.
        settings: More keywords for the reader.
        years: Whether an estimator of lengths adds the years together, or fits each alone unless told to pool them.
        defaults: From the method's options, values for readers' options that were not given.
    """

    reader: str
    metavar: str
    help: str
    without: Collection[str] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    years: Literal["pooled", "apart"] | None = None
    defaults: Callable[[Mapping[str, Any]], Mapping[str, Any]] = lambda _: {}

    def read(self, path: Path, options: "ReadOptions", by: Sequence[str] = ()) -> list["Sample"]:
        """Read each group."""
        from midas.data import reading

        samples = []
        for part in getattr(reading, self.reader)(path, options, by=by, **self.settings).values():
            account = part.account
            group: dict[str, Any] = {role: account.selection[role][0] for role in by}
            if group.get("year", "").isdigit():
                group["year"] = int(group["year"])
            samples.append(Sample(part.data, account, path, options, group, list(account.warnings)))
        return samples


LENGTHS = Source("read_lengths_by", "LENGTHS", "A file of lengths.", (*BIOLOGY_OPTIONS, *AGE_OPTIONS))
POOLED_LENGTHS = replace(LENGTHS, years="pooled")
AGES = Source("read_ages_by", "AGES", "A file with each fish's age and length.", (*BIOLOGY_OPTIONS, *CLASS_OPTIONS))
AGE_COUNTS = Source("read_age_frequency_by", "AGES", "A file of aged fish, or of counts at age.", AGES.without)


def fish(help: str, need: str = "", want: str = "", *, without: Collection[str] = BIOLOGY_OPTIONS) -> Source:
    """Declare a file with a row per fish. `need` and `want` are as in `read_fish`, with spaces between the roles."""
    return Source(
        "read_fish_by", "FILE", help, (*CLASS_OPTIONS, *without), {"need": need.split(), "want": want.split()}
    )


@dataclass(frozen=True)
class Sample:
    """One group of a file's fish.

    Attributes:
        data: What the reader gave: a LengthFrequency, AgeReadings, AgeFrequency or DataFrame.
        path, options: The file, and how it was read.
        group: The value of each role in --by.
        warnings: Those of the reader, and any about the rows that a method takes. They come before the estimator's own.
        cautions: Warnings that follow the estimator's, as they matter less.
        notes, also_read: What else the user is to be told, and the accounts of any further readings.
        details: What JSON gives besides the estimator's result, such as lines of the file.
    """

    data: Any
    account: "Account"
    path: Path
    options: "ReadOptions"
    group: dict[str, Any]
    warnings: list[str]
    cautions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    also_read: list["Account"] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def unit(self) -> str | None:
        """That of the lengths, if it is known."""
        return self.account.unit

    def columns(self, roles: str) -> list[Any]:
        """Return some columns that every row has. The roles stand between spaces."""
        return [self.data[role] for role in roles.split()]

    def has(self, role: str) -> bool:
        """Whether any fish has a value in a column."""
        return role in self.data and bool(self.data[role].notna().any())

    def require(self, *roles: str) -> None:
        """Refuse a table in which one of these columns is absent or empty."""
        for role in roles:
            if not self.has(role):
                raise InputError(
                    f"{self.account.source} has no values of {role.replace('_', ' ')}. Name its column with "
                    f"--column {role}=NAME."
                )

    def complete(self, *roles: str) -> Self:
        """Return the rows that have a value in each of these columns, and warn of the others."""
        self.require(*roles)
        rows = self.data.dropna(subset=list(roles))
        if lacking := len(self.data) - len(rows):
            line = self.data.index.difference(rows.index).min()
            what = " or ".join(roles).replace("_", " ")
            self.warnings.append(
                f"{lacking} of the rows have no {what}, and were left out. The first is on line {line}."
            )
        return replace(self, data=rows)

    def with_exact_ages(self) -> Self:
        """Return the rows of a table that are not in a plus group, and warn of the others."""
        if (plus_group := self.account.plus_group) is None:
            return self
        pooled = (self.data.filter(regex=r"^(age|reader_\d+)$") >= plus_group).any(axis=1)
        self.warnings.extend(left_out_warnings(int(pooled.sum()), plus_group))
        return replace(self, data=self.data[~pooled])

    def check_decimal_ages(self, decimal_ages: bool) -> None:
        """Refuse decimal ages for fish with no dates, and mention them where they would change the ages."""
        if decimal_ages and self.data.times is None:
            raise InputError(f"--decimal-ages needs a date or month for each aged fish in {self.path}. Add them.")
        if not decimal_ages and (self.data.decimal_ages != self.data.ages).any():
            self.notes.append("ages are taken as read. --decimal-ages adds the part of the year gone by")

    def read_again(self, source: Source, path: Path | None = None, **changes: Any) -> "Sample":
        """Read the same group as another kind of file: from a second file, or from its own."""
        from midas.data.reading import ReadOptions

        options = self.options if path is None else ReadOptions(**{key: getattr(self.options, key) for key in _SHARED})
        try:
            (other,) = source.read(path or self.path, options.changed(**changes, **self.group))
        except InputError as error:
            if path is None or not path.is_file():
                raise
            raise InputError(
                f"{error} Filters apply to both files, and options of layout to the first alone: midas read "
                "--format csv makes a tidy copy of the second."
            ) from None
        self.also_read.append(other.account)
        self.warnings.extend(text for text in other.warnings if text not in self.warnings)
        return other

    def lengths_beside(self, path: Path | None, bin_width: float | None) -> "LengthFrequency":
        """Return the lengths of the same group, pooled: from a second file, or from its own, aged or not."""
        return self.read_again(LENGTHS, path, bin_width=bin_width, samples="all").data
