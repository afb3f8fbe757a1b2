"""The equation of state for a set of compounds: a cubic of thermo's, or soft-SAFT."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, Protocol

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.bulk.eos.fluid import Fluid
from thermo_ift.bulk.eos.soft_saft import Correlations, Molecules, SoftSAFT
from thermo_ift.estimates.pure.tension import key_of
from thermo_ift.parameters.checks import SOFT_SAFT, is_soft_saft
from thermo_ift.parameters.database import Row, Tables
from thermo_ift.parameters.entries import Molecule, cited
from thermo_ift.parameters.overlay import Parameters
from thermo_ift_adapters import cubic
from thermo_ift_adapters.compounds import Compound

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

    def sources(self) -> Iterator[str]: ...

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[str]: ...


def check_eos(eos: Any, compounds: Sequence[Compound]) -> None:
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
    eos: Any, compounds: Sequence[Compound], present: Sequence[int], parameters: Parameters
) -> EquationOfState:
    """For the compounds that are present. By default soft-SAFT if any has its parameters, and else Peng-Robinson."""
    chosen = [compounds[i] for i in present]
    if (instance := cubic.instance_of(eos)) is not None:
        return CubicModel(cubic.describe(instance).subset(present), chosen, own=True)
    known = [_molecule(parameters, compound) is not None for compound in chosen]
    needed = any(has and not compound.Tc for has, compound in zip(known, chosen, strict=True))
    if is_soft_saft(eos) or (eos is None and (all(known) or needed)):
        return SoftSAFTModel(chosen, parameters)
    return CubicModel(cubic.from_compounds(cubic.class_of(eos or "PR"), chosen), chosen, own=False)


class CubicModel:
    """`own` says that the user built it, kijs and all."""

    def __init__(self, coefficients: cubic.CubicCoefficients, compounds: Sequence[Compound], own: bool) -> None:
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

    def sources(self) -> Iterator[str]:
        name = self._coefficients.name
        yield (
            f"Equation of state: your {name}" if self._own else f"Equation of state: thermo's {name}, on its constants"
        )
        for (i, first), (j, second) in combinations(enumerate(self._compounds), 2) if not self._own else ():
            kij = self._coefficients.kijs[i, j]
            source = f"[published]: {kij:g}, from ChemSep through thermo" if kij else "[estimated]: zero"
            yield f"kij of {first.name} + {second.name} {source}"

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[str]:
        yield from ()


def _tabulated(tables: Tables, compound: Compound) -> Row | None:
    return next((row for row in tables.rows("soft_saft_fluids") if row["key"] == key_of(compound)), None)


def _molecule(parameters: Parameters, compound: Compound) -> Molecule | None:
    given = next((molecule for molecule in parameters._molecules if molecule.key == key_of(compound)), None)
    if given or not (row := _tabulated(parameters._tables, compound)):
        return given
    m, sigma, epsilon, bond, volume = (float(row[name]) for name in Molecule._fields[3:8])
    sites = int(row["sites_A"]), int(row["sites_B"])
    return Molecule(row["key"], compound.name, None, m, sigma * 1e-10, epsilon, bond, volume * 1e-30, *sites)


def correlations(tables: Tables) -> Correlations:
    def read() -> Correlations:
        rows = tables.rows("soft_saft_constants")
        x, a, b = (np.array([float(row["value"]) for row in rows if row["set"] == name]) for name in "xab")
        return Correlations(x, a.reshape(5, 5), b.reshape(5, 5))

    return tables.derived("soft-SAFT", read)


class SoftSAFTModel:
    family = SOFT_SAFT

    def __init__(self, compounds: Sequence[Compound], parameters: Parameters) -> None:
        self._compounds, self._parameters, N = compounds, parameters, len(compounds)
        self.Tcs = [compound.Tc or np.inf for compound in compounds]
        molecules = []
        for compound in compounds:
            if (molecule := _molecule(parameters, compound)) is None:
                raise MissingDataError(
                    f"{compound.name} has no soft-SAFT parameters, which every component needs here. Give them with "
                    "Parameters().with_soft_saft(), or use another method."
                )
            molecules.append(molecule)
        self._rows = [
            None if molecule in parameters._molecules else _tabulated(parameters._tables, compound)
            for molecule, compound in zip(molecules, compounds, strict=True)
        ]
        factors, self._pair_sources = np.ones((2, N, N)), {}
        for i, j in combinations(range(N), 2):
            if found := self._pair(i, j, tuple(sorted((molecules[i].key, molecules[j].key)))):
                factors[:, i, j] = factors[:, j, i] = found[:2]
                self._pair_sources[i, j] = found[2]
        self._molecules = Molecules(*np.array([molecule[3:10] for molecule in molecules], float).T, *factors)

    def _pair(self, i: int, j: int, keys: tuple[str, ...]) -> tuple[float, float, str] | None:
        for pair in self._parameters._molecule_pairs:
            if pair.keys == keys:
                return pair.xi, pair.eta, f"[fitted]: {cited(pair.source)}"
        for row in self._parameters._tables.rows("soft_saft_pairs") if self._rows[i] and self._rows[j] else ():
            if {row["key1"], row["key2"]} == set(keys):
                return float(row["xi"]), float(row["eta"]), f"[published]: {row['source']}"
        return None

    def at(self, T: float) -> SoftSAFT:
        return SoftSAFT(correlations(self._parameters._tables), self._molecules, T)

    def subset(self, components: Sequence[int]) -> EquationOfState:
        return SoftSAFTModel([self._compounds[i] for i in components], self._parameters)

    def published_influence(self, i: int) -> Row | None:
        return self._rows[i]

    def is_tuned(self, i: int, j: int) -> bool:
        return (min(i, j), max(i, j)) in self._pair_sources

    def sources(self) -> Iterator[str]:
        for compound, row in zip(self._compounds, self._rows, strict=True):
            own = "".join(one.source for one in self._parameters._molecules if one.key == key_of(compound))
            source = f"[published]: {row['source']}" if row else f"[fitted]: {cited(own)}"
            yield f"soft-SAFT parameters of {compound.name} {source}"
        for (i, first), (j, second) in combinations(enumerate(self._compounds), 2):
            yield f"xi and eta of {first.name} + {second.name} {self._pair_sources.get((i, j), '[estimated]: one')}"

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[str]:
        reduced = float(self.at(T).reduced(np.array(xs))[1])
        if reduced < _COLDEST:
            raise MissingDataError(
                f"soft-SAFT does not hold for this liquid below {T * _COLDEST / reduced:.0f} K. Use another method."
            )
        if reduced < _DOUBTFUL:
            yield f"soft-SAFT is extrapolated below {T * _DOUBTFUL / reduced:.0f} K, where its tension comes out low."
