"""Bins, samples, filters and groups, and the files that must not be guessed at."""

import numpy as np
import pandas as pd
import pytest

from midas.data.reading import ReadOptions, read_lengths, read_lengths_by
from midas.errors import InputError

MIXED = """date,species,sex,gear,site,length
2020-01-01,Cod,F,trawl,Baía,10.5
2020-01-11,cod ,male,line,baia,11.5
2020-02-01,Cod,f,line,Reef,12.5
2021-07-01,Cod,,line,Reef,12.5
2020-01-01,Hake,M,trawl,Reef,50.5
"""


def test_fish_of_a_month_make_one_sample_at_their_mean_date(saved):
    data = read_lengths(saved(MIXED), species="cod").data
    assert data.times == pytest.approx([2020 + 5 / 366, 2020 + 31 / 366, 2021 + 181 / 365])
    assert data.counts.tolist() == [[1, 1, 0], [0, 0, 1], [0, 0, 1]]


@pytest.mark.parametrize(
    ("rule", "fish"), [("date", [1, 1, 1, 1]), ("quarter", [3, 1]), ("year", [3, 1]), ("all", [4])]
)
def test_the_rule_for_samples_is_an_option(saved, rule, fish):
    assert read_lengths(saved(MIXED), species="cod", samples=rule).data.counts.sum(axis=1).tolist() == fish


@pytest.mark.parametrize(
    ("filters", "fish"),
    [
        ({"sex": "female"}, 2),
        ({"gear": "LINE"}, 3),
        ({"place": "baia"}, 2),
        ({"year": 2021}, 1),
        ({"year": "2019:2020"}, 3),
    ],
)
def test_every_row_that_a_filter_drops_is_accounted_for(saved, filters, fish):
    account = read_lengths(saved(MIXED), ReadOptions(species="Cod"), **filters).account
    assert account.fish == fish
    assert sum(skipped.rows for skipped in account.skipped) == 5 - fish


def test_groups_of_one_species_share_their_classes(saved):
    groups = read_lengths_by(saved(MIXED), by=["species", "sex"])
    assert {name: (group.data.edges[0], group.data.pooled.tolist()) for name, group in groups.items()} == {
        "Cod, F": (10, [1, 0, 1]),
        "Cod, M": (10, [0, 1, 0]),
        "Hake, M": (50, [1]),
    }


def test_pooled_species_carry_a_warning(saved):
    assert "2 species are pooled" in read_lengths(saved(MIXED), pool_species=True).account.warnings[0]


def test_sexes_may_run_across(saved):
    path = saved("Length,Males,Females,Total\n10,1,2,3\n12,3,4,7\n14,0,6,6\n")
    assert read_lengths(path).data.counts.tolist() == [[3, 7, 6]]
    assert read_lengths(path, sex="F").data.counts.tolist() == [[2, 4, 6]]


def test_months_take_their_year_from_the_row_above(saved):
    data = read_lengths(saved(",2019,,2020\nLength,Nov,Dec,Jan\n10,1,2,3\n12,3,4,7\n")).data
    assert data.times == pytest.approx([2019 + 318 / 365, 2019 + 348 / 365, 2020 + 14 / 366])


def test_years_can_be_listed_and_taken(saved):
    data = read_lengths(saved(MIXED), species="cod").data
    assert data.years == (2020, 2021)
    assert {year: part.fish for year, part in data.by_year().items()} == {2020: 3, 2021: 1}
    with pytest.raises(InputError, match="Choose from: 2020, 2021"):
        data.in_year(2019)
    assert list(read_lengths(saved("41,44\n35,57\n49,\n")).data.by_year()) == [1, 2]


@pytest.mark.parametrize(
    ("scale", "unit", "width"), [(0.05, "cm", 0.1), (0.2, None, 0.5), (1, None, 1), (5, "cm", 2), (10, None, 10)]
)
def test_default_bins_suit_the_size_of_the_fish(scale, unit, width):
    lengths = scale * np.random.default_rng(1).uniform(20, 50, 300)
    reading = read_lengths(pd.DataFrame({"length": lengths}), unit=unit)
    assert reading.account.bin_width == width
    assert reading.data.pooled.tolist() == np.histogram(lengths, reading.data.edges)[0].tolist()


