"""NRTL parameters for one pair from evidence of any kind. Serves the estimates and the rebuild alike."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.activity.pairwise import NRTLPair, binary_isotherms, temperature_terms
from thermo_ift.bulk.equilibrium.binary import stiffness
from thermo_ift.estimates.solubility.water_affinity import Affinity, limiting_terms
from thermo_ift.numerics.arrays import Floats, binary_fractions
from thermo_ift.numerics.least_squares import least_squares

# Expected sizes of tau and of its first three temperature terms; they settle what the evidence leaves open.
_SIZES = np.array([30.0, 30.0, 150.0, 600.0])
_STEP = 1e-6
_STIFFNESS_GRID = np.linspace(-4.0, 4.0, 33)
_MARGIN = 0.04  # of stiffness, so that the pair still mixes between the points of the grid


class Evidence(NamedTuple):
    """`measure` gives a row of model values for each state; `residuals` weighs them, for a batch at once."""

    T: Floats
    measure: Callable[[NRTLIsotherms], Floats]
    residuals: Callable[[Floats], Floats]


def robust(residuals: Floats) -> Floats:
    """Residuals whose squares grow only logarithmically beyond two standard deviations (Cauchy's loss)."""
    damped: Floats = np.sign(residuals) * 2 * np.sqrt(np.log1p(residuals**2 / 4))
    return damped


def limiting_ln_gammas(liquid: NRTLIsotherms) -> Floats:
    """ln gamma of component 1 in pure 2, and of 2 in pure 1."""
    tau, G = liquid.tau[:, [0, 1], [1, 0]], liquid.G[:, [0, 1], [1, 0]]
    values: Floats = tau[:, ::-1] + tau * G
    return values


def least_stiffness(liquid: NRTLIsotherms) -> Floats:
    grid = np.broadcast_to(_STIFFNESS_GRID, (len(liquid.tau), len(_STIFFNESS_GRID)))
    least: Floats = stiffness(liquid, grid).min(axis=1, keepdims=True)
    return least


def shortfall(least: Floats, margin: Floats | float = _MARGIN) -> Floats:
    """The penalty on a pair that should mix; zero once it does so with a margin."""
    return np.minimum(least - margin, 0.0) / 0.003


def mixes_at(T: Floats) -> Evidence:
    return Evidence(T, least_stiffness, lambda least: shortfall(least[..., 0]))


def near_affinity(affinity: Affinity, loss: Callable[[Floats], Floats] = np.asarray) -> Evidence:
    """Limiting activity coefficients that follow the affinity's level, slope and bend."""
    T = np.linspace(273.15, 373.15, 5)
    projection = np.linalg.pinv(limiting_terms(T))

    def residuals(values: Floats) -> Floats:
        scaled = ((projection @ values).swapaxes(1, 2) - affinity.values) / affinity.deviations
        return loss(scaled.reshape(len(values), -1))

    return Evidence(T, limiting_ln_gammas, residuals)


def near_ln_gammas(T: Floats, u: Floats, ln_gammas: Floats, weights: Floats) -> Evidence:
    """Activity coefficients (S, K, 2) like another model's, at compositions u of shape (S, K)."""
    xs = binary_fractions(u)

    def measure(liquid: NRTLIsotherms) -> Floats:
        count = len(liquid.tau)
        return liquid.ln_gammas(np.tile(xs, (count // len(T), 1, 1))).reshape(count, -1)

    target, scale = ln_gammas.reshape(len(T), -1), weights.reshape(len(T), -1)
    return Evidence(T, measure, lambda values: ((values - target) * scale).reshape(len(values), -1))


def demixing_alpha(ln_gamma: float) -> float:
    """The customary 0.2, lowered for very insoluble pairs, to which it would give a false middle liquid."""
    return round(min(0.2, 2.6 / max(ln_gamma, 1.0)), 3)


def constant_pair(ln_gammas: Floats, alpha: float, curved: tuple[float, float]) -> NRTLPair:
    """A starting point with roughly these limiting activity coefficients at every temperature."""
    tau = ln_gammas[::-1] / 2
    for _ in range(30):
        tau = np.maximum((tau + (ln_gammas - tau * np.exp(-alpha * tau))[::-1]) / 2, -1.5)
    return NRTLPair(np.column_stack([tau, np.zeros((2, 3))]), alpha, curved)


def centred_terms(T0: float) -> Floats:
    """Rows of (a, b, c, d) for four terms that go as 1, -e, e^2/2 and e^3/3 in e = T/T0 - 1."""
    ln_T0 = np.log(T0)
    return np.array([[1, 0, 0, 0], [-1, T0, 0, 0], [-1 - ln_T0, T0, 1, 0], [2 * ln_T0, -T0, -2, 1 / T0]])


def regress(start: NRTLPair, evidence: Sequence[Evidence], terms: int = 3) -> tuple[NRTLPair, float]:
    """The pair with `terms` temperature terms that agrees best with the evidence, and its misfit."""
    centred = centred_terms(sum(start.curved) / 2)
    basis, sizes = centred[:terms] * _SIZES[:terms, None], np.tile(_SIZES[:terms], 2)
    designs = [temperature_terms(item.T, *start.curved) @ basis.T for item in evidence]
    steps = _STEP / sizes
    last: dict[bytes, Floats] = {}

    def batch(x: Floats) -> Floats:
        """The residuals at x, and after a step in each parameter."""
        if x.tobytes() not in last:
            last.clear()
            blocks = [
                item.residuals(_stepped(item, design, x.reshape(2, terms), steps[:terms], start.alpha))
                for item, design in zip(evidence, designs, strict=True)
            ]
            last[x.tobytes()] = np.nan_to_num(np.hstack([*blocks, np.vstack([x, x + np.diag(steps)])]), nan=30.0)
        return last[x.tobytes()]

    x0 = (start.coefficients @ np.linalg.inv(centred))[:, :terms].ravel() / sizes
    with np.errstate(all="ignore"):
        x, cost = least_squares(
            lambda x: batch(x)[0],
            lambda x: ((batch(x)[1:] - batch(x)[0]) / steps[:, None]).T,
            x0,
            tolerance=1e-5,
            evaluations=80,
        )
    return NRTLPair(x.reshape(2, terms) @ basis, start.alpha, start.curved), cost


def _stepped(item: Evidence, design: Floats, x: Floats, steps: Floats, alpha: float) -> Floats:
    """Each state depends on its own two taus only, so that three evaluations give every derivative."""
    taus = design @ x.T + _STEP * np.eye(3, 2, -1)[:, None]
    values = item.measure(binary_isotherms(taus.reshape(-1, 2), alpha)).reshape(3, len(design), -1)
    changes = (values[1:, None] - values[0]) / _STEP * (design * steps).T[:, :, None]
    return np.concatenate([values[:1], values[0] + changes.reshape(-1, *values.shape[1:])])
