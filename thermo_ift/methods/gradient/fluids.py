"""``DGT`` between two phases of an equation of state: the tension, its error, warnings and sources."""

from collections.abc import Iterator, Sequence

import numpy as np

from thermo_ift._errors import MissingDataError, SinglePhaseError
from thermo_ift.estimates.gradient.eos import EquationOfState, SoftSAFTModel
from thermo_ift.estimates.gradient.influence import MAIN_PAIR, Cross, Influences
from thermo_ift.gradient.profile_measures import structure_of
from thermo_ift.gradient.solver import solve
from thermo_ift.methods.gradient.common import LIQUID_AND_VAPOUR, PROFILE, SIGMA, TWO_LIQUIDS, Solved
from thermo_ift.methods.gradient.fluid_phases import FluidPhases, TwoPhases
from thermo_ift.methods.interfacial.pair_notes import EXTRAPOLATION_REACH, pair_sources
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.liquid_range import LiquidRange
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.substance import Substance

_MATTERS = 0.03
_THINNEST = 1e-10  # m
# Assumed, not measured: relative errors.
_UNKNOWN_LIQUID = 0.05
_WITH_WATER = 0.25
_WEAK = {
    "aqueous": "A cubic equation of state describes mixtures with water poorly: this tension is a weak estimate.",
    "polar": "Without a kij, a cubic describes a polar mixture poorly: this tension is a weak estimate.",
}


def kind_of(compounds: Sequence[Substance]) -> str:
    """The class of a pair under a cubic, each of which has its own measured error."""
    if any(compound.smiles == "O" for compound in compounds):
        return "aqueous"
    if any(compound.is_gas for compound in compounds):
        return "gas"
    return "polar" if any(set(compound.smiles) & set("ONSon") for compound in compounds) else "nonpolar"


