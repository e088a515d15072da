"""FSA's answers on invented readings."""

import pytest

import midas
from tests.invented.files import ANSWERS, table, values_of


def test_the_precision_of_three_readers_equals_fsa():
    peer = ANSWERS["reader_precision"]["all"]
    assert values_of(midas.fit.reader_precision(table("readers")), peer) == pytest.approx(peer)
