"""The frame, names and marks that the figures of results share."""

import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from midas.report.campaign.panels import Panel, Procedure
from midas.report.figures.marks import figure_legend
from midas.report.style import GREY, INK, literal, new_figure

WIDTH = 7.2  # inches: a journal's full width
_LETTER = 0.077  # inches, of small type


def frame(
    rows: int, columns: int, row_height: float, *, margin: float = 0.6, sharey: bool = False
) -> tuple[Figure, np.ndarray]:
    """Return a figure of the usual width. `margin` is the height left for titles, labels and a legend."""
    figure, grid = new_figure(rows, columns, panel=(WIDTH / columns, row_height + margin / rows), sharey=sharey)
    figure.set_layout_engine("constrained", w_pad=0.07, h_pad=0.05)
    for axes in grid.flat:
        axes.tick_params(labelsize="small")
        for axis in axes.xaxis, axes.yaxis:
            round_ticks(axis, 6)
            axis.set_major_formatter(FuncFormatter(tick))
    return figure, grid


def panel_frame(
    panels: Sequence[Panel], procedures: Sequence[Procedure], labels: tuple[str, str], *, height: float = 2.5
) -> tuple[Figure, list[Axes]]:
    """Return a figure with titled axes for each panel, two abreast, over a legend. `labels` are those of x and y."""
    columns = min(len(panels), 2)
    figure, grid = titled_frame(panels, procedures, height if columns > 1 else max(height, 3.4), abreast=columns)
    for spare in grid.flat[len(panels) :]:
        spare.remove()
    used = list(grid.flat[: len(panels)])
    for place, axes in enumerate(used):
        axes.set_xlabel(labels[0] if place >= len(panels) - columns else "")
        axes.set_ylabel(labels[1] if place % columns == 0 else "")
    return figure, used


def titled_frame(
    panels: Sequence[Panel], procedures: Sequence[Procedure], height: float, *, abreast: int = 1, axes_each: int = 1
) -> tuple[Figure, np.ndarray]:
    """Return a figure with a title on the first axes of each panel, over a legend of the procedures."""
    titles = [wrapped(panel.title, 40, 4) for panel in panels]
    height += 0.14 * max(title.count("\n") for title in titles)
    longest = max((len(procedure.name) for procedure in procedures), default=0)
    legend_rows = math.ceil(len(procedures) / max(int((WIDTH + 0.5) / (0.45 + _LETTER * min(longest, 40))), 1))
    margin = 0.3 + 0.19 * (2 if longest > 40 else 1) * legend_rows
    figure, grid = frame(math.ceil(len(panels) / abreast), abreast * axes_each, height, margin=margin)
    for axes, panel, title in zip(grid.flat[::axes_each], panels, titles, strict=False):
        axes.set_title(title, loc="left", fontsize="medium" if len(panel.title) <= 32 else "small", y=1)
    if procedures:
        handles = [Line2D([], [], color=procedure.colour, marker=procedure.marker, ls="") for procedure in procedures]
        names = [wrapped(procedure.name, 40, 2) for procedure in procedures]
        across = math.ceil(len(names) / legend_rows)
        figure_legend(
            figure, handles, names, place="lower center", columns=across, handletextpad=0.2, columnspacing=1.2
        )
    return figure, grid


def round_ticks(axis: Axis, most: int, *, whole: bool = False) -> None:
    """Cut an axis into at most so many steps, each of 1, 2 or 5 times a power of ten."""
    axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole))


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """Name the rows of a figure whose y values are 0, 1, ... from the top."""
    axes.set_yticks(range(len(names)), [wrapped(name, 24, 2) for name in names])
    axes.tick_params("y", length=0)
    axes.set_ylim(len(names) - 0.5, -0.5)


def heading(figure: Figure, text: str) -> float:
    """Say what a whole figure shows, and make it taller by the inches that this takes, which are returned."""
    size, width = ("large", 66) if len(text) <= 66 else ("medium", 80)
    lines = wrapped(text, width, 3)
    inches = 0.3 + 0.18 * lines.count("\n")
    figure.set_figheight(figure.get_figheight() + inches)
    written = figure.suptitle(lines, x=0.01, ha="left", fontsize=size)
    written.set_y(1 - 0.06 / figure.get_figheight())
    return inches


def reference_line(axes: Axes, value: float, which: str, *, is_limit: bool = False) -> None:
    """Mark a reference point with a dashed line, or a limit with a solid one. One that does not exist is left out."""
    if math.isfinite(value):
        draw = axes.axvline if which == "x" else axes.axhline
        draw(value, color=INK if is_limit else GREY, linestyle="-" if is_limit else "--", linewidth=0.8, zorder=1.5)


def draw_marker(axes: Axes, x: float, y: float, procedure: Procedure, *, size: float = 8) -> None:
    """Mark a procedure's point, clear of whatever lies under it."""
    size *= 1.35 if procedure.marker in "*PX" else 1  # thin shapes lose most to the white edge
    (marker,) = axes.plot(x, y, color=procedure.colour, marker=procedure.marker, zorder=4, clip_on=False)
    marker.set(markersize=size, markeredgecolor="white", markeredgewidth=0.7, in_layout=False)


def draw_dots(axes: Axes, x: np.ndarray, y: np.ndarray, procedure: Procedure, *, size: float = 2.8) -> None:
    """Mark single replicates faintly."""
    (dots,) = axes.plot(x, y, "o", color=procedure.colour, markersize=size, markeredgewidth=0, alpha=0.5, clip_on=False)
    dots.set_in_layout(False)


def wrapped(text: str, width: int, lines: int) -> str:
    """Break a user's text into a few lines, at commas, spaces or underscores. The middle of a longer one is cut."""
    broken = [""]
    for phrase in re.split(r"(?<=[,:] )", text):
        for piece in [phrase] if len(phrase) <= width else re.findall(rf"[^ _.]{{0,{width - 1}}}.", phrase):
            if len(broken[-1]) + len(piece.rstrip()) > width:
                broken.append("")
            broken[-1] += piece
    if len(broken) > lines:
        rest = "".join(broken[lines - 1 :])
        broken[lines - 1 :] = [rest if len(rest) <= width else f"{rest[: width // 2]}…{rest[-((width - 1) // 2) :]}"]
    return literal("\n".join(line.rstrip() for line in broken))


def tick(value: float, _: object = None) -> str:
    """Write a tick's value briefly, without a power of ten set apart from it."""
    for size, letter in (1e9, "bn"), (1e6, "m"), (1e4, "k"):
        if abs(value) >= size:
            return f"{value / (1e3 if letter == 'k' else size):.6g}{letter}".replace("-", "−")
    return f"{round(value, 12):.6g}".replace("-", "−")
