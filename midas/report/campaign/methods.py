"""What each management procedure does, in a line."""

from midas.report.campaign.wording import named
from midas.scenario.scenario import Scenario


def methods_in_words(scenario: Scenario) -> dict[str, str]:
    """Return a sentence on each procedure, by name. It describes the first case, and says if others differ."""
    lines = {}
    for name, settings in scenario.cases[0].procedures.items():
        remarks = settings.remarks(several_stocks=len(scenario.base.stocks) > 1)
        if any(case.procedures[name] != settings for case in scenario.cases):
            remarks.append("Its settings differ in later cases.")
        lines[name] = " ".join([f"{named(name)} {settings.in_words()}.", *remarks])
    return lines
