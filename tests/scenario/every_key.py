"""Change each key of the schema in turn, and see that either the results change or midas warns, and never both.

Keys and their new values are found from the schema. A key is tried beside the defaults of its table, and again beside
each choice and each optional key of that table. A key that no trial can reach fails `test_unused_keys.py`: give it a
value in `EXAMPLES`.
"""

import hashlib
import json
import warnings
from collections import defaultdict
from dataclasses import dataclass

import midas
from docs.write_keys import choices, is_section, leaves
from midas.scenario.case import Case
from midas.scenario.dotted import overlaid, with_value
from midas.scenario.unused import unused_keys
from midas.scenario.unused.monitoring import sources_read
from midas.schema.monitoring import SOURCES
from midas.schema.section import Section
from midas.simulation.simulator import Simulator
from midas.simulation.variables import BY_RUN
from tests.scenarios import SNAPPER

PROCEDURE = ("procedures", "tried")
_JUDGING = ("economics", "objectives")
KINDS = {
    kind: leaf
    for leaf, _ in leaves(Case.model_fields["procedures"].annotation)
    if is_section(leaf)
    for kind in choices(leaf.model_fields["kind"].annotation)
}
GEAR = {"initial_f": 0.25, "selectivity": {"l50": 18.0, "l75": 20.0}}
BASE = {
    "replicates": 1,
    "years": 5,
    "simulation": {"individuals": 48, "steps_per_year": 4},
    "stocks": {"a": SNAPPER | {"max_age": 8, "recruitment": {"cv": 0.5}}, "b": SNAPPER | {"max_age": 4}},
    "fleets": {"line": GEAR | {"stocks": {"a": {}}}, "net": GEAR | {"selectivity": {"l50": 22.0, "l75": 25.0}}},
    "procedures": {"tried": {"kind": "status_quo"}},
}

# Keys that are not meant to change a number, or that are tested as what they stand for.
NOT_TRIED = {
    "Case.name": "names the file",
    "Case.description": "is free text",
    "Stock.species": "stands for other keys",
    "CustomSettings.plugin": "names a class",
    "CustomSettings.digest": "is filled in by a run",
    "Economics.sweep": "stands for other keys",
}
# Keys that can act, but need not in a short run, and get no warning, by their path and by what they stand beside.
_SELDOM_ACT = {
    ("fallback", "perfect_information"): "it fails only if its target or its data do not exist",
    ("growth.t0", "assessment"): "it acts only on an SPR, but a given curve is rightly written whole",
    ("temperature", "the defaults"): "only Pauly's M reads it, but the catalogue and `assess` write it for every stock",
    ("monitoring.ages.source", "hoenig"): "the oldest fish of two samples is often of one age",
    ("monitoring.ages.fleet", "hoenig"): "the same",
}

