"""The route of least action for an influence matrix of any rank, as a polygon whose nodes are relaxed.

The action is an integral over the length of the route, so no domain in z has to be guessed. By the trapezoidal rule,

    action = sum over the segments of length (w_k + w_k+1) / 2,  with the integrand w = sqrt(2 potential).

Newton's method moves the nodes across the route only. The number of segments is then doubled and the nodes are spaced
afresh, until the action, extrapolated to infinitely many segments, has converged.
"""

from typing import NamedTuple

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.gradient.potential import MIN_DENSITY, GrandPotential, Route, clustered_at_ends
from thermo_ift.numerics.arrays import Floats, Ints, normalized

TOLERANCE = 1e-4  # relative, on the extrapolated action
_SEGMENT_COUNTS = [2**power for power in range(4, 13)]
_EXTRAPOLATION_ERROR_DIVISOR = 10  # The error is assumed to be at least a tenth of Richardson's correction.

# Spacing of the nodes.
_MIN_DIRECTION_WEIGHT = 0.2  # what each direction adds to the metric for spacing, however little it costs
_FOLD_COSINE = -0.85  # At a sharper turn than this, about 150 degrees, the route has doubled back.
_MAX_SPACING_ERROR = 0.7  # in ln(length). The nodes are spaced afresh once a segment is off by a factor of 2.

# Convergence of one polygon.
_MAX_ITERATIONS = 60
_ACTION_TOLERANCE = 1e-7  # relative, on the decrease that Newton's step predicts
_DENSITY_TOLERANCE = 3e-3  # on the step in a density, over that component's highest density
_STALLED_ITERATIONS = 30  # A polygon also counts as converged if its action has hardly changed for this long.
_STALLED_TOLERANCE = TOLERANCE / 5
_MAX_EXPONENT = 300.0  # keeps exp() from overflowing

# Newton's step.
_CONSTRAINT_PENALTY = 1e6  # on moving along the route, over the largest other term of the Hessian
_STEP_FRACTIONS = (1.0, 0.4, 0.1)  # tried in turn, until one lowers the action
_TRACE_FRACTION = 1e-4  # A density under this fraction of that component's highest one is a trace.

# Damping, as in Levenberg and Marquardt's method: it rises after a failed step and falls after a successful one.
_DAMPING_FACTOR = 4
_FIRST_DAMPING = 0.1
_NEGLIGIBLE_DAMPING = 0.05  # From here it falls to zero.
_MAX_DAMPING_FOR_DESCENT = 1e4  # The iteration stops if no step has lowered the action by then.
_MAX_DAMPING_FOR_DEFINITENESS = 1e12  # The solver fails if the Hessian is not positive definite by then.


class _Polygon(NamedTuple):
    """A route of K nodes, of which the first and the last are the phases and the others are inner nodes."""

    rhos: Floats  # (K, N)
    values: Floats  # (K,), the potential
    normals: Floats  # (K - 2, N). Each inner node may move only at right angles to its own.
    gradient: Floats  # (K - 2, N), of the potential
    hessian: Floats  # (K - 2, N, N), of the potential, without its ideal part
    integrand: Floats  # (K,), sqrt(2 potential)
    segments: Floats  # (K - 1, rank), in coordinates in which the influence matrix is the identity
    lengths: Floats  # (K - 1,)
    action: float


def least_action(potential: GrandPotential, root: Floats, min_segments: int) -> Route:
    """Return the route of least action for the influence matrix root root', where `root` has shape (N, rank)."""
    relaxation = _Relaxation(potential, root)
    rhos = potential.phases
    actions: list[float] = []  # of the latest polygons that all converged
    for count in _SEGMENT_COUNTS:
        polygon, converged = relaxation.relax(rhos, count)
        rhos = polygon.rhos
        if not converged:  # It may be too coarse for the route, and still lead to a finer one that converges.
            actions.clear()
            continue
        actions.append(polygon.action)
        if len(actions) < 3:
            continue
        action, error = _extrapolate(*actions[-3:])
        if error < max(TOLERANCE, potential.check(polygon.values)) * action:
            while len(polygon.lengths) < min_segments:
                polygon, _ = relaxation.relax(polygon.rhos, 2 * len(polygon.lengths))
            return Route(polygon.rhos, polygon.values, action, error)
    raise ConvergenceError("The tension does not settle as the grid through the interface is refined.")


def _extrapolate(coarse: float, medium: float, fine: float) -> tuple[float, float]:
    """Return Richardson's extrapolation of a second-order rule from three successive halvings, and its error."""
    previous = (4 * medium - coarse) / 3
    latest = (4 * fine - medium) / 3
    return latest, max(abs(latest - previous), abs(latest - fine) / _EXTRAPOLATION_ERROR_DIVISOR)


