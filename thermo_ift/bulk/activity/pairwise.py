"""The project's own liquid model: NRTL, assembled from binary pairs of any origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thermo_ift.bulk.activity.models import LiquidModel, NRTLIsotherms
from thermo_ift.numerics.arrays import MANY, Floats, Ops, Value, ops_for

# The entries along the last axis of `PairwiseNRTL.table`.
_COEFFICIENTS = slice(0, 4)  # a, b, c and d
_ALPHA = 4
_LOW_T = 5
_HIGH_T = 6
_IDEAL_PAIR = np.array([0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1e4])  # tau is zero, so that any positive limits will do.


@dataclass(frozen=True, eq=False)
class NRTLPair:
    """The NRTL parameters of two components, with tau = a + b/T + c ln T + d T.

    `coefficients` has one row of (a, b, c, d) for tau_12 and one for tau_21. Outside the range `curved`, in K, tau is
    extrapolated as a straight line in 1/T, since the curve soon diverges.
    """

    coefficients: Floats
    alpha: float
    curved: tuple[float, float]

    def swapped(self) -> "NRTLPair":
        """Return the pair with its components in the other order."""
        return replace(self, coefficients=self.coefficients[::-1])

    def raised(self, change: Floats) -> "NRTLPair":
        """Return the pair with these two constants added to tau_12 and tau_21."""
        return replace(self, coefficients=self.coefficients + np.outer(change, [1, 0, 0, 0]))

    def taus(self, T: Floats) -> Floats:
        """Return tau_12 and tau_21 at each temperature, of shape (S, 2)."""
        return temperature_terms(T, *self.curved) @ self.coefficients.T

    def at(self, T: Floats) -> NRTLIsotherms:
        """Return the binary liquid at these temperatures."""
        return binary_isotherms(self.taus(T), self.alpha)


def temperature_terms(T: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """Return 1, 1/T, ln T and T along a new last axis. Beyond `low` and `high` each follows its tangent in 1/T."""
    terms = _varying_terms(MANY, T, low, high)
    return np.stack([np.ones_like(terms[0]), *terms], axis=-1)


def _varying_terms(ops: Ops, T: Value, low: Value, high: Value) -> tuple[Value, Value, Value]:
    """Return the last three of `temperature_terms`, for a float or an array."""
    clamped = ops.minimum(ops.maximum(T, low), high)
    beyond = 1 - clamped / T  # Zero within the range, and linear in 1/T outside it.
    return (1 - beyond) / clamped, ops.log(clamped) + beyond, clamped * (1 + beyond)


def binary_isotherms(taus: Floats, alpha: Floats | float) -> NRTLIsotherms:
    """Return a binary liquid from rows of (tau_12, tau_21)."""
    off_diagonal = np.array([[0.0, 1.0], [1.0, 0.0]])
    return NRTLIsotherms.of(taus[:, :, None] * off_diagonal, alpha)


@dataclass(frozen=True, eq=False)
class PairwiseNRTL:
    """A `LiquidModel` of N components.

    `table` has the shape (N, N, 7). Entry (i, j) holds a, b, c and d of tau_ij, alpha, and the two limits of `curved`.
    """

    table: Floats

    @classmethod
    def of(cls, N: int, pairs: Mapping[tuple[int, int], NRTLPair]) -> "PairwiseNRTL":
        """Return the model from its pairs, keyed by the components' indices. A pair that is left out is ideal."""
        table = np.tile(_IDEAL_PAIR, (N, N, 1))
        for (i, j), pair in pairs.items():
            table[[i, j], [j, i], _COEFFICIENTS] = pair.coefficients
            table[[i, j], [j, i], _ALPHA:] = (pair.alpha, *pair.curved)
        return cls(table)

    def at(self, T: Floats, P: Floats | None = None) -> NRTLIsotherms:
        terms = temperature_terms(T[:, None, None], self.table[..., _LOW_T], self.table[..., _HIGH_T])
        tau = (terms * self.table[..., _COEFFICIENTS]).sum(axis=-1)
        return NRTLIsotherms.of(tau, self.table[..., _ALPHA])

    def subset(self, components: Sequence[int]) -> LiquidModel:
        return PairwiseNRTL(self.table[np.ix_(components, components)])

    def unlike_pairs(self, T: Value) -> list[Value]:
        """Return every G_ij and then every tau_ij, for each i and each other j, as the unrolled split takes them.

        They are floats if T is a float, and arrays if it is an array.
        """
        ops = ops_for(T)
        Gs = []
        taus = []
        for a, b, c, d, alpha, low, high in self._off_diagonal:
            inverse, logarithm, linear = _varying_terms(ops, T, low, high)
            tau = a + b * inverse + c * logarithm + d * linear
            taus.append(tau)
            Gs.append(ops.exp(-alpha * tau))
        return Gs + taus

    @cached_property
    def _off_diagonal(self) -> list[list[float]]:
        entries: list[list[float]] = self.table[~np.eye(len(self.table), dtype=bool)].tolist()
        return entries
