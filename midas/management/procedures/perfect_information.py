"""A harvest control rule with no observation error and no error of estimation."""

from typing import ClassVar, Literal

from midas.management.calendar import newest
from midas.management.interface import Advice, Observations, Procedure
from midas.management.settings import Context, Truth
from midas.management.targets import HarvestControl, TargetsF
from midas.schema.section import REQUIRED, key


class PerfectInformationSettings(TargetsF):
    """Apply the harvest control rule to the true F and the true target."""

    knows_truth: ClassVar[bool] = True

    kind: Literal["perfect_information"] = key(REQUIRED, "The kind of procedure.")

    def start(self, context: Context) -> Procedure:
        assert context.truth is not None
        return PerfectInformationProcedure(self, context.truth)

    def in_words(self) -> str:
        return "knows the true F and the true target"


class PerfectInformationProcedure:
    """Reads the true F of the newest year that its lag allows."""

    def __init__(self, settings: PerfectInformationSettings, truth: Truth) -> None:
        self._settings, self._truth, self._control = settings, truth, HarvestControl(settings.rule)

    def sources(self, year: int) -> tuple[str, ...]:
        """Collect nothing."""
        return ()

    def advise(self, observations: Observations) -> Advice:
        """Apply the harvest control rule."""
        per_recruit = self._truth.per_recruit
        observations.estimates["target"] = target = self._settings.target_f(per_recruit)
        observations.data_year, _ = newest(observations.effort)
        f = self._truth.f[observations.data_year]
        return self._control.reopen() or self._control.advise(observations, per_recruit, f=f, target=target)
