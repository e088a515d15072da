"""Habits of survey exports, forms and ageing laboratories' sheets. The values are invented."""

import numpy as np
import pytest

import midas
from midas.data.reading import read_ages, read_fish, read_lengths
from midas.errors import InputError


def survey(lengths):
    header = "RecordType,Quarter,HaulNo,Year,SpecCode,Sex,TotalNo,SubFactor,LngtCode,LngtClass,HLNoAtLngt\n"
    return header + "".join(f"HL,1,{haul},2020,11,-9,2,1,.,{length},2\n" for haul, length in enumerate(lengths))


@pytest.mark.parametrize(
    ("lengths", "width"),
    [
        (range(200, 300, 10), 1),
        (range(200, 250, 5), 0.5),
        ([*range(200, 500, 10), 253], 1),
        (range(200, 230), 0.1),
        ([200, 210, 230], 0.1),
    ],
)
def test_classes_coded_as_mm_take_the_step_that_was_measured(saved, lengths, width):
    data = read_lengths(saved(survey(lengths))).data
    step = round(10 * width)
    middles = (np.array(lengths) // step + 0.5) * width
    np.testing.assert_allclose(np.diff(data.edges), width)
    assert np.average(data.mid_lengths, weights=data.counts[0]) == pytest.approx(middles.mean())


@pytest.mark.parametrize(("heading", "first"), [("index", 1), ("k", 0), ("Class no", 1)])
def test_a_column_that_numbers_the_classes_is_no_sample(saved, heading, first):
    rows = "".join(f"{10 + row},{first + row},{row % 3},4\n" for row in range(6))
    data = read_lengths(saved(f"midlength,{heading},inshore,offshore\n{rows}"), layout="classes-down").data
    assert data.counts.sum(axis=1).tolist() == [6, 24]


def test_a_dated_sample_may_rise_by_one(saved):
    rows = "".join(f"{10 + row},{row},4\n" for row in range(6))
    assert read_lengths(saved(f"length,2019,2020\n{rows}")).data.fish == 15 + 24


@pytest.mark.parametrize("heading", ["cumulative", "CumFreq", "%"])
def test_a_derived_column_among_samples_is_warned_of(saved, heading):
    file = saved(f"length,inshore,{heading}\n10,2,20\n11,5,70\n12,3,100\n")
    (warning,) = read_lengths(file, layout="classes-down").account.warnings
    assert f'"{heading}" were read as counts' in warning


@pytest.mark.parametrize(
    "heading",
    [
        "Amostra > Peixe > Comprimento total - CT (mm)",
        "group_fish/length_mm",
        "Fork length (FL, mm)",
        "TL at capture, mm",
    ],
)
def test_groups_and_initials_do_not_hide_a_name(saved, heading):
    fish = read_fish(saved(f'ref,"{heading}"\na,215\nb,302\n'), need="length").data
    assert fish["length"].tolist() == [21.5, 30.2]


def test_a_unit_is_not_taken_for_initials(saved):
    assert read_lengths(saved("Class mid (cm),n\n10,2\n11,5\n12,3\n")).data.unit == "cm"


@pytest.mark.parametrize("group", ["Otolith > ", "Trip > Gear > ", "group_net/"])
def test_the_length_of_something_else_is_not_the_fishes(saved, group):
    with pytest.raises(InputError, match="no column with values for length"):
        read_lengths(saved(f"ref,{group}Length\na,21\nb,30\n"))


def test_species_under_a_long_heading_are_not_pooled_in_silence(saved):
    rows = "bream,21\nwrasse,30\nbream,24\n"
    with pytest.raises(InputError, match="holds 2 species"):
        read_lengths(saved(f"{'Biological sampling > ' * 4}Species,length\n{rows}"))
    file = saved(f"Which species did the fisher say that this individual fish belongs to?,length\n{rows}")
    (warning,) = read_lengths(file).account.warnings
    assert "--column species=1" in warning
    assert read_lengths(file, columns={"species": "1"}, species="bream").data.fish == 2


def test_a_sex_with_its_code(saved):
    fish = read_fish(saved("length,sexo\n20,Macho (M)\n22,Fêmea (F)\n"), need="sex").data
    assert fish["sex"].tolist() == ["M", "F"]


@pytest.mark.parametrize("heading", ["Consensus", "Concensus Age (yrs)", "Agreed reading", "Final Ages"])
@pytest.mark.parametrize("readers", ["reader1,reader2", "1st read,Second Reading"])
def test_an_agreed_age_wins_over_the_readers(saved, readers, heading):
    file = saved(f"length,{readers},{heading}\n20,2,3,3\n25,4,4,4\n31,7,5,6\n")
    assert read_ages(file).data.ages.tolist() == [3, 4, 6]
    assert read_fish(file, need="readers").data["reader_1"].tolist() == [2, 4, 7]


@pytest.mark.parametrize("agreed", [("0", "1", "0"), ("no", "yes", "no"), ("3", "", "6")])
def test_a_mark_of_agreement_or_a_partial_one_is_no_age(saved, agreed):
    file = saved("length,reader1,reader2,agreed\n20,2,3,{}\n25,4,4,{}\n31,7,5,{}\n".format(*agreed))
    assert read_ages(file).data.ages.tolist() == [2, 4, 7]


def test_a_second_row_of_the_header_is_no_fish(saved):
    rows = "".join(f"{n},{200 + 10 * n},{n},\n" for n in range(1, 6))
    reading = read_fish(saved(f"id,length,age,\n,fork (mm),by otolith,Notes\n{rows}"))
    assert reading.data["length"].tolist() == [21, 22, 23, 24, 25]
    assert [skipped.reason for skipped in reading.account.skipped] == ["a second row of the header"]


def test_a_first_fish_with_words_is_kept(saved):
    rows = "".join(f"reef,F,{20 + n * n % 7},{n}\n" for n in range(1, 6))
    assert len(read_fish(saved(f"site,sex,length,ref\nreef,M,,lost\n{rows}")).data) == 6


@pytest.mark.parametrize("note", ["mm", "Note: lengths are in mm"])
def test_a_unit_in_a_footnote_is_pointed_out(saved, note):
    file = saved(f"length,count\n100,2\n110,5\n120,3\n{note}\n")
    (warning,) = read_lengths(file).account.warnings
    assert "--unit mm" in warning
    reading = read_lengths(file, unit="mm")
    assert reading.data.mid_lengths.tolist() == [10, 11, 12]
    assert not reading.account.warnings


def test_one_refusal_names_the_other_words_of_a_column(saved):
    with pytest.raises(InputError, match=r'has "lost".*The same goes for "31\*", "torn"\.'):
        read_lengths(saved("length,sex\n20,F\nlost,M\n31*,F\ntorn,F\n24,M\n"))


def test_a_file_of_unknown_ages_is_not_only_asked_for_lengths(saved):
    with pytest.raises(InputError, match="--column age=NAME"):
        midas.read(saved("ref,Majority Age\na,2\nb,4\n"))


def test_a_table_of_rings_says_where_the_other_fish_are(saved):
    file = saved("age,length,anu1,anu2\n0,8,,\n1,14,1.1,\n2,20,1.2,2.0\n")
    (warning,) = midas.read(file).accounts[""].warnings
    assert "1 fish with no ring" in warning
    assert len(midas.read(file, kind="ages").rows) == 3
