import re

import pytest

from docs import write_keys, write_measures
from midas.simulation.variables import VARIABLES
from tests.docs.pages import PAGES, ROOT


def test_the_reference_of_keys_is_in_step_with_the_schema():
    assert write_keys.PAGE.read_text("utf-8") == write_keys.page(), "run: python -m docs.write_keys"


def test_the_table_of_measures_is_in_step_with_their_declarations():
    assert write_measures.PAGE.read_text("utf-8") == write_measures.page(), "run: python -m docs.write_measures"


def test_every_stored_variable_is_documented():
    text = (ROOT / "docs" / "results.md").read_text("utf-8")
    assert [name for name in VARIABLES if f"`{name}`" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
