"""Newton's method for equal chemical potentials and pressures in two phases of an equation of state.

Phases are densities of shape (2, N), the liquid first, and the unknowns are their logarithms. This is not
`roots.newton`, since at a given pressure there are more unknowns than equations for N > 2, and the shortest step is
taken; and since a step is limited by the packing of the phases, not by its own length.
"""

import numpy as np

from thermo_ift.bulk.eos.fluid import Fluid, pressure_of
from thermo_ift.numerics.arrays import Floats

_MAX_ITERATIONS = 30
_STEP_TOLERANCE = 3e-8  # A step of this size leaves an error of about its square.
_RESIDUAL_ROUNDING = 1e-14
_SINGULAR_CUTOFF = 1e-14  # Singular values of the Jacobian below this, relative to the largest, count as zero.
_TRIVIAL_DISTANCE = 1e-3  # in ln rho. Two phases that are closer are taken for the trivial solution.

_SAFE_STEP = 1e-5  # A shorter step is taken without a check.
_MAX_APPROACH = 0.4  # A phase may move this part of the way to the other phase, or to the model's highest density.
_MAX_HALVINGS = 60


def equilibrate(
    fluid: Fluid,
    phases: Floats,
    pressure: float | None = None,
    max_iterations: int = _MAX_ITERATIONS,
    fixed_ratios: Floats | None = None,
) -> Floats | None:
    """Return the two phases in equilibrium next to the estimate `phases`, or None if no distinct pair is found.

    With a `pressure` (over RT), both phases are brought to it. Without one, the liquid keeps its composition.
    With a pressure, each row of `fixed_ratios` (K, 2 N) is a combination of the ln rho that must stay as it is.
    """
    N = phases.shape[1]
    identity = np.eye(N)
    for _ in range(max_iterations):
        residual, gradient, hessian = fluid.derivatives(phases)
        mus = np.log(phases) + gradient
        pressures = pressure_of(phases, residual, gradient)
        mu_slopes = identity + hessian * phases[:, None, :]
        pressure_slopes = np.einsum("ki,kij->kj", phases, mu_slopes)  # by Gibbs-Duhem
        totals = phases.sum(axis=1)  # They make the equations in the pressure dimensionless.

        if pressure is None:  # The unknowns are the liquid's total density, and each of the vapour's.
            errors = np.empty(N + 1)
            errors[:N] = mus[0] - mus[1]
            errors[N] = (pressures[0] - pressures[1]) / totals[0]
            jacobian = np.empty((N + 1, N + 1))
            jacobian[:N, 0] = mu_slopes[0].sum(axis=1)
            jacobian[:N, 1:] = -mu_slopes[1]
            jacobian[N, 0] = pressure_slopes[0].sum()
            jacobian[N, 1:] = -pressure_slopes[1]
            jacobian[N] /= totals[0]
        else:  # The unknowns are all the densities.
            errors = np.concatenate([mus[0] - mus[1], (pressures - pressure) / totals])
            jacobian = np.zeros((N + 2, 2 * N))
            jacobian[:N, :N] = mu_slopes[0]
            jacobian[:N, N:] = -mu_slopes[1]
            jacobian[N, :N] = pressure_slopes[0] / totals[0]
            jacobian[N + 1, N:] = pressure_slopes[1] / totals[1]
            if fixed_ratios is not None:
                jacobian = np.vstack([jacobian, fixed_ratios])
                errors = np.concatenate([errors, np.zeros(len(fixed_ratios))])
        if not np.isfinite(jacobian.sum() + errors.sum()):
            return None

        solution = np.linalg.lstsq(jacobian, -errors, rcond=_SINGULAR_CUTOFF)[0]
        step = np.array([solution[:1].repeat(N), solution[1:]]) if pressure is None else solution.reshape(2, N)
        phases = _after_step(fluid, phases, step)
        if np.abs(step).max() < _STEP_TOLERANCE or np.abs(errors).max() < _RESIDUAL_ROUNDING:
            distinct = np.abs(np.log(phases[0] / phases[1])).max() > _TRIVIAL_DISTANCE
            return phases if distinct else None
    return None


def _after_step(fluid: Fluid, phases: Floats, step: Floats) -> Floats:
    """Return the phases after a step in ln rho, which is halved until neither phase's packing changes too much."""
    if np.abs(step).max() < _SAFE_STEP:
        return phases * np.exp(step)
    packings = fluid.packing(phases)
    separation = np.abs(phases[0] - phases[1]) @ fluid.packing(np.eye(phases.shape[1]))
    max_change = _MAX_APPROACH * np.minimum(1 - packings, separation)
    for _ in range(_MAX_HALVINGS):
        moved = phases * np.exp(step)
        if (np.abs(fluid.packing(moved) - packings) <= max_change).all():
            break
        step = step / 2
    return moved
