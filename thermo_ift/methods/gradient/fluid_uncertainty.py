"""The standard error of a tension by gradient theory on an equation of state, and the warnings that go with it."""

from collections.abc import Sequence

import numpy as np

from thermo_ift._notes import Note, extrapolated, warning
from thermo_ift.estimates.gradient.eos import EquationOfState, SoftSAFTModel
from thermo_ift.estimates.gradient.influence import Cross, GasBeta, Influences
from thermo_ift.gradient.profile_measures import structure_of
from thermo_ift.gradient.solver import Path
from thermo_ift.methods.common_notes import is_beyond, pure_tension_warning
from thermo_ift.numerics.arrays import TINY, Floats
from thermo_ift.numerics.constants import MILLINEWTON
from thermo_ift.pipeline.states import Detail
from thermo_ift.pipeline.system import System
from thermo_ift.substances.substance import Substance

Shares = dict[tuple[int, int], float]  # each pair's share of an interface between two liquids

WEAK_PAIR = "weak pair"  # the topic of the warnings on the pairs of a surface
_NOTICEABLE = 0.03  # The weight of a liquid or a pair, from which its weaknesses are worth a warning.
_FULLY_PRESENT = 0.25  # A pair's error counts in full once the scarcer of the two reaches this fraction.
_MOSTLY_UNSUPPORTED = 0.5  # With more of the interface on the geometric mean, the tension has no support.
_HOTTEST_CALIBRATION = 0.95  # of the critical temperature. A pure tension is not read above this.
_THINNEST = 1e-10  # m. No real interface is thinner than a molecule.
# Relative errors, assumed and not measured
_ERROR_OF_UNKNOWN_LIQUID = 0.05
_ERROR_WITH_WATER = 0.25  # also that of any beta which is neither calibrated nor fitted

_AQUEOUS = "A cubic equation of state describes mixtures with water poorly: this tension is a weak estimate."
_POLAR = "Without a kij, a cubic describes a polar mixture poorly: this tension is a weak estimate."
_UNSUPPORTED = (
    "No known tension supports this one: with the geometric mean, that of two liquids can be wrong many times over. "
    "Give beta with Parameters().with_influence()."
)


def kind_of(substances: Sequence[Substance]) -> str:
    """The class of a pair under a cubic, each of which has its own measured error."""
    if any(substance.is_water for substance in substances):
        return "aqueous"
    if any(substance.is_gas for substance in substances):
        return "gas"
    return "polar" if any(substance.is_polar for substance in substances) else "nonpolar"


