"""The look that all figures share, and saving them."""

import contextlib
import io
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from midas.errors import InputError
from midas.files import replacing

# Okabe and Ito's palette, which people with colour blindness can tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
INK, GREY, PALE = "#222222", "#777777", "#DDDDDD"

# For up to twelve procedures, six more from Paul Tol's schemes. So many need their markers too.
_PROCEDURE_COLOURS = (*COLOURS, "#332288", "#999933", "#882255", "#44AA99", "#663333", "#888888")
_PROCEDURE_MARKERS = "os^DvPX<>ph*d"  # one more than the colours, so that later procedures get new pairs

FIGURE_FORMATS = (".png", ".svg", ".pdf")


class _ShownFigure(Figure):
    """A figure that a notebook shows, whether or not pyplot has been started."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def new_figure(
    rows: int = 1, columns: int = 1, *, panel: tuple[float, float] = (4.6, 3.2), **options: Any
) -> tuple[Figure, np.ndarray]:
    """Return a figure and its (rows, columns) grid of axes, each `panel` inches. `options` are those of `subplots`."""
    figure = _ShownFigure(figsize=(panel[0] * columns, panel[1] * rows), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, **options)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
        axes.set_prop_cycle(color=COLOURS)
    return figure, grid


def procedure_style(index: int) -> tuple[str, str]:
    """Return the colour and the marker of the procedure at this place in a scenario."""
    return _PROCEDURE_COLOURS[index % len(_PROCEDURE_COLOURS)], _PROCEDURE_MARKERS[index % len(_PROCEDURE_MARKERS)]


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's name as mathematics."""
    return text.replace("$", r"\$")


@contextlib.contextmanager
def allowing_missing_letters() -> Iterator[None]:
    """Silence matplotlib's warning for each letter of a user's name that the font lacks."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def check_figure_name(path: str | os.PathLike[str]) -> str:
    """Return the format that a figure's name asks for."""
    suffix = Path(path).suffix.lower()
    if suffix not in FIGURE_FORMATS:
        raise InputError(f"{os.fspath(path)}: a figure's name must end in one of {', '.join(FIGURE_FORMATS)}.")
    return suffix[1:]


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure as PNG, SVG or PDF, as its name says."""
    kind = check_figure_name(path)
    with replacing(Path(path)) as temporary:
        figure.savefig(temporary, format=kind, dpi=150)
