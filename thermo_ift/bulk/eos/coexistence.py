"""Two phases of an equation of state in equilibrium, to rounding: a bubble point, or a flash made exact.

Phases are densities of shape (2, N), the liquid first.
"""

import numpy as np

from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.bulk.eos.fluid import Fluid, Isobar, pressure_of
from thermo_ift.bulk.equilibrium.split import third_liquid
from thermo_ift.numerics.arrays import Floats, binary_fractions, normalized

_GRID = np.linspace(0.0, 1.0, 42)[1:-1]
_RATIOS = np.linspace(-16.0, 16.0, 801)  # ln(x1 / x2)
_SLACK = 1e-5  # for a third phase that a flash has put in equilibrium with the two
_THINNEST = -230.0  # ln rho


@np.errstate(all="ignore")
def bubble_point(fluid: Fluid, xs: Floats) -> Floats | None:
    """The liquid of this composition with its first bubble; None if it has none, as beyond a critical point."""
    if len(xs) == 1 and isinstance(fluid, Cubic) and (phases := fluid.saturated()) is not None:
        return phases
    guess = _guess(fluid, xs)
    phases = None if guess is None else _newton(fluid, guess, None, 30)
    return phases if _is_bubble(fluid, phases) else _from_pure_liquid(fluid, xs)


@np.errstate(all="ignore")
def exact(isobar: Isobar, xs: Floats) -> Floats | None:
    """The true equilibrium next to the compositions (2, N) that a flash gave."""
    return _newton(isobar.fluid, isobar.densities(np.maximum(xs, 1e-90)), isobar.pressure, 30)


@np.errstate(all="ignore")
def unstable_feeds(isobar: Isobar) -> Floats:
    """A feed inside each of a binary's two-phase regions: where ln(f1 / f2) falls as x1 rises."""
    u = _RATIOS
    ln_phis = isobar.ln_gammas(binary_fractions(u)[None])[0]
    falling = np.diff(u + ln_phis[:, 0] - ln_phis[:, 1]) < 0
    first, last = np.flatnonzero(np.diff(falling, prepend=False, append=False)).reshape(-1, 2).T
    return binary_fractions((u[first] + u[last]) / 2)


def pressure(fluid: Fluid, phases: Floats) -> float:
    """Over RT. It is the vapour's, since a liquid's may be lost in rounding."""
    residual, gradient, _ = fluid.derivatives(phases[1:])
    return float(pressure_of(phases[1:], residual, gradient)[0])


@np.errstate(all="ignore")
def is_stable(fluid: Fluid, phases: Floats) -> bool:
    """Whether no third phase lies below the tangent plane of these two. A binary has room to try them all."""
    if phases.shape[1] == 1:
        return True
    isobar, xs = Isobar(fluid, pressure(fluid, phases)), normalized(phases)
    if phases.shape[1] > 2:
        return bool(third_liquid(isobar, xs[None], _SLACK)[0][0])
    trials = np.vstack([xs[0], binary_fractions(_RATIOS[::4])])
    ln_fugacities = np.log(trials) + isobar.ln_gammas(trials[None])[0]
    return bool(((ln_fugacities - ln_fugacities[0]) * trials).sum(axis=1).min() > -_SLACK)


