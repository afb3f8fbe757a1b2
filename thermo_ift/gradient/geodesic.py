"""The route of least action for an influence matrix of any rank, as a polygon whose corners are relaxed.

The tension is the least value of the integral of sqrt(2 potential) over the length of a route, so no domain in
z has to be guessed. Corners move across the route only, and are spaced afresh as their number is doubled.
"""

from typing import NamedTuple

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.gradient.potential import FLOOR, GrandPotential, Route, crowded
from thermo_ift.numerics.arrays import Floats, Ints, normalized

TOLERANCE = 1e-4
_SIDES = [2**power for power in range(4, 13)]
_LEAST_WEIGHT = 0.2
_STIFF = 1e6  # the penalty on moving along the route, over the other terms
_FOLDED = -0.85  # the cosine of a turn
_TRACE = 1e-4  # of a component's highest density


class _Polygon(NamedTuple):
    rhos: Floats
    values: Floats
    bearings: Floats  # of the inner corners, like the next two: each moves only at right angles to its own
    gradient: Floats
    hessian: Floats
    heights: Floats  # sqrt(2 potential)
    sides: Floats  # in the influence matrix's measure
    lengths: Floats
    action: float


def least_action(potential: GrandPotential, root: Floats, fewest: int) -> Route:
    """`root` (N, rank) is the influence matrix's. The route has at least `fewest` sides."""
    relaxation = _Relaxation(potential, root)
    rhos, actions = potential.phases, list[float]()
    for count in _SIDES:
        # A polygon that is too coarse for the route may not settle, and still lead to a finer one that does.
        polygon, settled = relaxation.relaxed(rhos, count)
        rhos, actions = polygon.rhos, [*actions, polygon.action] if settled else []
        if len(actions) > 2:  # Richardson's extrapolation, twice over
            before, action = (4 * actions[-2] - actions[-3]) / 3, (4 * actions[-1] - actions[-2]) / 3
            error = max(abs(action - before), abs(action - actions[-1]) / 10)
            if error < max(TOLERANCE, potential.check(polygon.values)) * action:
                while len(polygon.lengths) < fewest:
                    polygon = relaxation.relaxed(polygon.rhos, 2 * len(polygon.lengths))[0]
                return Route(polygon.rhos, polygon.values, action, error)
    raise ConvergenceError("The tension does not settle as the grid through the interface is refined.")


