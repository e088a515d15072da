"""A first scenario, with comments, for a user to edit."""

from pathlib import Path
from typing import Any

from midas.errors import naming_keywords
from midas.files import PathLike, refuse_folder, write_texts
from midas.scenario.catalogue import Species, find_species
from midas.scenario.commented import commented_toml
from midas.scenario.dotted import Document, KeyPath, split_key, with_value
from midas.scenario.stock import DEFAULT_RECRUITS

_MEANINGS = {
    "natural_mortality": "M",
    "temperature": "°C, for Pauly's M",
    "growth": "The von Bertalanffy curve, around which individuals differ.",
    "growth.variability": "Give cv_linf, cv_k and their correlation, or a covariance of ln(L∞ - L0), ln K and L0.",
    "weight": "Weight in kg is a L^b, with L in cm.",
    "maturity": "The lengths at which 50% and 75% are mature. Give l95 in place of l75 if you have that.",
    "recruitment": "Births from spawning biomass. cv is their variation from year to year, and peaks are birth dates.",
    "males.growth": "What differs in males. The tables above describe the females.",
}


@naming_keywords
def new(file: PathLike = "scenario.toml", *, species: str = "Lethrinus mahsena", overwrite: bool = False) -> Path:
    """Write a commented scenario on a species of the catalogue, which runs as it is, and return its path."""
    text, path = starter_scenario(find_species(species)), Path(file)
    refuse_folder(path, example="scenario.toml")
    return write_texts({path: text}, overwrite=overwrite)[0]


def starter_scenario(species: Species) -> str:
    """Return a scenario that compares a length-based and an age-based procedure with the baselines.

    The species' values are written out with their sources, so that a user can put their own in place of each.
    The monitoring, the procedures and the objectives are those of starter.toml.
    """
    stock = ("stocks", species.common_name.lower().replace(" ", "_"))
    gear = ("fleets", "main")
    initial_f = round(1.5 * species.values["natural_mortality"].value, 2)
    keys: list[tuple[KeyPath, Any, str]] = [
        (("description",), f"Lengths or otoliths for {species.name}?", ""),
        (("seed",), 1, "the same seed gives the same results"),
        (("replicates",), 50, "four times as many halve the standard errors"),
        (("years",), 20, "of management"),
        (stock, {}, f'The true stock. The one line species = "{species.name}" would give the same life history.'),
        ((*stock, "unfished_recruits"), DEFAULT_RECRUITS, "births a year, which set the scale of biomass and catch"),
        ((*gear, "initial_f"), initial_f, "F before management, here 1.5 times M"),
        ((*gear, "selectivity"), {}, "The lengths at which the gear takes 50%, and 75% or 95%, of the full F."),
    ]
    for dotted, entry in species.values.items():
        owner = gear if dotted.startswith("selectivity.") else stock
        comment = f"{_MEANINGS[dotted]}: {entry.source}" if dotted in _MEANINGS else entry.source
        keys.append(((*owner, *split_key(dotted)), entry.value, comment))

    document: Document = {}
    comments = {(*stock, *split_key(dotted)): meaning for dotted, meaning in _MEANINGS.items()}
    for path, value, comment in keys:
        document = with_value(document, path, value)
        if comment:
            comments[path] = comment
    header = [
        f"A starter scenario on {species.name} ({species.common_name}), {species.place}.",
        "Run it with `midas run FILE`. Then put in your own values, first of all for those marked as assumed.",
        f"Lengths are {species.length} lengths in cm, weights in kg, rates per year, and times of year from 0 to 1.",
        "",
        *species.notes,
    ]
    management = Path(__file__).with_name("starter.toml").read_text("utf-8")
    return commented_toml(document, comments=comments, header="\n".join(header)) + "\n" + management
