"""The header is found below titles, and is joined with a row of units."""

from thermo_ift.io.layout import Layout, find_layout, rejoin_at_commas


def layout_of(*rows):
    return find_layout(list(enumerate(rows, start=1)))


def test_titles_and_a_row_of_units():
    layout = layout_of(["Tank B"], ["T", "water"], ["[K]", "-"], [300, 1])
    assert layout == Layout(header_index=1, data_index=3, headers=["T (K)", "water"], is_certain=True)


def test_without_a_temperature_the_header_is_the_last_full_row_above_the_data():
    layout = layout_of(["by", "Smith"], ["name", "value"], ["a", 1], ["b", 2])
    assert layout == Layout(header_index=1, data_index=2, headers=["name", "value"], is_certain=False)


def test_names_and_units_that_a_comma_cut_are_joined_again():
    line = "Temperature, K,1,1,2-trichloroethane,water"
    assert rejoin_at_commas(line.split(",")) == ["Temperature, K", "1,1,2-trichloroethane", "water"]