class FluidUncertainty:
    """The errors of one system. `xs` (2, N) are the two phases' mole fractions."""

    def __init__(self, system: System, eos: EquationOfState, influences: Influences) -> None:
        self._substances = system.substances
        self._database = system.database
        self._eos = eos
        self._influences = influences

    def at_surface(self, T: float, xs: Floats, path: Path, detail: Detail) -> tuple[float, list[Note]]:
        """The error of mixing, and that of the pure tensions. The latter is costly, and only a result needs it."""
        notes = self._warnings_on_pure_liquids(T, xs[0])
        at_peak = path.rhos.max(axis=0) / path.rhos.sum(axis=1).max()
        presence = np.maximum(at_peak, xs[0])
        of_mixing = 0.0
        for (i, j), cross in self._influences.crosses(T).items():
            if cross.tabulated and cross.basis == "fitted":
                # A thin gas is scarce in the interface too, yet the measured error holds for it.
                weight = min(1.0, xs[:, [i, j]].max(axis=0).min() / _FULLY_PRESENT)
                of_mixing = max(of_mixing, weight * cross.tabulated.error / (path.sigma + TINY))
                notes += self._warnings_on_fitted_beta(i, j, cross.tabulated, T, weight)
                continue
            weight = min(1.0, min(presence[i], presence[j]) / _FULLY_PRESENT)
            error, weakness = self._error_of_pair(i, j, cross)
            of_mixing = max(of_mixing, weight * error)
            if weakness and weight > _NOTICEABLE:
                notes.append(warning(weakness, topic=WEAK_PAIR))

        uncertainty = np.nan
        if detail is not Detail.TENSION:
            uncertainty = np.hypot(of_mixing * path.sigma, self._error_of_pure_liquids(T, xs[0], path.sigma))
        if self._is_too_thin(path):
            uncertainty = np.hypot(uncertainty, path.sigma)
            notes.append(_too_thin("its tension is too low"))
        return uncertainty, notes

    def between_liquids(
        self, T: float, xs: Floats, path: Path, shares: Shares, detail: Detail
    ) -> tuple[float, list[Note]]:
        """Each pair counts by its share: with its scatter if it is calibrated, and with all of it if it has no beta."""
        notes = self._warnings_on_pure_liquids(T, xs[0])
        scatter = 0.0
        relative = 0.0
        of_gases = 0.0
        unsupported = 0.0
        for places, cross in self._influences.crosses(T).items():
            pair = self._influences.pair(*places)
            if cross.basis == "calibrated":
                scatter += shares[places] * pair.scatter(pair.best)
            elif cross.tabulated and cross.basis == "fitted":
                of_gases += shares[places] * cross.tabulated.error
                notes += self._warnings_on_fitted_beta(*places, cross.tabulated, T, shares[places])
            elif cross.basis == "mean":
                unsupported += shares[places]
            else:
                relative += shares[places] * _ERROR_WITH_WATER
            if cross.basis == "assumed" and shares[places] > _NOTICEABLE:
                notes.append(warning(self._assumed_beta(*places)))
        if unsupported > _MOSTLY_UNSUPPORTED:
            notes.append(warning(_UNSUPPORTED))
        # The tension is calibrated, or else warned of already, so that only the profile suffers from being thin.
        if detail is Detail.PROFILE and self._is_too_thin(path):
            notes.append(_too_thin("its profile means little"))

        of_mixing = self._database.constant("scatter_mixture") ** 2 * MILLINEWTON if len(self._substances) > 2 else 0.0
        variance = path.sigma * (scatter**2 + of_mixing) + (path.sigma * (relative + unsupported)) ** 2
        return float(np.sqrt(variance + of_gases**2)), notes

    def _error_of_pair(self, i: int, j: int, cross: Cross) -> tuple[float, str | None]:
        """The relative error that a pair brings to a surface, and its weakness if that needs a warning."""
        eos = self._eos
        if isinstance(eos, SoftSAFTModel):
            is_published = eos.published_influence(i) and eos.published_influence(j)
            return self._database.constant("gradient_error_soft_saft" if is_published else "gradient_error_polar"), None
        if cross.basis == "assumed":
            return _ERROR_WITH_WATER, self._assumed_beta(i, j)
        kind = kind_of([self._substances[i], self._substances[j]])
        if kind == "aqueous":
            return _ERROR_WITH_WATER, _AQUEOUS
        lacks_kij = kind == "polar" and not eos.is_tuned(i, j)
        return self._database.constant(f"gradient_error_{kind}"), _POLAR if lacks_kij else None

    def _error_of_pure_liquids(self, T: float, xs: Floats, sigma: float) -> float:
        """The known tensions' own errors, and how far the model misses them."""
        tensions = np.array([self._influences.pure_tension(i, T) for i in range(len(xs))])
        errors = _ERROR_OF_UNKNOWN_LIQUID * tensions
        for i, tension in enumerate(tensions):
            liquid = self._influences.liquid(i)
            if liquid and tension:
                known = liquid.tension(T)
                errors[i] = np.hypot(liquid.deviation(known), tension - known)
        return float(xs @ errors) * min(1.0, sigma / (float(xs @ tensions) + TINY))

    def _warnings_on_pure_liquids(self, T: float, xs: Floats) -> list[Note]:
        """For the pure tensions on which an influence parameter is calibrated."""
        notes = []
        for i, x in enumerate(xs.tolist()):
            if x > _NOTICEABLE and self._influences.is_calibrated(i) and (liquid := self._influences.liquid(i)):
                notes.append(pure_tension_warning(liquid, min(T, _HOTTEST_CALIBRATION * self._eos.Tcs[i]), True))
        return notes

    def _warnings_on_fitted_beta(self, i: int, j: int, fit: GasBeta, T: float, weight: float) -> list[Note]:
        """For a gas against water, far outside the temperatures of its measurements."""
        if weight > _NOTICEABLE and is_beyond(T, fit.T_range):
            return [extrapolated(f"The beta of {self._influences.pair(i, j).name}", fit.T_range, True)]
        return []

    def _is_too_thin(self, path: Path) -> bool:
        return len(self._substances) > 1 and structure_of(path, None).thickness < _THINNEST

    def _assumed_beta(self, i: int, j: int) -> str:
        name = self._influences.pair(i, j).name
        return f"The beta of {name} is assumed, and the tension was not compared with measurements."


def _too_thin(consequence: str) -> Note:
    return warning(
        f"This interface comes out thinner than a molecule, and {consequence}. It needs a fitted kij, or a larger beta "
        "from Parameters().with_influence()."
    )
