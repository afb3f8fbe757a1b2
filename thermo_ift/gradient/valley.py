"""The valley of the grand potential: its lowest point at each level S = guide . rho.

S rises steadily from one phase to the other even where no single density does. For an influence matrix of
rank one, with its root as the guide, the valley is the exact minimum of the functional.
"""

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.gradient.potential import MIN_DENSITY, GrandPotential
from thermo_ift.numerics.arrays import Floats, Ints, normalized

# Starting points.
_ENRICHMENTS = np.exp([0.4, 0.9, 1.6, 2.5, 4.0, 7.0, 14.0])  # trial factors on one component's density
_IMPURITY = 0.005  # of a nearly pure start. It is small, since a few moles in a hundred may be much of the volume.

# Newton's method, in ln rho.
_MAX_ITERATIONS = 100
_MAX_STEP = 3.0
_STEP_TOLERANCE = 1e-3  # The next step would be under 1e-6.
_BACKTRACKING = 0.3  # A step that raises the potential is shortened by this factor.
_MIN_CURVATURE = 1e-10  # keeps the Jacobian regular
_TRACE_FRACTION = 1e-3  # A density under this fraction of the node's highest one is a trace.

# Jumps between branches of the valley.
_JUMP_THRESHOLD = 0.12  # the change of a density from one node to the next, over its highest value on the path
_MIN_JUMP_SCALE = 0.01  # A scarce component's change is measured against this fraction of the highest density.
_MIN_IMPROVEMENT = 1e-9  # Another branch is taken if it is lower by this fraction of the barrier.


