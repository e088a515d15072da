"""Whatever a reader is given, it returns data or raises InputError, and it refuses what is too large at once."""

import contextlib
import zipfile

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from midas.data.reading import limits, read_age_frequency, read_ages, read_fish, read_lengths, read_lengths_by
from midas.data.reading.tidy import tidy_table
from midas.errors import InputError
from tests.any_text import any_text

NAMES = "length,age,date,n,year,month,day,sex,species,tl,fl (mm),2015,2016,10,11,12-14,,total,#1978,Jan,fish,annulus,radius,radcap,anu1,reader1,reader2,stage,w,unit,cm,Males,F"  # noqa: E501
VALUES = '0,1,2,3,10,11,12.5,-1,1e999,1e14,1e-9,,,NA,2015,2015-01-15,1/2/2015,31/2/15,10-12,65+,<5,F,cod,Total,#,1.234,1;5,",٣,²,mm'  # noqa: E501
cells = st.one_of(st.integers(0, 14).map(str), st.sampled_from(VALUES.split(",")))
headers = st.lists(st.sampled_from(NAMES.split(",")), min_size=1, max_size=4)
tables = headers.flatmap(
    lambda names: st.lists(
        st.lists(cells, min_size=len(names), max_size=len(names)) | st.lists(cells, max_size=5), max_size=6
    ).map(lambda rows: [names, *rows])
)
options = st.fixed_dictionaries({}) | st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(["fish", "classes", "classes-down", "classes-across", "raw-columns"]),
        "header_line": st.integers(0, 3),
        "bin_width": st.sampled_from([1e-6, 2, 1e6]),
        "class_labels": st.sampled_from(["lower", "upper"]),
        "columns": st.dictionaries(
            st.sampled_from(["length", "age", "count", "rings"]), st.sampled_from(["", "1", "2"])
        ),
    },
)
thorough = settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read_every_way(source, **given):
    for reader in read_lengths, read_ages, read_age_frequency, read_fish:
        with contextlib.suppress(InputError):
            reading = reader(source, **given)
            assert len(tidy_table(reading))
            assert reading.account.layout in str(reading.account)
    with contextlib.suppress(InputError):
        assert read_lengths_by(source, by="year", **given)


@thorough
@given(tables, st.sampled_from(",;\t "), options)
def test_malformed_tables_give_only_input_errors(saved, rows, separator, given):
    read_every_way(saved("\n".join(separator.join(row) for row in rows)), **given)


@thorough
@given(
    st.sampled_from([b"", b"length,age\n20,3\n", b"\xff\xfe", b"PK\x03\x04"]),
    st.binary(max_size=60) | any_text().map(str.encode),
)
def test_any_bytes_give_only_input_errors(saved, start, rest):
    read_every_way(saved(start + rest))


@given(headers, st.data())
def test_any_data_frame_gives_only_input_errors(names, data):
    anything = cells | st.floats() | st.none() | st.integers() | st.dates() | st.booleans() | st.just([1])
    rows = data.draw(st.lists(st.lists(anything, min_size=len(names), max_size=len(names)), max_size=4))
    read_every_way(pd.DataFrame(rows, columns=names))


def test_a_damaged_workbook_gives_only_input_errors(saved):
    content = saved({"A": [["length", "age"], [20, 3], [21, 4]]}).read_bytes()
    for at in range(10, len(content), 400):
        read_every_way(saved(content[:at] + b"\xff\x00" + content[at + 2 :]))
    with pytest.raises(InputError, match="cannot be read as an xlsx"):
        read_lengths(saved(content[:-200]))


def test_a_workbook_that_inflates_hugely_is_refused(saved):
    path = saved({"A": [["length"], [20]]})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(20_000_000))
    with pytest.raises(InputError, match="inflates"):
        read_lengths(path)


def test_each_limit_is_refused(saved, monkeypatch):
    for content, message in [
        ("length\n" + "1\n" * limits.ROWS, "5,000,000 rows"),
        ("length\n1" + "," * limits.COLUMNS, "5,000 columns"),
        ("length\n" + "1\n" * 20_000 + "," * 4000, "50,000,000 cells"),
        ("length\n20\n21\n1e9\n", "line 4.*5,000 classes"),
    ]:
        with pytest.raises(InputError, match=message):
            read_lengths(saved(content))
    with pytest.raises(InputError, match="5,000,000 rows"):
        read_ages(saved("age,n\n1,1e12\n"))
    monkeypatch.setattr(limits, "FILE_BYTES", 5)
    with pytest.raises(InputError, match="larger than the limit"):
        read_lengths(saved("length\n20\n"))


def test_what_is_not_a_file_is_refused(tmp_path):
    for source in tmp_path, tmp_path / "absent.csv", [20, 21]:
        with pytest.raises(InputError):
            read_lengths(source)
