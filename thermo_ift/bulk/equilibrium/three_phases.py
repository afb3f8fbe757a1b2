"""Two liquids beside a vapour, at one state. It corrects a flash that missed the second liquid."""

from collections.abc import Callable

import numpy as np

from thermo_ift.numerics.arrays import Floats, normalized

_MAX_SUBSTITUTIONS = 3000
_COMPOSITION_TOLERANCE = 1e-9  # relative, on each mole fraction

# The minimisation for the phases' fractions of the feed.
_MAX_ITERATIONS = 100
_GRADIENT_TOLERANCE = 1e-12
_OBJECTIVE_ROUNDING = 1e-14
_REGULARISATION = 1e-10  # relative, on the diagonal. With fewer components than phases, the Hessian is singular.


@np.errstate(all="ignore")
def three_phases(ln_phis: Callable[[Floats], Floats], zs: Floats, phases: Floats) -> tuple[Floats, Floats] | None:
    """Return three phases' mole fractions (3, N) and their fractions of the feed, or None if they do not converge.

    The method is successive substitution from the guessed `phases`, any of which may vanish. `ln_phis` gives the ln
    fugacity coefficients (3, N) of three phases.
    """
    fractions = np.full(3, 1 / 3)
    for _ in range(_MAX_SUBSTITUTIONS):
        ln_phi = ln_phis(phases)
        inverse_phis = np.exp(ln_phi.min(axis=0) - ln_phi)  # Only the ratios between the phases matter.
        if not np.isfinite(inverse_phis).all():
            return None
        fractions = _phase_fractions(zs, inverse_phis, fractions)
        previous = phases
        phases = normalized(zs * inverse_phis / (fractions @ inverse_phis))
        if np.abs(phases / previous - 1).max() < _COMPOSITION_TOLERANCE:
            return phases, fractions
    return None


def _phase_fractions(zs: Floats, inverse_phis: Floats, start: Floats) -> Floats:
    """Return the fractions beta >= 0 that minimise Michelsen's convex function, sum(beta) - sum(z ln(beta . 1/phi))."""

    def objective(fractions: Floats) -> float:
        return float(fractions.sum() - zs @ np.log(fractions @ inverse_phis))

    fractions = start
    for _ in range(_MAX_ITERATIONS):
        ratios = inverse_phis / (fractions @ inverse_phis)
        gradient = 1 - ratios @ zs
        is_free = (fractions > 0) | (gradient < 0)  # A phase is present, or would lower the objective by appearing.
        if np.abs(gradient[is_free]).max() < _GRADIENT_TOLERANCE:
            break

        hessian = (ratios * zs) @ ratios.T * (1 + _REGULARISATION * np.eye(3))
        step = np.zeros(3)
        step[is_free] = -np.linalg.solve(hessian[np.ix_(is_free, is_free)], gradient[is_free])
        if (step[fractions == 0] < 0).any():  # Newton's step would make an absent phase negative.
            step = -gradient * is_free / np.diag(hessian)

        # The step stops where a phase vanishes, and is halved until it goes downhill.
        vanishes_at = np.where(step < 0, -fractions / step, np.inf)
        length = min(1.0, vanishes_at.min())
        ceiling = objective(fractions) + _OBJECTIVE_ROUNDING
        while True:
            trial = np.where(vanishes_at <= length, 0.0, fractions + length * step)
            if objective(trial) <= ceiling:
                break
            length /= 2
        fractions = trial
    return fractions
