"""A brine's tension against air, for a single state, from small interpolating patches in T and in strength.

One state in numpy's arrays costs nearly as much as a hundred, and so a patch is as cheap as two single states. It is
only used where it agrees with the full calculation to seven digits, and where that has nothing to warn of.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from thermo_ift._notes import Kind, holds
from thermo_ift.numerics.arrays import Floats
from thermo_ift.pipeline.outcome import Outcome
from thermo_ift.pipeline.states import Detail, Solutes, States

_DEGREE = 7
_T_WIDTH = 12.5  # K. The edges then fall on 25, 50 and 100 C, where many tabulated ranges end.
_T_ORIGIN = 273.15  # K
_LN_STRENGTH_WIDTH = math.log(1.5)
_TOLERANCE = 1e-9  # relative
_TOLERANCE_OF_MIXTURE = (
    3e-7  # Pitzer's term for ions of unlike charge is itself interpolated, and no smoother than this.
)
_MOST_PATCHES = 2048

_DEGREES = np.arange(_DEGREE + 1)
_NODES = np.cos(np.pi * _DEGREES / _DEGREE)  # They take in the edges, at which a warning would first show.
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_CHECKS = np.array([-0.95, -0.6, 0.0, 0.6, 0.95])

Recipe = tuple[tuple[str, float], ...]  # each solute's share of the total molality


class BrinePatches:
    """`in_air` is the full calculation, for pure water with the solutes of its states."""

    def __init__(self, in_air: Callable[[States], Outcome]) -> None:
        self._in_air = in_air
        self._patch = lru_cache(maxsize=_MOST_PATCHES)(self._fitted)

    def sigma(self, T: float, solutes: Solutes) -> float | None:
        """The tension in N/m, or None if the full calculation is needed."""
        molalities = {name: molality.item() for name, molality in solutes.items()}
        total = sum(molalities.values())
        recipe = tuple((name, round(molality / total, 12)) for name, molality in molalities.items())
        T_cell, T_share = divmod((T - _T_ORIGIN) / _T_WIDTH, 1.0)
        strength_cell, strength_share = divmod(math.log(total or 1.0) / _LN_STRENGTH_WIDTH, 1.0)
        patch = self._patch(recipe, T_cell, strength_cell)
        if patch is None:
            return None
        along_T = np.cos(_DEGREES * math.acos(2 * T_share - 1))
        return float(along_T @ patch @ np.cos(_DEGREES * math.acos(2 * strength_share - 1)))

    def _fitted(self, recipe: Recipe, T_cell: float, strength_cell: float) -> Floats | None:
        """The Chebyshev coefficients of one patch, if it is smooth and free of warnings."""
        grids = [np.meshgrid(points, points, indexing="ij") for points in (_NODES, _CHECKS)]
        along_T, along_strength = (np.concatenate([grid[axis].ravel() for grid in grids]) for axis in (0, 1))
        T = _T_ORIGIN + _T_WIDTH * (T_cell + (along_T + 1) / 2)
        total = np.exp(_LN_STRENGTH_WIDTH * (strength_cell + (along_strength + 1) / 2))
        solutes = {name: share * total for name, share in recipe}
        outcome = self._in_air(States(T, None, np.ones((len(T), 1)), solutes, detail=Detail.TENSION))
        if outcome.refusals or any(note.kind is Kind.WARNING and holds(note.where) for note in outcome.notes):
            return None

        at_nodes = outcome.sigma[: len(_NODES) ** 2].reshape(len(_NODES), -1)
        patch: Floats = _TO_COEFFICIENTS @ at_nodes @ _TO_COEFFICIENTS.T
        errors = np.abs(chebyshev.chebval2d(along_T, along_strength, patch) - outcome.sigma)
        tolerance = _TOLERANCE if len(recipe) <= 2 else _TOLERANCE_OF_MIXTURE
        return patch if (errors <= tolerance * outcome.sigma).all() else None
