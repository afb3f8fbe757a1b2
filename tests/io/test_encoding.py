"""Identities: the encoding that is found gives back the text that was saved."""

import io

import pytest

import thermo_ift as ift
from thermo_ift.io.encoding import find_encoding

TEXT = "T (°C),water\n25,1\n"


@pytest.mark.parametrize("saved_as", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_common_encoding_is_found_without_a_note(saved_as):
    content = TEXT.encode(saved_as)
    encoding, notes = find_encoding(io.BytesIO(content), "data.csv", None)
    assert content.decode(encoding) == TEXT
    assert not notes


def test_a_byte_order_mark_overrules_the_user():
    assert find_encoding(io.BytesIO(TEXT.encode("utf-16")), "data.csv", "cp1251") == ("utf-16", [])


def test_an_unknown_encoding_is_refused():
    with pytest.raises(ift.InputError, match="Unknown encoding 'ansi-9'"):
        find_encoding(io.BytesIO(TEXT.encode()), "data.csv", "ansi-9")
