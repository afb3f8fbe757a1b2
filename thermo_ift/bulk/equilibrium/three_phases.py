"""Two liquids beside a vapour, to put right a flash that missed the second liquid."""

from collections.abc import Callable

import numpy as np

from thermo_ift.numerics.arrays import Floats, normalized


@np.errstate(all="ignore")
def three_phases(ln_phis: Callable[[Floats], Floats], zs: Floats, phases: Floats) -> tuple[Floats, Floats] | None:
    """Successive substitution from three guessed phases (3, N), any of which may vanish.

    Returns their compositions and their fractions of the feed; None if it does not converge.
    """
    fractions = np.full(3, 1 / 3)
    for _ in range(3000):
        ln_phi = ln_phis(phases)
        inverse = np.exp(ln_phi.min(axis=0) - ln_phi)
        if not np.isfinite(inverse).all():
            return None
        fractions = _fractions(zs, inverse, fractions)
        previous, phases = phases, normalized(zs * inverse / (fractions @ inverse))
        if np.abs(phases / previous - 1).max() < 1e-9:
            return phases, fractions
    return None


def _fractions(zs: Floats, inverse: Floats, start: Floats) -> Floats:
    """The minimum, over fractions >= 0, of Michelsen's convex sum(beta) - sum(z ln(beta . 1/phi))."""

    def objective(fractions: Floats) -> float:
        return float(fractions.sum() - zs @ np.log(fractions @ inverse))

    fractions = start
    for _ in range(100):
        ratios = inverse / (fractions @ inverse)
        gradient = 1 - ratios @ zs
        free = (fractions > 0) | (gradient < 0)
        if np.abs(gradient[free]).max() < 1e-12:
            break
        # Singular with fewer components than phases, were its diagonal not raised a little.
        hessian = (ratios * zs) @ ratios.T * (1 + 1e-10 * np.eye(3))
        step = np.zeros(3)
        step[free] = -np.linalg.solve(hessian[np.ix_(free, free)], gradient[free])
        if (step[fractions == 0] < 0).any():
            step = -gradient * free / np.diag(hessian)
        limits = np.where(step < 0, -fractions / step, np.inf)
        length = min(1.0, limits.min())
        while (
            not objective(trial := np.where(limits <= length, 0.0, fractions + length * step))
            <= objective(fractions) + 1e-14
        ):
            length /= 2
        fractions = trial
    return fractions