def test_a_length_on_an_edge_goes_up(saved):
    data = read_lengths(saved("length\n0.3\n0.7\n0.69\n"), bin_width=0.1).data
    assert (data.edges[0], data.pooled.tolist()) == (0.3, [1, 0, 0, 1, 1])


def test_classes_merge_onto_multiples_of_the_bin_width(saved):
    data = read_lengths(saved("length_mm,n\n115,1\n125,2\n135,4\n145,8\n"), bin_width=2).data
    assert (data.edges.tolist(), data.pooled.tolist()) == ([10, 12, 14, 16], [1, 6, 8])


def test_the_unit_in_the_file_holds_over_the_option(saved):
    reading = read_lengths(saved("length_mm\n215\n"), unit="cm")
    assert reading.data.edges.tolist() == [21, 22]
    assert "--unit cm was not used" in reading.account.warnings[0]


@pytest.mark.parametrize("title", ["Gillnet with 50 mm mesh", "Mesh size (mm)", "Lengths in Manila Bay"])
def test_a_title_about_something_else_gives_no_unit(saved, title):
    assert read_lengths(saved(f"{title}\ndate,length\n2020-01-01,21\n")).data.unit is None


@pytest.mark.parametrize(
    ("content", "pooled"),
    [
        ("talla\n21,5\n22,5\n21,25\n", [2, 1]),
        ("Length,# fish\n10,4\n11,9\n", [4, 9]),
        ("Length,Frequency (n)\n10,4\n11,9\n", [4, 9]),
        ("lower,upper,n\n10,12,1\n12,14,2\n14,18,3\n", [1, 2, 3]),
        (",10,12,14\n2015-01-15,1,2,3\n2016-01-15,1,2,3\n", [2, 4, 6]),
        ("Date (dd/mm/yyyy),length\n01/06/2021,21\n", [1]),
        ("A report\n\n21\n22\n", [1, 1]),
        ("2 010,2 011\n21,22\n", [1, 1]),
        ("21,5\n22\n21,25\n", [2, 1]),
        ("length;n\n10,5;1.234\n11,5;12\n", [1234, 12]),
        ('length,n\n10.5,"1,234"\n11.5,12\n', [1234, 12]),
        ("length;n\n10,5;1,234\n11,5;12\n", [1.234, 12]),
        ("length,n\n10,1.234\n11,12\n", [1.234, 12]),
        ("lat,long,length\n-10,60,21\n-11,61,22\n", [1, 1]),
        ("tag,length\n#12,21\n#13,22\n", [1, 1]),
        ("measure,length\ntotal,21\ntotal,22\n", [1, 1]),
        ('length,note\n21,"two\nlines"\n22,12" hook\n', [1, 1]),
    ],
)
def test_lookalikes_are_told_apart(saved, content, pooled):
    assert read_lengths(saved(content)).data.pooled.tolist() == pooled


# A file, what its refusal must say, the option that settles it, and the fish then read.
IN_DOUBT = [
    ("date,length\n01.06.2021,20\n02.07.2021,21\n", 'line 2.*"01.06.2021".*--day-first', {"day_first": True}, 2),
    ("date,length\n15-01-20,20\n15-02-27,21\n", "line 2.*start with its year", {"day_first": True}, 2),
    ('length,n\n10,"1,234"\n11,5\n', 'line 2.*"1,234".*--decimal', {"decimal": "."}, 1239),
    ("length;n\n10;1.234\n11;5\n", 'line 2.*"1.234".*--decimal', {"decimal": ","}, 1239),
    ("23,5\n21,1\n22,7\n", '"23,5".*--decimal', {"decimal": ","}, 3),
    ("TL,FL\n20,19\n", "--column length=", {"columns": {"length": "fl"}}, 1),
    ("date,gabarit\n2020-01-01,20\n", '"gabarit".*--column length=', {"columns": {"length": "Gabarit"}}, 1),
    ("length,hauled\n10,4\n11,9\n12,7\n13,1\n", "--column count=", {"columns": {"count": "hauled"}}, 21),
    ("length,Fish\n10,4\n12,9\n16,7\n18,1\n", "--column count=", {"columns": {"count": 2}}, 21),
    ("length,north,south\n10,4,1\n11,9,1\n12,7,1\n13,1,1\n", "classes-down", {"layout": "classes-down"}, 25),
    ("length\n20\n-99\n", 'line 3.*"-99".*--missing', {"missing": "-99"}, 1),
    ("length\n20\nabout 30\n21\n", 'line 3.*"about 30".*--missing', {"missing": "about 30"}, 2),
    ("length,n\n0,1\n5,2\n10,3\n", "--class-labels lower", {"class_labels": "lower"}, 6),
    ("length,n\n10,1\n12,2\n15,3\n17,1\n", "line 4.*out of step", {"layout": "fish"}, 7),
    ("2010\n1900\n2300\n", '"2010" may be a year.*--header-line', {"header_line": 0}, 3),
    ("3,41\n2,35\n5,49\n3,40\n", "--column length=2", {"columns": {"length": 2}}, 4),
    ("date,length\n2020-01-01,20\n,21\n,22\n", "line 3.*--samples all", {"samples": "all"}, 3),
    (MIXED, '"Cod", "Hake".*--species', {"species": "hake"}, 1),
    ({"A": [["length"], [20], [21]], "B": [["length"], [2], [3], [4]]}, '"A", "B".*--sheet', {"sheet": "b"}, 3),
]


