"""The settings of one replicate, in a case that has distributions or a table of draws."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any

from pydantic import ValidationError

from midas.errors import InputError
from midas.scenario.case import Case
from midas.scenario.distributions import UPPER_POINTS, Drawn, normal_quantile
from midas.scenario.dotted import KeyPath
from midas.scenario.draw_table import DRAWABLE, ROW, Tabled
from midas.scenario.problems import describe
from midas.schema.section import KeyProblem, Section
from midas.streams import Streams

_SCORES = NormalDist()


def stored_keys(case: Case) -> list[str]:
    """Name the draws that the results hold. A list is left in the table, and the replicate's row leads to it."""
    numbers = [drawn.dotted for drawn in case.drawn if isinstance(drawn, Drawn) or not drawn.is_list]
    return numbers + [ROW] * any(isinstance(drawn, Tabled) for drawn in case.drawn)


def drawn_values(case: Case, replicate: int) -> dict[str, float]:
    """Return a replicate's value of each of `stored_keys`. Every case gives a replicate the same quantile or row."""
    streams, values, row = Streams(case.seed, replicate), {}, {}
    scores: dict[str, float] = {}

    def share_of(dotted: str) -> float:
        return streams.of("setting", dotted, 0).random()

    for drawn in case.drawn:
        if isinstance(drawn, Tabled):
            row[ROW] = drawn.row_of(replicate)
            if not drawn.is_list:
                values[drawn.dotted] = drawn.value_of(replicate)
        elif drawn.weights in ((), ((drawn.dotted, 1),)):
            values[drawn.dotted] = drawn.value_at(share_of(drawn.dotted))
        else:
            scores |= {key: normal_quantile(_SCORES, share_of(key)) for key, _ in drawn.weights if key not in scores}
            score = math.fsum(weight * scores[key] for key, weight in drawn.weights)
            values[drawn.dotted] = drawn.value_at(_SCORES.cdf(score))
    return values | row


def case_of_replicate(case: Case, replicate: int, values: Mapping[str, float] | None = None) -> Case:
    """Return a case with a replicate's draws in their places. Give its `drawn_values`, if they are at hand.

    Only the tables that hold a draw are built again. The others are shared with the case.
    """
    if not case.drawn:
        return case
    values = values or drawn_values(case, replicate)
    settings: dict[str, Any] = {kind: getattr(case, kind) for kind in DRAWABLE} | {"drawn": ()}
    for drawn in sorted(case.drawn, key=lambda drawn: drawn.path[-1] not in UPPER_POINTS):
        value = drawn.value_of(replicate) if isinstance(drawn, Tabled) else values[drawn.dotted]
        table, name = _table_at(settings, drawn.path[:-1]), drawn.path[-1]
        for upper in UPPER_POINTS.get(name, ()):  # the whole ogive slides, unless its other point is drawn too
            if table.get(upper):
                table[upper] = value + (table[upper] - table[name])
        table[int(name) if isinstance(table, list) else name] = value
    try:
        for kind in DRAWABLE:
            settings[kind] = {
                name: _built(table, type(getattr(case, kind)[name]), f"{kind}.{name}")
                for name, table in settings[kind].items()
            }
        (of_replicate := case.model_copy(update=settings)).check_stocks_and_fleets()
    except KeyProblem as problem:
        raise InputError(f"in the draw of replicate {replicate}, {problem} {_remedy(case, values)}") from None
    return of_replicate


def with_rows_of(case: Case, replicates: range) -> Case:
    """Return a case that can run only these replicates, and so needs only their rows of its table of draws."""
    drawn = tuple(drawn.only(replicates) if isinstance(drawn, Tabled) else drawn for drawn in case.drawn)
    return case.model_copy(update={"drawn": drawn})


def _opened(node: Any) -> Any:
    """Return a shallow copy that can be changed."""
    if isinstance(node, Section):
        return {name: value for name in type(node).model_fields if (value := getattr(node, name)) is not None}
    return dict(node) if isinstance(node, dict) else list(node)


def _table_at(node: Any, path: KeyPath) -> Any:
    """Return the table or list at a path, having put copies that can be changed all the way to it."""
    for part in path:
        place = int(part) if isinstance(node, list) else part
        node[place] = node = _opened(node[place])
    return node


def _built(table: Any, kind: type[Section], place: str) -> Section:
    try:
        return table if isinstance(table, Section) else kind.model_validate(table)
    except ValidationError as error:
        raise KeyProblem(*f"{place}.{describe(error)}".split(" ", 1)) from None


def _remedy(case: Case, values: Mapping[str, float]) -> str:
    if ROW not in values:
        return "Bound the distribution with low and high."
    or_bound = ", or bound the distribution with low and high" * any(isinstance(drawn, Drawn) for drawn in case.drawn)
    return f"Correct row {values[ROW]} of draws{or_bound}."
