"""The variance of a surface tension by a mixing rule. Whatever makes it large for an unusual reason is warned of."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from thermo_ift._notes import Note, warning
from thermo_ift.estimates.surface.butler_layer import kind_of
from thermo_ift.estimates.surface.pair import SurfacePair, mixedness
from thermo_ift.methods.common_notes import is_beyond, pure_tension_warning
from thermo_ift.methods.surface.mixture import PairPlaces, SurfaceMixture
from thermo_ift.numerics.arrays import TINY, Bools, Floats, Value

PAIR_REACH = 50.0  # K beyond a pair's data. It is wide, since the pure tensions carry most of the effect of T.
_NOTICEABLE = 0.05  # The weight of a liquid or a pair, from which its weaknesses are worth a warning.
_WIDE_STRETCH = 0.45  # An unmeasured stretch of mole fraction that is wider than this is worth a warning.
_COMPOSITION_REACH = 0.1  # Data hold this far into an unmeasured stretch ...
_DILUTE_DIVISOR = 5  # ... but dilute data no further than their own span divided by this.
_LEAST_SCALE = 0.01  # N/m. Relative errors are taken of no less than this, since they grow as a tension vanishes.
_FULLY_TERNARY = 0.2  # With this much of further components beside the two main ones, the ternary error is in full.
_GAS_IN_WATER = 5e-4  # Water holds this mole fraction of a gas only under pressure.
_NEAR_CRITICAL_FACTOR = 3  # Towards a mixture's critical point, the few measured systems are missed by half.


class Surface(NamedTuple):
    """What a mixing rule found for S states of N components."""

    T: Floats
    sigma: Floats
    bulk: Floats  # (S, N), mole fractions
    layer: Floats  # (S, N), mole fractions in the surface; those of the bulk if the rule gives none
    pure_tensions: Floats  # (S, N)


def is_sparsely_measured(pair: SurfacePair) -> bool:
    """Whether a wide stretch of the pair's compositions has no data."""
    return pair.unmeasured[1] - pair.unmeasured[0] > _WIDE_STRETCH


def variance_of_pure_liquids(mixture: SurfaceMixture, surface: Surface) -> tuple[Floats, list[Note]]:
    """Each pure tension's own error counts by its liquid's share of the surface."""
    variance = np.zeros_like(surface.T)
    notes = []
    for i, liquid in enumerate(mixture.liquids):
        tension = surface.pure_tensions[:, i]
        variance += (surface.layer[:, i] * liquid.deviation(tension)) ** 2
        if liquid.tier == "estimated" or is_beyond(surface.T, liquid.T_range).any():
            matters = (np.maximum(surface.bulk[:, i], surface.layer[:, i]) > _NOTICEABLE) & (tension > 0)
            notes.append(pure_tension_warning(liquid, surface.T, matters))
    return variance, notes


def variance_of_pairs(
    mixture: SurfaceMixture, pairs: Mapping[PairPlaces, SurfacePair], surface: Surface
) -> tuple[Floats, list[Note]]:
    """Each pair's relative error counts by how mixed the two are, and a further one by the distance from a binary."""
    bulk, layer = surface.bulk, surface.layer
    scale = np.maximum(surface.sigma, np.minimum(_LEAST_SCALE, surface.pure_tensions.max(axis=1)))
    variance = np.zeros_like(surface.T)
    notes = []
    for (i, j), pair in pairs.items():
        weight = mixedness(bulk[:, i], bulk[:, j], layer[:, i], layer[:, j])
        error_of = _error_of_estimated_pair if pair.tier == "estimated" else _error_of_tabulated_pair
        error, warnings = error_of(mixture, (i, j), pair, surface, weight**2 > _NOTICEABLE)
        variance += (error * weight * scale) ** 2
        notes += warnings
    if len(mixture.liquids) > 2:
        of_others = 1 - np.sort(bulk + layer, axis=1)[:, -2:].sum(axis=1) / 2
        weight = np.minimum(of_others / _FULLY_TERNARY, 1)
        variance += (mixture.database.constant("surface_ternary_error") * weight * scale) ** 2
    return variance, notes


def _error_of_estimated_pair(
    mixture: SurfaceMixture, places: PairPlaces, pair: SurfacePair, surface: Surface, matters: Bools
) -> tuple[Value, list[Note]]:
    name = mixture.pair_name(places)
    substances = [mixture.substances[i] for i in places]
    notes = []
    if pair.caveat:
        notes.append(warning(pair.caveat.format(name), matters))
    if not any(substance.is_gas for substance in substances):
        return pair.error, notes

    if any(substance.is_water for substance in substances):
        text = f"For {name} under pressure the value is too high: the gas adsorbs more than estimated."
        notes.append(warning(text, surface.bulk[:, places].min(axis=1) > _GAS_IN_WATER))
    is_halved = matters & (surface.sigma < surface.pure_tensions.max(axis=1) / 2)
    notes.append(warning(f"So much gas is dissolved in {name} that the value is a weak estimate.", is_halved))
    return pair.error * np.where(is_halved, _NEAR_CRITICAL_FACTOR, 1), notes


def _error_of_tabulated_pair(
    mixture: SurfaceMixture, places: PairPlaces, pair: SurfacePair, surface: Surface, matters: Bools
) -> tuple[Value, list[Note]]:
    """Outside its data, a pair is no better known than by an estimate."""
    outside_range = is_beyond(surface.T, pair.T_range, PAIR_REACH)
    unmeasured = _is_unmeasured(pair, surface.bulk[:, places[0]], surface.bulk[:, places[1]])
    without_data = outside_range | unmeasured
    if not without_data.any():
        return pair.error, []

    name = mixture.pair_name(places)
    kind = kind_of([mixture.substances[i] for i in places])
    low, high = pair.T_range
    extrapolated = f"The parameters of {name} are extrapolated: they hold from {low:.0f} to {high:.0f} K."
    first, last = pair.unmeasured
    doubt = ", and may not be one liquid there" if kind == "ionic" else ""
    not_measured = f"{name} was not measured at mole fractions of {first:.3g} to {last:.3g} of the first{doubt}."
    notes = [warning(extrapolated, outside_range & matters), warning(not_measured, unmeasured & matters)]
    as_estimate = max(pair.error, mixture.database.constant(f"butler_error_{kind}"))
    return np.where(without_data, as_estimate, pair.error), notes


def _is_unmeasured(pair: SurfacePair, x_first: Floats, x_second: Floats) -> Bools:
    """Whether each composition lies well inside a wide stretch without data."""
    if not is_sparsely_measured(pair):
        return np.zeros(len(x_first), bool)
    start, end = pair.unmeasured
    start += min(_COMPOSITION_REACH, start / _DILUTE_DIVISOR) or _COMPOSITION_REACH
    end -= min(_COMPOSITION_REACH, (1 - end) / _DILUTE_DIVISOR)
    x1 = x_first / (x_first + x_second + TINY)
    return (start < x1) & (x1 < end)
