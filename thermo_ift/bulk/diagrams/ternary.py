"""The liquid-liquid phase diagram of three components at one temperature.

Each region of two liquids is traced from tie line to tie line. Every step is a full split with its stability test, so
that no metastable tie line is included.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import root

from thermo_ift.bulk.activity.models import Isotherms, LiquidModel
from thermo_ift.bulk.diagrams.spinodal import least_curvature, plait_point, spinodal_on, ternary_fractions
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, refine, split, third_liquid
from thermo_ift.numerics.arrays import Bools, Floats

_GRID_DIVISIONS = 40  # An island narrower than one part in this many may be missed.

# The steps from tie line to tie line. Distances are in mole fraction.
_SPACING = 0.025  # The most that either end may move in one step.
_SPACING_MARGIN = 0.8  # The next step aims at this part of the spacing, so that it is seldom rejected.
_MAX_STEP_GROWTH = 2.0
_LEAST_STEP = 1e-7
_MAX_STEPS = 1000
_SAME_TIE_LINE = 1e-9

# The three liquids of a triangle.
_TRIANGLE_TOLERANCE = 1e-12
_MAX_ACTIVITY_MISMATCH = 1e-8  # in ln(activity)
_LEAST_AREA = 1e-7  # as a fraction of the diagram. In a smaller triangle, two of the liquids are the same.


class Region(NamedTuple):
    """Neighbouring `tie_lines` (K, 2, 3), whose ends are the binodal, and the `spinodal` (K, 2, 3) on each.

    A region that is `complete` begins and ends at an edge of the diagram, at a side of a three-liquid triangle, or at a
    plait point, which is a tie line of no length.
    """

    tie_lines: Floats
    spinodal: Floats
    complete: bool

    @property
    def critical(self) -> Bools:
        """Which of the tie lines are plait points."""
        return np.asarray((self.tie_lines[:, 0] == self.tie_lines[:, 1]).all(axis=1))


class TernaryDiagram(NamedTuple):
    """The regions of two liquids, and the corners (3, 3) of each triangle of three liquids."""

    regions: list[Region]
    triangles: list[Floats]


@np.errstate(all="ignore")
def ternary_diagram(model: LiquidModel, T: float, P: float | None) -> TernaryDiagram:
    """Return the diagram at a temperature in K and a pressure in Pa."""
    Ts = np.array([T])
    Ps = None if P is None else np.array([P])
    liquid = model.at(Ts, Ps)
    edges = _edge_tie_lines(model, Ts, Ps)
    tracer = _RegionTracer(liquid, edges)
    regions: list[Region] = []
    seeds = [*edges, *_inner_tie_lines(liquid)]
    while seeds:
        seed = seeds.pop(0)
        if any(_distances(region.tie_lines, seed).min() < _SPACING for region in regions):
            continue
        known_triangles = len(tracer.triangles)
        regions.append(tracer.region_through(seed))
        for triangle in tracer.triangles[known_triangles:]:  # A region of two liquids borders each side.
            seeds.extend(_sides(triangle))
    return TernaryDiagram(regions, tracer.triangles)


def _edge_tie_lines(model: LiquidModel, T: Floats, P: Floats | None) -> list[Floats]:
    """Return the tie line (2, 3) of each binary pair that splits."""
    edges = []
    for pair in combinations(range(3), 2):
        gap = miscibility_gap(model.subset(pair).at(T, P), 1)
        if gap.splits[0] and gap.sound[0]:
            edges.append(gap.phases[0] @ np.eye(3)[list(pair)])
    return edges


def _inner_tie_lines(liquid: Isotherms) -> Floats:
    """Return the tie lines through a grid of feeds inside the spinodal, the longest first.

    Every tie line crosses the spinodal, so that these feeds find every region.
    """
    cuts = combinations(range(1, _GRID_DIVISIONS), 2)
    feeds = np.array([(i, j - i, _GRID_DIVISIONS - j) for i, j in cuts]) / _GRID_DIVISIONS
    feeds = feeds[least_curvature(liquid, feeds[None])[0] < 0]
    if not len(feeds):
        return np.empty((0, 2, 3))
    found = split(_repeated(liquid, len(feeds)), feeds)
    tie_lines = found.phases[found.liquids == Liquids.TWO]
    lengths = np.ptp(tie_lines, axis=1).max(axis=1)
    return np.asarray(tie_lines[np.argsort(-lengths)])


def _repeated(liquid: Isotherms, count: int) -> Isotherms:
    """Return a liquid of one state as `count` identical states."""
    return liquid.take(np.zeros(count, np.intp))


def _distances(tie_lines: Floats, other: Floats) -> Floats:
    """Return how far the ends of each tie line lie from those of the `other`, whichever way round that is."""
    as_given = np.abs(tie_lines - other).max(axis=(-2, -1))
    swapped = np.abs(tie_lines - other[::-1]).max(axis=(-2, -1))
    return np.asarray(np.minimum(as_given, swapped))


def _sides(triangle: Floats) -> list[Floats]:
    """Return the three tie lines that bound a triangle."""
    return [triangle[[i, i - 1]] for i in range(3)]


def _aligned(tie_line: Floats, neighbour: Floats) -> Floats:
    """Return the tie line with its ends in the same order as its neighbour's."""
    is_aligned = (tie_line[1] - tie_line[0]) @ (neighbour[1] - neighbour[0]) > 0
    return tie_line if is_aligned else tie_line[::-1]