class _Relaxation:
    """Minimises the action of polygons, for one potential and one influence matrix."""

    def __init__(self, potential: GrandPotential, root: Floats) -> None:
        self._potential = potential
        self._root = root
        self._influence = root @ root.T
        # Nodes are spaced by a metric in which a cheap direction counts too, or a segment could leap a ridge unseen.
        directions = root / np.sqrt((root**2 / self._influence.diagonal()[:, None]).sum(axis=0))
        self._spacing_metric = self._influence + _MIN_DIRECTION_WEIGHT * directions @ directions.T

    def relax(self, rhos: Floats, count: int) -> tuple[_Polygon, bool]:
        """Return a polygon of `count` segments, relaxed from the route through `rhos`, and whether it converged."""
        fractions = clustered_at_ends(np.linspace(0.0, 1.0, count + 1))
        polygon = self._respace(rhos, fractions)
        tolerance = max(_ACTION_TOLERANCE, self._potential.check(polygon.values))
        damping = 0.0
        actions = []
        for _ in range(_MAX_ITERATIONS):
            actions.append(polygon.action)
            if len(self._folds(polygon.rhos)):
                polygon = self._respace(polygon.rhos, fractions)
            steps, decrease, damping = self._newton_step(polygon, damping)
            moved = self._line_search(polygon, steps)

            if not damping and decrease < tolerance * polygon.action and _densities_have_converged(polygon, steps):
                if moved is None or len(self._folds(moved.rhos)):
                    return polygon, True
                return moved, True

            if moved is None:
                damping = _raised(damping)
                if damping > _MAX_DAMPING_FOR_DESCENT:
                    break
                continue
            polygon = moved
            damping = damping / _DAMPING_FACTOR if damping > _NEGLIGIBLE_DAMPING else 0.0
            spacing_errors = np.log(normalized(self._spacings(polygon.rhos)) / np.diff(fractions))
            if np.abs(spacing_errors).max() > _MAX_SPACING_ERROR:
                polygon = self._respace(polygon.rhos, fractions)

        # Where a direction costs nothing, the route may jump in it, and a node go to and fro without effect.
        if len(actions) <= _STALLED_ITERATIONS:
            return polygon, False
        return polygon, bool(np.ptp(actions[-_STALLED_ITERATIONS:]) < _STALLED_TOLERANCE * polygon.action)

    def _spacings(self, rhos: Floats) -> Floats:
        """Return the distance from each node to the next, in the metric for spacing."""
        differences = rhos[1:] - rhos[:-1]
        return np.asarray(np.sqrt((differences @ self._spacing_metric * differences).sum(axis=1)))

    def _folds(self, rhos: Floats) -> Ints:
        """Return the indices of the nodes at which the route doubles back.

        Such a node could shorten the route only by moving along it, so that Newton's steps never remove it.
        """
        directions = (rhos[1:] - rhos[:-1]) / self._spacings(rhos)[:, None]
        cosines = (directions[1:] @ self._spacing_metric * directions[:-1]).sum(axis=1)
        return 1 + np.flatnonzero(cosines < _FOLD_COSINE)

    def _respace(self, rhos: Floats, fractions: Floats) -> _Polygon:
        """Return the polygon whose nodes lie at these fractions of the route through `rhos`, less its folds."""
        while len(folds := self._folds(rhos)):
            rhos = np.delete(rhos, folds, axis=0)
        distances = np.concatenate([[0.0], np.cumsum(self._spacings(rhos))])
        rhos = np.column_stack([np.interp(fractions, distances / distances[-1], rho) for rho in rhos.T])
        return self._evaluate(rhos, normals=(rhos[2:] - rhos[:-2]) @ self._spacing_metric)

    def _evaluate(self, rhos: Floats, normals: Floats) -> _Polygon:
        """Return the polygon through these nodes, with its potential and its action."""
        inner_values, gradient, hessian = self._potential.derivatives(rhos[1:-1])
        values = np.concatenate([[0.0], inner_values, [0.0]])
        if values.min() < 0:  # raises if this is more than rounding
            self._potential.check(np.nan_to_num(values))
        integrand = np.sqrt(2 * np.maximum(values, self._potential.noise))
        points = rhos @ self._root
        segments = points[1:] - points[:-1]
        lengths = np.sqrt((segments**2).sum(axis=1))
        action = float((integrand[1:] + integrand[:-1]) @ lengths) / 2
        return _Polygon(rhos, values, normals, gradient, hessian, integrand, segments, lengths, action)

    def _line_search(self, polygon: _Polygon, steps: Floats) -> _Polygon | None:
        """Return the polygon after the longest trial part of the step that lowers the action; None if none does."""
        growth_as_trace = _TRACE_FRACTION * polygon.rhos.max(axis=0) / polygon.rhos[1:-1]
        for fraction in _STEP_FRACTIONS:
            # A density falls exponentially, and a trace grows so. Other growth is linear, as the gradient terms are.
            exponential = np.exp(fraction * steps)
            growth = np.maximum(1 + fraction * steps, np.minimum(exponential, growth_as_trace))
            rhos = polygon.rhos.copy()
            rhos[1:-1] *= np.where(steps > 0, growth, exponential)
            if self._potential.energy.incompressible:
                rhos = normalized(rhos)
            moved = self._evaluate(np.maximum(rhos, MIN_DENSITY), polygon.normals)
            if moved.action <= polygon.action:
                return moved
        return None

    def _newton_step(self, polygon: _Polygon, damping: float) -> tuple[Floats, float, float]:
        """Return Newton's step in ln rho, the decrease of the action that it predicts, and the damping that it took.

        The damping is raised until the Hessian is positive definite.
        """
        from scipy.linalg.lapack import dpbsv  # takes a fifth of a second to import, and only this solver needs it

        sqrt_rhos = np.sqrt(polygon.rhos[1:-1])
        K, N = sqrt_rhos.shape
        # LAPACK's lower band storage: row d holds the d-th subdiagonal. It is read off the block columns, each of
        # which is a diagonal block, the block below it and a block of zeros.
        columns = np.arange(N)
        subdiagonals = np.arange(2 * N)[:, None]
        block_columns = np.zeros((K, 3 * N, N))
        while damping < _MAX_DAMPING_FOR_DEFINITENESS:
            gradient, diagonal_blocks, lower_blocks = self._action_derivatives(polygon, sqrt_rhos, damping)
            block_columns[:, :N] = diagonal_blocks
            block_columns[:-1, N : 2 * N] = lower_blocks
            bands = block_columns[:, columns + subdiagonals, columns].transpose(1, 0, 2).reshape(2 * N, -1)
            _, solution, failed = dpbsv(bands, -gradient.ravel(), lower=1)
            if not failed and np.isfinite(solution).all():
                decrease = -0.5 * float(solution @ gradient.ravel())
                return solution.reshape(K, N) / sqrt_rhos, decrease, damping
            damping = _raised(damping)
        raise ConvergenceError("The path through the interface did not converge.")

    def _action_derivatives(
        self, polygon: _Polygon, sqrt_rhos: Floats, damping: float
    ) -> tuple[Floats, Floats, Floats]:
        """Return the action's gradient, and the diagonal and lower blocks of its block-tridiagonal Hessian.

        The variables are 2 sqrt(rho) of the inner nodes, in which the ideal part of the potential's Hessian is the
        identity. `damping` stiffens each node, and each segment against a change of its length.
        """
        integrand = polygon.integrand
        lengths = polygon.lengths

        # For each segment: the derivatives of its length by the densities at its far end.
        tangents = (polygon.segments / lengths[:, None]) @ self._root.T
        mean_integrand = (integrand[1:] + integrand[:-1]) / 2
        length_gradients = mean_integrand[:, None] * tangents
        transverse = self._influence - _outer(tangents, tangents) / (1 + damping)
        length_hessians = (mean_integrand / lengths)[:, None, None] * transverse

        # For each inner node: its weight in the trapezoidal rule, and the gradient of the integrand.
        node_lengths = (lengths[1:] + lengths[:-1]) / 2
        weights = (node_lengths / integrand[1:-1])[:, None, None]
        slopes = polygon.gradient / integrand[1:-1, None]

        gradient = node_lengths[:, None] * slopes + length_gradients[:-1] - length_gradients[1:]

        cross_terms = _outer(slopes, (tangents[:-1] - tangents[1:]) / 2)
        diagonal = weights * (polygon.hessian - _outer(slopes, slopes)) + cross_terms + cross_terms.swapaxes(1, 2)
        diagonal = (diagonal + length_hessians[:-1] + length_hessians[1:]) * _outer(sqrt_rhos, sqrt_rhos)
        diagonal += (1 + damping) * weights * np.eye(sqrt_rhos.shape[1])
        self._add_constraints(diagonal, polygon.normals, sqrt_rhos)

        lower = (_outer(tangents[1:-1], slopes[:-1]) - _outer(slopes[1:], tangents[1:-1])) / 2 - length_hessians[1:-1]
        return gradient * sqrt_rhos, diagonal, lower * _outer(sqrt_rhos[1:], sqrt_rhos[:-1])

    def _add_constraints(self, diagonal: Floats, normals: Floats, sqrt_rhos: Floats) -> None:
        """Add to the Hessian's diagonal blocks a penalty on moving along the route, or changing a sum of fractions."""
        penalty = _CONSTRAINT_PENALTY * np.abs(diagonal).max(axis=(1, 2))
        along_route = normals * sqrt_rhos
        forbidden = [along_route]
        if self._potential.energy.incompressible:
            overlap = (along_route * sqrt_rhos).sum(axis=1, keepdims=True)
            forbidden = [sqrt_rhos, along_route - sqrt_rhos * overlap]
        for direction in forbidden:
            diagonal += (penalty / (direction**2).sum(axis=1))[:, None, None] * _outer(direction, direction)


def _densities_have_converged(polygon: _Polygon, steps: Floats) -> bool:
    """Return whether a step hardly changes any density. A trace adds nothing to the action, but a growing one may."""
    changes = polygon.rhos[1:-1] / polygon.rhos.max(axis=0) * np.expm1(np.minimum(steps, _MAX_EXPONENT))
    return bool(np.abs(changes).max() < _DENSITY_TOLERANCE)


def _raised(damping: float) -> float:
    return max(_DAMPING_FACTOR * damping, _FIRST_DAMPING)


def _outer(first: Floats, second: Floats) -> Floats:
    """Return the outer product of each row of `first` with the same row of `second`."""
    return first[:, :, None] * second[:, None, :]
