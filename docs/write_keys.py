"""Write scenario-keys.md from the schema: `python -m docs.write_keys`."""

from pathlib import Path
from typing import Literal, get_args, get_origin

from midas.scenario.by_age import ByAge
from midas.scenario.case import Case
from midas.scenario.changes import Regimes
from midas.scenario.correlations import Correlations
from midas.scenario.distributions import Distribution
from midas.scenario.variations import SETS, value_as_text
from midas.schema.curves import Logistic, Schedule
from midas.schema.section import Section

PAGE = Path(__file__).with_name("scenario-keys.md")
SHARED = {
    Schedule: "Table",
    Logistic: "Ogive",
    ByAge: "By age",
    Regimes: "Regimes",
    Distribution: "Distribution",
    Correlations: "correlations",
}
INTRODUCTION = """\
# Scenario keys

Lengths are in cm, weights in kg, biomass and catch in tonnes, rates per year, and times of year in fractions of a year.
[Scenarios](scenarios.md) covers sweeps and `--set`.
This page is written from the schema by `python -m docs.write_keys`.
"""
# These are read before the schema sees a scenario, so it does not describe them.
BESIDE_THE_SCHEMA = [
    "| `sweep` |  | A list of values for each dotted key. Each combination is a case. "
    "See [Sweeps](scenarios.md#sweeps). |",
    "| `cases` |  | A table of changed dotted keys for each named case. See [Named cases](scenarios.md#named-cases). |",
    f"| `cases.NAME.set` | `{SETS[0]}` | The set that the case is pooled in. "
    f"{', '.join(f'`{name}`' for name in SETS)}. |",
    "| `correlations` |  | Between keys that have distributions. See [correlations](#correlations). |",
    "| `draws` |  | A list of values for each dotted key, with a value for each replicate, or the name of a file that "
    "has them. See [A table of draws](scenarios.md#a-table-of-draws). |",
    "| `catalogue` |  | The values of each species that a stock names, in place of the catalogue's. "
    "A run fills it in. |",
]


def leaves(annotation):
    """Yield every type inside an annotation, and whether it lies in a table of names."""
    if get_origin(annotation) is dict:
        yield from ((leaf, True) for leaf, _ in leaves(get_args(annotation)[1]))
    elif get_args(annotation) and get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from leaves(argument)
    else:
        yield annotation, False


def choices(annotation):
    return [choice for leaf, _ in leaves(annotation) if get_origin(leaf) is Literal for choice in get_args(leaf)]


def link(heading):
    anchor = "".join(c for c in heading.lower().replace(" ", "-") if c.isalnum() or c in "_-")
    return f"[{heading}](#{anchor})"


def default_of(field):
    if field.is_required():
        return "required"
    return "" if field.default_factory or field.default in (None, "") else f"`{value_as_text(field.default)}`"


def describe(model, path, heading, headings, sections):
    """Add a section for a table, then one for each table inside it that has none yet."""
    rows = []
    sections.append((heading, model.__doc__.split("\n")[0], rows))
    for name, field in model.model_fields.items():
        if not (text := field.description):
            continue
        if words := choices(field.annotation):
            text += f" {', '.join(f'`{word}`' for word in words)}."
        inner = [(leaf, named) for leaf, named in leaves(field.annotation) if is_section(leaf)]
        for leaf, named in inner:
            if leaf not in headings:
                place = f"{path}{name}{'.NAME' * named}"
                kinds = (
                    choices(leaf.model_fields["kind"].annotation)
                    if len(inner) > 1 and "kind" in leaf.model_fields
                    else []
                )
                headings[leaf] = f"{place} of kind {' or '.join(kinds)}" if kinds else place
                describe(leaf, f"{place}.", headings[leaf], headings, sections)
        if inner:
            text += f" See {', '.join(link(headings[leaf]) for leaf, _ in inner)}."
        rows.append(f"| `{name}` | {default_of(field)} | {text} |")


def is_section(leaf):
    return isinstance(leaf, type) and issubclass(leaf, Section)


def page():
    headings, sections = dict(SHARED), []
    for model, heading in {Case: "Top level", **SHARED}.items():
        describe(model, "", heading, headings, sections)
    sections[0][2].extend(BESIDE_THE_SCHEMA)
    header = "| Key | Default | Meaning |\n|---|---|---|\n"
    return INTRODUCTION + "".join(
        f"\n## {name}\n\n{about}\n\n{header}" + "\n".join(rows) + "\n" for name, about, rows in sections
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
