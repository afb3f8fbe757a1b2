"""`Database`: the one place where the models read parameters, both the shipped tables and the user's entries.

docs/tables.md describes the tables. Each is read on first use.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from thermo_ift.io.package_data import Row, read_rows
from thermo_ift.parameters.entries import (
    Entries,
    GasEntry,
    Influence,
    Liquid,
    Measured,
    Molecule,
    MoleculePair,
    Monolayer,
    PairEntry,
    RedlichKisterRow,
    SaltTerm,
    TernaryCurve,
)
from thermo_ift.substances.substance import Substance, liquid_key

_Value = TypeVar("_Value")


@dataclass(frozen=True, eq=False)
class _Tables:
    """The tables that stand in for shipped ones, and what has been derived from the whole set."""

    replaced: Mapping[str, Sequence[Row]]
    derived: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def __reduce__(self) -> Any:
        """Leave the derived values out of a pickle: each process of a rebuild computes its own."""
        return _Tables, (self.replaced,)


@dataclass(frozen=True)
class Database:
    """The shipped tables, with a user's entries laid over them.

    The methods named ``given_...`` read the user's entries, and the others read the tables.
    """

    _tables: _Tables
    entries: Entries = field(default_factory=Entries)

    def with_entries(self, entries: Entries) -> "Database":
        """Return the same tables with other entries laid over them."""
        return Database(self._tables, entries)

    def replacing(self, **tables: Sequence[Row]) -> "Database":
        """Return a copy with some tables replaced, for rebuilding and cross-validation."""
        return Database(_Tables({**self._tables.replaced, **tables}), self.entries)

    @property
    def replaced_tables(self) -> Mapping[str, Sequence[Row]]:
        """The tables that stand in for shipped ones, by name."""
        return self._tables.replaced

    @cached_property
    def with_pair_entries_only(self) -> "Database":
        """The part that a pair's estimates depend on. As a cache key, it survives a change to any other entry."""
        return self.with_entries(Entries(pairs=self.entries.pairs))

    def rows(self, name: str) -> Sequence[Row]:
        """Return the rows of one table."""
        if name in self._tables.replaced:
            return self._tables.replaced[name]
        return self.derived(("rows", name), lambda: read_rows("thermo_ift.parameters", f"data/{name}.tsv"))

    def of_pair(self, name: str, CAS1: str, CAS2: str) -> Sequence[Row]:
        """Return the rows of a table whose CAS1 and CAS2 are these two, in either order."""

        def index() -> dict[frozenset[str], list[Row]]:
            rows: dict[frozenset[str], list[Row]] = {}
            for row in self.rows(name):
                rows.setdefault(frozenset((row["CAS1"], row["CAS2"])), []).append(row)
            return rows

        return self.derived(("pairs", name), index).get(frozenset((CAS1, CAS2)), ())

    def constant(self, name: str) -> float:
        """Return a fitted coefficient or standard error from the table of constants."""
        values = self.derived("constants", lambda: {row["name"]: float(row["value"]) for row in self.rows("constants")})
        return values[name]

    def derived(self, key: Hashable, build: Callable[[], _Value]) -> _Value:
        """Return the value of `build()`, computed once for these tables.

        Every `Parameters` object shares the value, so it must not depend on a user's entries.
        """
        derived = self._tables.derived
        if key not in derived:
            derived[key] = build()
        value: _Value = derived[key]
        return value

    def given_liquid(self, name: str) -> Liquid | None:
        """Return the liquid that the user defined under this name."""
        return next((liquid for liquid in self.entries.liquids if liquid_key(liquid.name) == liquid_key(name)), None)

    def given_molecule(self, key: str) -> Molecule | None:
        """Return the user's soft-SAFT parameters for one fluid."""
        return next((molecule for molecule in self.entries.molecules if molecule.key == key), None)

    def given_molecule_pair(self, first: Substance, second: Substance) -> MoleculePair | None:
        """Return the user's unlike soft-SAFT terms for two fluids."""
        return next((pair for pair in self.entries.molecule_pairs if set(pair.keys) == {first.key, second.key}), None)

    def given_tensions(self, *substances: Substance) -> tuple[Measured, ...]:
        """Return the measured tensions of one liquid or of a pair, by rising temperature."""
        wanted = {substance.key for substance in substances}
        return tuple(sorted(value for keys, value in self.entries.tensions if keys == wanted))

    def given_pair(self, kind: str, first: Substance, second: Substance) -> PairEntry | None:
        """Return a pair's "nrtl", "interaction" or "surface_pair" entry, with `first` as component 1."""
        for entry in self.entries.pairs:
            if entry.kind == kind and set(entry.keys) == {first.key, second.key}:
                return entry.turned_to(first.key)
        return None

    def given_influence(self, name: str, *substances: Substance) -> Influence | None:
        """Return one fluid's "c", or a pair's "beta" or "kappa"."""
        keys = tuple(sorted(substance.key for substance in substances))
        return next((entry for entry in self.entries.influences if entry.keys == keys and entry.name == name), None)

    def given_redlich_kister(self, first: Substance, second: Substance) -> RedlichKisterRow | None:
        """Return a pair's Redlich-Kister coefficients, in the order in which the user named the two."""
        return next((row for row in self.entries.redlich_kister if set(row.keys) == {first.key, second.key}), None)

    def given_curves(self, oils: Sequence[Substance]) -> list[TernaryCurve]:
        """Return the measured curves against water of any two of these oils."""
        keys = {oil.key for oil in oils}
        return [curve for curve in self.entries.curves if {curve.common, curve.other} <= keys]

    def given_salt_terms(self, solvents: frozenset[str], surface: bool) -> list[SaltTerm]:
        """Return the Langmuir terms for the solvents with these keys: against air if `surface`, else between them."""
        return [term for term in self.entries.salt_terms if term.surface == surface and set(term.solvents) == solvents]

    def given_species(self) -> set[str]:
        """Return the solutes that the user's Langmuir terms name."""
        return {name for term in self.entries.salt_terms for name in term.species}

    def given_gas(self, gas: Substance) -> GasEntry | None:
        """Return the user's constants for a gas's adsorption on water."""
        return next((entry for entry in self.entries.gases if entry.key == gas.key), None)

    def given_monolayer(self) -> Monolayer:
        """Return the user's settings for a monolayer of oils."""
        return self.entries.monolayer


SHIPPED = Database(_Tables({}))
