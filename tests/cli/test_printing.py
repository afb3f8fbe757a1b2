"""Results as text: numbers, aligned tables and warnings."""

import math

from thermo_ift.cli import printing


def test_nan_is_a_dash_and_zero_has_no_sign():
    assert printing.format_numbers([math.nan, -0.0, 1 / 3], digits=2) == ["-", "0", "0.33"]


def test_names_are_aligned_left_and_numbers_right():
    lines = printing.table_lines("", ["water", "1-butanol"], {"a very long heading": ["0.5", "0.25"]})
    assert len({len(line) for line in lines}) == 1
    assert lines[1].startswith("water ")
    assert lines[1].endswith(" 0.5")


def test_each_warning_is_printed_once_on_standard_error(capsys):
    printing.print_warnings(["cold", "salty", "cold"])
    assert capsys.readouterr() == ("", "warning: cold\nwarning: salty\n")
