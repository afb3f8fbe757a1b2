"""``WANG_ANDERKO`` at a surface: eqs 1-5 of Wang, Anderko & Young 2011, on tabulated or estimated pairs."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from thermo_ift.estimates.pure.tension import pure_tensions
from thermo_ift.estimates.surface.pair import SurfacePair, butler_tension
from thermo_ift.methods.common_notes import EXTRAPOLATION_REACH
from thermo_ift.methods.names import WANG_ANDERKO
from thermo_ift.methods.surface.dissolved_gas import with_dissolved_gas
from thermo_ift.methods.surface.mixing_rule import PairwiseRule
from thermo_ift.methods.surface.mixture import PairPlaces, SurfaceMixture
from thermo_ift.methods.surface.uncertainty import PAIR_REACH, is_sparsely_measured
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.numerics.arrays import TINY, Floats, Value, normalized
from thermo_ift.pipeline.protocols import QuickSigma

_STRONG_TAU = 150.0  # This is beyond the tau of any solute that mixes with its solvent.
_NEARLY_BINARY = 0.9  # From this share of both bulk and surface on, a pair's own curve is blended in ...
_BLENDING_SPAN = 0.1  # ... over this span, which ends at the binary.

Taus = list[list[Value]]
Ks = list[tuple[int, int, Value]]


class WangAnderkoYoung(PairwiseRule):
    name = WANG_ANDERKO
    equations = "Wang, Anderko & Young 2011, eqs 1-5"

    def mixed(self, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
        return mixed_tension(self.mixture, T, xs)

    def pairs(self) -> dict[PairPlaces, SurfacePair]:
        return self.mixture.pairs()

    def quick_sigma(self) -> QuickSigma | None:
        """For a mixture whose pure liquids and pairs are all measured, well within the range of their data."""
        mixture = self.mixture
        pairs = mixture.tabulated
        if len(pairs) < len(mixture.pair_places) or any(liquid.tier == "estimated" for liquid in mixture.liquids):
            return None
        reaches = [(liquid.T_range, EXTRAPOLATION_REACH) for liquid in mixture.liquids]
        reaches += [(pair.T_range, PAIR_REACH) for pair in pairs.values()]
        coldest = max(low - reach for (low, _), reach in reaches)
        hottest = min(high + reach for (_, high), reach in reaches)
        hottest = min(hottest, *(substance.Tc or math.inf for substance in mixture.substances))
        splitting_ranges = self.stability.ranges
        unmeasured = [(i, j, *pair.unmeasured) for (i, j), pair in pairs.items() if is_sparsely_measured(pair)]

        curves = [liquid.curve for liquid in mixture.liquids]
        taus, ks = _parameters(mixture, 0.0)  # Tabulated parameters do not depend on T.
        ks = [(i, j, k) for i, j, k in ks if k]

        def quick_sigma(T: float, xs: Sequence[float]) -> float | None:
            if not coldest < T < hottest:
                return None
            if splitting_ranges and any(low < T < high for low, high in splitting_ranges):
                return None
            if unmeasured and any(low < xs[i] / (xs[i] + xs[j]) < high for i, j, low, high in unmeasured):
                return None
            sigma: float = wang.tension(wang.surface_fractions(xs, taus), [curve(T) for curve in curves], ks)
            return sigma if sigma >= 0 else None

        return quick_sigma


def mixed_tension(mixture: SurfaceMixture, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
    """The tension of one liquid, and the mole fractions in its surface."""
    rule = partial(_without_gas, mixture)
    return with_dissolved_gas(rule, mixture.substances, mixture.database.constant("surface_gas"), T, xs)


def _parameters(mixture: SurfaceMixture, T: Value) -> tuple[Taus, Ks]:
    """The matrix of tau, and each pair's indices with its k."""
    taus: Taus = [[1.0] * len(mixture.liquids) for _ in mixture.liquids]
    ks = []
    for (i, j), pair in mixture.pairs().items():
        taus[i][j], taus[j][i], k = pair.at(T)
        ks.append((i, j, k))
    return taus, ks


def _without_gas(mixture: SurfaceMixture, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
    """The paper's equations. An estimated pair enters with the parameters that follow Butler's curve.

    Where such a pair is nearly the whole mixture, what those parameters miss of the curve is added back, so that the
    mixture goes smoothly into its binary.
    """
    tensions = pure_tensions(mixture.liquids, T)
    taus, ks = _parameters(mixture, T)
    surface = wang.surface_fractions(list(xs.T), _lowered_by_cosolvents(mixture, taus, T, xs))
    sigma = wang.tension(surface, list(tensions.T), ks)
    for i, j, k in ks:
        if (i, j) in mixture.tabulated:
            continue
        share = np.minimum(surface[i] + surface[j], xs[:, i] + xs[:, j])
        nearness = np.clip((share - _NEARLY_BINARY) / _BLENDING_SPAN, 0.0, 1.0)
        rows = np.flatnonzero(nearness)
        if not len(rows):
            continue
        x1 = xs[:, i] / (xs[:, i] + xs[:, j] + TINY)
        by_parameters = wang.binary_tension(x1, [tensions[:, i], tensions[:, j]], (taus[i][j], taus[j][i]), k)
        liquids = mixture.liquids[i], mixture.liquids[j]
        binary = np.column_stack([x1, 1 - x1])[rows]
        by_butler, _ = butler_tension(mixture.database, liquids, mixture.model.subset((i, j)), T[rows], binary)
        sigma[rows] += nearness[rows] * (by_butler - by_parameters[rows])
    return np.maximum(sigma, 0.0), np.column_stack(surface)


def _lowered_by_cosolvents(mixture: SurfaceMixture, taus: Taus, T: Floats, xs: Floats) -> Taus:
    """An oil's huge tau in water is its activity coefficient there, and so falls as a cosolvent lowers that."""
    strong = [
        (solvent, solute)
        for places in mixture.pair_places
        for solvent, solute in (places, places[::-1])
        if places not in mixture.tabulated and np.max(taus[solvent][solute]) > _STRONG_TAU
    ]
    if not strong or len(taus) == 2:
        return taus
    liquid = mixture.model.at(T)
    in_mixture = liquid.ln_gammas(xs[:, None])[:, 0]
    lowered = [list(row) for row in taus]
    for solvent, solute in strong:
        binary = normalized(xs * np.isin(np.arange(len(taus)), (solvent, solute)))
        in_binary = liquid.ln_gammas(binary[:, None])[:, 0]
        gamma_ratio = np.exp(in_mixture[:, solute] - in_binary[:, solute])
        tau = taus[solvent][solute]
        lowered[solvent][solute] = np.minimum(np.maximum(tau * gamma_ratio, _STRONG_TAU), tau)
    return lowered