class Valley:
    """Finds points of the valley. A point is named by its fraction of the change in S from one phase to the other."""

    def __init__(self, potential: GrandPotential, guide: Floats) -> None:
        self._potential = potential
        self._incompressible = potential.energy.incompressible
        N = len(guide)
        self._degrees_of_freedom = N - 1
        if self._incompressible:  # the fractions sum to one, so that a constant may be added to the guide
            guide = (guide - guide.min()) / np.ptp(guide)
            self._degrees_of_freedom -= 1
        self._guide = guide

        # Each row enriches or depletes one component. With one degree of freedom, enriching one depletes the other.
        factors = _ENRICHMENTS
        if self._degrees_of_freedom > 1:
            factors = np.concatenate([_ENRICHMENTS, 1 / _ENRICHMENTS[1::2]])
        on_each_component = 1 + (factors[:, None, None] - 1) * np.eye(N)
        self._trial_factors = np.vstack([np.ones(N), *on_each_component])

    def search(self, fractions: Floats) -> tuple[Floats, Floats]:
        """Return the densities (K, N) and the potential (K,) at these fractions, from the best of many trials."""
        line = self._straight_line(fractions)
        if not self._degrees_of_freedom:
            return line, self._potential(line)
        K, N = line.shape
        levels = line @ self._guide
        trials = (line[:, None] * self._trial_factors).reshape(-1, N)
        trials = self._project(trials, levels.repeat(len(self._trial_factors)))
        best = _argmin_ignoring_nan(self._potential(trials).reshape(K, -1))
        starts = trials.reshape(K, -1, N)[np.arange(K), best][:, None]
        if self._degrees_of_freedom > 1:  # the trials are too sparse to show a layer that is rich in one component
            nearly_pure = normalized(line)[:, None] * _IMPURITY + np.eye(N)
            starts = np.concatenate([starts, nearly_pure], axis=1)
        return self._lowest_minimum(levels, starts)

    def search_between(self, fractions: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
        """Return the same as `search`, starting from the densities of the neighbouring nodes on either side."""
        line = self._straight_line(fractions)
        if not self._degrees_of_freedom:
            return line, self._potential(line)
        return self._lowest_minimum(line @ self._guide, np.stack([left, right, line], axis=1))

    def resolve_jumps(self, fractions: Floats, rhos: Floats, values: Floats) -> None:
        """Where the path jumps between two branches, extend each for as long as it is the lower, in place."""
        if not self._degrees_of_freedom:
            return
        for _ in range(len(rhos)):
            scales = np.maximum(rhos.max(axis=0), _MIN_JUMP_SCALE * rhos.max())
            changes = (np.abs(rhos[1:] - rhos[:-1]) / scales).max(axis=1)
            jumps = np.flatnonzero(changes > _JUMP_THRESHOLD)
            if not len(jumps):
                return
            nodes = np.clip(np.concatenate([jumps, jumps + 1]), 1, len(rhos) - 2)
            new_rhos, new_values = self.search_between(fractions[nodes], rhos[nodes - 1], rhos[nodes + 1])
            improved = new_values < values[nodes] - _MIN_IMPROVEMENT * values.max()
            if not improved.any():
                return
            rhos[nodes[improved]] = new_rhos[improved]
            values[nodes[improved]] = new_values[improved]

    def _straight_line(self, fractions: Floats) -> Floats:
        first, second = self._potential.phases
        return np.asarray(first * (1 - fractions[:, None]) + second * fractions[:, None])

    def _project(self, rhos: Floats, levels: Floats) -> Floats:
        """Return the densities rescaled so that S has these values."""
        guide = self._guide
        if not self._incompressible:
            return np.maximum(rhos * (levels / (rhos @ guide))[:, None], MIN_DENSITY)
        # The components whose guide is above the level are scaled against the others, which keeps each set's ratios.
        offsets = guide - levels[:, None]
        above = np.maximum(offsets, 0.0)
        below = np.maximum(-offsets, 0.0)
        ratio = (rhos * below).sum(axis=1) / (rhos * above).sum(axis=1)
        return np.maximum(normalized(rhos * np.where(offsets > 0, ratio[:, None], 1.0)), MIN_DENSITY)

    def _lowest_minimum(self, levels: Floats, starts: Floats) -> tuple[Floats, Floats]:
        """Return, at each of K levels, the lowest minimum that is reached from M starts of shape (K, M, N)."""
        K, M, N = starts.shape
        rhos, values = self._minimise(levels.repeat(M), starts.reshape(-1, N))
        best = np.arange(K) * M + _argmin_ignoring_nan(values.reshape(K, M))
        if np.isnan(values[best]).any():
            raise ConvergenceError("The composition inside the interface did not converge.")
        return rhos[best], values[best]

    def _minimise(self, levels: Floats, starts: Floats) -> tuple[Floats, Floats]:
        """Return the minimum from each row of `starts`, by damped Newton steps. The potential is NaN where it fails."""
        final_rhos = np.empty_like(starts)
        final_values = np.full(len(starts), np.nan)

        # These hold only the rows that are still being iterated.
        rows = np.arange(len(starts))
        trial = self._project(starts, levels)
        rhos = trial
        values = np.full(len(starts), np.inf)
        steps = np.zeros_like(starts)
        for _ in range(_MAX_ITERATIONS):
            trial_values, gradient, hessian = self._potential.derivatives(trial)
            newton_steps, decrease = self._newton_step(trial, gradient, hessian)
            step_sizes = np.abs(newton_steps).max(axis=1)
            accepted = (trial_values <= values + self._potential.resolution) & (step_sizes < np.inf)
            rhos = np.where(accepted[:, None], trial, rhos)
            values = np.where(accepted, trial_values, values)
            steps = np.where(accepted[:, None], _limit_steps(trial, newton_steps), _BACKTRACKING * steps)
            trial = self._project(rhos * np.exp(steps), levels)

            converged = accepted & (step_sizes < _STEP_TOLERANCE)
            active = ~converged & (values < np.inf)
            if active.all():
                continue
            final_rhos[rows[converged]] = trial[converged]
            final_values[rows[converged]] = (values - decrease)[converged]
            if not active.any():
                break
            rows = rows[active]
            levels = levels[active]
            trial = trial[active]
            rhos = rhos[active]
            values = values[active]
            steps = steps[active]
        return final_rhos, final_values

    def _newton_step(self, rhos: Floats, gradient: Floats, hessian: Floats) -> tuple[Floats, Floats]:
        """Return Newton's step in ln rho at constant S, and the decrease of the potential that it predicts.

        A negative curvature is mirrored, which turns the step downhill.
        """
        N = len(self._guide)
        constraint_normals = [self._guide]
        if self._incompressible:
            constraint_normals = [np.ones_like(self._guide), self._guide - (rhos @ self._guide)[:, None]]
        # The projector removes from a step whatever would change S, or the sum of the fractions.
        projector = np.eye(N)
        for normal in constraint_normals:
            weighted = rhos * normal
            weighted /= (weighted * normal).sum(axis=1, keepdims=True)
            projector = projector - normal[..., :, None] * weighted[:, None, :]

        # In ln rho the ideal part of the Jacobian is the identity, and `nonideal` is the rest.
        residuals = np.einsum("kij,kj->ki", projector, gradient)
        nonideal = projector @ (hessian * rhos[:, None, :])
        if self._degrees_of_freedom == 1:
            curvature = 1 + np.einsum("kii->k", nonideal)
            step = -residuals / np.abs(curvature)[:, None]
        else:
            jacobian = np.nan_to_num(nonideal @ projector)
            sqrt_rhos = np.sqrt(rhos)
            symmetric = jacobian * sqrt_rhos[:, :, None] / sqrt_rhos[:, None, :]
            lowest_curvature = 1 + np.linalg.eigvalsh(symmetric)[:, 0]
            diagonal = 1 + np.maximum(np.abs(lowest_curvature), _MIN_CURVATURE) - lowest_curvature
            jacobian += diagonal[:, None, None] * np.eye(N)
            step = -np.linalg.solve(jacobian, residuals[..., None])[..., 0]
        return step, -0.5 * (step * residuals * rhos).sum(axis=1)


def _limit_steps(rhos: Floats, steps: Floats) -> Floats:
    """Return each row of steps in ln rho, scaled down to `_MAX_STEP`. A trace is free for as long as it stays one."""
    free_rise = np.maximum(np.log(_TRACE_FRACTION * rhos.max(axis=1, keepdims=True) / rhos), 0.0)
    largest = np.where(free_rise > 0, steps - free_rise, np.abs(steps)).max(axis=1, keepdims=True)
    return np.asarray(steps * (_MAX_STEP / np.maximum(largest, _MAX_STEP)))


def _argmin_ignoring_nan(values: Floats) -> Ints:
    return np.asarray(np.where(np.isnan(values), np.inf, values).argmin(axis=1))
