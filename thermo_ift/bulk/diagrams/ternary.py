"""The liquid-liquid phase diagram of three components at one temperature.

Each region of two liquids is walked from tie line to tie line. Every step is a full split with its stability test,
so that no metastable tie line gets in.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import root

from thermo_ift.bulk.activity.models import Isotherms, LiquidModel
from thermo_ift.bulk.diagrams.spinodal import least_curvature, plait_point, spinodal_on
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, refine, split, third_liquid
from thermo_ift.numerics.arrays import Bools, Floats, normalized

_SPACING = 0.025  # the most that either end moves from one tie line to the next, in mole fraction
_LEAST_STEP = 1e-7
_MOST_STEPS = 1000
_GRID = 40  # an island narrower than one part in this may be missed


class Region(NamedTuple):
    """Neighbouring `tie_lines` (K, 2, 3), whose ends are the binodal, and the `spinodal` (K, 2, 3) on each.

    A region that is `complete` runs from and to an edge, a side of a three-liquid triangle, or a plait point, which
    is a tie line of no length.
    """

    tie_lines: Floats
    spinodal: Floats
    complete: bool

    @property
    def critical(self) -> Bools:
        return np.asarray((self.tie_lines[:, 0] == self.tie_lines[:, 1]).all(axis=1))


class TernaryDiagram(NamedTuple):
    """The regions of two liquids, and the corners (3, 3) of each triangle of three."""

    regions: list[Region]
    triangles: list[Floats]


@np.errstate(all="ignore")
def ternary_diagram(model: LiquidModel, T: float, P: float | None) -> TernaryDiagram:
    state = np.array([T]), None if P is None else np.array([P])
    liquid, edges = model.at(*state), []
    for pair in combinations(range(3), 2):
        gap = miscibility_gap(model.subset(pair).at(*state), 1)
        if gap.splits[0] and gap.sound[0]:
            edges.append(gap.phases[0] @ np.eye(3)[list(pair)])
    walker, regions = _Walker(liquid, edges), list[Region]()
    seeds = [*edges, *_inner_tie_lines(liquid)]
    while seeds:
        seed, known = seeds.pop(0), len(walker.triangles)
        if not any(_distances(region.tie_lines, seed).min() < _SPACING for region in regions):
            regions.append(walker.region_through(seed))
            seeds += [side for triangle in walker.triangles[known:] for side in _sides(triangle)]
    return TernaryDiagram(regions, walker.triangles)


def _repeated(liquid: Isotherms, count: int) -> Isotherms:
    return liquid.take(np.zeros(count, np.intp))


def _inner_tie_lines(liquid: Isotherms) -> Floats:
    """Longest first. Every tie line crosses the spinodal, so the feeds within it find every region."""
    feeds = np.array([(i, j - i, _GRID - j) for i, j in combinations(range(1, _GRID), 2)]) / _GRID
    feeds = feeds[least_curvature(liquid, feeds[None])[0] < 0]
    if not len(feeds):
        return np.empty((0, 2, 3))
    found = split(_repeated(liquid, len(feeds)), feeds)
    lines = found.phases[found.liquids == Liquids.TWO]
    return np.asarray(lines[np.argsort(-np.ptp(lines, axis=1).max(axis=1))])


def _distances(tie_lines: Floats, other: Floats) -> Floats:
    """How far the ends lie apart, whichever way round they are."""
    return np.asarray(np.minimum(*(np.abs(tie_lines - ends).max(axis=(-2, -1)) for ends in (other, other[::-1]))))


def _sides(triangle: Floats) -> list[Floats]:
    return [triangle[[i, i - 1]] for i in range(3)]


def _aligned(tie_line: Floats, neighbour: Floats) -> Floats:
    return tie_line if (tie_line[1] - tie_line[0]) @ (neighbour[1] - neighbour[0]) > 0 else tie_line[::-1]


class _Walker:
    """Collects the `triangles` that it runs into."""

    def __init__(self, liquid: Isotherms, edges: list[Floats]) -> None:
        self._liquid, self._edges = liquid, edges
        self.triangles: list[Floats] = []

    def region_through(self, seed: Floats) -> Region:
        (back, began), (forth, ended) = self._walk(seed, -1), self._walk(seed, 1)
        tie_lines = np.array([*back[:0:-1], *forth])
        if len(back) > len(forth):  # so that a seed on an edge comes first
            tie_lines = tie_lines[::-1]
        return Region(tie_lines, spinodal_on(_repeated(self._liquid, len(tie_lines)), tie_lines), began and ended)

    def _walk(self, seed: Floats, side: int) -> tuple[list[Floats], bool]:
        """The tie lines from the seed to the end of its region on one side, and whether that end was identified."""
        lines, step = [seed], _SPACING / 2
        for _ in range(_MOST_STEPS):
            last = lines[-1]
            across = np.cross(last[1] - last[0], np.ones(3))
            feed = last.mean(axis=0) + side * step * across / np.linalg.norm(across)
            liquids, line = self._split(feed, last)
            moved = np.abs(line - last).max()
            if liquids == Liquids.TWO and moved < _SPACING:
                lines.append(line)
                step *= min(2.0, 0.8 * _SPACING / moved)
                continue
            for end in self._ends(last, feed, liquids):
                if (distance := _distances(end, last)) < _SPACING:
                    return [*lines, _aligned(end, last)] if distance > 1e-9 else lines, True
            if (step := step / 2) < _LEAST_STEP:
                break
        return lines, False

    def _split(self, feed: Floats, neighbour: Floats) -> tuple[int, Floats]:
        if feed.min() <= 0:
            return Liquids.UNSOLVED, neighbour
        found = split(self._liquid, feed[None])
        return found.liquids.item(), _aligned(found.phases[0], neighbour)

    def _ends(self, line: Floats, feed: Floats, liquids: int) -> Iterator[Floats]:
        """The tie lines that may end a region between its last `line` and a `feed` beyond it."""
        yield from (edge for edge in self._edges if (feed[edge[0] == 0] <= 0).any())
        if liquids == Liquids.THREE and (triangle := self._triangle(line, feed)) is not None:
            yield from _sides(triangle)
        short = np.ptp(line, axis=0).max() < 2 * _SPACING
        point = plait_point(self._liquid, line) if liquids == Liquids.ONE and short else None
        if point is not None and (point - line.mean(axis=0)) @ (feed - line.mean(axis=0)) > 0:
            yield np.array([point, point])

    def _triangle(self, line: Floats, feed: Floats) -> Floats | None:
        """The three liquids of a feed, from a tie line near one side of their triangle."""
        for known in self.triangles:
            if (np.linalg.solve(known.T, feed) > 0).all():
                return known
        metastable = refine(self._liquid, feed[None], line[None]).phases
        guess = np.vstack([metastable[0], third_liquid(self._liquid, metastable)[1]])

        def liquids(ln_ratios: Floats) -> Floats:
            return normalized(np.exp(np.column_stack([ln_ratios.reshape(3, 2), np.zeros(3)])))

        def mismatch(ln_ratios: Floats) -> Floats:
            xs = liquids(ln_ratios)
            return np.asarray(np.diff(np.log(xs) + self._liquid.ln_gammas(xs[None])[0], axis=0).ravel())

        solution = root(mismatch, np.log(guess[:, :2] / guess[:, 2:]).ravel(), tol=1e-12)
        triangle = liquids(solution.x)
        solved = np.abs(solution.fun).max() < 1e-8 and abs(np.linalg.det(triangle)) > 1e-7
        if not solved or (np.linalg.solve(triangle.T, feed) <= 0).any():
            return None
        if not third_liquid(self._liquid, triangle[None, :2], slack=1e-8)[0].item():
            return None
        self.triangles.append(triangle)
        return triangle
