"""What the procedures that hold F at a target share: the target, and a harvest control rule at work."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import model_validator

from midas.errors import AssessmentError, Cause
from midas.management import rules
from midas.management.interface import Advice, Observations
from midas.management.kinds import any_of, kinds_in
from midas.management.rules import LEAST_F, HarvestControlRule, PerRecruit
from midas.management.rules.stepwise import Stepwise
from midas.management.settings import GivesMultiplier, Spr
from midas.schema.section import KeyProblem, Section, key
from midas.schema.values import AS_NUMBER, AS_TABLE, AS_TEXT, Positive, one_of

if TYPE_CHECKING:
    AnyRule = HarvestControlRule
else:
    AnyRule = any_of(kinds_in(rules, HarvestControlRule), default="stepwise", what="harvest control rule")


class RelativeTarget(Section):
    """A target F that follows from the life history. Give one of the two."""

    spr: Spr | None = key(None, "The F at this spawning potential ratio.")
    times_m: Positive | None = key(None, "This multiple of M.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.given("spr", "times_m")) != 1:
            raise KeyProblem("", "needs one key: { spr = 0.4 } or { times_m = 0.67 }.")
        return self


class TargetsF(GivesMultiplier):
    """The keys of a procedure that moves F towards a target by a harvest control rule."""

    target: Annotated[
        Annotated[Literal["f0.1", "fmax"], AS_TEXT]
        | Annotated[Positive, AS_NUMBER]
        | Annotated[RelativeTarget, AS_TABLE],
        one_of("a name, a number or a table"),
    ] = key("f0.1", "The target F: a number, a table or a name.")
    target_multiplier: Positive = key(1.0, "Multiplies the target.")
    rule: AnyRule = key(Stepwise, "The harvest control rule.")

    def target_f(self, per_recruit: PerRecruit) -> float:
        """Return the F that the procedure aims for."""
        choice = self.target
        if isinstance(choice, RelativeTarget):
            target = per_recruit.f_at_spr(choice.spr) if choice.spr else per_recruit.m * (choice.times_m or 0)
        else:
            target = {"f0.1": per_recruit.f01, "fmax": per_recruit.fmax}[choice] if isinstance(choice, str) else choice
        if target is None:
            raise AssessmentError(Cause.NO_TARGET, f"No F meets the target {choice}.")
        return target * self.target_multiplier

    def remarks(self, *, several_stocks: bool) -> list[str]:
        choice, times = self.target, f"{self.target_multiplier:g} × " * (self.target_multiplier != 1)
        if isinstance(choice, RelativeTarget):
            target = f"the F at {100 * choice.spr:g}% SPR" if choice.spr else f"{choice.times_m:g} M"
        else:
            target = choice.capitalize() if isinstance(choice, str) else f"an F of {choice:g}"
        return [f"It aims at {times}{target}, {self.rule.in_words()}.", *super().remarks(several_stocks=several_stocks)]


class HarvestControl:
    """Applies a harvest control rule, and remembers how to reopen a fishery that the rule has closed."""

    def __init__(self, rule: HarvestControlRule) -> None:
        self._rule = rule
        self._reopening: Advice | None = None

    def advise(self, observations: Observations, per_recruit: PerRecruit, *, f: float, target: float) -> Advice:
        """Return the advice for an estimate of F."""
        observations.estimates["f"] = f = max(f, LEAST_F)
        multiplier = self._rule.apply(f, target, per_recruit, observations.estimates)
        if not multiplier:
            # A closed fishery has an F of 0 and an SPR of 1, so the next decision allows the whole target.
            self._reopening = Advice(effort_change=min(target / f, 1))
        return Advice(effort_change=multiplier)

    def reopen(self) -> Advice | None:
        """Return the advice that ends a closure, if one is due."""
        advice, self._reopening = self._reopening, None
        return advice
