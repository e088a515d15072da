"""Headings, labels and spreadsheet habits in several languages. The values are invented."""

import pytest

from midas.data.reading import read_age_frequency, read_ages, read_lengths
from midas.errors import InputError

FISH = [(20 + 1.5 * (7 * n % 20), 1 + 7 * n % 20 // 4) for n in range(20)]
LENGTHS = [length for length, _ in FISH]


def rows(label="", scale=1):
    return "".join(f"{label}{length * scale:g},{age}\n" for length, age in FISH)


@pytest.mark.parametrize("label", ["{} Average", "{} Total", "Promedio {}", "Total {}", "{} Mittelwert", "{} Média"])
def test_subtotals_between_groups_are_not_fish(saved, label):
    groups = "".join(f"{rows(f'{site},')}{label.format(site)},34,3\n" for site in ("North", "South"))
    assert read_ages(saved(f"site,length,age\n{groups}")).data.lengths.tolist() == 2 * LENGTHS


def test_places_that_are_named_like_subtotals_keep_their_fish(saved):
    text = f"site,length,age\n{rows('Isla,')}{rows('Isla Media,')}Punta Media,30,2\n{rows('Sur,')}"
    assert read_ages(saved(text)).data.lengths.size == 61


@pytest.mark.parametrize(
    ("footer", "fish"), [("MW,34.25,3\nStabw,8.9,1.4", 20), ("Durchschnitt,34,3", 20), ("MW,34,3", 21)]
)
def test_a_mean_is_known_by_its_name_or_its_value(saved, footer, fish):
    assert read_ages(saved(f"Probe,Länge,Alter\n{rows('A,')}{footer}\n")).data.lengths.size == fish


@pytest.mark.parametrize(("row", "code"), [("999.0,3", "999"), ("30,99", "99")])
def test_nines_far_above_the_rest_are_doubted_with_an_option_that_works(saved, row, code):
    path = saved(f"length,age\n{rows()}{row}\n")
    assert f"--missing {code}." in str(read_ages(path).account)
    assert read_ages(path, missing=[code]).data.lengths.tolist() == LENGTHS


def test_a_fish_of_99_cm_among_large_fish_is_not_doubted(saved):
    assert not read_ages(saved(f"length,age\n{rows(scale=2)}99,5\n")).account.warnings


def test_a_length_that_lost_its_decimal_mark_is_named(saved):
    assert 'line 22: "length" has "412"' in str(read_ages(saved(f"length,age\n{rows()}412,5\n")).account)


@pytest.mark.parametrize(("scale", "is_doubted"), [(10, True), (2, False)])
def test_a_year_in_another_unit_is_doubted(saved, scale, is_doubted):
    reading = read_ages(saved(f"Año,Talla,Edad\n{rows('2019,')}{rows('2020,', scale)}"))
    assert ("may mix units" in str(reading.account)) == is_doubted


@pytest.mark.parametrize(
    "label", ["4 y más", "4 and over", "4 et plus", "4 ou mais", "4 und älter", "+gp", "Plus group"]
)
def test_a_plus_group_may_be_written_in_words(saved, label):
    reading = read_age_frequency(saved(f"age,count\n1,80\n2,40\n3,20\n{label},21\n"))
    assert (reading.account.plus_group, reading.data.counts.sum()) == (4, 161)


def test_a_plus_group_with_no_number_after_a_gap_is_refused(saved):
    with pytest.raises(InputError, match="Write it with its age"):
        read_age_frequency(saved("age,count\n1,80\n2,40\n5,20\n+gp,21\n"))


def test_tag_beside_monat_is_the_day(saved):
    days = "".join(f"2020,5,{min(day, 11)},{20 + min(day, 11)}\n" for day in range(1, 13))
    reading = read_lengths(saved(f"Jahr,Monat,Tag,Länge\n{days}"))
    assert (reading.data.counts.sum(), reading.account.dates) == (12, ("2020-05-01", "2020-05-11"))


def test_a_row_with_two_dates_is_no_header_below_unknown_names(saved):
    path = saved("Saída,Chegada,Medida\n14/01/2020,19/01/2020,30\n14/02/2020,19/02/2020,31\n")
    with pytest.raises(InputError, match='Its columns are "Saída"'):
        read_lengths(path)
    assert read_lengths(path, columns={"length": "3", "date": "2"}).data.counts.sum() == 2


@pytest.mark.parametrize("header", ["Laenge_cm,Anz", "Längenklasse,Stückzahl", "Length,Tally", "Comprimento,Qtd"])
def test_names_of_classes_and_counts(saved, header):
    assert read_lengths(saved(f"{header}\n20,4\n21,9\n22,2\n")).data.counts.sum() == 15


def test_a_shortened_name_of_a_count_is_asked_about(saved):
    with pytest.raises(InputError, match='--column count="Eff'):
        read_lengths(saved(f"Longueur,Eff.\n{rows()}"))


@pytest.mark.parametrize(("heading", "per_year"), [("Idade em meses", 12), ("AgeDPH", 365.25)])
def test_units_in_words(saved, heading, per_year):
    data = read_ages(saved(f"Comprimento em milímetros,{heading}\n{rows()}")).data
    assert (data.lengths[0], data.ages[0]) == pytest.approx((2, 1 / per_year))


@pytest.mark.parametrize("ages", ["Edad escama,Edad otolito", "Age_spine,Age_vert", "Schuppenalter,Otolithenalter"])
def test_ages_from_two_structures_are_asked_about(saved, ages):
    with pytest.raises(InputError, match="could each be the age"):
        read_ages(saved(f"TL,{ages}\n20,1,1\n30,2,3\n40,4,6\n"))
