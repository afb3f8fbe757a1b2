"""The equation of state for a set of compounds: a cubic of thermo's, or soft-SAFT."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, Protocol

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift._notes import Note, source, warning
from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.bulk.eos.fluid import Fluid
from thermo_ift.bulk.eos.soft_saft import Correlations, Molecules, SoftSAFT
from thermo_ift.io.package_data import Row
from thermo_ift.parameters.checks import SOFT_SAFT, is_soft_saft
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Molecule, cited
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters import cubic

# In T*. Colder, the correlations grow a second loop, and then turn negative.
_DOUBTFUL, _COLDEST = 0.7, 0.6


class EquationOfState(Protocol):
    family: str  # as `eos_family` gives it

    @property
    def Tcs(self) -> Sequence[float]:
        """Infinite where unknown."""

    def at(self, T: float) -> Fluid: ...

    def subset(self, components: Sequence[int]) -> "EquationOfState": ...

    def published_influence(self, i: int) -> Row | None: ...

    def is_tuned(self, i: int, j: int) -> bool:
        """Whether the pair has parameters of its own."""

    def sources(self) -> Iterator[Note]: ...

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[Note]: ...


def check_eos(eos: Any, compounds: Sequence[Substance]) -> None:
    instance, N = cubic.instance_of(eos), len(compounds)
    if instance is None and not is_soft_saft(eos):
        cubic.class_of(eos)
    elif instance is not None and instance.N != N:
        raise InputError(
            f"eos has {instance.N} components but {N} are named. Build it for the same components, in the same order."
        )
    elif instance is not None and all(Tcs := [compound.Tc or 0.0 for compound in compounds]):
        misfit, least = (
            np.abs(np.divide(*pair) - 1).max() for pair in ((instance.Tcs, Tcs), np.sort([instance.Tcs, Tcs]))
        )
        if least < 0.01 and misfit > 0.02:
            raise InputError(
                "By its critical temperatures, eos has these components in another order. Name them as it does."
            )


def equation_of_state(
    eos: Any, compounds: Sequence[Substance], present: Sequence[int], database: Database
) -> EquationOfState:
    """For the compounds that are present. By default soft-SAFT if any has its parameters, and else Peng-Robinson."""
    chosen = [compounds[i] for i in present]
    if (instance := cubic.instance_of(eos)) is not None:
        return CubicModel(cubic.describe(instance).subset(present), chosen, own=True)
    known = [_molecule(database, compound) is not None for compound in chosen]
    needed = any(has and not compound.Tc for has, compound in zip(known, chosen, strict=True))
    if is_soft_saft(eos) or (eos is None and (all(known) or needed)):
        return SoftSAFTModel(chosen, database)
    return CubicModel(cubic.from_compounds(cubic.class_of(eos or "PR"), chosen), chosen, own=False)


class CubicModel:
    """`own` says that the user built it, kijs and all."""

    def __init__(self, coefficients: cubic.CubicCoefficients, compounds: Sequence[Substance], own: bool) -> None:
        self._coefficients, self._compounds, self._own = coefficients, compounds, own
        self.family = coefficients.family
        self.Tcs = [min(Tc, c.Tc or Tc) for Tc, c in zip(coefficients.Tcs.tolist(), compounds, strict=True)]

    def at(self, T: float) -> Fluid:
        return Cubic(self._coefficients, T)

    def subset(self, components: Sequence[int]) -> EquationOfState:
        return CubicModel(self._coefficients.subset(components), [self._compounds[i] for i in components], self._own)

    def published_influence(self, i: int) -> Row | None:
        return None

    def is_tuned(self, i: int, j: int) -> bool:
        return bool(self._coefficients.kijs[i, j])

    def sources(self) -> Iterator[Note]:
        name = self._coefficients.name
        yield source("Equation of state", f"your {name}" if self._own else f"thermo's {name}, on its constants")
        for (i, first), (j, second) in combinations(enumerate(self._compounds), 2) if not self._own else ():
            kij = self._coefficients.kijs[i, j]
            label, origin = ("published", f"{kij:g}, from ChemSep through thermo") if kij else ("estimated", "zero")
            yield source(f"kij of {first.name} + {second.name}", origin, label)

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[Note]:
        yield from ()


def _tabulated(database: Database, compound: Substance) -> Row | None:
    return next((row for row in database.rows("soft_saft_fluids") if row["key"] == compound.key), None)


def _molecule(database: Database, compound: Substance) -> Molecule | None:
    given = database.given_molecule(compound.key)
    if given or not (row := _tabulated(database, compound)):
        return given
    m, sigma, epsilon, bond, volume = (float(row[name]) for name in Molecule._fields[3:8])
    sites = int(row["sites_A"]), int(row["sites_B"])
    return Molecule(row["key"], compound.name, None, m, sigma * 1e-10, epsilon, bond, volume * 1e-30, *sites)


def correlations(database: Database) -> Correlations:
    def read() -> Correlations:
        rows = database.rows("soft_saft_constants")
        x, a, b = (np.array([float(row["value"]) for row in rows if row["set"] == name]) for name in "xab")
        return Correlations(x, a.reshape(5, 5), b.reshape(5, 5))

    return database.derived("soft-SAFT", read)


class SoftSAFTModel:
    family = SOFT_SAFT

    def __init__(self, compounds: Sequence[Substance], database: Database) -> None:
        self._compounds, self._database, N = compounds, database, len(compounds)
        self.Tcs = [compound.Tc or np.inf for compound in compounds]
        molecules = []
        for compound in compounds:
            if (molecule := _molecule(database, compound)) is None:
                raise MissingDataError(
                    f"{compound.name} has no soft-SAFT parameters, which every component needs here. Give them with "
                    "Parameters().with_soft_saft(), or use another method."
                )
            molecules.append(molecule)
        self._rows = [
            None if database.given_molecule(compound.key) else _tabulated(database, compound) for compound in compounds
        ]
        factors, self._pair_sources = np.ones((2, N, N)), {}
        for i, j in combinations(range(N), 2):
            if found := self._pair(i, j, tuple(sorted((molecules[i].key, molecules[j].key)))):
                factors[:, i, j] = factors[:, j, i] = found[:2]
                self._pair_sources[i, j] = found[2]
        self._molecules = Molecules(*np.array([molecule[3:10] for molecule in molecules], float).T, *factors)

    def _pair(self, i: int, j: int, keys: tuple[str, ...]) -> tuple[float, float, tuple[str, str]] | None:
        if pair := self._database.given_molecule_pair(self._compounds[i], self._compounds[j]):
            return pair.xi, pair.eta, (cited(pair.source), "fitted")
        for row in self._database.rows("soft_saft_pairs") if self._rows[i] and self._rows[j] else ():
            if {row["key1"], row["key2"]} == set(keys):
                return float(row["xi"]), float(row["eta"]), (row["source"], "published")
        return None

    def at(self, T: float) -> SoftSAFT:
        return SoftSAFT(correlations(self._database), self._molecules, T)

    def subset(self, components: Sequence[int]) -> EquationOfState:
        return SoftSAFTModel([self._compounds[i] for i in components], self._database)

    def published_influence(self, i: int) -> Row | None:
        return self._rows[i]

    def is_tuned(self, i: int, j: int) -> bool:
        return (min(i, j), max(i, j)) in self._pair_sources

    def sources(self) -> Iterator[Note]:
        for compound, row in zip(self._compounds, self._rows, strict=True):
            own = given.source if (given := self._database.given_molecule(compound.key)) else ""
            origin, label = (row["source"], "published") if row else (cited(own), "fitted")
            yield source(f"soft-SAFT parameters of {compound.name}", origin, label)
        for (i, first), (j, second) in combinations(enumerate(self._compounds), 2):
            yield source(
                f"xi and eta of {first.name} + {second.name}", *self._pair_sources.get((i, j), ("one", "estimated"))
            )

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[Note]:
        reduced = float(self.at(T).reduced(np.array(xs))[1])
        if reduced < _COLDEST:
            raise MissingDataError(
                f"soft-SAFT does not hold for this liquid below {T * _COLDEST / reduced:.0f} K. Use another method."
            )
        if reduced < _DOUBTFUL:
            yield warning(
                f"soft-SAFT is extrapolated below {T * _DOUBTFUL / reduced:.0f} K, where its tension comes out low."
            )
