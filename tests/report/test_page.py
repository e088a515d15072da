import base64
import re
from xml.etree import ElementTree

import jinja2
import numpy as np
import pytest

from midas.errors import InputError
from midas.report import page
from midas.report.cells import Cell, PageTable
from midas.report.page import picture, render_page, write_page
from midas.report.style import literal, new_figure

NAME = "<b>R&D</b> $x^$ 鯛"
EVERY_PART = """{% extends "base.html" %}{% import "macros.html" as show %}{% block content %}
{{ show.contents([name]) }}{{ show.verdict(name) }}
{% call show.section(name) %}{% call show.verdict(name, "bad") %}{{ show.notes([name]) }}{% endcall %}
{{ show.table(table) }}{{ show.gallery([drawn]) }}{{ show.listing(name, name) }}{{ 0.12345 | number }}
{% endcall %}{% endblock %}"""


def drawn():
    figure, ((axes,),) = new_figure()
    axes.set_title(literal(NAME))
    return picture(figure, NAME, caption=NAME)


def test_names_stay_text_in_every_part(monkeypatch):
    loader = jinja2.ChoiceLoader([jinja2.DictLoader({"parts.html": EVERY_PART}), page._templates().loader])
    monkeypatch.setattr(page._templates(), "loader", loader)
    table = PageTable([NAME, NAME], [[NAME, Cell(NAME, NAME, "good")]], caption=NAME)
    html = render_page("parts.html", title=NAME, subtitle=NAME, name=NAME, table=table, drawn=drawn())
    assert "<b>" not in html
    assert html.count("&lt;b&gt;R&amp;D&lt;/b&gt; $x^$ 鯛") == 19
    assert "0.123\n" in html or "0.123<" in html
    assert not re.search(r"https?:|<script|url\(|@import", html)


def test_a_picture_is_valid_svg_and_the_same_each_time():
    first = drawn()
    assert first == drawn()
    assert ElementTree.fromstring(base64.b64decode(first.source.partition(",")[2])).tag.endswith("svg")


def test_a_crowded_picture_becomes_png():
    figure, ((axes,),) = new_figure()
    axes.plot(*np.random.default_rng(1).random((2, 6000)), ".")
    assert picture(figure, "Dots").source.startswith("data:image/png")


def test_a_page_replaces_only_a_page(tmp_path):
    path = tmp_path / "page.html"
    write_page(render_page("base.html", title="First"), path)
    write_page(render_page("base.html", title="Second"), path)
    assert "Second" in path.read_text(encoding="utf-8")
    path.write_text("My notes")
    with pytest.raises(InputError, match="--overwrite"):
        write_page(render_page("base.html", title="Third"), path)
    assert path.read_text() == "My notes"
