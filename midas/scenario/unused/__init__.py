"""Find the keys that a scenario gives and that change nothing.

Each module here yields the keys or tables of a case that nothing reads, whether or not they are given. A key counts as
given when it differs from its default, so a scenario with its defaults written out gets no warning.
`tests/scenario/every_key.py` tries every key of the schema against these rules.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from midas.scenario.case import Case
from midas.scenario.dotted import KeyPath, value_at_path
from midas.scenario.scenario import Scenario
from midas.scenario.unused import costs, fishery, monitoring, procedures
from midas.words import listed

_MOST_CASES_SEARCHED = 200
_MOST_KEYS_NAMED = 6


def unused_key_warnings(scenario: Scenario) -> list[str]:
    """Return a warning on the keys that do nothing in any case that gives them, one for each reason."""
    cases = scenario.cases
    searched = cases if len(cases) <= _MOST_CASES_SEARCHED else random.Random(0).sample(cases, _MOST_CASES_SEARCHED)
    suspects: dict[KeyPath, str] = {}
    for case in searched:
        suspects = unused_keys(case) | suspects
    for case in cases:
        if not suspects:
            return []
        unused, given = unused_keys(case), set(_given_keys(case))
        suspects = {path: reason for path, reason in suspects.items() if path in unused or path not in given}
    by_reason = defaultdict(list)
    for path, reason in suspects.items():
        by_reason[reason].append(".".join(path))
    return [
        f"{listed(keys, _MOST_KEYS_NAMED)} {'has' if len(keys) == 1 else 'have'} no effect, since {reason}. "
        f"Remove {'it' if len(keys) == 1 else 'them'}, or change that."
        for reason, keys in by_reason.items()
    ]


def unused_keys(case: Case) -> dict[KeyPath, str]:
    """Return each key that one case gives in vain, with the reason."""
    reads = {name: monitoring.sources_read(case, name) for name in case.procedures}
    unread = dict(
        reversed(
            [
                *fishery.unread(case),
                *procedures.unread(case),
                *monitoring.unread(case, reads),
                *costs.unread(case, reads),
            ]
        )
    )
    return {
        path: reason
        for path in _given_keys(case)
        if (reason := next((unread[path[:end]] for end in range(1, len(path) + 1) if path[:end] in unread), None))
    }


def _given_keys(case: Case) -> Iterator[KeyPath]:
    given = case.model_dump(mode="json", exclude_defaults=True, exclude={"drawn"})
    given["economics"] = case.economics.model_dump(mode="json", exclude_none=True)  # its presets have other defaults
    for name, settings in case.procedures.items():
        if settings.monitoring:  # as it is written, so what only repeats the scenario's programme is taken out here
            theirs, shared = case.monitoring_of(name).model_dump(), case.monitoring.model_dump()
            changed = [path for path in _paths(settings.monitoring) if _differ(theirs, shared, path)]
            yield from (("procedures", name, "monitoring", *path) for path in changed)
            del given["procedures"][name]["monitoring"]
    yield from _paths(given)


def _differ(one: Mapping[str, Any], other: Mapping[str, Any], path: KeyPath) -> bool:
    return bool(value_at_path(one, path) != value_at_path(other, path))


def _paths(value: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    """Yield the path of each value in a table. A list of tables is gone into, as dotted keys do."""
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        value = {str(place): table for place, table in enumerate(value)}
    if not isinstance(value, Mapping):
        yield path
        return
    for name, inner in value.items():
        yield from _paths(inner, (*path, name))