class _Relaxation:
    def __init__(self, potential: GrandPotential, root: Floats) -> None:
        self._potential, self._root, self._matrix = potential, root, root @ root.T
        # Corners are spaced by a measure in which a cheap direction counts too, or a side could leap a ridge unseen.
        directions = root / np.sqrt((root**2 / self._matrix.diagonal()[:, None]).sum(axis=0))
        self._ruler = self._matrix + _LEAST_WEIGHT * directions @ directions.T

    def relaxed(self, rhos: Floats, count: int) -> tuple[_Polygon, bool]:
        """A polygon of `count` sides, starting from the route through `rhos`; and whether it has settled."""
        shares = crowded(np.linspace(0.0, 1.0, count + 1))
        polygon, shift = self._spaced(rhos, shares), 0.0
        blur, actions = self._potential.check(polygon.values), []
        for _ in range(60):
            actions.append(polygon.action)
            if len(self._folds(polygon.rhos)):
                polygon = self._spaced(polygon.rhos, shares)
            steps, gain, shift = self._step(polygon, shift)
            moved = self._moved(polygon, steps)
            # A trace adds nothing to the action, but one that is growing soon may.
            reach = polygon.rhos[1:-1] / polygon.rhos.max(axis=0) * np.expm1(np.minimum(steps, 300.0))
            if gain < max(1e-7, blur) * polygon.action and np.abs(reach).max() < 3e-3 and not shift:
                return polygon if moved is None or len(self._folds(moved.rhos)) else moved, True
            if moved is None:
                shift = max(4 * shift, 0.1)
                if shift > 1e4:
                    break
                continue
            polygon, shift = moved, shift / 4 if shift > 0.05 else 0.0
            if np.abs(np.log(normalized(self._spans(polygon.rhos)) / np.diff(shares))).max() > 0.7:
                polygon = self._spaced(polygon.rhos, shares)
        # Where a direction costs nothing, the route may jump in it, and a corner go to and fro without effect.
        return polygon, len(actions) > 30 and np.ptp(actions[-30:]) < TOLERANCE / 5 * polygon.action

    def _spans(self, rhos: Floats) -> Floats:
        sides = rhos[1:] - rhos[:-1]
        return np.asarray(np.sqrt((sides @ self._ruler * sides).sum(axis=1)))

    def _folds(self, rhos: Floats) -> Ints:
        """Where the route doubles back. Such a corner could shorten it only by moving along it, and would stay."""
        sides = (rhos[1:] - rhos[:-1]) / self._spans(rhos)[:, None]
        return 1 + np.flatnonzero((sides[1:] @ self._ruler * sides[:-1]).sum(axis=1) < _FOLDED)

    def _spaced(self, rhos: Floats, shares: Floats) -> _Polygon:
        while len(folds := self._folds(rhos)):
            rhos = np.delete(rhos, folds, axis=0)
        covered = np.concatenate([[0.0], np.cumsum(self._spans(rhos))])
        rhos = np.column_stack([np.interp(shares, covered / covered[-1], rho) for rho in rhos.T])
        return self._polygon(rhos, (rhos[2:] - rhos[:-2]) @ self._ruler)

    def _polygon(self, rhos: Floats, bearings: Floats) -> _Polygon:
        inner, gradient, hessian = self._potential.derivatives(rhos[1:-1])
        values = np.concatenate([[0.0], inner, [0.0]])
        if values.min() < 0:
            self._potential.check(np.nan_to_num(values))
        heights = np.sqrt(2 * np.maximum(values, self._potential.noise))
        points = rhos @ self._root
        sides = points[1:] - points[:-1]
        lengths = np.sqrt((sides**2).sum(axis=1))
        action = float((heights[1:] + heights[:-1]) @ lengths) / 2
        return _Polygon(rhos, values, bearings, gradient, hessian, heights, sides, lengths, action)

    def _moved(self, polygon: _Polygon, steps: Floats) -> _Polygon | None:
        """After as much of the step as lowers the action; None if little of it does."""
        headroom = _TRACE * polygon.rhos.max(axis=0) / polygon.rhos[1:-1]
        for share in (1.0, 0.4, 0.1):
            # Exponential for a trace and for a fall; otherwise linear, as the gradient terms are.
            rhos, factors = polygon.rhos.copy(), np.exp(share * steps)
            rhos[1:-1] *= np.where(steps > 0, np.maximum(1 + share * steps, np.minimum(factors, headroom)), factors)
            rhos = np.maximum(normalized(rhos) if self._potential.energy.incompressible else rhos, FLOOR)
            moved = self._polygon(rhos, polygon.bearings)
            if moved.action <= polygon.action:
                return moved
        return None

    def _step(self, polygon: _Polygon, shift: float) -> tuple[Floats, float, float]:
        """Newton's step in ln rho, what it should gain, and the shift that made the Hessian positive."""
        from scipy.linalg.lapack import dpbsv  # a fifth of a second, which only this solver needs

        roots = np.sqrt(polygon.rhos[1:-1])
        K, N = roots.shape
        columns, offsets = np.arange(N), np.arange(2 * N)[:, None]
        stacked = np.zeros((K, 3 * N, N))
        while shift < 1e12:
            force, stacked[:, :N], stacked[:-1, N : 2 * N] = self._expansion(polygon, roots, shift)
            bands = stacked[:, columns + offsets, columns].transpose(1, 0, 2).reshape(2 * N, -1)
            _, solution, failed = dpbsv(bands, -force.ravel(), lower=1)
            if not failed and np.isfinite(solution).all():
                return solution.reshape(K, N) / roots, -0.5 * float(solution @ force.ravel()), shift
            shift = max(4 * shift, 0.1)
        raise ConvergenceError("The path through the interface did not converge.")

    def _expansion(self, polygon: _Polygon, roots: Floats, shift: float) -> tuple[Floats, Floats, Floats]:
        """The action's gradient and block-tridiagonal Hessian in 2 sqrt(rho).

        `shift` damps the step: it stiffens each corner, and each side against a change of its length.
        """
        heights, lengths = polygon.heights, polygon.lengths
        tangents = (polygon.sides / lengths[:, None]) @ self._root.T
        means, reaches = (heights[1:] + heights[:-1]) / 2, (lengths[1:] + lengths[:-1]) / 2
        widths, rises = reaches / heights[1:-1], polygon.gradient / heights[1:-1, None]
        pulls = means[:, None] * tangents
        force = reaches[:, None] * rises + pulls[:-1] - pulls[1:]
        springs = (means / lengths)[:, None, None] * (self._matrix - _outer(tangents, tangents) / (1 + shift))
        turns = _outer(rises, (tangents[:-1] - tangents[1:]) / 2)
        blocks = widths[:, None, None] * (polygon.hessian - _outer(rises, rises)) + turns + turns.swapaxes(1, 2)
        blocks = (blocks + springs[:-1] + springs[1:]) * _outer(roots, roots)
        blocks += (1 + shift) * widths[:, None, None] * np.eye(roots.shape[1])
        couplings = (_outer(tangents[1:-1], rises[:-1]) - _outer(rises[1:], tangents[1:-1])) / 2 - springs[1:-1]

        stiffness = _STIFF * np.abs(blocks).max(axis=(1, 2))
        normal = polygon.bearings * roots
        fixed = [normal]
        if self._potential.energy.incompressible:
            fixed = [roots, normal - roots * (normal * roots).sum(axis=1, keepdims=True)]
        for direction in fixed:
            blocks += (stiffness / (direction**2).sum(axis=1))[:, None, None] * _outer(direction, direction)
        return force * roots, blocks, couplings * _outer(roots[1:], roots[:-1])


def _outer(first: Floats, second: Floats) -> Floats:
    return first[:, :, None] * second[:, None, :]