class FluidGradient:
    """For components that are all present. `liquids` asks for two liquids, and not for a liquid and its vapour."""

    def __init__(
        self, compounds: Sequence[Substance], parameters: Database, eos: EquationOfState, anchor: bool, liquids: bool
    ) -> None:
        self._compounds, self._tables, self._eos, self._anchor = compounds, parameters, eos, anchor
        self._influences, self._range = Influences(compounds, eos, parameters, anchor), LiquidRange(compounds)
        self.phases = FluidPhases(compounds, eos, liquids)

    def solve(self, T: float, P: float | None, zs: Floats | None, detail: int) -> Solved:
        warnings = [n.text for n in self._eos.warnings(T, [1.0] * len(self._compounds) if zs is None else zs.tolist())]
        found = self.phases.of_feed(T, P, zs)
        xs = normalized(found.rhos).tolist()
        for where, finding in self._range.freezing(T, xs if found.are_liquids else [xs[0], xs[0]]):
            if where and isinstance(finding, Status):
                raise self._range.error(finding, T, np.array(xs[: 1 + found.are_liquids]))
            warnings += [str(finding)] * where
        return self.between(T, found._replace(warnings=[*found.warnings, *warnings]), detail)

    def between(self, T: float, found: TwoPhases, detail: int) -> Solved:
        xs, crosses = normalized(found.rhos), self._influences.crosses(T)
        weights = {(i, j): (xs[0, i] * xs[1, j] - xs[0, j] * xs[1, i]) ** 2 for i, j in crosses}
        shares = {places: weight / (sum(weights.values()) + TINY) for places, weight in weights.items()}
        if found.are_liquids:
            self._require_support(T, crosses, shares)
        influence = self._influences.matrix(T, xs.max(axis=0), shares if found.are_liquids else {})
        path = solve(found.fluid, T, influence, found.rhos, fine=detail == PROFILE)
        outcome = Outcome.empty(1, len(self._compounds), Status.FOUND)
        outcome.sigma[0], outcome.phases[0] = path.sigma, xs
        outcome.warn(*found.warnings, *(n.text for n in self._influences.warnings), *self._pure_warnings(T, xs[0]))
        if found.are_liquids:
            outcome.uncertainty[0] = self._error_of_liquids(outcome, crosses, shares)
        else:
            presence = path.rhos.max(axis=0) / path.rhos.sum(axis=1).max()
            mixing = self._error_of_mixing(outcome, crosses, np.maximum(presence, xs[0]))
            if detail != SIGMA:
                outcome.uncertainty[0] = np.hypot(mixing * path.sigma, self._error_of_pures(T, xs[0], path.sigma))
        if len(xs[0]) > 1 and structure_of(path, None).thickness < _THINNEST:
            self._too_thin(outcome, found.are_liquids, detail)
        if detail != SIGMA:
            lines = [
                "Equations: density gradient theory",
                *(n.text for n in (*self._eos.sources(), *self._influences.sources(T))),
            ]
            for places, cross in crosses.items():
                if cross.basis == "calibrated":
                    pair = self._influences.pair(*places)
                    lines += pair_sources(pair, pair.best, solute=False, with_solubility=True)
            outcome.sources, outcome.tier = dict.fromkeys(lines), self._tier(crosses)
        return Solved(outcome, path, TWO_LIQUIDS if found.are_liquids else LIQUID_AND_VAPOUR, P=found.P)

    def _require_support(
        self, T: float, crosses: dict[tuple[int, int], Cross], shares: dict[tuple[int, int], float]
    ) -> None:
        for places, cross in crosses.items():
            if cross.mixes and shares[places] > MAIN_PAIR and not self._eos.is_tuned(*places):
                # With a third component the liquids may be real, as are wet ethanol and hexane.
                raise (SinglePhaseError if len(crosses) == 1 else MissingDataError)(
                    f"This equation of state parts {self._influences.pair(*places).name} at {T:g} K. By their known "
                    "solubility the two alone mix, so that no tension supports this one. Use the default method, "
                    "pass an eos with a fitted kij, or anchor=False for the cubic's own value."
                )

    @staticmethod
    def _too_thin(outcome: Outcome, are_liquids: bool, detail: int) -> None:
        """Between two liquids the tension is calibrated, or else warned of already; only the profile suffers."""
        if not are_liquids:
            outcome.uncertainty = np.hypot(outcome.uncertainty, outcome.sigma)
        if not are_liquids or detail == PROFILE:
            doubtful = "its profile means little" if are_liquids else "its tension is too low"
            outcome.warn(
                f"This interface comes out thinner than a molecule, and {doubtful}. It needs a fitted kij, or a "
                "larger beta from Parameters().with_influence()."
            )

    def _tier(self, crosses: dict[tuple[int, int], Cross]) -> str:
        tiers = [
            "estimated" for places, c in crosses.items() if c.basis == "assumed" or not self._eos.is_tuned(*places)
        ]
        for i in range(len(self._compounds)):
            liquid = self._influences.liquid(i) if self._influences.is_calibrated(i) else None
            tiers.append(liquid.tier if liquid else "published" if self._eos.published_influence(i) else "fitted")
        return Outcome.weakest(tiers)

    def _pure_warnings(self, T: float, xs: Floats) -> Iterator[str]:
        for i, compound in enumerate(self._compounds):
            liquid = self._influences.liquid(i) if self._influences.is_calibrated(i) and xs[i] > _MATTERS else None
            if liquid and liquid.tier == "estimated":
                yield f"The surface tension of pure {compound.name} is a weak estimate ({liquid.source})."
            elif liquid:
                low, high = liquid.T_range
                if not low - EXTRAPOLATION_REACH < min(T, 0.95 * self._eos.Tcs[i]) < high + EXTRAPOLATION_REACH:
                    yield (
                        f"The surface tension of pure {compound.name} is extrapolated: it is known from "
                        f"{low:.0f} to {high:.0f} K."
                    )

    def _error_of_pures(self, T: float, xs: Floats, sigma: float) -> float:
        """The known tensions' own errors, and how far the model misses them."""
        errors, tensions = np.zeros_like(xs), np.zeros_like(xs)
        for i in range(len(xs)):
            liquid, tensions[i] = self._influences.liquid(i), self._influences.pure_tension(i, T)
            errors[i] = _UNKNOWN_LIQUID * tensions[i]
            if liquid and tensions[i]:
                errors[i] = np.hypot(liquid.deviation(liquid.tension(T)), tensions[i] - liquid.tension(T))
        return float(xs @ errors) * min(1.0, sigma / (float(xs @ tensions) + TINY))

    def _error_of_mixing(self, outcome: Outcome, crosses: dict[tuple[int, int], Cross], presence: Floats) -> float:
        """Relative. A pair counts by how much of each there is, in the liquid or at its peak in the interface."""
        error = 0.0
        for (i, j), cross in crosses.items():
            weight, kind = min(1.0, 4 * min(presence[i], presence[j])), kind_of([self._compounds[k] for k in (i, j)])
            if isinstance(self._eos, SoftSAFTModel):
                published = self._eos.published_influence(i) and self._eos.published_influence(j)
                kind = "soft_saft" if published else "polar"
            elif cross.basis == "assumed":
                error = max(error, weight * _WITH_WATER)
                if weight > _MATTERS:
                    outcome.warn(self._assumed(i, j))
                continue
            elif kind in _WEAK and weight > _MATTERS and (kind == "aqueous" or not self._eos.is_tuned(i, j)):
                outcome.warn(_WEAK[kind])
            error = max(
                error, weight * (_WITH_WATER if kind == "aqueous" else self._tables.constant(f"gradient_error_{kind}"))
            )
        return error

    def _error_of_liquids(
        self, outcome: Outcome, crosses: dict[tuple[int, int], Cross], shares: dict[tuple[int, int], float]
    ) -> float:
        sigma, scatter, relative, unsupported = outcome.sigma[0], 0.0, 0.0, 0.0
        for places, cross in crosses.items():
            pair, share = self._influences.pair(*places), shares[places]
            if cross.basis == "calibrated":
                scatter += share * pair.scatter(pair.best)
            elif cross.basis == "mean":
                unsupported += share
            else:
                relative += share * _WITH_WATER
                if cross.basis == "assumed" and share > _MATTERS:
                    outcome.warn(self._assumed(*places))
        if unsupported > 0.5:
            outcome.warn(
                "No known tension supports this one: with the geometric mean, that of two liquids can be wrong many "
                "times over. Give beta with Parameters().with_influence()."
            )
        mixture = self._tables.constant("scatter_mixture") ** 2 * 1e-3 * (len(self._compounds) > 2)
        return float(np.sqrt(sigma * (scatter**2 + mixture) + (sigma * (relative + unsupported)) ** 2))

    def _assumed(self, i: int, j: int) -> str:
        name = self._influences.pair(i, j).name
        return f"The beta of {name} is assumed, and the tension was not compared with measurements."