_BY_AGE = [{"a50": 2.0, "a95": 3.0}, {"at": [0.0, 2.0, 4.0], "values": [0.0, 0.6, 1.0]}]
_RISE = {"at": [-3.0, 1.0], "values": [0.8, 1.2]}
_CHANGES = [_RISE, {"regimes": [1.0, 0.7], "mean_years": [2.0, 2.0]}]
_CURVE = {"linf": 41.0, "k": 0.3}
# Values for keys that have none, or of another kind than they have, by the key's name or else by TABLE.KEY.
EXAMPLES = {
    **{f"Changes.{name}": _CHANGES for name in ("natural_mortality", "recruitment", "linf", "k")},
    **{f"Interactions.{name}": [{"a": {"b": 1e-3}}] for name in ("natural_mortality", "juvenile_mortality", "k")},
    **{name: [[0.25, 0.5]] for name in ("season", "closed_season")},
    **{name: [23.0, 30.0] for name in ("size_limit", "lc50", "l75", "l95", "reference_length")},
    **{name: [32.0] for name in ("max_size_limit", "l25")},
    "stock": ["a", "b"],
    "fleet": ["net"],
    "fleets": [["net"]],
    "growth": [_CURVE],
    "weight": [{"a": 2e-5}],
    "maturity": [{"l50": 24.0}, *_BY_AGE],
    "selectivity": [{"l50": 21.0, "l75": 23.0}, *_BY_AGE],
    "Stock.natural_mortality": [{"at": [0.0, 3.0], "values": [0.9, 0.5]}],
    "natural_mortality": [0.45],
    "catchability": [1.5],
    "target": [0.3, {"spr": 0.4}, {"times_m": 0.6}],
    "rule": [{"kind": "hockey_stick", "trigger": 0.9}, {"kind": "bands"}],
    "options": [{"change": 0.8}],
    "missed": [{"years": [0, 2]}],
    "clustering": [{"trips": 4, "correlation": 0.5}],
    "range": [[10.0, 30.0]],
    "GrowthSearch.linf": [[30.0, 36.0]],
    "GrowthSearch.k": [[0.5, 0.7]],
    "unfished_recruits": [5e5],
    "juveniles": [{"below_age": 1.0}, {"below_age": 1.0, "natural_mortality": 1.2}],
    "males": [{}],
    "sex_change": [{"l50": 28.0}],
    "natural_mortality_by_length": [{}],
    "changes": [{"k": _RISE}],
    "aggregation": [{"catchability": 3.0, "season": [0.5, 0.75]}],
    "variability": [{"covariance": [[0.02, 0, 0], [0, 0.02, 0], [0, 0, 0.5]]}],
    "density_dependence": [{"gradient": -30.0, "size_breaks": [15.0]}],
    "table": [{"at": [0.0, 1.0], "values": [0.5, 1.5]}],
    "recruitment": [
        {"model": "shepherd", "d": 0.8},
        {"model": "shepherd", "peak_recruits": 1.3, "peak_ssb": 0.5},
        {"model": "shepherd", "beta": 2.0, "unfished_slope": 0.0},
        {"model": "ricker"},
    ],
    "past_deviations": [{"first_year": -2, "values": [0.5, 2.0]}],
    "peaks": [[{"time": 0.3}], [{"time": 0.3}, {"time": 0.6}]],
    "dome": [{"l50": 30.0}],
    "effort_history": [_RISE],
    "effort_variation": [{"cv": 0.3}],
    "dynamic_b0": [True],
    "FixedSettings.catch": [20.0],
    "cost_sets": [{"dear": {"discount_rate": 0.2}}],
    "at_least": [{"mean_catch_ratio": 0.5}],
    "at_most": [{"risk_2": 0.5}],
    "bound_years": [[1, 2]],
    "best_years": [[1, 2]],
    "maximise": ["final_ssb_ratio"],
    "minimise": ["final_ssb_ratio"],
    "Objectives.stocks": [["b"]],
    "candidates": [["closed"]],
    "currency": ["USD"],
    "use": ["cheap"],
}
# Settings for keys that are refused without another, and for those that only several others together bring into play.
_DIRECT = {name: value for name, value in SNAPPER.items() if name != "unfished_recruits"}
_RECRUITMENT = "stocks.a.recruitment"
FURTHER_SETTINGS = [  # after the table or the key that is tried under them
    (_RECRUITMENT, {"stocks.a": _DIRECT | {"recruitment": {"model": "ricker", "a": 9e4, "b": 0.01}}}),
    (_RECRUITMENT, {"stocks.a": _DIRECT | {"recruitment": {"model": "shepherd", "p": 9e4, "q": 20.0, "beta": 1.0}}}),
    ("stocks.a.biomass_ratio", {"stocks.a.biomass_ratio": 2.0, "stocks.b": _DIRECT | {"biomass_ratio": 1.0}}),
    ("stocks.a.spawning", {"stocks.a.males": {}}),
    ("stocks.a.site_attachment", {"fleets.line.closed_area.share": 0.3}),
    ("stocks.a.temperature", {"procedures.tried.kind": "assessment"}),
    ("fleets.line.size_limit", {"fleets.line.stocks": {"a": {"size_limit": 24.0}, "b": {"size_limit": 24.0}}}),
    ("fleets.line.effort_variation", {"fleets.line.effort_history": _RISE}),
    ("fleets.line.effort_history", {"fleets.line.initial_f": 0.0}),
    ("implementation", {"procedures.tried.kind": "constant_catch", "monitoring.catch.bias": -0.2}),
    ("monitoring", {"procedures.tried": {"kind": "assessment", "monitoring": {"lengths": {"fish": 300}}}}),
    ("monitoring.index", {"procedures.tried.kind": "rfb", "monitoring.index.source": "population"}),
    ("interactions", {"stocks.a.juveniles.below_age": 1.0}),
]
_GIVEN = {"kind": "assessment", "growth": _CURVE, "lc50": 20.0}
# The same for economics and objectives.
JUDGED_SETTINGS = [
    {"procedures.tried": {"kind": "status_quo"}},
    {"procedures.tried": _GIVEN},
    {"procedures.tried": _GIVEN | {"total_mortality": "age_catch_curve"}},
    {"procedures.tried": _GIVEN | {"total_mortality": "otolith_weights"}},
    {"economics.otoliths.preparation": "contract", "monitoring.ageing_error.unreadable": 0.1},
    {
        "economics": {"currency": "EUR", "price_per_kg": 2.0, "otoliths": {"in_house_preparation": 1.0}},
        "economics.cost_sets": {"dear": {}, "cheap": {"discount_rate": 0.2}},
    },
    {"objectives": {"at_most": {}}},
]
# Events without which some keys rightly do nothing: a failed assessment, a need to act, a search that meets its edge.
_EVENTS = [
    {},
    {"monitoring": {source: {"missed": {"years": [1, 3]}} for source in SOURCES if source != "catch"}},
    {"monitoring": {"ages": {"lag": 6}}},
    {"monitoring": {"lengths": {"missed": {"years": [0]}}}},
    {"lag": 6},
    {"size_limit": 27.0},
    {"target_multiplier": 0.2},
    {"growth_search": {"linf": [30.0, 33.0]}},
    {"growth_search": {"linf": [38.0, 42.0], "k": [0.3, 0.4], "widen": False}},
]