def _guess(fluid: Fluid, xs: Floats) -> Floats | None:
    """From the loop in the pressure at constant composition, on a grid that closes in on a narrow one."""
    totals = _GRID / fluid.packing(xs[None])
    for _ in range(8):
        rhos = totals[:, None] * xs
        residual, gradient, hessian = fluid.derivatives(rhos)
        stiffness = 1 + totals * (hessian @ xs @ xs)
        inside = np.flatnonzero(stiffness < 0)
        if len(inside) > 5:
            break
        spacing, softest = totals[1] - totals[0], totals[np.nan_to_num(stiffness, nan=np.inf).argmin()]
        totals = np.maximum(softest + 15 * spacing * (_GRID - 0.5), 1e-3 * spacing)
    else:
        return None
    pressures, dense = pressure_of(rhos, residual, gradient), slice(inside[-1], None)
    lowest, highest = pressures[inside[-1]], pressures[inside[0]]
    target = (lowest + highest) / 2 if lowest > 0 else 0.0
    liquid = np.interp(target, pressures[dense], totals[dense])
    mus = [np.interp(target, pressures[dense], mu[dense]) for mu in (np.log(rhos) + gradient).T]
    vapour = np.exp(np.maximum(mus, _THINNEST))
    if lowest > 0:
        thin = slice(inside[0] + 1)
        total = np.interp(target, pressures[thin], totals[thin])
        vapour = total * normalized(vapour * np.exp([-np.interp(total, totals, mu) for mu in gradient.T]))
    vapour *= min(1.0, fluid.packing(rhos[inside[len(inside) // 2], None])[0] / fluid.packing(vapour[None])[0])
    return np.array([liquid * xs, vapour])


def _is_bubble(fluid: Fluid, phases: Floats | None) -> bool:
    """Two phases that each resist compression, of which the first is the more closely packed."""
    if phases is None:
        return False
    liquid, vapour = fluid.packing(phases)
    stiffness = phases.sum(axis=1) + np.einsum("ki,kij,kj->k", phases, fluid.derivatives(phases)[2], phases)
    return bool(liquid > 1.0005 * vapour and stiffness.min() > 0)


def _newton(fluid: Fluid, phases: Floats, fixed: float | None, iterations: int) -> Floats | None:
    """Equal potentials and pressures, in ln rho: at the `fixed` pressure, or else at the liquid's composition."""
    N, identity = phases.shape[1], np.eye(phases.shape[1])
    for _ in range(iterations):
        residual, gradient, hessian = fluid.derivatives(phases)
        mus, pressures = np.log(phases) + gradient, pressure_of(phases, residual, gradient)
        slopes = identity + hessian * phases[:, None, :]
        pushes, totals = np.einsum("ki,kij->kj", phases, slopes), phases.sum(axis=1)
        if fixed is None:
            jacobian, errors = np.empty((N + 1, N + 1)), np.empty(N + 1)
            jacobian[:N, 0], jacobian[:N, 1:], errors[:N] = slopes[0].sum(axis=1), -slopes[1], mus[0] - mus[1]
            jacobian[N, 0], jacobian[N, 1:], errors[N] = pushes[0].sum(), -pushes[1], pressures[0] - pressures[1]
            jacobian[N] /= totals[0]
            errors[N] /= totals[0]
        else:
            jacobian = np.zeros((N + 2, 2 * N))
            jacobian[:N, :N], jacobian[:N, N:] = slopes[0], -slopes[1]
            jacobian[N, :N], jacobian[N + 1, N:] = pushes / totals[:, None]
            errors = np.concatenate([mus[0] - mus[1], (pressures - fixed) / totals])
        if not np.isfinite(jacobian.sum() + errors.sum()):
            return None
        solution = np.linalg.lstsq(jacobian, -errors, rcond=1e-14)[0]
        step = np.array([solution[:1].repeat(N), solution[1:]]) if fixed is None else solution.reshape(2, N)
        phases = _stepped(fluid, phases, step)
        if np.abs(step).max() < 3e-8 or np.abs(errors).max() < 1e-14:
            return phases if np.abs(np.log(phases[0] / phases[1])).max() > 1e-3 else None
    return None


def _stepped(fluid: Fluid, phases: Floats, step: Floats) -> Floats:
    """Shortened until neither phase has moved far towards the other, or towards the model's end."""
    if np.abs(step).max() < 1e-5:
        return phases * np.exp(step)
    packings = fluid.packing(phases)
    room = 0.4 * np.minimum(1 - packings, np.abs(phases[0] - phases[1]) @ fluid.packing(np.eye(phases.shape[1])))
    for _ in range(60):
        moved = phases * np.exp(step)
        if (np.abs(fluid.packing(moved) - packings) <= room).all():
            break
        step = step / 2
    return moved


def _from_pure_liquid(fluid: Fluid, xs: Floats) -> Floats | None:
    """Follow the bubble curve from the least volatile component's own, which reaches right to a critical point."""
    N = len(xs)
    ends = [normalized(pure + 1e-6 * xs) for pure in np.eye(N)] if N > 1 else []
    guesses = [guess for end in ends if (guess := _guess(fluid, end)) is not None]
    phases = _newton(fluid, min(guesses, key=lambda guess: guess[1].sum()), None, 30) if guesses else None
    if phases is None or not _is_bubble(fluid, phases):
        return None
    start, done, stride, trend = normalized(phases[0]), 0.0, 1e-3, np.zeros(1)
    while stride > 1e-5:
        share = min(done + stride, 1.0)
        here, there = (start + (xs - start) * t for t in (done, share))
        guess = phases * there / here * np.exp(trend * (share - done))
        guess[0] = guess[0].sum() * there
        found = _newton(fluid, guess, None, 12)
        closing = found is None or np.ptp(fluid.packing(found)) < 0.3 * np.ptp(fluid.packing(phases))
        if found is None or closing or not _is_bubble(fluid, found):
            stride /= 3
            continue
        if share == 1.0:
            return found
        trend = np.log(found / phases * here / there) / (share - done)
        phases, done, stride = found, share, min(2 * stride, 0.1)
    return None
