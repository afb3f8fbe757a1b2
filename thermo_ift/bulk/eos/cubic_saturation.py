"""The saturated liquid and vapour of a pure cubic. It works on floats, many times faster than the general bubble point.

In terms of the packing y = b / V and of alpha = a / (b RT)::

    P b / RT = y / (1 - y) - alpha y^2 / ((1 + d1 y)(1 + d2 y))

The distance from the critical point is measured as 1 - alpha_c / alpha.
"""

from math import exp, log, log1p, sqrt

# Beyond any of these limits, the general method decides.
_LEAST_DISTANCE = 1e-4
_LEAST_LN_VAPOUR = -200.0  # ln y
_LEAST_DENSITY_RATIO = 1.001  # of the liquid to the vapour
_MAX_STEP = 2.0  # in ln y
_MAX_ITERATIONS = 20

_TOLERANCE = 1e-9  # in ln y
_CRITICAL_REGION = 0.2  # Within this distance, the starting estimate is built around the critical point.


def saturated_packings(alpha: float, d1: float, d2: float) -> tuple[float, float] | None:
    """Return the packings of the liquid and of the vapour, or None if the general method must decide.

    That is so close to the critical point, above it, and where there is hardly any vapour.
    """
    start = _starting_estimate(alpha, d1, d2)
    if start is None:
        return None
    liquid, vapour = start
    for _ in range(_MAX_ITERATIONS):
        if not 0 < _LEAST_DENSITY_RATIO * vapour < liquid < 1:
            return None
        liquid_mu, liquid_pressure, liquid_slope = _state(liquid, alpha, d1, d2)
        vapour_mu, vapour_pressure, vapour_slope = _state(vapour, alpha, d1, d2)
        if not min(liquid_slope, vapour_slope) > 0:
            return None

        # Newton's step in ln y towards equal potentials and pressures, in closed form.
        mu_difference = liquid_mu - vapour_mu
        pressure_difference = liquid_pressure - vapour_pressure
        width = liquid - vapour
        liquid_step = (vapour * mu_difference - pressure_difference) / (width * liquid_slope)
        vapour_step = (liquid * mu_difference - pressure_difference) / (width * vapour_slope)
        length = max(abs(liquid_step), abs(vapour_step))
        if not length < _MAX_STEP:
            return None
        liquid *= exp(liquid_step)
        vapour *= exp(vapour_step)
        if length < _TOLERANCE:
            return liquid, vapour
    return None


def _state(y: float, alpha: float, d1: float, d2: float) -> tuple[float, float, float]:
    """Return mu / RT, which is ln y for an ideal gas; P b / RT; and the slope of the latter with y."""
    repulsion = y / (1 - y)
    denominator = (1 + d1 * y) * (1 + d2 * y)
    attraction = (log1p(d1 * y) - log1p(d2 * y)) / (d1 - d2) + y / denominator
    mu = log(repulsion) + repulsion - alpha * attraction
    pressure = repulsion - alpha * y * y / denominator
    slope = 1 / (1 - y) ** 2 - alpha * y * (2 + (d1 + d2) * y) / denominator**2
    return mu, pressure, slope


def _critical_point(d1: float, d2: float) -> tuple[float, float]:
    """Return the packing and alpha at the critical point."""
    y = 1 / (1 + ((1 + d1) * (1 + d2)) ** (1 / 3) * ((1 + d1) ** (1 / 3) + (1 + d2) ** (1 / 3)))
    # The slope of the pressure is linear in alpha, and vanishes at the critical point.
    _, _, slope_at_zero = _state(y, 0.0, d1, d2)
    _, _, slope_at_one = _state(y, 1.0, d1, d2)
    return y, slope_at_zero / (slope_at_zero - slope_at_one)


def _starting_estimate(alpha: float, d1: float, d2: float) -> tuple[float, float] | None:
    """Return rough packings of the liquid and of the vapour, or None if the general method must decide."""
    critical_y, critical_alpha = _critical_point(d1, d2)
    if not alpha * (1 - _LEAST_DISTANCE) > critical_alpha:
        return None
    distance = 1 - critical_alpha / alpha
    if distance < _CRITICAL_REGION:  # The curve is roughly the mean-field parabola.
        half_width = 2.2 * sqrt(distance)
        return critical_y * (1 + half_width), critical_y * exp(-half_width - 4 * distance)

    # Further away, the liquid is the root of a quadratic at zero pressure, and the vapour is an ideal gas.
    half_linear = (alpha - d1 - d2) / 2
    quadratic = alpha + d1 * d2
    liquid = (half_linear + sqrt(half_linear * half_linear - quadratic)) / quadratic
    if not liquid < 1:
        return None
    ln_vapour, _, _ = _state(liquid, alpha, d1, d2)
    return (liquid, exp(ln_vapour)) if ln_vapour > _LEAST_LN_VAPOUR else None
