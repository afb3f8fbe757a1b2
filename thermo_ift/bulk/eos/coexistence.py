"""Two phases of an equation of state in equilibrium, to rounding: a bubble point, or a flash result made exact.

Phases are densities of shape (2, N), the liquid first. Pressures are divided by RT.
"""

import numpy as np

from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.bulk.eos.fluid import Fluid, Isobar, pressure_of
from thermo_ift.bulk.eos.phase_equations import equilibrate
from thermo_ift.bulk.equilibrium.split import third_liquid
from thermo_ift.numerics.arrays import Floats, binary_fractions, normalized

_LEAST_FRACTION = 1e-90  # Stands for a mole fraction of zero, since the unknowns are logarithms.
_LEAST_LN_DENSITY = -230.0  # Keeps the estimated vapour of an involatile liquid from underflowing.
_LEAST_PACKING_RATIO = 1.0005  # A liquid must be this much more closely packed than its bubble.

_BINARY_SCAN = np.linspace(-16.0, 16.0, 801)  # ln(x1 / x2)
_BINARY_TRIALS = _BINARY_SCAN[::4]
_THIRD_PHASE_SLACK = 1e-5  # Allows for a third phase that a flash has put in equilibrium with the two.

# The search for the van der Waals loop of an isotherm.
_PACKING_GRID = np.linspace(0.0, 1.0, 42)[1:-1]
_RESOLVED_POINTS = 5  # The loop is resolved once more of the grid's points than this are unstable.
_MAX_ZOOMS = 8
_ZOOM_WIDTH = 15  # The next grid spans this many intervals of the last.
_LEAST_GRID_DENSITY = 1e-3  # in intervals of the last grid. It keeps the densities positive.

# The continuation along the bubble curve. A stride is a fraction of the way from a pure liquid to the one wanted.
_IMPURITY = 1e-6  # The "pure" liquid holds this much of the one wanted, so that no density is zero.
_FIRST_STRIDE = 1e-3
_LEAST_STRIDE = 1e-5
_MAX_STRIDE = 0.1
_MAX_CORRECTOR_ITERATIONS = 12
_MAX_NARROWING = 0.3  # A stride that leaves less of the difference in packing may be heading for the trivial solution.


@np.errstate(all="ignore")
def bubble_point(fluid: Fluid, xs: Floats) -> Floats | None:
    """Return the liquid of this composition and its first bubble, or None if it has none, as past a critical point."""
    if len(xs) == 1 and isinstance(fluid, Cubic):
        saturated = fluid.saturated()
        if saturated is not None:
            return saturated
    estimate = _estimate_bubble_point(fluid, xs)
    if estimate is not None:
        phases = equilibrate(fluid, estimate)
        if phases is not None and _is_bubble_point(fluid, phases):
            return phases
    return _follow_bubble_curve(fluid, xs)


@np.errstate(all="ignore")
def exact(isobar: Isobar, xs: Floats) -> Floats | None:
    """Return the exact equilibrium next to the mole fractions (2, N) that a flash gave, or None if there is none."""
    return equilibrate(isobar.fluid, isobar.densities(np.maximum(xs, _LEAST_FRACTION)), isobar.pressure)


@np.errstate(all="ignore")
def unstable_feeds(isobar: Isobar) -> Floats:
    """Return one feed inside each two-phase region of a binary, which is where ln(f1 / f2) falls as x1 rises."""
    u = _BINARY_SCAN
    (ln_phis,) = isobar.ln_gammas(binary_fractions(u)[None])
    falling = np.diff(u + ln_phis[:, 0] - ln_phis[:, 1]) < 0
    edges = np.flatnonzero(np.diff(falling, prepend=False, append=False))
    starts, ends = edges.reshape(-1, 2).T
    return binary_fractions((u[starts] + u[ends]) / 2)


def pressure(fluid: Fluid, phases: Floats) -> float:
    """Return P / RT of two phases. It is that of the vapour, since a liquid's may be lost in rounding."""
    vapour = phases[1:]
    residual, gradient, _ = fluid.derivatives(vapour)
    return float(pressure_of(vapour, residual, gradient)[0])


@np.errstate(all="ignore")
def is_stable(fluid: Fluid, phases: Floats) -> bool:
    """Return whether no third phase lies below the tangent plane of these two."""
    N = phases.shape[1]
    if N == 1:
        return True
    isobar = Isobar(fluid, pressure(fluid, phases))
    xs = normalized(phases)
    if N > 2:
        stable, _ = third_liquid(isobar, xs[None], _THIRD_PHASE_SLACK)
        return bool(stable[0])

    # For a binary, it is cheap to try every composition.
    trials = np.vstack([xs[0], binary_fractions(_BINARY_TRIALS)])
    ln_fugacities = np.log(trials) + isobar.ln_gammas(trials[None])[0]
    distances = ((ln_fugacities - ln_fugacities[0]) * trials).sum(axis=1)
    return bool(distances.min() > -_THIRD_PHASE_SLACK)


