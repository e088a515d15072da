"""Recognise an override that was meant for another key, once it has made a scenario invalid."""

from collections.abc import Iterable

from midas.errors import suggest
from midas.scenario.case import Case
from midas.scenario.dotted import NAMED_TABLES, entries_in, split_key

_MOST_OFFERED = 4


def misplaced(problem: str, overridden: Iterable[str], written: Case) -> str | None:
    """Return a better account of a problem, or None. `written` is the scenario without the overrides."""
    for dotted in overridden:
        path = split_key(dotted)
        if problem.startswith(f"{path[0]} is not a key here"):
            # Nobody means an empty table, such as the interactions of a lone stock.
            keys = [place for place, value in entries_in(written.model_dump()) if value != {}]
            if whole := [".".join(place) for place in keys if place[-len(path) :] == path]:
                return f"{dotted} is not a whole key. Did you mean {' or '.join(whole[:_MOST_OFFERED])}?"
        elif len(path) > 2 and path[0] in NAMED_TABLES and path[1] not in (names := getattr(written, path[0])):
            table = f"{path[0]}.{path[1]}"
            if problem.startswith((f"{table}.", f"{table} ")):
                return f"there is no {table}. {suggest(path[1], names)} As a new one, it is not complete: {problem}"
    return None
