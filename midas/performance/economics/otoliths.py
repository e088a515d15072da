"""Whether otoliths pay: the best procedure that takes them, beside the best that measures lengths alone."""

from dataclasses import dataclass

from midas.performance.economics.accounts import Accounts, procedure_accounts
from midas.performance.monte_carlo import Mean, paired_difference
from midas.performance.stored_runs import StoredRuns
from midas.performance.verdict import Standing, Verdict


@dataclass(frozen=True)
class OtolithsVerdict:
    """On each side, the candidate with the highest net present value, of those that meet the objectives if any do.

    Attributes:
        gain: The net present value with otoliths less that without, paired by replicate.
        extra_cost: The same for the present cost of monitoring.
    """

    cost_set: str
    currency: str
    with_otoliths: Standing
    lengths_only: Standing
    gain: Mean
    extra_cost: Mean

    @property
    def pays(self) -> bool:
        """Whether otoliths bring in more money than they cost. Each side's `meets` says what else they bring."""
        return self.gain.mean > 0

    @property
    def sure(self) -> bool:
        """Whether that is beyond Monte Carlo error."""
        return self.gain.excludes(0)


def judge_otoliths(results: StoredRuns, verdict: Verdict, *, cost_set: str | None = None) -> OtolithsVerdict | None:
    """Say whether otoliths pay in the cases of a verdict. None if either side has no candidate."""
    cost_set = cost_set or verdict.economics.used
    accounts = procedure_accounts(results, verdict.cases, cost_set=cost_set, stocks=verdict.stocks)
    sampling = [(standing, accounts[standing.procedure]) for standing in verdict.standings if standing.candidate]
    reading = [pair for pair in sampling if pair[1].takes("otoliths")]
    measuring = [pair for pair in sampling if pair[1].takes("lengths") and not pair[1].takes("otoliths")]
    if not reading or not measuring:
        return None
    (with_otoliths, ages), (lengths_only, lengths) = max(reading, key=_merit), max(measuring, key=_merit)
    confidence = verdict.objectives.confidence
    gain = paired_difference(ages.net_present_value, lengths.net_present_value, confidence)
    extra_cost = paired_difference(ages.totals["monitoring_cost"], lengths.totals["monitoring_cost"], confidence)
    return OtolithsVerdict(cost_set, str(ages.costs.currency), with_otoliths, lengths_only, gain, extra_cost)


def _merit(pair: tuple[Standing, Accounts]) -> tuple[bool, float]:
    return pair[0].meets, float(pair[1].net_present_value.mean())
