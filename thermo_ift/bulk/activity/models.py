"""thermo's activity models on arrays: activity coefficients, and their derivatives by composition.

A `LiquidModel` at S temperatures is an `Isotherms`, which takes mole fractions of shape (S, K, N): K compositions for
each state. NRTL, UNIQUAC and UNIFAC are computed here. Any other model is called through its own methods.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from thermo_ift.numerics.arrays import Floats, Ints, normalized
from thermo_ift.numerics.roots import difference_points, forward_differences
from thermo_ift_adapters.activity import Description, Evaluator, GroupCoefficients, NRTLCoefficients

_HALF_COORDINATION = 5  # z / 2, for the lattice of UNIQUAC and UNIFAC
_DEFAULT_PRESSURE = 101325.0  # Pa
_LEAST_FRACTION = 1e-40  # Stands for zero, since some of thermo's models divide by a mole fraction.


class Isotherms(Protocol):
    """A liquid at S fixed states. This is all that the solvers know of it."""

    def ln_gammas(self, xs: Floats) -> Floats:
        """Return ln gamma, for mole fractions of shape (S, K, N)."""

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        """Return ln gamma, and its slopes n d(ln gamma_i)/d(n_j), of shape (S, K, N, N)."""

    def take(self, rows: Ints) -> "Isotherms":
        """Return the same liquid at the states with these indices, which may repeat."""


class LiquidModel(Hashable, Protocol):
    """An activity model of N components, at any temperature. It is hashable, since estimates are cached by it."""

    def at(self, T: Floats, P: Floats | None = None) -> Isotherms:
        """Return the liquid at these temperatures in K and pressures in Pa. Most models ignore the pressure."""

    def subset(self, components: Sequence[int]) -> "LiquidModel":
        """Return the model of the components with these indices, in that order."""


def liquid_model(description: Description) -> LiquidModel:
    """Return the array form of a thermo model, from the adapters' description of it."""
    if isinstance(description, NRTLCoefficients):
        return _NRTLModel(description)
    if isinstance(description, GroupCoefficients):
        return _GroupModel(description)
    return _EvaluatedModel(description, tuple(range(description.N)))


