"""The keys of costs and prices. They price a simulation, and never change it."""

import functools
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, SerializerFunctionWrapHandler, ValidationError, model_serializer, model_validator

from midas.errors import InputError, suggest
from midas.scenario.cost_presets import PRESETS
from midas.scenario.dotted import Document, entries_in, overlaid, split_key, value_at_path, with_value
from midas.scenario.problems import describe
from midas.scenario.variations import Variations, label, split_off_variations
from midas.schema.section import KeyProblem, Section, key
from midas.schema.values import AS_NUMBER, AS_TABLE, Name, Number, Share, Whole, one_of

MOST_COST_SETS = 200

Money = Annotated[Number, Field(ge=0, le=1e15)]


class _Sparse(Section):
    """A table that is written out with only the keys that were given, so that its defaults never hide a preset."""

    @model_serializer(mode="wrap")
    def _only_given(self, serialize: SerializerFunctionWrapHandler) -> Any:
        return {name: value for name, value in serialize(self).items() if name in self.model_fields_set}


class SampleCosts(_Sparse):
    """The costs of measuring fish. A preset replaces these defaults."""

    equipment: Money = key(0.0, "Bought once, in year 0.")
    species: Number = key(1.0, "The species that share the equipment, those simulated included.", ge=1, le=1e6)
    trip: Money = key(0.0, "Wages and fuel for one trip to port.")
    fish_per_trip: Number = key(100.0, "Fish that one trip yields. Trips are whole.", ge=1)
    processing: Money = key(0.0, "For each fish: handling it, and entering its data.")
    analysis: Money = key(0.0, "For each stock, in each year with a new sample. The history is analysed once.")


class OtolithCosts(SampleCosts):
    """The costs of taking and reading otoliths. A preset replaces these defaults."""

    purchase: Money = key(0.0, "The price of one fish.")
    resale: Share = key(0.0, "The share of that price which comes back when the fish is sold on.")
    storage: Money = key(0.0, "For each fish: an envelope or a vial.")
    extra_for_unreadable: Number = key(
        0.0,
        "0.1 takes 10% more, to replace unreadable ones, unless `ageing_error` simulates those.",
        ge=0,
        le=10,
    )
    preparation: Literal["in_house", "contract"] = key("in_house", "Who sections the otoliths.")
    in_house_equipment: Money = key(0.0, "Further equipment, for sectioning in house.")
    in_house_preparation: Money = key(0.0, "For each otolith: wages and materials.")
    contract_preparation: Money = key(0.0, "For each otolith: the contractor's fee.")
    shipment: Money = key(0.0, "Sending one parcel to the contractor and back.")
    otoliths_per_shipment: Whole = key(200, "Otoliths in a parcel. Parcels are whole.", ge=1)
    reading: Money = key(0.0, "For each otolith.")
    weighing: Money | None = key(None, "For each that is weighed, and not sectioned or read. As `reading` by default.")


class Costs(_Sparse):
    """One set of costs and prices. Its keys are laid over those of `economics`."""

    preset: Literal["mauritius", "seychelles"] | None = key(
        None, "Start from the [costs of 1998](economics.md) in one place. Mauritius, unless `currency` is given."
    )
    currency: Name | None = key(None, "Names your own money. No preset then applies, and a cost not given is 0.")
    price_per_kg: Annotated[
        Annotated[Money, AS_NUMBER] | Annotated[dict[Name, Money], AS_TABLE],
        one_of("a number, or a table with one for each stock"),
    ] = key(0.0, "The price of landed fish, or a table with one for each stock. Needed with `currency`.")
    discount_rate: Number = key(0.08, "A year.", ge=0, lt=1)
    lengths: SampleCosts = key(SampleCosts, "The costs of measuring fish.")
    otoliths: OtolithCosts = key(OtolithCosts, "The costs of otoliths.")


class Economics(Costs):
    """What monitoring costs and what fish earn. Changing it needs no new simulation."""

    cost_sets: dict[Name, Costs] = key(dict, "Named alternatives, each of which prices the same runs.")
    sweep: dict[str, JsonValue] = key(
        dict, 'Lists of values, such as `"otoliths.species" = [1, 9]`. Each combination prices the same runs.'
    )
    use: str | None = key(None, "The cost set that objectives and designs are judged by. The first by default.")

    @functools.cached_property
    def resolved(self) -> dict[str, Costs]:
        """Each cost set by name, with its preset filled in. One with no name of its own has its preset's or money's."""
        by_name = {}
        for name, swept in self._variations():
            costs = _resolve(overlaid(self._shared, self.cost_sets[name].model_dump() if name else {}), name, swept)
            by_name[label(name, swept) or costs.preset or str(costs.currency)] = costs
        return by_name

    @property
    def used(self) -> str:
        """The name of the cost set that objectives and designs are judged by."""
        return self.use or next(iter(self.resolved))

    @property
    def _shared(self) -> Document:
        return self.model_dump(include=set(Costs.model_fields), exclude_none=True)

    def _variations(self) -> list[tuple[str | None, dict[str, Any]]]:
        try:
            sweep = split_off_variations({"sweep": self.sweep}, {})[1].sweep
        except InputError as error:
            raise KeyProblem("sweep", f"is wrong: {error}") from None
        if (count := max(len(self.cost_sets), 1) * Variations(sweep).count) > MOST_COST_SETS:
            raise KeyProblem("", f"makes {count:,} cost sets, and the limit is {MOST_COST_SETS}. Use fewer.")
        return [(name, swept) for name in self.cost_sets or [None] for _, swept in Variations(sweep)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.used not in self.resolved:
            raise KeyProblem("use", f"names {self.use}, which is no cost set. {suggest(self.used, self.resolved)}")
        sets = [costs.model_dump() for costs in self.cost_sets.values()]
        for path, value in entries_in(self._shared) if sets else ():
            if not isinstance(value, Mapping) and all(value_at_path(costs, path) is not None for costs in sets):
                raise KeyProblem(".".join(path), "has no effect, since every cost set gives its own. Change those.")
        for dotted in self._variations()[0][1]:
            if any(value_at_path(costs, split_key(dotted)) is not None for costs in (self._shared, *sets)):
                raise KeyProblem(dotted, "is given, and economics.sweep would replace it. Keep one of the two.")
        return self


def _resolve(given: Document, name: str | None, swept: Mapping[str, Any]) -> Costs:
    place = f"cost_sets.{name}." if name else ""
    try:
        for dotted, value in swept.items():
            given = with_value(given, split_key(dotted), value)
        costs = Costs.model_validate(given)
    except ValidationError as error:
        raise KeyProblem("sweep", f"is wrong: {describe(error)}") from None
    except InputError as error:
        raise KeyProblem("sweep", f"is wrong: {error}") from None
    if costs.currency is None:
        preset = costs.preset or "mauritius"
        return Costs.model_validate(overlaid(PRESETS[preset], given | {"preset": preset}))
    if costs.preset:
        raise KeyProblem(
            f"{place}currency", f"is given with the {costs.preset} preset, which has its own. Keep one of the two."
        )
    if "price_per_kg" not in given:
        raise KeyProblem(f"{place}price_per_kg", f"is missing. With your own currency, give it in {costs.currency}.")
    return costs
