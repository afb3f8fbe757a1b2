"""Results as text for people, and as JSON."""

import dataclasses
import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from thermo_ift._results import Interface, Profile
from thermo_ift.plots import labels

_MIN_COLUMN_WIDTH = 12  # characters, which hold six digits with a sign and an exponent


def print_warnings(messages: Iterable[str]) -> None:
    """Print each distinct message once, on standard error."""
    for message in dict.fromkeys(messages):
        print(f"warning: {message}", file=sys.stderr)


def as_json(result: Interface | Profile) -> str:
    """Return all the fields of a result as JSON."""
    return json.dumps(json_fields(result), indent=2)


def json_fields(result: Interface | Profile) -> dict[str, object]:
    """Return all the fields of a result, as values that JSON can hold."""
    return {field.name: _json_value(getattr(result, field.name)) for field in dataclasses.fields(result)}


def _json_value(value: object) -> object:
    """Return the value with lists for arrays, and with None for NaN and infinity, which JSON lacks."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, tuple | list):
        return [_json_value(entry) for entry in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def headline(result: Interface | Profile, P: float | None = None) -> str:
    """Return the first line of a report on one state: the tension, the conditions, the method and its tier."""
    tension = labels.tension_with_error(float(result.sigma), float(result.uncertainty), sign="+/-")
    return f"{tension}{labels.conditions(float(result.T), P)} ({result.method}, {result.tier})"


def table_lines(corner: str, names: Sequence[str], columns: Mapping[str, Sequence[str]]) -> list[str]:
    """Return a line of headings, which begins with `corner`, and then a line for each component."""
    first_column = [corner, *names]
    first_width = max(map(len, first_column))
    lines = [text.ljust(first_width) for text in first_column]
    for heading, cells in columns.items():
        width = max(_MIN_COLUMN_WIDTH, len(heading), *map(len, cells))
        lines = [f"{line}  {text:>{width}}" for line, text in zip(lines, [heading, *cells], strict=True)]
    return lines


def format_numbers(values: Iterable[float], digits: int = 6) -> list[str]:
    """Return the values to so many significant digits, with a dash for NaN."""
    return ["-" if math.isnan(value) else f"{value + 0.0:.{digits}g}" for value in values]  # Adding 0.0 turns -0 to 0.