class ReadsEverything:
    """A user's procedure whose advice depends on all that it is given."""

    sources = SOURCES

    def __init__(self, change=0.9):
        self.change = change

    def advise(self, observations):
        if observations.year == 3:
            raise midas.AssessmentError("other")
        data = [getattr(observations, source) for source in (*SOURCES, "effort")]
        arrays = [
            vars(sample) if hasattr(sample, "__dict__") else sample for by_year in data for sample in by_year.values()
        ]
        digest = hashlib.sha256(json.dumps(arrays, default=lambda array: array.tolist()).encode()).digest()
        return midas.Advice(effort_change=self.change + int.from_bytes(digest[:4]) / 2**36)


def schema_keys(table=Case, seen=None):
    """Return every key of the schema, as TABLE.KEY with the table that declares it."""
    seen = set() if seen is None else seen
    names = set()
    for name, field in table.model_fields.items():
        if field.description and name != "kind":
            names.add(name_of(table, name))
            for leaf, _ in leaves(field.annotation):
                if is_section(leaf) and leaf not in seen:
                    seen.add(leaf)
                    names |= schema_keys(leaf, seen)
    return names


def name_of(table, key):
    declaring = next(parent for parent in table.__mro__ if key in vars(parent).get("__annotations__", {}))
    return f"{declaring.__name__}.{key}"


@dataclass(frozen=True)
class Key:
    """One key in one scenario, and the values to try in place of its own."""

    document: dict
    path: tuple
    name: str
    values: list
    is_table: bool
    is_optional: bool
    beside: str

    def __str__(self):
        return f"{'.'.join(self.path)} beside {self.beside}"


def case_of(document):
    try:
        return midas.Scenario.from_dict(document).base
    except midas.InputError:
        return None


