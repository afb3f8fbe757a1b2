"""The regression of one pair's NRTL parameters on evidence of any kind. It serves the estimates and the fits alike.

In the shapes of arrays, S counts temperatures and K counts compositions.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.activity.pairwise import NRTLPair, binary_isotherms, temperature_terms
from thermo_ift.bulk.equilibrium.binary import stiffness
from thermo_ift.estimates.solubility.water_affinity import Affinity, limiting_terms
from thermo_ift.numerics.arrays import Floats, binary_fractions
from thermo_ift.numerics.least_squares import least_squares

# The expected sizes of tau and of its three temperature terms. They regularise what the evidence leaves open.
_PRIOR_SIZES = np.array([30.0, 30.0, 150.0, 600.0])
_TAU_STEP = 1e-6  # of the finite differences
_FAILED_RESIDUAL = 30.0  # It replaces a residual that is NaN, so that the solver turns back.
_COST_TOLERANCE = 1e-5  # The regression has converged once a step gains less than this share of the cost.
_MAX_EVALUATIONS = 80

# A pair mixes in all proportions if its stiffness, d ln(a1 / a2) / d ln(x1 / x2), is positive everywhere.
_STIFFNESS_GRID = np.linspace(-4.0, 4.0, 33)  # ln(x1 / x2)
_STIFFNESS_MARGIN = 0.04  # With this margin the pair still mixes between the points of the grid.
_STIFFNESS_TOLERANCE = 0.003  # A shortfall of this size counts as one standard deviation; assumed.

_AFFINITY_T = np.linspace(273.15, 373.15, 5)  # K. A pair is compared with an affinity at these temperatures.

_DEMIXING_ALPHA = 0.2  # the customary non-randomness of a pair that splits
_MAX_ALPHA_LN_GAMMA = 2.6  # This limit on alpha times ln gamma keeps out a false middle liquid.

_START_ITERATIONS = 30
_MIN_START_TAU = -1.5  # A starting value of tau is clamped from below at this; assumed.


class Evidence(NamedTuple):
    """One kind of evidence on a pair.

    Attributes
    ----------
    T : array
        The S temperatures at which the model is evaluated, [K]
    measure : callable
        It returns a row of the model's values for each state of a liquid. The states are `T`, repeated several times.
    residuals : callable
        It takes B sets of those values, of shape (B, S, values). It returns a row of residuals for each set, in
        standard deviations.
    """

    T: Floats
    measure: Callable[[NRTLIsotherms], Floats]
    residuals: Callable[[Floats], Floats]


def robust(residuals: Floats) -> Floats:
    """Return residuals whose squares are Cauchy's loss, 4 ln(1 + r^2 / 4).

    It grows only logarithmically beyond two standard deviations, so that an outlier has little weight.
    """
    damped: Floats = np.sign(residuals) * 2 * np.sqrt(np.log1p(residuals**2 / 4))
    return damped


def limiting_ln_gammas(liquid: NRTLIsotherms) -> Floats:
    """Return ln gamma of component 1 in pure 2, and of 2 in pure 1, of shape (S, 2).

    For component 1, ln gamma = tau_21 + tau_12 G_12.
    """
    tau = liquid.tau[:, [0, 1], [1, 0]]
    G = liquid.G[:, [0, 1], [1, 0]]
    ln_gammas: Floats = tau[:, ::-1] + tau * G
    return ln_gammas


def least_stiffness(liquid: NRTLIsotherms) -> Floats:
    """Return the lowest stiffness over all compositions, of shape (S, 1). It is negative where the pair splits."""
    grid = np.broadcast_to(_STIFFNESS_GRID, (len(liquid.tau), len(_STIFFNESS_GRID)))
    least: Floats = stiffness(liquid, grid).min(axis=1, keepdims=True)
    return least


def shortfall(least: Floats, margin: Floats | float = _STIFFNESS_MARGIN) -> Floats:
    """Return the residual of a pair that should mix, from its least stiffness. It is zero above the margin."""
    return np.minimum(least - margin, 0.0) / _STIFFNESS_TOLERANCE


def mixes_at(T: Floats) -> Evidence:
    """Return the evidence that a pair mixes in all proportions at these temperatures."""
    return Evidence(T, least_stiffness, lambda least: shortfall(least[..., 0]))


def near_affinity(affinity: Affinity, loss: Callable[[Floats], Floats] = np.asarray) -> Evidence:
    """Return the evidence that the limiting activity coefficients have this affinity's level, slope and bend."""
    projection = np.linalg.pinv(limiting_terms(_AFFINITY_T))

    def residuals(ln_gammas: Floats) -> Floats:
        coefficients = (projection @ ln_gammas).swapaxes(1, 2)
        scaled = (coefficients - affinity.values) / affinity.deviations
        return loss(scaled.reshape(len(ln_gammas), -1))

    return Evidence(_AFFINITY_T, limiting_ln_gammas, residuals)