def _estimate_bubble_point(fluid: Fluid, xs: Floats) -> Floats | None:
    """Return rough phases from the van der Waals loop at the liquid's composition, or None if there is no loop."""
    totals = _PACKING_GRID / fluid.packing(xs[None])
    for _ in range(_MAX_ZOOMS):
        rhos = totals[:, None] * xs
        residual, gradient, hessian = fluid.derivatives(rhos)
        pressure_slopes = 1 + totals * (hessian @ xs @ xs)
        unstable = np.flatnonzero(pressure_slopes < 0)
        if len(unstable) > _RESOLVED_POINTS:
            break
        spacing = totals[1] - totals[0]
        softest = totals[np.nan_to_num(pressure_slopes, nan=np.inf).argmin()]
        totals = np.maximum(softest + _ZOOM_WIDTH * spacing * (_PACKING_GRID - 0.5), _LEAST_GRID_DENSITY * spacing)
    else:
        return None

    # If the loop dips below zero, the liquid is taken at zero pressure. Otherwise it is taken half way up the loop.
    pressures = pressure_of(rhos, residual, gradient)
    loop_maximum = pressures[unstable[0]]
    loop_minimum = pressures[unstable[-1]]
    target = (loop_minimum + loop_maximum) / 2 if loop_minimum > 0 else 0.0
    liquid_branch = slice(unstable[-1], None)
    liquid_total = np.interp(target, pressures[liquid_branch], totals[liquid_branch])
    mus = [np.interp(target, pressures[liquid_branch], mu[liquid_branch]) for mu in (np.log(rhos) + gradient).T]

    vapour = np.exp(np.maximum(mus, _LEAST_LN_DENSITY))  # An ideal gas with the liquid's potentials.
    if loop_minimum > 0:  # The vapour is dense, and takes its non-ideality from the loop's other branch.
        vapour_branch = slice(unstable[0] + 1)
        vapour_total = np.interp(target, pressures[vapour_branch], totals[vapour_branch])
        residual_mus = np.array([np.interp(vapour_total, totals, mu) for mu in gradient.T])
        vapour = vapour_total * normalized(vapour * np.exp(-residual_mus))
    loop_middle = rhos[unstable[len(unstable) // 2]]  # The vapour may be no more closely packed than this.
    vapour *= min(1.0, fluid.packing(loop_middle[None])[0] / fluid.packing(vapour[None])[0])
    return np.array([liquid_total * xs, vapour])


def _is_bubble_point(fluid: Fluid, phases: Floats) -> bool:
    """Return whether both phases are mechanically stable, and the first is the more closely packed."""
    liquid_packing, vapour_packing = fluid.packing(phases)
    _, _, hessian = fluid.derivatives(phases)
    bulk_moduli = phases.sum(axis=1) + np.einsum("ki,kij,kj->k", phases, hessian, phases)
    return bool(liquid_packing > _LEAST_PACKING_RATIO * vapour_packing and bulk_moduli.min() > 0)


def _least_volatile_bubble_point(fluid: Fluid, xs: Floats) -> Floats | None:
    """Return the bubble point of the least volatile component, with a trace of the liquid `xs` in it."""
    candidates = [_estimate_bubble_point(fluid, normalized(pure + _IMPURITY * xs)) for pure in np.eye(len(xs))]
    estimates = [candidate for candidate in candidates if candidate is not None]
    if not estimates:
        return None
    phases = equilibrate(fluid, min(estimates, key=lambda estimate: estimate[1].sum()))
    return phases if phases is not None and _is_bubble_point(fluid, phases) else None


def _follow_bubble_curve(fluid: Fluid, xs: Floats) -> Floats | None:
    """Return a mixture's bubble point by continuation from a pure liquid, which works right up to a critical point."""
    if len(xs) == 1:
        return None
    phases = _least_volatile_bubble_point(fluid, xs)
    if phases is None:
        return None

    start = normalized(phases[0])
    progress = 0.0
    stride = _FIRST_STRIDE
    trend = np.zeros_like(phases)  # The slope of ln(rho / x) with the progress, where x is of the liquid.
    while stride > _LEAST_STRIDE:
        next_progress = min(progress + stride, 1.0)
        current_xs = start + (xs - start) * progress
        next_xs = start + (xs - start) * next_progress
        predicted = phases * next_xs / current_xs * np.exp(trend * (next_progress - progress))
        predicted[0] = predicted[0].sum() * next_xs
        found = equilibrate(fluid, predicted, max_iterations=_MAX_CORRECTOR_ITERATIONS)
        if found is None or _has_collapsed(fluid, phases, found) or not _is_bubble_point(fluid, found):
            stride /= 3
            continue
        if next_progress == 1.0:
            return found
        trend = np.log(found / phases * current_xs / next_xs) / (next_progress - progress)
        phases = found
        progress = next_progress
        stride = min(2 * stride, _MAX_STRIDE)
    return None


def _has_collapsed(fluid: Fluid, before: Floats, after: Floats) -> bool:
    """Return whether the two phases have come much closer to each other in one stride."""
    return bool(np.ptp(fluid.packing(after)) < _MAX_NARROWING * np.ptp(fluid.packing(before)))
