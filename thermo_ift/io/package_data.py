"""The tab-separated tables that ship inside the package."""

import csv
from collections.abc import Mapping
from pkgutil import get_data

Row = Mapping[str, str]


def read_rows(package: str, path: str) -> list[Row]:
    """Return the rows of a table, each keyed by the column names. Lines that begin with # are comments."""
    text = (get_data(package, path) or b"").decode()
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))