def _lever_fractions(triangle: Floats, feed: Floats) -> Floats:
    """Return the fraction of the feed in each of three liquids. All are positive for a feed inside the triangle."""
    return np.asarray(np.linalg.solve(triangle.T, feed))


class _RegionTracer:
    """Traces regions of two liquids, and collects the `triangles` of three liquids that it meets."""

    def __init__(self, liquid: Isotherms, edges: list[Floats]) -> None:
        self._liquid = liquid
        self._edges = edges
        self.triangles: list[Floats] = []

    def region_through(self, seed: Floats) -> Region:
        """Return the region that holds the tie line `seed`."""
        backward, found_start = self._trace(seed, -1)
        forward, found_end = self._trace(seed, 1)
        tie_lines = np.array([*reversed(backward[1:]), *forward])
        if len(backward) > len(forward):  # A seed on an edge is to come first.
            tie_lines = tie_lines[::-1]
        spinodal = spinodal_on(_repeated(self._liquid, len(tie_lines)), tie_lines)
        return Region(tie_lines, spinodal, found_start and found_end)

    def _trace(self, seed: Floats, side: int) -> tuple[list[Floats], bool]:
        """Return the tie lines from the seed to its region's end on one side, and whether that end was identified."""
        tie_lines = [seed]
        step = _SPACING / 2
        for _ in range(_MAX_STEPS):
            last = tie_lines[-1]
            normal = np.cross(last[1] - last[0], np.ones(3))  # across the tie line, in the plane of the diagram
            feed = last.mean(axis=0) + side * step * normal / np.linalg.norm(normal)
            liquids, tie_line = self._split(feed, last)
            moved = np.abs(tie_line - last).max()
            if liquids == Liquids.TWO and moved < _SPACING:
                tie_lines.append(tie_line)
                step *= min(_MAX_STEP_GROWTH, _SPACING_MARGIN * _SPACING / moved)
                continue

            for end in self._possible_ends(last, feed, liquids):
                distance = _distances(end, last)
                if distance < _SPACING:
                    if distance > _SAME_TIE_LINE:
                        tie_lines.append(_aligned(end, last))
                    return tie_lines, True
            step /= 2
            if step < _LEAST_STEP:
                break
        return tie_lines, False

    def _split(self, feed: Floats, neighbour: Floats) -> tuple[int, Floats]:
        """Return a feed's number of `Liquids`, and its tie line. A feed outside the diagram is unsolved."""
        if feed.min() <= 0:
            return Liquids.UNSOLVED, neighbour
        found = split(self._liquid, feed[None])
        return found.liquids.item(), _aligned(found.phases[0], neighbour)

    def _possible_ends(self, last: Floats, feed: Floats, liquids: int) -> Iterator[Floats]:
        """Yield the tie lines that may end a region, between its `last` tie line and a `feed` beyond that."""
        for edge in self._edges:
            is_absent = edge[0] == 0
            if (feed[is_absent] <= 0).any():
                yield edge

        if liquids == Liquids.THREE:
            triangle = self._triangle(last, feed)
            if triangle is not None:
                yield from _sides(triangle)

        is_short = np.ptp(last, axis=0).max() < 2 * _SPACING
        if liquids == Liquids.ONE and is_short:
            point = plait_point(self._liquid, last)
            midpoint = last.mean(axis=0)
            if point is not None and (point - midpoint) @ (feed - midpoint) > 0:
                yield np.array([point, point])

    def _triangle(self, tie_line: Floats, feed: Floats) -> Floats | None:
        """Return the three liquids (3, 3) of a feed, from a tie line near one side of their triangle; or None."""
        for known in self.triangles:
            if (_lever_fractions(known, feed) > 0).all():
                return known

        def mismatch(ln_ratios: Floats) -> Floats:
            xs = ternary_fractions(ln_ratios.reshape(3, 2))
            ln_activities = np.log(xs) + self._liquid.ln_gammas(xs[None])[0]
            return np.asarray(np.diff(ln_activities, axis=0).ravel())

        metastable = refine(self._liquid, feed[None], tie_line[None]).phases
        _, third = third_liquid(self._liquid, metastable)
        guess = np.vstack([metastable[0], third])
        solution = root(mismatch, np.log(guess[:, :2] / guess[:, 2:]).ravel(), tol=_TRIANGLE_TOLERANCE)
        triangle = ternary_fractions(solution.x.reshape(3, 2))

        converged = np.abs(solution.fun).max() < _MAX_ACTIVITY_MISMATCH
        distinct = abs(np.linalg.det(triangle)) > _LEAST_AREA
        if not (converged and distinct) or (_lever_fractions(triangle, feed) <= 0).any():
            return None
        stable, _ = third_liquid(self._liquid, triangle[None, :2], slack=_MAX_ACTIVITY_MISMATCH)
        if not stable.item():
            return None
        self.triangles.append(triangle)
        return triangle
