"""The influence matrix under an equation of state, calibrated on pure and binary tensions."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift._notes import Note, source, warning
from thermo_ift.bulk.eos import coexistence
from thermo_ift.bulk.eos.fluid import Isobar
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.gradient.eos import EquationOfState
from thermo_ift.estimates.interfacial.pair import Pair, pair_in
from thermo_ift.estimates.pure.tension import PureLiquid, pure_of
from thermo_ift.gradient.solver import solve
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import R
from thermo_ift.parameters.checks import influence_at
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Influence, cited
from thermo_ift.substances.properties import liquid_pressure
from thermo_ift.substances.substance import Substance

# Nearer Tc a real tension falls as (Tc - T)^1.26 and a mean field's as (Tc - T)^1.5, so that c would diverge.
_HOTTEST_PURE = 0.95
_HOTTEST_PAIR = 0.85
VAPOUR_LIKE = 0.9  # of Tc, above which a dense phase counts as a vapour too
_BETAS = (0.15, 0.9)  # below these, the path between two liquids all but jumps
MAIN_PAIR = 0.5  # its least share of an interface
_NEARLY_MIXED = 5e-4  # N/m
_WATER_AND_GAS = 0.45  # assumed: about what the alkanes need against water
_COHESIVE = (4e6, 8e6)  # Pa; the critical pressures of an ester, and of methanol or glycol


class Cross(NamedTuple):
    """A pair's beta. Its two liquids have their best known tension once that is multiplied by `shortfall`.

    Unless they make up most of the interface, the share `fading` of both is lost, and all where the pair comes to mix.
    """

    beta: float
    basis: str  # "given", "calibrated", "assumed" or "mean"
    shortfall: float = 1.0
    fading: float = 0.0
    liquidity: float = 1.0  # falls to zero where one of two liquids comes to count as a vapour
    mixes: bool = False  # by its known solubility


_CROSS_SOURCES = {
    "calibrated": ("calibrated on the best known tension between the two liquids", "fitted"),
    "assumed": ("assumed for a gas in a polar liquid", "estimated"),
    "mean": ("zero, the geometric mean", "estimated"),
}


class Influences:
    def __init__(self, compounds: Sequence[Substance], eos: EquationOfState, database: Database, anchor: bool) -> None:
        self._compounds, self._eos, self._database, self._anchor = compounds, eos, database, anchor
        self._pures = [eos.subset([i]) for i in range(len(compounds))]
        self._given: dict[tuple[int, ...], Influence] = {}
        self.warnings: list[Note] = []
        for name, count in (("c", 1), ("beta", 2)):
            for places in combinations(range(len(compounds)), count):
                self._take_given(name, places)
        self._fixed = [self._given_or_published(i) for i in range(len(compounds))]
        self._unit_tension = lru_cache(maxsize=1024)(self._unit_tension_at)
        self.crosses = lru_cache(maxsize=256)(self._crosses_at)

    def matrix(self, T: float, amounts: Floats, shares: Mapping[tuple[int, int], float]) -> Floats:
        """`amounts` are the highest mole fractions in the two phases.

        `shares` say how much of an interface between two liquids each pair makes up; against a vapour there are none.
        """
        roots = np.sqrt([self.pure(i, T) for i in range(len(self._compounds))])
        factors, scale = np.ones((len(roots), len(roots))), 1.0
        for (i, j), cross in self.crosses(T).items():
            share = shares.get((i, j), 0.0)
            kept = 1 - cross.fading * (1 - cross.liquidity * np.interp(share, (0.8 * MAIN_PAIR, MAIN_PAIR), (0, 1)))
            factors[i, j] = factors[j, i] = 1 - cross.beta * kept
            scale *= cross.shortfall ** (2 * share * kept * cross.liquidity)  # what no beta can mend
        return np.asarray(scale * _semidefinite(factors, amounts) * roots * roots[:, None])

    def pure(self, i: int, T: float) -> float:
        """c, [J m^5/mol^2]. A supercritical component keeps the value that it has at 0.95 Tc."""
        if fixed := self._fixed[i]:
            return influence_at(fixed[0], T)
        T = min(T, _HOTTEST_PURE * self._eos.Tcs[i])
        liquid, unit = self.liquid(i), self._unit_tension(i, T)
        if liquid is None or not unit or not liquid.tension(T) > 0:
            raise MissingDataError(
                f"There is no surface tension of {self._compounds[i].name} at {T:g} K to calibrate its influence "
                "parameter on. Give that with Parameters().with_influence()."
            )
        return (liquid.tension(T) / unit) ** 2

    def pure_tension(self, i: int, T: float) -> float:
        """By the model; zero above its critical point."""
        return float(self._unit_tension(i, T) * self.pure(i, T) ** 0.5) if 0.9999 * self._eos.Tcs[i] > T else 0.0

    def liquid(self, i: int) -> PureLiquid | None:
        """None if no tension of it is known."""
        try:
            liquid = pure_of(self._database, self._compounds[i])
            liquid.tension(min(298.15, _HOTTEST_PURE * self._eos.Tcs[i]))
        except MissingDataError:
            return None
        return liquid

    def is_calibrated(self, i: int) -> bool:
        return self._fixed[i] is None

    def sources(self, T: float) -> Iterator[Note]:
        for i, compound in enumerate(self._compounds):
            liquid, hottest = self.liquid(i), _HOTTEST_PURE * self._eos.Tcs[i]
            if fixed := self._fixed[i]:
                yield source(f"Influence parameter of {compound.name}", *fixed[1:])
            elif liquid:
                held = f" at {hottest:.0f} K" if hottest < T else ""
                origin = f"calibrated on its surface tension{held} ({liquid.source})"
                yield source(f"Influence parameter of {compound.name}", origin, liquid.tier)
        for (i, j), cross in self.crosses(T).items():
            name = f"{self._compounds[i].name} + {self._compounds[j].name}"
            given = self._given.get((i, j))
            yield source(
                f"beta of {name}", *((cited(given.source), "fitted") if given else _CROSS_SOURCES[cross.basis])
            )

    def pair(self, i: int, j: int) -> Pair:
        return pair_in(self._database, self._compounds[i], self._compounds[j])

    def _take_given(self, name: str, places: tuple[int, ...]) -> None:
        compounds = [self._compounds[i] for i in places]
        given = self._database.given_influence(name, *compounds)
        if given and given.eos in ("", self._eos.family):
            self._given[places] = given
        elif given:
            self.warnings.append(
                warning(
                    f"Your {name} of {' + '.join(compound.name for compound in compounds)} belongs to {given.eos}, "
                    f"and is not used with {self._eos.family or 'this equation of state'}."
                )
            )

    def _given_or_published(self, i: int) -> tuple[Influence, str, str] | None:
        if given := self._given.get((i,)):
            return given, cited(given.source), "fitted"
        row, liquid = self._eos.published_influence(i), self.liquid(i)
        if row and not (liquid and liquid.is_given):
            return Influence((), "c", float(row["c"]) * 1e-19), row["source"], "published"
        return None

    def _unit_tension_at(self, i: int, T: float) -> float:
        fluid = self._pures[i].at(T)
        phases = coexistence.bubble_point(fluid, np.ones(1))
        return 0.0 if phases is None else solve(fluid, T, np.ones((1, 1)), phases).sigma

    def _crosses_at(self, T: float) -> dict[tuple[int, int], Cross]:
        return {(i, j): self._cross(i, j, T) for i, j in combinations(range(len(self._compounds)), 2)}

    def _cross(self, i: int, j: int, T: float) -> Cross:
        if beta := self._given.get((i, j)):
            return Cross(beta.value, "given")
        pair = self.pair(i, j)
        if not self._anchor:
            return Cross(0.0, "mean")
        if pair.has_gas:
            mixes = pair.solubility and pair.solubility.miscible_by
            return Cross(0.0, "mean") if mixes else _with_gas(max(pair.compounds, key=lambda c: c.Tc or np.inf))
        Tc = min(self._eos.Tcs[i], self._eos.Tcs[j])
        held = min(T, _HOTTEST_PAIR * Tc)
        if not (best := pair.tension(held)) > 0:
            return Cross(0.0, "mean", mixes=pair.solubility is not None and not pair.doubtful)
        liquidity = float(np.interp(T / Tc, (_HOTTEST_PAIR, VAPOUR_LIKE), (1.0, 0.0)))
        return self._calibrated(i, j, held, best)._replace(liquidity=liquidity)

    def _calibrated(self, i: int, j: int, T: float, best: float) -> Cross:
        """The geometric mean gives water + hexane 1 mN/m for 50: the two can trade places at no cost."""
        from scipy.optimize import brentq  # slow to import

        fluid = self._eos.subset([i, j]).at(T)
        isobar = Isobar(fluid, liquid_pressure(self.pair(i, j).compounds, np.array([T]))[0] / (R * T))
        gap = miscibility_gap(isobar, 1)
        phases = coexistence.exact(isobar, gap.phases[0]) if gap.splits[0] and gap.sound[0] else None
        if phases is None:
            return Cross(0.0, "mean")
        roots = np.sqrt([self.pure(i, T), self.pure(j, T)])

        @lru_cache
        def ratio(beta: float) -> float:
            return solve(fluid, T, np.outer(roots, roots) * (1 - beta + beta * np.eye(2)), phases).sigma / best

        low, high = _BETAS
        beta = low if ratio(low) >= 1 else high
        if ratio(low) < 1 < ratio(high):
            beta = brentq(lambda beta: ratio(beta) ** 2 - 1, low, high, xtol=1e-4)
        fading = max(1 - best * min(ratio(beta), 1.0) / _NEARLY_MIXED, 0.0)
        return Cross(beta, "calibrated", 1 / ratio(beta), fading)


def _with_gas(liquid: Substance) -> Cross:
    """The more a polar liquid coheres, the more its gas could trade places with it at no cost."""
    if liquid.is_gas or not set(liquid.smiles) & set("ONSon"):
        return Cross(0.0, "mean")
    share = np.interp(liquid.Pc or 0.0, _COHESIVE, (0.0, 1.0))
    return Cross(_WATER_AND_GAS * float(share), "assumed") if share else Cross(0.0, "mean")


def _semidefinite(factors: Floats, amounts: Floats) -> Floats:
    """Betas that were set pair by pair need not fit together. Those of the scarcer components then give way."""
    if len(factors) < 3 or np.linalg.eigvalsh(factors)[0] > -1e-12:
        return factors
    weights = np.sqrt(np.maximum(amounts, 1e-8))
    values, vectors = np.linalg.eigh(factors * weights * weights[:, None])
    roots = vectors * np.sqrt(np.maximum(values, 0.0))
    roots /= np.linalg.norm(roots, axis=1, keepdims=True)
    return np.asarray(roots @ roots.T)
