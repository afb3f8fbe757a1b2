"""Results as text for people, and as JSON."""

import dataclasses
import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from thermo_ift.plots.labels import conditions, with_error


def warn(messages: Iterable[str]) -> None:
    for message in dict.fromkeys(messages):
        print(f"warning: {message}", file=sys.stderr)


def as_json(result: Any) -> str:
    fields = {field.name: _plain(getattr(result, field.name)) for field in dataclasses.fields(result)}
    return json.dumps(fields, indent=2)


def _plain(value: Any) -> Any:
    """JSON has no NaN or infinity; null stands for them."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, tuple | list):
        return [_plain(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def headline(result: Any, P: float | None = None) -> str:
    tension = with_error(result.sigma, result.uncertainty, "+/-")
    return f"{tension}{conditions(result.T, P)} ({result.method}, {result.tier})"


def table(corner: str, names: Sequence[str], columns: Mapping[str, Sequence[str]]) -> list[str]:
    """A row for each component."""
    width = max(map(len, (corner, *names)))
    rows = [(corner, *columns), *zip(names, *columns.values(), strict=True)]
    widths = [max(12, len(heading)) for heading in columns]
    return ["  ".join([name.ljust(width), *map(str.rjust, cells, widths)]) for name, *cells in rows]


def cells(values: Iterable[float], digits: int = 6) -> list[str]:
    return ["-" if math.isnan(value) else f"{value + 0.0:.{digits}g}" for value in values]
