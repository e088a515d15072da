"""A program written against a release keeps working. `surface.txt` lists what it may rely on."""

import difflib
import gzip

import pytest

from tests.promises.shorthand import expand, shorten
from tests.promises.surface import LIST, rewrite, surface

TEXT = LIST.read_text("utf-8")
PROMISED = expand(TEXT)


def test_nothing_promised_is_lost_and_nothing_is_promised_by_accident():
    offered = set(surface())
    assert not sorted(PROMISED - offered), "These were promised, so they must keep working as they did."
    assert not sorted(offered - PROMISED), "These would be promised for ever. If so: python -m tests.promises.surface"


def test_the_list_holds_every_line_of_the_first_release():
    """The compressed file is that release's list, with a line for each promise. It never changes."""
    first = gzip.decompress(LIST.with_name("first_release.txt.gz").read_bytes()).decode().splitlines()
    assert len(first) == 4713
    assert not sorted(set(first) - PROMISED)


def test_the_short_form_expands_by_its_rules():
    text = "# A comment.\n<two> = b\n    | c\n<three> = <two> | d\n\nkey {x | y <two>}\nkey z.<three> default {}\n"
    assert expand(text) == {"key x", "key y b", "key y c", *(f"key z.{name} default {{}}" for name in "bcd")}


@pytest.mark.parametrize("beside", ["--version switch", "--header-line"], ids=["of one command", "of every reader"])
def test_a_new_flag_is_a_small_change_and_a_second_rewrite_is_none(beside):
    more = PROMISED | {line.replace(beside, "--zzz") for line in PROMISED}
    before = shorten(PROMISED, TEXT)
    after = shorten(more, before)
    assert expand(after) == more
    assert 1 <= sum(line[0] == "+" for line in difflib.ndiff(before.splitlines(), after.splitlines())) <= 3
    assert shorten(more, after) == after


def test_a_rewrite_refuses_to_drop_a_line(tmp_path):
    path = tmp_path / "surface.txt"
    path.write_text(TEXT, "utf-8")
    with pytest.raises(SystemExit, match=r"would be lost:\ncommand midas fit growth --sheet$"):
        rewrite(path, PROMISED - {"command midas fit growth --sheet"})
    assert path.read_text("utf-8") == TEXT
