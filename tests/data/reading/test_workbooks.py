"""Each format of workbook gives what the same table gives when it is typed plainly."""

import datetime
import struct
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH

import midas
from midas.errors import InputError
from tests.estimators.samples import warns

# A cell's place in a range that was merged from the cell above it, or from the one to its left.
UP, LEFT = "^", "<"


def merges_of(rows):
    for top, row in enumerate(rows):
        for left, value in enumerate(row):
            bottom, right = top, left
            while bottom + 1 < len(rows) and rows[bottom + 1][left : left + 1] == [UP]:
                bottom += 1
            while row[right + 1 : right + 2] == [LEFT]:
                right += 1
            if value not in (UP, LEFT, None):
                yield value, top, bottom, left, right


def write_xlsx(path, sheets, from_1904=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = MAC_EPOCH
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for value, top, bottom, left, right in merges_of(rows):
            sheet.cell(top + 1, left + 1, value)
            if (top, left) != (bottom, right):
                sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    with path.open("wb") as file:
        book.save(file)


def write_xls(path, sheets, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for value, *corners in merges_of(rows):
            style = xlwt.easyxf(num_format_str="yyyy-mm-dd" if isinstance(value, datetime.date) else "General")
            if corners[0::2] == corners[1::2]:
                sheet.write(*corners[0::2], value, style)
            else:
                sheet.write_merge(*corners, value, style)
        sheet.write(60_000, 255, None, xlwt.easyxf("font: bold on"))
    book.save(path)


def write_html(path, sheets):
    tables = []
    for rows in sheets.values():
        cells = [["<td>" if value is None else "" for value in row] for row in rows]
        for value, top, bottom, left, right in merges_of(rows):
            cells[top][left] = f"<td rowspan={bottom - top + 1} colspan={right - left + 1}><b>{value}</b>&nbsp;</td>"
        tables.append("<table>" + "".join(f"<tr>{''.join(row)}</tr>\n" for row in cells) + "</table>")
    path.write_text(f"<html><style>td {{}}</style><body>{''.join(tables)}</body></html>")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "fish.xls"


every_format = pytest.mark.parametrize("write", [write_xlsx, write_xls, write_html])
MARCH = datetime.date(2021, 3, 15)
SAME = {
    "species, date and age": (
        [["species", "date", "age", "length"], ["bream", MARCH, 1, 10], [UP, UP, UP, 11], [UP, UP, 2, 15]],
        "species,date,age,length\nbream,2021-03-15,1,10\nbream,2021-03-15,1,11\nbream,2021-03-15,2,15",
    ),
    "two fish alike": (
        [["age", "length"], [1, 10], [UP, 11], [UP, UP], [2, 15]],
        "age,length\n1,10\n1,11\n1,11\n2,15",
    ),
    "a title, a tall header and a note": (
        [["Length and age", LEFT], ["age", "length"], [UP, UP], [1, 10], [2, 15], ["Source: survey", LEFT]],
        "age,length\n1,10\n2,15",
    ),
    "years over months": (
        [
            ["length", 2020, LEFT, 2021, LEFT],
            [UP, "Jan", "Jul", "Jan", "Jul"],
            *([length, 1, 2, 3, 4] for length in (10, 11, 12)),
        ],
        "length,2020-01-15,2020-07-15,2021-01-15,2021-07-15\n10,1,2,3,4\n11,1,2,3,4\n12,1,2,3,4",
    ),
    "a unit over classes": (
        [["year", "Length (mm)", LEFT, LEFT], [UP, 100, 110, 120], [2020, 1, 2, 3], [2021, 4, 5, 6]],
        "length_mm,2020,2021\n100,1,4\n110,2,5\n120,3,6",
    ),
    "a unit over the classes of each gear": (
        [["gear", "Length (mm)", LEFT, LEFT], [UP, 100, 110, 120], ["net", 1, 2, 3], ["line", 4, 5, 6]],
        "Length (mm)\ngear,100,110,120\nnet,1,2,3\nline,4,5,6",
    ),
    "a name over its kinds": (
        [["weight", "Length (mm)", LEFT], [None, "Total", "Fork"], [1, 100, 90], [2, 150, 140]],
        "weight,total_length_mm,fork_length_mm\n1,100,90\n2,150,140",
    ),
    "a total below": (
        [["length", 2020, 2021], [10, 1, 2], [11, 3, 4], [12, 1, 1], ["Total", 12, LEFT]],
        "length,2020,2021\n10,1,2\n11,3,4\n12,1,1",
    ),
    "a total beside its rows": (
        [["length", "sex", "count", "total"], [10, "F", 2, 5], [UP, "M", 3, UP], [11, "F", 4, 5], [UP, "M", 1, UP]],
        "length,count\n10,5\n11,5",
    ),
    "a sample's size beside its fish": (
        [["age", "length", "n"], [1, 10, 3], [UP, 11, UP], [UP, 13, UP], [2, 15, 1]],
        "age,length\n1,10\n1,11\n1,13\n2,15",
    ),
}


@every_format
@pytest.mark.parametrize("name", SAME)
def test_merged_cells_read_as_the_plain_table(path, saved, write, name):
    rows, plain = SAME[name]
    write(path, {"Notes": [["Measured on deck"]], "Fish": rows})
    merged = midas.read(path)
    pd.testing.assert_frame_equal(merged.rows, midas.read(saved(plain)).rows)
    assert not warns(merged.accounts[""], "merged")


@every_format
@pytest.mark.parametrize(
    ("rows", "fish", "words"),
    [
        ([["length", "count"], [10, 7], [11, UP], [12, 4]], 11, "counted once"),
        ([["length", 2020, 2021], [10, 7, LEFT], [11, 1, 2], [12, 4, 1]], 15, "counted once"),
        ([["length", 2020, LEFT], [UP, "F", "M"], [10, 1, 2], [11, 3, 4], [12, 1, 1]], 12, "dates that stand over"),
        ([["age", "length"], [1, 10], [UP, UP], [2, 15], [3, 17]], 3, "wholly merged"),
        ([["age", "length"], [1, 10], ["Wrasse", LEFT], [2, 15]], 2, '"Wrasse" stands across the table'),
    ],
)
def test_a_merge_that_may_mean_more_is_read_once_with_a_warning(path, write, rows, fish, words):
    write(path, {"Fish": rows})
    account = midas.read(path).accounts[""]
    assert account.fish == fish
    assert warns(account, words)


@pytest.mark.parametrize("write", [write_xlsx, write_xls])
@pytest.mark.parametrize(("from_1904", "serial"), [(False, 44270), (True, 42808)])
def test_dates_in_both_systems(path, write, from_1904, serial):
    write(path, {"Fish": [["date", "length"], [MARCH, 20], [serial, 21], [serial + 0.25, 22]]}, from_1904)
    assert midas.read_lengths(path, samples="date").account.dates == ("2021-03-15", "2021-03-15")
    write(path, {"Fish": [["length", serial, serial + 31], [10, 1, 2], [11, 3, 4], [12, 1, 1]]}, from_1904)
    assert midas.read_lengths(path).account.dates == ("2021-03-15", "2021-04-15")


@every_format
def test_one_of_several_sheets_is_chosen(path, write):
    write(path, {"A": [["length"], [20], [21]], "B": [["length"], [20], [22], [25]]})
    with pytest.raises(InputError, match="Choose one with --sheet"):
        midas.read_lengths(path)
    assert midas.read_lengths(path, sheet=2).data.fish == 3


def test_formatting_down_to_the_last_row_is_passed_over(path, tmp_path):
    write_xlsx(tmp_path / "plain.xlsx", {"Fish": [["length"], [20], [21]]})
    empty = "".join(f'<row r="{row}"><c r="XFD{row}" s="0"/></row>' for row in range(948_576, 1_048_577))
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(path, "w") as padded:
        for name in plain.namelist():
            padded.writestr(name, plain.read(name).replace(b"</sheetData>", f"{empty}</sheetData>".encode()))
    assert midas.read_lengths(path).data.fish == 2


def test_text_under_the_name_of_a_workbook_is_read(path):
    path.write_text("length\tcount\n<10\t1\n10-11\t2\n11-12\t3\n")
    assert midas.read_lengths(path).data.fish == 6


@pytest.mark.parametrize(
    ("text", "words"), [("<html><p>Not found</p></html>", "holds no table"), ("<?xml?><Workbook/>", "is XML")]
)
def test_other_markup_is_refused(path, text, words):
    path.write_text(text)
    with pytest.raises(InputError, match=words):
        midas.read_lengths(path)


def test_a_password_or_damage_is_named(path):
    write_xls(path, {"Fish": [["length"], [20], [21]]})
    content = path.read_bytes()
    second_record = 512 + 20
    for changed, words in [
        (content[:second_record] + struct.pack("<H", 0x2F) + content[second_record + 2 :], "has a password"),
        (_renamed(content, "EncryptedPackage"), "has a password"),
        (content[:1500], "cannot be read as an xls workbook"),
    ]:
        path.write_bytes(changed)
        with pytest.raises(InputError, match=words):
            midas.read_lengths(path)


def _renamed(content, name):
    """Give the workbook's stream another name in the container's directory."""
    at = content.index("Workbook".encode("utf-16-le"))
    return content[:at] + struct.pack("<64sH", name.encode("utf-16-le"), 2 * len(name) + 2) + content[at + 66 :]