@pytest.mark.parametrize(("content", "message", "option", "fish"), IN_DOUBT)
def test_doubt_is_refused_with_the_option_that_settles_it(saved, content, message, option, fish):
    with pytest.raises(InputError, match=message):
        read_lengths(saved(content))
    assert read_lengths(saved(content), **option).data.fish == fish


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("date,length\n25/01/2020,20\n01/25/2020,21\n", "line 2.*day first.*line 3"),
        ("date,length\n2020-02-30,20\n", "line 2.*not a date"),
        ("year,month,day,length\n2021,2,29,20\n", "line 2: 2021-02 has no day 29"),
        ("date,length\n2020-01-01,20\n2020-01-01,23,5\n", 'line 3: "5" stands under no name'),
        ('length,note\n20,"torn\n21,ok\n22,"fin\n', "line 2: a quotation mark"),
        ('length,note\n20,"two\nlines"\nx1,ok\n', "line 4"),
        ("length,n\n8-10,1\n10-Dec,2\n", "line 3.*spreadsheet"),
        ("length,n\n10-12,1\n11-13,2\n", "line 3.*overlaps"),
        ("length,2020-01-15,2020-13-15\n10,1,2\n11,3,4\n", '"2020-13-15" is not a date'),
        ("length\n20\ninf\n", "line 3.*not a number"),
        ("length,n\n10,0\n11,0\n", "no fish"),
        ("date,length\n", "no rows"),
        ("", "empty"),
        (b"\xd0\xcf\x11\xe0....", "cannot be read as an xls workbook"),
        ({"A": [["length", "n"], [10, 1], [11, "=B2*2"]]}, "B3 has a formula"),
    ],
)
def test_a_wrong_file_is_refused_with_its_place(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_lengths(saved(content))


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"bin_widht": 2}, "Did you mean bin_width"),
        ({"columns": {"lenght": "x"}}, "Did you mean length"),
        ({"unit": "furlong"}, "mm, cm"),
        ({"bin_width": float("nan")}, "above 0"),
        ({"encoding": "rot13"}, "--encoding"),
        ({"species": "ling"}, '"Cod", "Hake"'),
    ],
)
def test_a_wrong_option_is_refused(saved, option, message):
    with pytest.raises(InputError, match=message):
        read_lengths(saved(MIXED), **option)


@pytest.mark.parametrize("decimal", [".", ","])
def test_thousands_of_distinct_lengths_read_as_pandas_wrote_them(saved, decimal):
    lengths = np.append(np.random.default_rng(2).uniform(10, 60, 3000), np.nan)
    content = pd.DataFrame({"fish": range(3001), "length": lengths}).to_csv(sep=";", decimal=decimal, index=False)
    data = read_lengths(saved(content)).data
    assert data.pooled.tolist() == np.histogram(lengths[:-1], np.arange(10, 61))[0].tolist()
    with pytest.raises(InputError, match="line 3003"):
        read_lengths(saved(content + "3001;1_0\n"))
