import pytest

from tests.docs.pages import PAGES
from tests.docs.reader import problems_of


@pytest.mark.usefixtures("unrendered")  # tests/report and tests/cli render every kind of figure
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_reader_can_follow_the_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if problems := problems_of(page, monkeypatch):
        pytest.fail("\n\n".join(problems), pytrace=False)