def other_values(table, key, value):
    """Return the values to try, and those of them that open another way through the model."""
    field = table.model_fields[key]
    ways = [choice for choice in choices(field.annotation) if choice != value]
    ways += EXAMPLES.get(name_of(table, key), EXAMPLES.get(key, []))
    kinds = {leaf for leaf, _ in leaves(field.annotation)}
    if isinstance(value, bool):
        return [not value, *ways], [not value]
    if isinstance(value, int) or (value is None and int in kinds):
        numbers = [(value or 0) + 2, 3, (value or 6) // 2, 6]
    elif isinstance(value, float) and value:
        numbers = [0.8 * value, 1.2 * value, 0.1 * value, 4 * value]
    elif float in kinds and (value is None or value == 0):
        numbers = [0.4, -0.4, 0.1, 0.9, -30.0, 3.0, 15.0]
    elif isinstance(value, tuple) and value and not isinstance(value[0], Section | str):
        numbers = [_scaled(value, 0.5), _scaled(value, 1.5), [value[-1]]]
    else:
        numbers = []
    is_switch = numbers and not value and not ways  # a number that is off by default
    return [other for other in (*ways, *numbers) if other != value], ways or (numbers if is_switch else [])


def _scaled(values, factor):
    return [_scaled(value, factor) if isinstance(value, tuple) else type(value)(value * factor) for value in values]


def keys_in(document, path, beside="the defaults", *, nested=True):
    """Yield the keys of the table at a path, and of the tables in it. Only the first of each named table is entered."""
    case = case_of(document)
    table = case
    for depth, part in enumerate(path):
        if path[: depth + 1] == (*PROCEDURE, "monitoring"):
            table = case.monitoring_of(PROCEDURE[1])
        else:
            table = getattr(table, part) if isinstance(table, Section) else table[int(part) if part.isdigit() else part]
    yield from _keys_of(document, table, path, beside, nested)


def _keys_of(document, table, path, beside, nested):
    if isinstance(table, dict | tuple):
        for name, inner in list(table.items() if isinstance(table, dict) else enumerate(table))[:1]:
            yield from _keys_of(document, inner, (*path, str(name)), beside, nested)
    if not isinstance(table, Section):
        return
    for key, field in type(table).model_fields.items():
        name, value = name_of(type(table), key), getattr(table, key)
        if key == "kind" or not field.description or name in NOT_TRIED:
            continue
        values, ways = other_values(type(table), key, value)
        holds_keys = isinstance(value, Section) or _holds_tables(value) or (*path, key) == (*PROCEDURE, "monitoring")
        yield Key(document, (*path, key), name, values, holds_keys, not field.is_required(), beside), ways
        if nested:
            yield from _keys_of(document, value, (*path, key), beside, nested)


def _holds_tables(value):
    return isinstance(value, dict) and any(isinstance(inner, Section) for inner in value.values())


def with_neighbours(document, path, beside="the defaults", *, siblings=True, only=()):
    """Yield the keys under a table, then those that each of their ways brings in, and the other keys beside it."""
    for key, ways in keys_in(document, path, beside):
        if key.path[: len(only)] != only:
            continue
        yield key
        has_number = False
        for way in ways if siblings else [way for way in ways if isinstance(way, dict | list)]:
            is_number = isinstance(way, int | float)
            if (is_number and has_number) or not case_of(varied := with_value(document, key.path, way)):
                continue
            has_number |= is_number
            words = f"{beside}, {key.path[-1]} = {way}".removeprefix("the defaults, ")
            if isinstance(way, dict | list):
                yield from with_neighbours(varied, key.path, words, siblings=siblings)
            # A stock's and a fleet's own keys are many, and each needs a model of its own.
            if siblings and not (key.path[0] in ("stocks", "fleets") and len(key.path) == 3):
                is_procedure = key.path[:-1] == PROCEDURE
                for other, _ in keys_in(varied, key.path[:-1], words, nested=is_procedure):
                    if other.path[: len(key.path)] != key.path and other.is_optional:
                        yield other


def of_kind(kind):
    return with_value(BASE, PROCEDURE, {"kind": kind, "stock": "a"})


def procedure_keys(kinds=KINDS, *, siblings=True):
    """Yield the keys of some kinds of procedure, and of their monitoring for each set of sources that they can read."""
    documents = {}
    for kind in kinds:
        for key in with_neighbours(of_kind(kind), PROCEDURE, kind, siblings=siblings):
            yield key
            if siblings and kind != "length_step":  # whose steps are too coarse to show a small change in the data
                documents.setdefault(id(key.document), key)
    by_sources = {frozenset(sources_read(case_of(key.document), "tried")): key for key in reversed(documents.values())}
    for key in by_sources.values():
        yield from with_neighbours(key.document, (*PROCEDURE, "monitoring"), key.beside, siblings=False)


def other_keys(*, siblings=True):
    """Yield the keys of every other table."""
    light = _with(BASE, {f"fleets.{name}.initial_f": 0.02 for name in BASE["fleets"]})  # which no weak stock dies of
    for key, _ in keys_in(light, (), nested=False):
        yield key
        if key.is_table and key.path[0] not in ("procedures", *_JUDGING):
            yield from with_neighbours(light, key.path, siblings=siblings and key.path != ("monitoring",))
    for dotted, settings in FURTHER_SETTINGS:
        path = tuple(dotted.split("."))
        yield from with_neighbours(_with(light, settings), path[:-1], json.dumps(settings), siblings=False, only=path)


def judging_keys():
    """Yield the keys of economics and objectives, which price and judge runs and change none."""
    procedures = {"tried": {"kind": "assessment"}, "closed": {"kind": "no_fishing"}}
    bound = {"at_least": {"mean_catch": 1.0}}
    for settings in JUDGED_SETTINGS:
        document = _with(BASE | {"replicates": 2, "procedures": procedures, "objectives": bound}, settings)
        for table in _JUDGING:
            yield from (key for key, _ in keys_in(document, (table,), json.dumps(settings)))


def _with(document, settings):
    for dotted, value in settings.items():
        document = with_value(document, tuple(dotted.split(".")), value)
    return document


def trials_of(key):
    """Yield the scenario before and after each change that midas accepts, with the case after it."""
    for event in _EVENTS if key.path[:2] == PROCEDURE else [{}]:
        before = with_value(key.document, PROCEDURE, overlaid(event, key.document["procedures"]["tried"]))
        for value in key.values:
            if case := case_of(after := with_value(before, key.path, value)):
                yield before, after, case


def simulated(documents):
    """Return a digest of each scenario's results. Those that differ only in their procedure run together."""
    groups, digests = defaultdict(dict), {}
    for document in documents:
        groups[json.dumps(document | {"procedures": None})][json.dumps(document)] = document
    for group in groups.values():
        for first in range(0, len(group), 32):
            texts = list(group)[first : first + 32]
            digests |= zip(texts, _run_together([group[text] for text in texts]), strict=True)
    return digests


def _run_together(documents):
    procedures = {f"p{place}": document["procedures"]["tried"] for place, document in enumerate(documents)}
    case = case_of(documents[0] | {"procedures": procedures})
    plugins = {name: ReadsEverything for name, table in procedures.items() if table["kind"] == "custom"}
    try:
        arrays = Simulator(case).run(range(case.replicates), plugins=plugins)
    except midas.InputError as error:  # to be refused is not to pass in silence
        return [_run_together([document])[0] for document in documents] if documents[1:] else [str(error)]
    # What was advised is not what it did.
    kept = [name for name in arrays if not name.startswith("advised_") and name != "closed_season_loss"]
    return [
        hashlib.sha256(
            b"".join((arrays[name][place] if name in BY_RUN else arrays[name]).tobytes() for name in kept)
        ).digest()
        for place in range(len(documents))
    ]


def judged(documents, folder):
    """Return each scenario's costs and verdict, as text. Those that differ only in these share one run."""
    tables = {}
    for document in documents:
        run = {name: table for name, table in document.items() if name not in _JUDGING}
        path = folder / f"{hashlib.sha256(json.dumps(run).encode()).hexdigest()}.h5"
        if not path.exists():
            with warnings.catch_warnings(action="ignore", category=midas.ScenarioWarning):
                midas.run(midas.Scenario.from_dict(run), out=path, jobs=1)
        results = midas.open_results(path).with_overrides({name: document.get(name, {}) for name in _JUDGING})
        [verdict] = results.verdicts()
        # The verdict repeats its objectives, so only what it finds is compared.
        risk, costs = results.measures(0)["risk_1"].tobytes(), results.economics().to_csv()
        tables[json.dumps(document)] = costs, risk, repr(verdict.standings), verdict.economics.used
    return tables


def faults(keys, outcomes=simulated, warned_of=unused_keys):
    """Return a sentence for each key that does nothing in silence, or that is warned of and does something."""
    waiting = [(key, trials_of(key), False) for key in keys if not key.is_table]
    problems, digests = [], {}
    while waiting:  # each round gives the keys that have shown nothing their next trial
        current = []
        for key, trials, was_tried in waiting:
            if trial := next(trials, None):
                current.append((key, trials, *trial))
            elif was_tried and not _seldom_acts(key):
                problems.append(f"{key} does nothing, with no warning")
        documents = [document for _, _, before, after, _ in current for document in (before, after)]
        digests |= outcomes([document for document in documents if json.dumps(document) not in digests])
        waiting = []
        for key, trials, before, after, case in current:
            has_effect = digests[json.dumps(before)] != digests[json.dumps(after)]
            is_warned = any(path[: len(key.path)] == key.path for path in warned_of(case))
            is_new_table = isinstance(_value(after, key.path), dict | list)  # only a part of it may be warned of
            if has_effect and is_warned and not is_new_table:
                problems.append(f"{key} is warned of, but changes the results")
            elif not (has_effect or is_warned):
                waiting.append((key, trials, True))
    return problems


def _seldom_acts(key):
    return any(".".join(key.path[2:]) == dotted and beside in key.beside for dotted, beside in _SELDOM_ACT)


def _value(document, path):
    for part in path:
        document = document[int(part) if isinstance(document, list) else part]
    return document
