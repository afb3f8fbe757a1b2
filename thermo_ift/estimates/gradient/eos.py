"""The equation of state for a set of compounds: a cubic of thermo's, or soft-SAFT."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, permutations
from typing import NamedTuple, Protocol

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift._notes import Note, source, warning
from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.bulk.eos.fluid import Fluid
from thermo_ift.bulk.eos.soft_saft import Correlations, Molecules, SoftSAFT
from thermo_ift.estimates.gas.kij import kij_matrix, kij_of, needs_kij
from thermo_ift.io.package_data import Row
from thermo_ift.parameters.checks import SOFT_SAFT, is_soft_saft
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Molecule, cited
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters import cubic

# Limits on soft-SAFT's reduced temperature T*. Colder, its correlations grow a second loop, and then turn negative.
_EXTRAPOLATED_BELOW = 0.7
_INVALID_BELOW = 0.6

# A user's cubic has its components in another order if its critical temperatures differ from the compounds' by more
# than the first fraction as they stand, and by less than the second once both are sorted.
_TC_MISMATCH = 0.02
_TC_MATCH = 0.01
_NOTICEABLE_FRACTION = 0.05  # A missing kij matters once the liquid holds this much of both.


class EquationOfState(Protocol):
    """An equation of state for certain compounds, with what is known of its parameters."""

    family: str  # such as "PR", as `eos_family` gives it

    @property
    def Tcs(self) -> Sequence[float]:
        """The critical temperatures in K, infinite where unknown."""

    def at(self, T: float) -> Fluid:
        """Return the fluid at T in K."""

    def subset(self, components: Sequence[int]) -> "EquationOfState":
        """Return the same model for the components with these indices."""

    def published_influence(self, i: int) -> Row | None:
        """Return the table row with the influence parameter that was published for component i under this model."""

    def is_tuned(self, i: int, j: int) -> bool:
        """Return whether the pair has binary interaction parameters."""

    def sources(self) -> Iterator[Note]:
        """Yield where the parameters come from."""

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[Note]:
        """Yield the warnings for a liquid of these mole fractions; raise where the model does not hold at all."""


def check_eos(eos: object, compounds: Sequence[Substance]) -> None:
    """Raise unless `eos` names a known equation of state, or is an instance for these compounds in this order."""
    instance = cubic.instance_of(eos)
    if instance is None:
        if not is_soft_saft(eos):
            cubic.class_of(eos)  # raises if it is unknown
        return
    N = len(compounds)
    if instance.N != N:
        raise InputError(
            f"eos has {instance.N} components but {N} are named. Build it for the same components, in the same order."
        )
    Tcs = [compound.Tc or 0.0 for compound in compounds]
    if not all(Tcs):
        return
    mismatch = np.abs(np.divide(instance.Tcs, Tcs) - 1).max()
    sorted_mismatch = np.abs(np.sort(instance.Tcs) / np.sort(Tcs) - 1).max()
    if mismatch > _TC_MISMATCH and sorted_mismatch < _TC_MATCH:
        raise InputError(
            "By its critical temperatures, eos has these components in another order. Name them as it does."
        )


def equation_of_state(
    eos: object, compounds: Sequence[Substance], present: Sequence[int], database: Database
) -> EquationOfState:
    """Return the equation of state for the compounds with the indices `present`.

    If `eos` is None, it is soft-SAFT when all of them have its parameters, or when one that has them lacks a critical
    temperature. Otherwise it is Peng-Robinson.
    """
    chosen = [compounds[i] for i in present]
    instance = cubic.instance_of(eos)
    if instance is not None:
        return CubicModel(cubic.describe(instance).subset(present), chosen, is_users=True)
    with_parameters = [compound for compound in chosen if _soft_saft_molecule(database, compound)]
    defaults_to_soft_saft = len(with_parameters) == len(chosen) or any(not compound.Tc for compound in with_parameters)
    if is_soft_saft(eos) or (eos is None and defaults_to_soft_saft):
        return SoftSAFTModel(chosen, database)
    kind = cubic.class_of(eos or "PR")
    kijs = kij_matrix(chosen) if cubic.is_peng_robinson(kind) else np.zeros((len(chosen), len(chosen)))
    return CubicModel(cubic.from_compounds(kind, chosen, kijs), chosen, is_users=False)


class CubicModel:
    """A cubic of thermo's, as an `EquationOfState`. If `is_users`, the user built it with its constants and kijs."""

    def __init__(self, coefficients: cubic.CubicCoefficients, compounds: Sequence[Substance], is_users: bool) -> None:
        self._coefficients = coefficients
        self._compounds = compounds
        self._is_users = is_users
        self.family = coefficients.family
        self.Tcs = [
            min(model_Tc, compound.Tc or model_Tc)
            for model_Tc, compound in zip(coefficients.Tcs.tolist(), compounds, strict=True)
        ]

    def at(self, T: float) -> Fluid:
        return Cubic(self._coefficients, T)

    def subset(self, components: Sequence[int]) -> EquationOfState:
        compounds = [self._compounds[i] for i in components]
        return CubicModel(self._coefficients.subset(components), compounds, self._is_users)

    def published_influence(self, i: int) -> Row | None:
        return None

    def is_tuned(self, i: int, j: int) -> bool:
        return bool(self._coefficients.kijs[i, j])

    def kij(self, i: int, j: int) -> float:
        """Return the pair's binary interaction parameter."""
        return float(self._coefficients.kijs[i, j])

    def sources(self) -> Iterator[Note]:
        name = self._coefficients.name
        if self._is_users:
            yield source("Equation of state", f"your {name}")
            return
        yield source("Equation of state", f"thermo's {name}, on its constants")
        for (i, first), (j, second) in combinations(enumerate(self._compounds), 2):
            subject = f"kij of {first.name} + {second.name}"
            if self._coefficients.kijs[i, j]:
                kij = kij_of(first, second)
                yield source(subject, kij.origin, kij.label, tier="estimated" if kij.label == "estimated" else None)
            else:
                yield source(subject, "zero", "estimated")

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[Note]:
        for i, j in self._lacking_kijs:
            if min(xs[i], xs[j]) > _NOTICEABLE_FRACTION:
                yield warning(
                    f"This equation of state has no kij for {self._compounds[i].name} + {self._compounds[j].name}. "
                    "Too much of the gas then dissolves, and the tension may be 2 to 3 mN/m too low."
                )

    @cached_property
    def _lacking_kijs(self) -> list[tuple[int, int]]:
        """The indices of each gas, other than a hydrocarbon, and each liquid with which it needs a kij but has none."""
        return [
            (i, j)
            for (i, gas), (j, liquid) in permutations(enumerate(self._compounds), 2)
            if not (gas.is_hydrocarbon or liquid.is_light_gas or self.is_tuned(i, j)) and needs_kij(gas, liquid)
        ]


