"""Gibbs adsorption, from the slopes of a mixing rule's tension and of the activities."""

import numpy as np

from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.methods.surface.dissolved_gas import Rule
from thermo_ift.models import oliveira_2012 as oliveira
from thermo_ift.numerics.arrays import Floats, normalized

_STEP = 1e-4  # of the central differences, in the logarithm of an amount
_LEAST_REFERENCE = 1e-9  # Below this mole fraction of the reference, rounding swamps the slopes.


def relative_adsorption(rule: Rule, model: LiquidModel, T: Floats, xs: Floats, pure_tensions: Floats) -> Floats:
    """The adsorption relative to the component of highest tension, or NaN where there is next to none of that."""
    references = pure_tensions.argmax(axis=1)
    is_defined = xs[np.arange(len(xs)), references] > _LEAST_REFERENCE
    adsorption = np.zeros_like(xs)
    adsorption[~is_defined] = np.nan
    N = xs.shape[1]
    if N == 1:
        return adsorption
    for reference in np.unique(references[is_defined]):
        rows = np.flatnonzero(is_defined & (references == reference))
        others = np.delete(np.arange(N), reference)
        tension_slopes = np.column_stack([_tension_slope(rule, T[rows], xs[rows], i) for i in others.tolist()])
        activity_slopes = _activity_slopes(model, T[rows], xs[rows])[:, others][:, :, others]
        adsorption[np.ix_(rows, others)] = oliveira.relative_adsorption(T[rows], tension_slopes, activity_slopes)
    return adsorption


def _tension_slope(rule: Rule, T: Floats, xs: Floats, component: int) -> Floats:
    """The derivative of the tension by the logarithm of one component's amount."""
    step = _STEP * np.eye(xs.shape[1])[component]
    with_more, _ = rule(T, normalized(xs * np.exp(step)))
    with_less, _ = rule(T, normalized(xs * np.exp(-step)))
    return (with_more - with_less) / (2 * _STEP)


def _activity_slopes(model: LiquidModel, T: Floats, xs: Floats) -> Floats:
    """The derivatives of the logarithms of the activities by those of the amounts, of shape (S, N, N)."""
    _, of_ln_gammas = model.at(T).with_slopes(xs[:, None])
    return np.asarray(np.eye(xs.shape[1]) + xs[:, :, None] * (of_ln_gammas[:, 0] - 1))
