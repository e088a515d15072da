"""One offline HTML page: the templates, and the figures and tables that go in them.

A page is a template that extends `base.html` and imports `macros.html`:

    {% extends "base.html" %}
    {% import "macros.html" as show %}
    {% block content %}
      {% call show.section("Yield") %}{{ show.table(yields) }}{{ show.picture(curve) }}{% endcall %}
    {% endblock %}

Every value is escaped. The page holds its own styles and figures, has no scripts, and forbids itself the network.
"""

import base64
import functools
import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from midas.files import is_page, write_texts
from midas.report.numbers import number, percent
from midas.report.style import allowing_missing_letters
from midas.version import __version__

_PIXELS_PER_INCH = 96
_RASTER_DPI = 170
_LARGEST_SVG = 400_000


@dataclass(frozen=True)
class Picture:
    """A figure as a data address. `width` and `height` are its natural size in CSS pixels."""

    source: str
    width: int
    height: int
    description: str
    caption: str = ""


def picture(figure: Figure, description: str, *, caption: str = "") -> Picture:
    """Make a figure part of a page: as SVG, or as PNG where that would be large.

    `description` stands in for the figure for those who cannot see it. Pass users' names through
    `midas.report.style.literal` as you draw them.
    """
    kind, image = "svg+xml", _saved(figure, "svg", {"Date": None, "Creator": None, "Format": None, "Type": None})
    if len(image) > _LARGEST_SVG:
        kind, image = "png", _saved(figure, "png", {"Software": None})
    width, height = (round(inches * _PIXELS_PER_INCH) for inches in figure.get_size_inches())
    return Picture(f"data:image/{kind};base64,{base64.b64encode(image).decode()}", width, height, description, caption)


def render_page(template: str, *, title: str, subtitle: str = "", **values: Any) -> str:
    """Fill a template of `midas/report/templates`. It has the filters `number` and `percent`."""
    return _templates().get_template(template).render(title=title, subtitle=subtitle, version=__version__, **values)


def write_page(page: str, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
    """Write a page whole or not at all. It replaces an earlier page by midas, and another file only on `overwrite`."""
    return write_texts({Path(path): page}, overwrite=overwrite or is_page(path))[0]


def _saved(figure: Figure, kind: str, metadata: dict[str, None]) -> bytes:
    image = io.BytesIO()
    # Letters become outlines, so that no font is needed. A fixed salt gives the same bytes each time.
    with matplotlib.rc_context({"svg.fonttype": "path", "svg.hashsalt": "midas"}), allowing_missing_letters():
        figure.savefig(image, format=kind, dpi=_RASTER_DPI, metadata=metadata)
    return image.getvalue()


@functools.cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("midas.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(number=number, percent=percent)
    return templates