def _transposed(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


def _outer(vectors: Floats) -> Floats:
    """Return each vector's outer product with itself."""
    return vectors[..., :, None] * vectors[..., None, :]


def _at_temperature(coefficients: Floats, T: Floats) -> Floats:
    """Return a matrix at each temperature, from its coefficients of 1, 1/T, ln T, T, 1/T^2 and T^2."""
    terms = T[:, None] ** np.array([0.0, -1.0, 0.0, 1.0, -2.0, 2.0])
    terms[:, 2] = np.log(T)
    flattened = terms @ coefficients.reshape(6, -1)
    return np.asarray(flattened.reshape(len(T), *coefficients.shape[1:]))


@dataclass(frozen=True, eq=False)
class NRTLIsotherms:
    """Renon and Prausnitz's NRTL equation, with tau and G of shape (S, N, N).

    ln gamma_i = mean_tau_i + sum_j x_j G_ij (tau_ij - mean_tau_j) / sums_j, where sums_j = sum_k x_k G_kj and
    mean_tau_j = sum_k x_k G_kj tau_kj / sums_j.
    """

    tau: Floats
    G: Floats

    @classmethod
    def of(cls, tau: Floats, alpha: Floats | float) -> "NRTLIsotherms":
        """Return the liquid with G = exp(-alpha tau)."""
        return cls(tau, np.exp(-alpha * tau))

    def ln_gammas(self, xs: Floats) -> Floats:
        G_tau = self.G * self.tau
        sums = xs @ self.G
        mean_tau = xs @ G_tau / sums
        weights = xs / sums
        return mean_tau + weights @ _transposed(G_tau) - (weights * mean_tau) @ _transposed(self.G)

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        G = self.G[:, None]
        sums = xs @ self.G
        mean_tau = xs @ (self.G * self.tau) / sums
        # Entry (i, j) is d(mean_tau_j)/d(x_i).
        mean_tau_slopes = G * (self.tau[:, None] - mean_tau[..., None, :]) / sums[..., None, :]
        ln_gammas = mean_tau + (mean_tau_slopes @ xs[..., None])[..., 0]
        one_sided = mean_tau_slopes - (mean_tau_slopes * (xs / sums)[..., None, :]) @ _transposed(G)
        return ln_gammas, one_sided + _transposed(one_sided)

    def take(self, rows: Ints) -> "NRTLIsotherms":
        return NRTLIsotherms(self.tau[rows], self.G[rows])


@dataclass(frozen=True, eq=False)
class _NRTLModel:
    coefficients: NRTLCoefficients

    def at(self, T: Floats, P: Floats | None = None) -> Isotherms:
        alpha = self.coefficients.alpha[0] + self.coefficients.alpha[1] * T[:, None, None]
        return NRTLIsotherms.of(_at_temperature(self.coefficients.tau, T), alpha)

    def subset(self, components: Sequence[int]) -> LiquidModel:
        tau = self.coefficients.tau[:, components][:, :, components]
        alpha = self.coefficients.alpha[:, components][:, :, components]
        return _NRTLModel(NRTLCoefficients(tau, alpha))


@dataclass(frozen=True, eq=False)
class _GroupIsotherms:
    """UNIFAC, or UNIQUAC with one group for each molecule."""

    sizes: Floats  # (3, N): the volume r, r to the exponent of the UNIFAC variant, and the area q
    areas: Floats  # (N, groups): each group's count times its area Q
    contacts: Floats  # (S, N, groups): the areas times the matrix psi
    pure: Floats  # (S, 1, N): the constant that makes the residual part vanish in each pure liquid

    def _terms(self, xs: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Return ln gamma, and what the slopes need besides.

        Those are the sizes over their means, the mean q, and for each group sum(theta psi) and theta over that sum,
        where theta is the groups' area fraction.
        """
        mean_sizes = xs @ self.sizes.T
        mean_q = mean_sizes[..., 2:]
        relative_sizes = self.sizes / mean_sizes[..., None]
        modified_volume = relative_sizes[..., 1, :]
        volume_by_area = relative_sizes[..., 0, :] / relative_sizes[..., 2, :]
        flory_huggins = 1 - modified_volume + np.log(modified_volume)
        staverman = _HALF_COORDINATION * self.sizes[2] * (1 - volume_by_area + np.log(volume_by_area))
        combinatorial = flory_huggins - staverman

        sums = xs @ self.contacts / mean_q
        weights = xs @ self.areas / (mean_q * sums)
        residual = self.pure - weights @ _transposed(self.contacts) - np.log(sums) @ self.areas.T
        return combinatorial + residual, relative_sizes, mean_q[..., None], sums, weights

    def ln_gammas(self, xs: Floats) -> Floats:
        return self._terms(xs)[0]

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        ln_gammas, relative_sizes, mean_q, sums, weights = self._terms(xs)
        flory_huggins = _outer(relative_sizes[..., 1, :] - 1)
        staverman = _HALF_COORDINATION * mean_q * _outer(relative_sizes[..., 0, :] - relative_sizes[..., 2, :])

        contacts = self.contacts[:, None]
        relative_contacts = contacts / sums[..., None, :]
        cross = relative_contacts @ self.areas.T
        residual = _outer(self.sizes[2]) - cross - _transposed(cross)
        residual += (relative_contacts * weights[..., None, :]) @ _transposed(contacts)
        return ln_gammas, flory_huggins - staverman + residual / mean_q

    def take(self, rows: Ints) -> Isotherms:
        return _GroupIsotherms(self.sizes, self.areas, self.contacts[rows], self.pure[rows])


class _GroupModel:
    def __init__(self, coefficients: GroupCoefficients) -> None:
        self._coefficients = coefficients
        rs = coefficients.rs
        qs = coefficients.areas.sum(axis=1)
        self._sizes = np.array([rs, rs**coefficients.size_exponent, qs])

    def at(self, T: Floats, P: Floats | None = None) -> Isotherms:
        areas = self._coefficients.areas
        qs = self._sizes[2]
        psi = np.exp(_at_temperature(self._coefficients.ln_psi, T))
        contacts = areas @ psi
        pure = qs + (areas * np.log(contacts / qs[:, None])).sum(axis=-1)
        return _GroupIsotherms(self._sizes, areas, contacts, pure[:, None])

    def subset(self, components: Sequence[int]) -> LiquidModel:
        whole = self._coefficients
        rows = list(components)
        return _GroupModel(replace(whole, rs=whole.rs[rows], areas=whole.areas[rows]))


@dataclass(frozen=True, eq=False)
class _EvaluatedModel:
    """Any other model. Those of its components that are not among `components` are present only as traces."""

    evaluator: Evaluator
    components: tuple[int, ...]

    def at(self, T: Floats, P: Floats | None = None) -> Isotherms:
        return _EvaluatedIsotherms(self, T, np.full_like(T, _DEFAULT_PRESSURE) if P is None else P)

    def subset(self, components: Sequence[int]) -> LiquidModel:
        return _EvaluatedModel(self.evaluator, tuple(self.components[i] for i in components))


@dataclass(frozen=True, eq=False)
class _EvaluatedIsotherms:
    """Any other model, called for one composition at a time. Its slopes are forward differences."""

    model: _EvaluatedModel
    T: Floats
    P: Floats

    def ln_gammas(self, xs: Floats) -> Floats:
        components = list(self.model.components)
        all_xs = np.full((*xs.shape[:2], self.model.evaluator.N), _LEAST_FRACTION)
        all_xs[..., components] = np.maximum(xs, _LEAST_FRACTION)
        values = [
            [self._evaluate(T, P, composition) for composition in compositions]
            for T, P, compositions in zip(self.T.tolist(), self.P.tolist(), all_xs.tolist(), strict=True)
        ]
        return np.array(values, float).reshape(all_xs.shape)[..., components]

    def _evaluate(self, T: float, P: float, xs: list[float]) -> Sequence[float]:
        try:
            return self.model.evaluator.ln_coefficients(T, P, xs)
        except (ArithmeticError, ValueError):  # The solvers step back from NaN, or report that they failed.
            return [np.nan] * len(xs)

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        S, K, N = xs.shape
        points = normalized(difference_points(xs)).reshape(S, -1, N)
        ln_gammas, slopes = forward_differences(self.ln_gammas(points).reshape(S * K, N + 1, N))
        symmetric = 0.5 * (slopes + _transposed(slopes))
        return ln_gammas.reshape(S, K, N), symmetric.reshape(S, K, N, N)

    def take(self, rows: Ints) -> Isotherms:
        return _EvaluatedIsotherms(self.model, self.T[rows], self.P[rows])
