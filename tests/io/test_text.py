"""Identities: a text splits into the same cells whatever its delimiter, and a quote never swallows a row."""

import io

import pytest

import thermo_ift as ift
from thermo_ift.io.text import read_text


def lines_of(text):
    return list(read_text(io.BytesIO(text.encode()), "data.csv", None).lines)


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_the_delimiter_is_detected(delimiter):
    assert lines_of(f"T (K){delimiter}water\n300{delimiter}1\n") == [(1, ["T (K)", "water"]), (2, ["300", "1"])]


@pytest.mark.parametrize("end", ["", "\n"])
def test_text_may_follow_a_closing_quote(end):
    assert lines_of(f'T (K),note\n300,"dry" oil{end}')[1] == (2, ["300", "dry oil"])


@pytest.mark.parametrize(
    "cell",
    ['"open', '"open\n', '"open\n310,"b"\n', pytest.param("x" * 200_000 + "\n", id="too long")],
)
def test_an_open_quote_or_an_endless_cell_is_refused_with_its_line(cell):
    with pytest.raises(ift.InputError, match="line 2: a quote"):
        lines_of(f"T (K),note\n300,{cell}")