def _soft_saft_row(database: Database, compound: Substance) -> Row | None:
    return next((row for row in database.rows("soft_saft_fluids") if row["key"] == compound.key), None)


def _soft_saft_molecule(database: Database, compound: Substance) -> Molecule | None:
    """Return a compound's soft-SAFT parameters in SI units: the user's, or else the published ones."""
    if given := database.given_molecule(compound.key):
        return given
    row = _soft_saft_row(database, compound)
    if row is None:
        return None
    return Molecule(
        key=row["key"],
        name=compound.name,
        MW=None,
        m=float(row["m"]),
        sigma=float(row["sigma"]) * 1e-10,
        epsilon=float(row["epsilon"]),
        epsilon_HB=float(row["epsilon_HB"]),
        K_HB=float(row["K_HB"]) * 1e-30,
        sites_A=int(row["sites_A"]),
        sites_B=int(row["sites_B"]),
    )


def correlations(database: Database) -> Correlations:
    """Return the universal constants of soft-SAFT's Lennard-Jones reference fluid."""

    def constants(name: str) -> list[float]:
        return [float(row["value"]) for row in database.rows("soft_saft_constants") if row["set"] == name]

    def read() -> Correlations:
        return Correlations(
            np.array(constants("x")), np.reshape(constants("a"), (5, 5)), np.reshape(constants("b"), (5, 5))
        )

    return database.derived("soft-SAFT", read)


class _UnlikeTerms(NamedTuple):
    """A pair's factors on the segment energy (`xi`) and diameter (`eta`), and where they come from."""

    xi: float
    eta: float
    origin: str
    label: str


