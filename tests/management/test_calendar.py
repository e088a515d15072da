import pytest

from midas.management.calendar import Calendar
from midas.schema.monitoring import Monitoring


@pytest.mark.parametrize(
    ("lag", "every", "years", "read"),
    [
        (0, None, 1, [0]),
        (0, 3, 1, [0, 3, 6]),
        (1, 3, 1, [-1, 2, 5]),
        (0, 5, 3, [-2, -1, 0, 3, 4, 5]),
        (2, 1, 1, [*range(-2, 7)]),
    ],
)
def test_which_samples_will_be_read(lag, every, years, read):
    calendar = Calendar(Monitoring(), interval=1, lag=lag)
    assert [year for year in range(-4, 7) if calendar.is_read("ages", year, every=every, years=years)] == read
