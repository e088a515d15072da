"""Faults that only the model can find, looked for before any run is made."""

from midas.errors import InputError
from midas.operating_model.equilibrium import Equilibria
from midas.scenario.drawing import case_of_replicate
from midas.scenario.scenario import Scenario

_DRAWS_CHECKED = 10_000  # before the start. A later one that makes no sense stops the run with the same message.


def check_stocks(scenario: Scenario) -> None:
    """Refuse a scenario in any case of which a stock cannot replace itself, or a draw makes no sense."""
    distinct = {
        case.model_dump_json(
            include={"stocks", "simulation", "drawn"} | ({"fleets", "seed"} if case.drawn else set())
        ): i
        for i, case in enumerate(scenario.cases)
    }
    labels = scenario.case_labels
    for index in distinct.values():
        try:
            Equilibria(case := scenario.cases[index])
            for replicate in range(min(case.replicates, _DRAWS_CHECKED // len(distinct) + 1) if case.drawn else 0):
                case_of_replicate(case, replicate)
        except InputError as error:
            where = f"at {labels[index]}: " if len(distinct) > 1 else ""
            raise InputError(f"{scenario.name}: {where}{error}") from None