_DEFAULT_UNLIKE_TERMS = _UnlikeTerms(1.0, 1.0, "one", "estimated")


class SoftSAFTModel:
    """soft-SAFT with the user's or the published parameters, as an `EquationOfState`."""

    family = SOFT_SAFT

    def __init__(self, compounds: Sequence[Substance], database: Database) -> None:
        self._compounds = compounds
        self._database = database
        self.Tcs = [compound.Tc or np.inf for compound in compounds]
        molecules = [self._required_molecule(compound) for compound in compounds]
        self._published_rows = [
            None if database.given_molecule(compound.key) else _soft_saft_row(database, compound)
            for compound in compounds
        ]

        N = len(compounds)
        xi = np.ones((N, N))
        eta = np.ones((N, N))
        self._unlike_terms: dict[tuple[int, int], _UnlikeTerms] = {}
        for i, j in combinations(range(N), 2):
            if terms := self._find_unlike_terms(i, j):
                self._unlike_terms[i, j] = terms
                xi[i, j] = xi[j, i] = terms.xi
                eta[i, j] = eta[j, i] = terms.eta

        by_component = [
            (each.m, each.sigma, each.epsilon, each.epsilon_HB, each.K_HB, each.sites_A, each.sites_B)
            for each in molecules
        ]
        m, sigma, epsilon, epsilon_HB, K_HB, sites_A, sites_B = np.array(by_component, float).T
        self._molecules = Molecules(m, sigma, epsilon, epsilon_HB, K_HB, sites_A, sites_B, xi, eta)

    def _required_molecule(self, compound: Substance) -> Molecule:
        molecule = _soft_saft_molecule(self._database, compound)
        if molecule is None:
            raise MissingDataError(
                f"{compound.name} has no soft-SAFT parameters, which every component needs here. Give them with "
                "Parameters().with_soft_saft(), or use another method."
            )
        return molecule

    def _find_unlike_terms(self, i: int, j: int) -> _UnlikeTerms | None:
        """Return the user's terms for a pair; or else the published ones, if both fluids have published parameters."""
        first, second = self._compounds[i], self._compounds[j]
        if given := self._database.given_molecule_pair(first, second):
            return _UnlikeTerms(given.xi, given.eta, cited(given.source), "fitted")
        if self._published_rows[i] and self._published_rows[j]:
            for row in self._database.rows("soft_saft_pairs"):
                if {row["key1"], row["key2"]} == {first.key, second.key}:
                    return _UnlikeTerms(float(row["xi"]), float(row["eta"]), row["source"], "published")
        return None

    def at(self, T: float) -> SoftSAFT:
        return SoftSAFT(correlations(self._database), self._molecules, T)

    def subset(self, components: Sequence[int]) -> EquationOfState:
        return SoftSAFTModel([self._compounds[i] for i in components], self._database)

    def published_influence(self, i: int) -> Row | None:
        return self._published_rows[i]

    def is_tuned(self, i: int, j: int) -> bool:
        return (min(i, j), max(i, j)) in self._unlike_terms

    def sources(self) -> Iterator[Note]:
        for compound, row in zip(self._compounds, self._published_rows, strict=True):
            subject = f"soft-SAFT parameters of {compound.name}"
            if row:
                yield source(subject, row["source"], "published")
            else:
                yield source(subject, cited(self._required_molecule(compound).source), "fitted")
        for (i, first), (j, second) in combinations(enumerate(self._compounds), 2):
            terms = self._unlike_terms.get((i, j), _DEFAULT_UNLIKE_TERMS)
            yield source(f"xi and eta of {first.name} + {second.name}", terms.origin, terms.label)

    def warnings(self, T: float, xs: Sequence[float]) -> Iterator[Note]:
        reduced_T = float(self.at(T).reduced(np.array(xs))[1])
        if reduced_T < _INVALID_BELOW:
            limit = T * _INVALID_BELOW / reduced_T
            raise MissingDataError(f"soft-SAFT does not hold for this liquid below {limit:.0f} K. Use another method.")
        if reduced_T < _EXTRAPOLATED_BELOW:
            limit = T * _EXTRAPOLATED_BELOW / reduced_T
            yield warning(f"soft-SAFT is extrapolated below {limit:.0f} K, where its tension comes out low.")
