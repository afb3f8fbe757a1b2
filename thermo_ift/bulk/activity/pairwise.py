"""The project's own liquid model: NRTL, assembled from pairs of any origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thermo_ift.bulk.activity.models import LiquidModel, NRTLIsotherms
from thermo_ift.numerics.arrays import MANY, Floats, Ops, Value, ops_for


@dataclass(frozen=True, eq=False)
class NRTLPair:
    """tau = a + b/T + c ln T + d T, with one row of (a, b, c, d) for tau_12 and one for tau_21.

    Outside `curved` (in K) tau goes on as a straight line in 1/T, since the curve soon runs away.
    """

    coefficients: Floats
    alpha: float
    curved: tuple[float, float]

    def swapped(self) -> "NRTLPair":
        return replace(self, coefficients=self.coefficients[::-1])

    def raised(self, change: Floats) -> "NRTLPair":
        """With constants added to tau_12 and tau_21."""
        return replace(self, coefficients=self.coefficients + np.outer(change, [1, 0, 0, 0]))

    def taus(self, T: Floats) -> Floats:
        """tau_12 and tau_21, of shape (S, 2)."""
        return temperature_terms(T, *self.curved) @ self.coefficients.T

    def at(self, T: Floats) -> NRTLIsotherms:
        return binary_isotherms(self.taus(T), self.alpha)


def temperature_terms(T: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """1, 1/T, ln T and T along a new last axis, each continued along its tangent in 1/T."""
    terms = _varying_terms(MANY, T, low, high)
    return np.stack([np.ones_like(terms[0]), *terms], axis=-1)


def _varying_terms(ops: Ops, T: Value, low: Value, high: Value) -> tuple[Value, Value, Value]:
    edge = ops.minimum(ops.maximum(T, low), high)
    beyond = 1 - edge / T
    return (1 - beyond) / edge, ops.log(edge) + beyond, edge * (1 + beyond)


def binary_isotherms(taus: Floats, alpha: Floats | float) -> NRTLIsotherms:
    """A binary liquid from rows of (tau_12, tau_21)."""
    return NRTLIsotherms.of(taus[:, :, None] * np.array([[0.0, 1.0], [1.0, 0.0]]), alpha)


@dataclass(frozen=True, eq=False)
class PairwiseNRTL:
    """`table` has shape (N, N, 7): a, b, c, d, alpha and the two limits of the curve."""

    table: Floats

    @classmethod
    def of(cls, N: int, pairs: Mapping[tuple[int, int], NRTLPair]) -> "PairwiseNRTL":
        table = np.tile(np.array([0, 0, 0, 0, 0, 1, 1e4]), (N, N, 1))
        for (i, j), pair in pairs.items():
            table[[i, j], [j, i], :4] = pair.coefficients
            table[[i, j], [j, i], 4:] = (pair.alpha, *pair.curved)
        return cls(table)

    def at(self, T: Floats, P: Floats | None = None) -> NRTLIsotherms:
        terms = temperature_terms(T[:, None, None], self.table[..., 5], self.table[..., 6])
        return NRTLIsotherms.of((terms * self.table[..., :4]).sum(axis=-1), self.table[..., 4])

    def unlike_pairs(self, T: Value) -> list[Value]:
        """G_ij and then tau_ij, for each i and each other j; of a float, or of an array."""
        ops, weights, taus = ops_for(T), [], []
        for a, b, c, d, alpha, low, high in self._unlike:
            inverse, logarithm, linear = _varying_terms(ops, T, low, high)
            taus.append(a + b * inverse + c * logarithm + d * linear)
            weights.append(ops.exp(-alpha * taus[-1]))
        return weights + taus

    @cached_property
    def _unlike(self) -> list[list[float]]:
        rows: list[list[float]] = self.table[~np.eye(len(self.table), dtype=bool)].tolist()
        return rows

    def subset(self, components: Sequence[int]) -> LiquidModel:
        return PairwiseNRTL(self.table[np.ix_(components, components)])
