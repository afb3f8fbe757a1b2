"""The saturated liquid and vapour of a pure cubic, on floats, which is many times faster than the general bubble point.

In the packing y = b / v, the pressure times b / RT is y / (1 - y) - alpha y^2 / ((1 + d1 y)(1 + d2 y)), where
alpha = a / (b RT).
"""

from math import exp, log, log1p, sqrt

_NEAR_CRITICAL = 1e-4  # in 1 - alpha_c / alpha
_THINNEST = -200.0  # ln y


def saturated_packings(alpha: float, d1: float, d2: float) -> tuple[float, float] | None:
    """None where the general method must decide: close to the critical point or above it, or with hardly a vapour."""
    start = _start(alpha, d1, d2)
    if start is None:
        return None
    liquid, vapour = start
    for _ in range(20):
        if not 0 < 1.001 * vapour < liquid < 1:
            return None
        mu, pressure, stiffness = _state(liquid, alpha, d1, d2)
        mu_vapour, pressure_vapour, stiffness_vapour = _state(vapour, alpha, d1, d2)
        if not min(stiffness, stiffness_vapour) > 0:
            return None
        # Newton's step in ln y, towards equal potentials and pressures.
        d_mu, d_pressure, gap = mu - mu_vapour, pressure - pressure_vapour, liquid - vapour
        step = (vapour * d_mu - d_pressure) / (gap * stiffness)
        step_vapour = (liquid * d_mu - d_pressure) / (gap * stiffness_vapour)
        size = max(abs(step), abs(step_vapour))
        if not size < 2:
            return None
        liquid, vapour = liquid * exp(step), vapour * exp(step_vapour)
        if size < 1e-9:
            return liquid, vapour
    return None


def _state(y: float, alpha: float, d1: float, d2: float) -> tuple[float, float, float]:
    """The chemical potential, the pressure and its slope with y."""
    crowded, denominator = y / (1 - y), (1 + d1 * y) * (1 + d2 * y)
    attraction = (log1p(d1 * y) - log1p(d2 * y)) / (d1 - d2) + y / denominator
    stiffness = 1 / (1 - y) ** 2 - alpha * y * (2 + (d1 + d2) * y) / denominator**2
    return log(crowded) + crowded - alpha * attraction, crowded - alpha * y * y / denominator, stiffness


def _start(alpha: float, d1: float, d2: float) -> tuple[float, float] | None:
    critical = 1 / (1 + ((1 + d1) * (1 + d2)) ** (1 / 3) * ((1 + d1) ** (1 / 3) + (1 + d2) ** (1 / 3)))
    repulsion = _state(critical, 0.0, d1, d2)[2]
    critical_alpha = repulsion / (repulsion - _state(critical, 1.0, d1, d2)[2])
    if not alpha * (1 - _NEAR_CRITICAL) > critical_alpha:
        return None
    distance = 1 - critical_alpha / alpha
    if distance < 0.2:  # roughly the mean-field parabola
        width = 2.2 * sqrt(distance)
        return critical * (1 + width), critical * exp(-width - 4 * distance)
    half, square = (alpha - d1 - d2) / 2, alpha + d1 * d2
    liquid = (half + sqrt(half * half - square)) / square  # at zero pressure, beside an ideal gas
    ln_vapour = _state(liquid, alpha, d1, d2)[0] if liquid < 1 else _THINNEST
    return (liquid, exp(ln_vapour)) if ln_vapour > _THINNEST else None
