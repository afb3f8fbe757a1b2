"""The shipped tables, each read on first use. docs/tables.md describes them."""

import csv
from collections.abc import Callable, Hashable, Mapping, Sequence
from pkgutil import get_data
from typing import Any, TypeVar

from thermo_ift.parameters.entries import PairEntry

Row = Mapping[str, str]
_Value = TypeVar("_Value")


class Tables:
    """The tables by name, and what has been derived from them.

    Rebuilding and cross-validation work on copies with some tables replaced. A user's pairs lie over the tables and
    share what was derived from them, which must therefore never depend on those pairs.
    """

    def __init__(self, replaced: Mapping[str, Sequence[Row]] | None = None) -> None:
        self._replaced, self._base = dict(replaced or {}), self
        self._derived: dict[Hashable, Any] = {}
        self.given: tuple[PairEntry, ...] = ()

    def __reduce__(self) -> Any:
        if self._base is not self:
            return Tables.under, (self._base, self.given)
        return "SHIPPED" if self is SHIPPED else (Tables, (self._replaced,))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tables) and self._base is other._base and self.given == other.given

    def __hash__(self) -> int:
        return hash((id(self._base), self.given))

    def under(self, given: tuple[PairEntry, ...]) -> "Tables":
        overlaid = object.__new__(Tables)
        vars(overlaid).update(vars(self), given=given)
        return overlaid

    def given_pair(self, kind: str, first: str, second: str) -> PairEntry | None:
        """By two keys, and turned to their order."""
        found = (entry for entry in self.given if entry.kind == kind and set(entry.keys) == {first, second})
        return next((entry.turned_to(first) for entry in found), None)

    def replacing(self, **tables: Sequence[Row]) -> "Tables":
        return Tables(self._replaced | tables)

    def derived(self, key: Hashable, build: Callable[[], _Value]) -> _Value:
        """`build()`, computed once for these tables."""
        if key not in self._derived:
            self._derived[key] = build()
        value: _Value = self._derived[key]
        return value

    def rows(self, name: str) -> Sequence[Row]:
        if name in self._replaced:
            return self._replaced[name]
        return self.derived(("rows", name), lambda: _read(name))

    def of_pair(self, name: str, CAS1: str, CAS2: str) -> Sequence[Row]:
        """The rows whose CAS1 and CAS2 are these two, in either order."""

        def index() -> dict[frozenset[str], list[Row]]:
            rows: dict[frozenset[str], list[Row]] = {}
            for row in self.rows(name):
                rows.setdefault(frozenset((row["CAS1"], row["CAS2"])), []).append(row)
            return rows

        return self.derived(("pairs", name), index).get(frozenset((CAS1, CAS2)), ())

    def constant(self, name: str) -> float:
        values = self.derived("constants", lambda: {r["name"]: float(r["value"]) for r in self.rows("constants")})
        return values[name]


def _read(name: str) -> list[Row]:
    text = (get_data("thermo_ift.parameters", f"data/{name}.tsv") or b"").decode()
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))


SHIPPED = Tables()
