"""The finding of a campaign, in the page's own sentences."""

from typing import TYPE_CHECKING

from midas.cli.printing import paragraph

if TYPE_CHECKING:
    from midas.performance.results import Results


def print_sentences(text: str, *, indent: str = "") -> None:
    """Print some of the page's wording, without the marks around its names."""
    from midas.report.campaign.wording import NAME_MARK

    paragraph(text.replace(NAME_MARK, ""), indent=indent)


def print_methods(results: "Results") -> None:
    """Say what each procedure does."""
    from midas.report.campaign.methods import methods_in_words

    for line in methods_in_words(results.scenario).values():
        print_sentences(line, indent="  ")


def print_finding(results: "Results", *, pooled: bool) -> None:
    """State the objectives and the choice in each case or set of cases, and end with the finding over them all."""
    from midas.performance.economics.otoliths import judge_otoliths
    from midas.report.campaign.conclusion import conclusion
    from midas.report.campaign.finding import choice_in_brief, objectives_in_words
    from midas.report.campaign.judgement import Judgement, currency_of

    judgement, stated = Judgement.of(results), None
    verdicts = results.verdicts(pooled=True) if pooled else judgement.by_case
    for verdict in verdicts:
        if verdict.objectives != stated:
            stated = verdict.objectives
            print(end="\n" * (verdict is not verdicts[0]))
            paragraph(objectives_in_words(verdict, currency_of(results, verdict)))
            print()
        if len(verdicts) > 1:
            choice, note, _ = choice_in_brief(verdict)
            choice = f"The best is {choice}" if verdict.best else choice
            paragraph(f"{verdict.label}: {choice}{f' ({note})' * bool(note)}.", indent="  ")
    finding = conclusion(results, judgement, judge_otoliths(results, judgement.focus))
    print(end="\n" * (len(verdicts) > 1))
    paragraph(f"Finding: {finding.headline}")
    for text in finding.paragraphs:
        print()
        print_sentences(text)