def near_ln_gammas(T: Floats, u: Floats, ln_gammas: Floats, weights: Floats) -> Evidence:
    """Return the evidence that the activity coefficients are like another model's.

    The compositions u = ln(x1 / x2) have the shape (S, K). `ln_gammas` and `weights` have the shape (S, K, 2).
    """
    xs = binary_fractions(u)
    targets = ln_gammas.reshape(len(T), -1)
    row_weights = weights.reshape(len(T), -1)

    def measure(liquid: NRTLIsotherms) -> Floats:
        states = len(liquid.tau)
        repeated_xs = np.tile(xs, (states // len(T), 1, 1))
        return liquid.ln_gammas(repeated_xs).reshape(states, -1)

    def residuals(values: Floats) -> Floats:
        return ((values - targets) * row_weights).reshape(len(values), -1)

    return Evidence(T, measure, residuals)


def demixing_alpha(ln_gamma: float) -> float:
    """Return NRTL's alpha for a pair that splits, from the larger of its limiting ln gamma.

    It is the customary 0.2, lowered for very insoluble pairs, to which 0.2 would give a false middle liquid.
    """
    return round(min(_DEMIXING_ALPHA, _MAX_ALPHA_LN_GAMMA / max(ln_gamma, 1.0)), 3)


def constant_pair(ln_gammas: Floats, alpha: float, curved: tuple[float, float]) -> NRTLPair:
    """Return a start for the regression, with roughly these limiting ln gamma at every temperature.

    It solves tau_21 = ln gamma_1 - tau_12 G_12, and the same for tau_12, by damped successive substitution.
    """
    tau = ln_gammas[::-1] / 2
    for _ in range(_START_ITERATIONS):
        substituted = (ln_gammas - tau * np.exp(-alpha * tau))[::-1]
        tau = np.maximum((tau + substituted) / 2, _MIN_START_TAU)
    return NRTLPair(np.column_stack([tau, np.zeros((2, 3))]), alpha, curved)


def centred_terms(T0: float) -> Floats:
    """Return four functions of T that go as 1, -e, e^2/2 and e^3/3 in e = T / T0 - 1.

    Each is a row (a, b, c, d) of a + b / T + c ln T + d T. Unlike those four terms, they are far from collinear.
    """
    ln_T0 = np.log(T0)
    return np.array(
        [
            [1, 0, 0, 0],
            [-1, T0, 0, 0],
            [-1 - ln_T0, T0, 1, 0],
            [2 * ln_T0, -T0, -2, 1 / T0],
        ]
    )


def regress(start: NRTLPair, evidence: Sequence[Evidence], terms: int = 3) -> tuple[NRTLPair, float]:
    """Return the pair that agrees best with the evidence, and half the sum of its squared residuals.

    Each tau has `terms` temperature terms, the constant included. Alpha stays that of `start`.
    """
    problem = _Regression(start, evidence, terms)
    with np.errstate(all="ignore"):
        x, cost = least_squares(
            problem.residuals,
            problem.jacobian,
            problem.unknowns_of(start),
            tolerance=_COST_TOLERANCE,
            evaluations=_MAX_EVALUATIONS,
        )
    return problem.pair_at(x), cost


class _Regression:
    """The least-squares problem of `regress`.

    The unknowns x are the coefficients of the centred terms of tau_12 and then of tau_21, each divided by its expected
    size. They are residuals themselves, which regularises the fit.
    """

    def __init__(self, start: NRTLPair, evidence: Sequence[Evidence], terms: int) -> None:
        self._start = start
        self._evidence = evidence
        self._terms = terms
        self._centred = centred_terms(sum(start.curved) / 2)
        self._basis = self._centred[:terms] * _PRIOR_SIZES[:terms, None]
        self._sizes = np.tile(_PRIOR_SIZES[:terms], 2)
        self._steps = _TAU_STEP / self._sizes
        # For each item of evidence, the derivatives of a tau by its unknowns, of shape (S, terms).
        self._designs = [temperature_terms(item.T, *start.curved) @ self._basis.T for item in evidence]
        # The solver asks for the residuals and then for the Jacobian at the same x, and one evaluation gives both.
        self._last_x = b""
        self._last_residuals: Floats = np.empty(0)

    def unknowns_of(self, pair: NRTLPair) -> Floats:
        centred_coefficients = pair.coefficients @ np.linalg.inv(self._centred)
        return np.asarray(centred_coefficients[:, : self._terms].ravel() / self._sizes)

    def pair_at(self, x: Floats) -> NRTLPair:
        return NRTLPair(x.reshape(2, self._terms) @ self._basis, self._start.alpha, self._start.curved)

    def residuals(self, x: Floats) -> Floats:
        return np.asarray(self._stepped_residuals(x)[0])

    def jacobian(self, x: Floats) -> Floats:
        rows = self._stepped_residuals(x)
        return np.asarray(((rows[1:] - rows[0]) / self._steps[:, None]).T)

    def _stepped_residuals(self, x: Floats) -> Floats:
        """Return a row of residuals at x, and one after a step in each unknown."""
        if x.tobytes() != self._last_x:
            blocks = [
                item.residuals(self._stepped_values(item, design, x))
                for item, design in zip(self._evidence, self._designs, strict=True)
            ]
            regularisation = np.vstack([x, x + np.diag(self._steps)])
            self._last_residuals = np.nan_to_num(np.hstack([*blocks, regularisation]), nan=_FAILED_RESIDUAL)
            self._last_x = x.tobytes()
        return self._last_residuals

    def _stepped_values(self, item: Evidence, design: Floats, x: Floats) -> Floats:
        """Return the model's values at x, and after a step in each unknown, of shape (1 + unknowns, S, values).

        Each state depends on its own two taus only. So three evaluations give every derivative, by the chain rule:
        one at x, one with tau_12 stepped and one with tau_21 stepped.
        """
        tau_steps = _TAU_STEP * np.eye(3, 2, -1)
        taus = design @ x.reshape(2, self._terms).T + tau_steps[:, None]
        liquid = binary_isotherms(taus.reshape(-1, 2), self._start.alpha)
        values = item.measure(liquid).reshape(3, len(design), -1)

        derivatives_by_tau = (values[1:, None] - values[0]) / _TAU_STEP
        tau_changes = (design * self._steps[: self._terms]).T[:, :, None]
        changes = (derivatives_by_tau * tau_changes).reshape(-1, *values.shape[1:])
        return np.concatenate([values[:1], values[0] + changes])
