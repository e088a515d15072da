"""Draws the figures of a campaign's page, and gives each a name for its file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from matplotlib.figure import Figure

from midas.files import file_name
from midas.performance.results import Results
from midas.report.campaign.panels import MOST_STOCKS, USUAL_PANELS, Panel, Procedure
from midas.report.page import Picture, picture


@dataclass
class FigureBuilder:
    """Draws figures of the chosen panels and procedures. `keep` is given each one, with a name for its file."""

    results: Results
    panels: Sequence[Panel]
    procedures: Sequence[Procedure]
    keep: Callable[[str, Figure], None]
    _names: set[str] = field(default_factory=set)

    @property
    def cases(self) -> list[int]:
        """The cases that are drawn."""
        return list(dict.fromkeys(panel.case for panel in self.panels))

    @property
    def stocks(self) -> list[str]:
        """The stocks that are drawn."""
        return list(dict.fromkeys(panel.stock for panel in self.panels))

    def draw(self, plot: Callable[..., Figure], description: str, *parts: str, **options: Any) -> Picture:
        """Draw one figure. `parts` go into the name of its file."""
        figure = plot(self.results, procedures=[procedure.name for procedure in self.procedures], **options)
        return self.framed(figure, "_".join([plot.__name__.removeprefix("plot_"), *map(file_name, parts)]), description)

    def framed(self, figure: Figure, stem: str, description: str) -> Picture:
        """Keep a figure under a name that no other has, and make it part of the page."""
        name, number = stem, 1
        while name.lower() in self._names:
            number += 1
            name = f"{stem}_{number}"
        self._names.add(name.lower())
        if layout := figure.get_layout_engine():  # once, rather than in a trial drawing before each save
            layout.execute(figure)
            figure.set_layout_engine(None)
        self.keep(name, figure)
        return picture(figure, description)

    def each_panel(self, plot: Callable[..., Figure], description: str) -> list[Picture]:
        """Draw a figure for each panel."""
        return [
            self.draw(plot, f"{description}: {panel.title}", *self._parts(panel), case=panel.case, stock=panel.stock)
            for panel in self.panels
        ]

    def together(self, plot: Callable[..., Figure], description: str) -> list[Picture]:
        """Draw the panels in as few figures as stay readable."""
        return [
            self.draw(plot, description, cases=cases, stocks=stocks)
            for stocks in batches(self.stocks, MOST_STOCKS)
            for cases in batches(self.cases, max(USUAL_PANELS // len(stocks), 1))
        ]

    def _parts(self, panel: Panel) -> list[str]:
        scenario = self.results.scenario
        return [f"case_{panel.case}"] * (len(scenario.cases) > 1) + [panel.stock] * (len(scenario.base.stocks) > 1)


def batches(values: Sequence[Any], size: int) -> list[Sequence[Any]]:
    """Cut some values into runs of a size."""
    return [values[start : start + size] for start in range(0, len(values), size)]
