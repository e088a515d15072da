"""Standard exports, known by their headers. Headings are given as keys: in lower case, letters and digits alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from midas.data.reading.names import Name, parse_heading


@dataclass(frozen=True, kw_only=True)
class Format:
    """What a standard says that its header does not. Where a text lists headings, spaces stand between them.

    Attributes:
        required: The header has a heading from each of these lists.
        roles: By role, its headings, the best first. They take the role from any other column.
        kind: The reader that suits the table, or "" to go by its columns.
        missing: Marks of a missing value.
        unit: Of the lengths, where the standard fixes it.
        class_labels: What names a length class.
        length_codes: By code in the column of units, the unit of the length and the width of its class in cm.
        shape: "rows" as any table has, "compositions" with classes across, or "measurements" with a row for each.
        fields: The headings of other columns that matter, by what they hold.
        by_haul: A class is listed again for each haul, sample or age.
        chosen_by_length: The aged fish are not a random sample.
        note: For the account.
    """

    name: str
    required: tuple[str, ...]
    kind: str
    roles: Mapping[str, str] = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    unit: str | None = None
    class_labels: str | None = None
    length_codes: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    shape: str = "rows"
    fields: Mapping[str, str] = field(default_factory=dict)
    by_haul: bool = False
    chosen_by_length: bool = False
    note: str | None = None

    def names(self, headings: Sequence[str]) -> list[Name]:
        """Return what each heading means in this format."""
        names = [parse_heading(heading) for heading in headings]
        keys = [name.key for name in names]
        for role, listed in self.roles.items():
            if present := [key for key in listed.split() if key in keys]:
                unit, labels = (self.unit, self.class_labels) if role == "length" else (None, None)
                for index, name in enumerate(names):
                    if name.key in present:
                        names[index] = Name(name.key, role, present.index(name.key), name.unit or unit, labels)
                    elif name.role == role:
                        names[index] = Name(name.key, unit=name.unit)
        return names


# The first heading of each table in a DATRAS exchange file.
TABLE_STARTS = ("RecordType", "RecordHeader")

_DATRAS_CLASS = "lngtclass lngtclas lengthclass"
_DATRAS_CODE = "lngtcode lengthcode"
_DATRAS_AGE = "age agerings individualage"
_DATRAS_CODES = {".": ("mm", 0.1), "0": ("mm", 0.5), "1": ("cm", 1.0), "2": ("cm", 2.0), "5": ("cm", 5.0)}
_DATRAS_ROLES = {
    "length": _DATRAS_CLASS,
    "unit": _DATRAS_CODE,
    "count": "hlnoatlngt canoatlngt noatalk numberatlength",
    "species": "scientificnameworms scientificname species validaphiaid validaphia aphiaid speccode speciescode",
    "sex": "sex speciessex individualsex",
}
_SS_SIZE = "nsamp nsamps inputn"
_SS_REQUIRED = ("year yr", "fleet fltsvy flt", "sex gender", _SS_SIZE)
_SS_ROLES = {"gear": "fleet fltsvy flt"}
_RDBES_ROLES = {"species": "saspeciescode saspecode saspeciescodefao saspecodefao", "year": "deyear"}

# The first that fits is taken.
FORMATS = (
    Format(
        name="ICES DATRAS, CA (aged fish)",
        required=(_DATRAS_CLASS, _DATRAS_CODE, f"{_DATRAS_AGE} canoatlngt noatalk"),
        kind="ages",
        roles={
            **_DATRAS_ROLES,
            "age": _DATRAS_AGE,
            "weight": "indwgt individualweight",
            "maturity": "maturity individualmaturity",
        },
        missing=("-9",),
        class_labels="lower",
        length_codes=_DATRAS_CODES,
        fields={"plus group": "plusgr ageplusgroup", "grams": "indwgt individualweight", "quarter": "quarter"},
        by_haul=True,
        chosen_by_length=True,
        note="each fish's length is the lower bound of its class",
    ),
    Format(
        name="ICES DATRAS, HL (numbers at length)",
        required=(_DATRAS_CLASS, _DATRAS_CODE),
        kind="lengths",
        roles=_DATRAS_ROLES,
        missing=("-9",),
        class_labels="lower",
        length_codes=_DATRAS_CODES,
        fields={"quarter": "quarter"},
        by_haul=True,
    ),
    Format(
        name="ICES DATRAS, with columns renamed",
        required=("lngtcode",),
        kind="",
        roles={"unit": "lngtcode"},
        missing=("-9",),
        length_codes=_DATRAS_CODES,
        by_haul=True,
    ),
    Format(
        name="ICES RDBES, BV (biological variables)",
        required=("bvtypemeasured bvtypemeas bvtype", "bvvaluemeasured bvvaluemeas bvvalue"),
        kind="",
        roles={**_RDBES_ROLES, "fish": "bvnationaluniquefishid bvfishid"},
        unit="mm",
        shape="measurements",
        fields={
            "variable": "bvtypemeasured bvtypemeas bvtype",
            "value": "bvvaluemeasured bvvaluemeas bvvalue",
            "scale": "bvvalueunitorscale bvvalunitscale bvunitvalue",
            "sample": "said",
            "class": "fmid",
        },
        by_haul=True,
    ),
    Format(
        name="ICES RDBES, FM (frequency measures)",
        required=("fmclassmeasured fmclassmeas fmclass", "fmnumberatunit fmnumatunit"),
        kind="lengths",
        roles={**_RDBES_ROLES, "length": "fmclassmeasured fmclassmeas fmclass", "count": "fmnumberatunit fmnumatunit"},
        unit="mm",
        class_labels="lower",
        fields={"measure": "fmtypemeasured fmtypemeas fmtype", "sample": "said"},
        by_haul=True,
    ),
    Format(
        name="Stock Synthesis or SS-DL, age compositions",
        required=(*_SS_REQUIRED, "lbinlo lbinlow ageerr ageerror ageingerror"),
        kind="ages",
        roles=_SS_ROLES,
        shape="compositions",
        fields={"sample size": _SS_SIZE, "lowest length": "lbinlo lbinlow", "highest length": "lbinhi lbinhigh"},
        by_haul=True,
    ),
    Format(
        name="Stock Synthesis or SS-DL, length compositions",
        required=_SS_REQUIRED,
        kind="lengths",
        roles=_SS_ROLES,
        class_labels="lower",
        shape="compositions",
        fields={"sample size": _SS_SIZE},
    ),
    Format(
        name="LBB",
        required=("stock", "year", "length", "catchno"),
        kind="lengths",
        roles={"count": "catchno"},
        note="LBB asks for lengths in mm, but the file does not say. --unit mm turns them into cm",
    ),
)


def recognise(headings: Sequence[str]) -> Format | None:
    """Return the format that has this header, if one does."""
    keys = {parse_heading(heading).key for heading in headings}
    return next((known for known in FORMATS if all(keys & set(listed.split()) for listed in known.required)), None)
