"""Activity coefficients and their derivatives on arrays.

A model at S temperatures is an `Isotherms`. It takes compositions of shape (S, K, N): K for each state.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from thermo_ift.numerics.arrays import Floats, Ints, normalized
from thermo_ift_adapters.activity import Description, Evaluator, GroupCoefficients, NRTLCoefficients


class Isotherms(Protocol):
    """All that the solvers know of a liquid."""

    def ln_gammas(self, xs: Floats) -> Floats: ...

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        """ln gamma, and n d(ln gamma_i)/d(n_j) with shape (S, K, N, N)."""

    def take(self, rows: Ints) -> "Isotherms":
        """The same liquid at some of the states."""


class LiquidModel(Protocol):
    def at(self, T: Floats, P: Floats | None = None) -> Isotherms: ...

    def subset(self, components: Sequence[int]) -> "LiquidModel": ...


def liquid_model(description: Description) -> LiquidModel:
    """The array form of a thermo model."""
    if isinstance(description, NRTLCoefficients):
        return _NRTLModel(description)
    if isinstance(description, GroupCoefficients):
        return _GroupModel(description)
    return _EvaluatedModel(description, tuple(range(description.N)))


def _transposed(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


def _outer(vectors: Floats) -> Floats:
    return vectors[..., :, None] * vectors[..., None, :]


def _at_temperature(coefficients: Floats, T: Floats) -> Floats:
    terms = T[:, None] ** np.array([0.0, -1.0, 0.0, 1.0, -2.0, 2.0])
    terms[:, 2] = np.log(T)
    return np.asarray((terms @ coefficients.reshape(6, -1)).reshape(len(T), *coefficients.shape[1:]))


@dataclass(frozen=True, eq=False)
class NRTLIsotherms:
    """Renon and Prausnitz's equation, with tau and G of shape (S, N, N)."""

    tau: Floats
    G: Floats

    @classmethod
    def of(cls, tau: Floats, alpha: Floats | float) -> "NRTLIsotherms":
        return cls(tau, np.exp(-alpha * tau))

    def ln_gammas(self, xs: Floats) -> Floats:
        weighted = self.G * self.tau
        sums = xs @ self.G
        mean_tau, shares = xs @ weighted / sums, xs / sums
        return mean_tau + shares @ _transposed(weighted) - (shares * mean_tau) @ _transposed(self.G)

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        G = self.G[:, None]
        sums = xs @ self.G
        mean_tau = xs @ (self.G * self.tau) / sums
        excess = G * (self.tau[:, None] - mean_tau[..., None, :]) / sums[..., None, :]
        half = excess - (excess * (xs / sums)[..., None, :]) @ _transposed(G)
        return mean_tau + (excess @ xs[..., None])[..., 0], half + _transposed(half)

    def take(self, rows: Ints) -> "NRTLIsotherms":
        return NRTLIsotherms(self.tau[rows], self.G[rows])


@dataclass(frozen=True, eq=False)
class _NRTLModel:
    coefficients: NRTLCoefficients

    def at(self, T: Floats, P: Floats | None = None) -> Isotherms:
        alpha = self.coefficients.alpha[0] + self.coefficients.alpha[1] * T[:, None, None]
        return NRTLIsotherms.of(_at_temperature(self.coefficients.tau, T), alpha)

    def subset(self, components: Sequence[int]) -> LiquidModel:
        tau, alpha = (c[:, components][:, :, components] for c in (self.coefficients.tau, self.coefficients.alpha))
        return _NRTLModel(NRTLCoefficients(tau, alpha))


@dataclass(frozen=True, eq=False)
class _GroupIsotherms:
    """UNIFAC and UNIQUAC. `contacts` is each molecule's group areas times psi, of shape (S, N, groups)."""

    sizes: Floats  # rows: r, r to the variant's exponent, q
    areas: Floats
    contacts: Floats
    pure: Floats

    def _terms(self, xs: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        means = xs @ self.sizes.T
        ratios = self.sizes / means[..., None]
        volume, modified, area = ratios[..., 0, :], ratios[..., 1, :], ratios[..., 2, :]
        mean_q, shape = means[..., 2:], volume / area
        sums = xs @ self.contacts / mean_q
        shares = xs @ self.areas / (mean_q * sums)
        combinatorial = 1 - modified + np.log(modified) - 5 * self.sizes[2] * (1 - shape + np.log(shape))
        residual = self.pure - shares @ _transposed(self.contacts) - np.log(sums) @ self.areas.T
        return combinatorial + residual, ratios, mean_q[..., None], sums, shares

    def ln_gammas(self, xs: Floats) -> Floats:
        return self._terms(xs)[0]

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        ln_gammas, ratios, mean_q, sums, shares = self._terms(xs)
        contacts = self.contacts[:, None]
        relative = contacts / sums[..., None, :]
        cross = relative @ self.areas.T
        residual = _outer(self.sizes[2]) - cross - _transposed(cross)
        residual += (relative * shares[..., None, :]) @ _transposed(contacts)
        shape = _outer(ratios[..., 0, :] - ratios[..., 2, :])
        return ln_gammas, _outer(ratios[..., 1, :] - 1) - 5 * mean_q * shape + residual / mean_q

    def take(self, rows: Ints) -> Isotherms:
        return _GroupIsotherms(self.sizes, self.areas, self.contacts[rows], self.pure[rows])


class _GroupModel:
    def __init__(self, coefficients: GroupCoefficients) -> None:
        self._coefficients = coefficients
        rs = coefficients.rs
        self._sizes = np.array([rs, rs**coefficients.size_exponent, coefficients.areas.sum(axis=1)])

    def at(self, T: Floats, P: Floats | None = None) -> Isotherms:
        areas, qs = self._coefficients.areas, self._sizes[2]
        contacts = areas @ np.exp(_at_temperature(self._coefficients.ln_psi, T))
        pure = qs + (areas * np.log(contacts / qs[:, None])).sum(axis=-1)
        return _GroupIsotherms(self._sizes, areas, contacts, pure[:, None])

    def subset(self, components: Sequence[int]) -> LiquidModel:
        whole, rows = self._coefficients, list(components)
        return _GroupModel(replace(whole, rs=whole.rs[rows], areas=whole.areas[rows]))


@dataclass(frozen=True, eq=False)
class _EvaluatedModel:
    evaluator: Evaluator
    components: tuple[int, ...]

    def at(self, T: Floats, P: Floats | None = None) -> Isotherms:
        return _EvaluatedIsotherms(self, T, np.full_like(T, 101325.0) if P is None else P)

    def subset(self, components: Sequence[int]) -> LiquidModel:
        return _EvaluatedModel(self.evaluator, tuple(self.components[i] for i in components))


@dataclass(frozen=True, eq=False)
class _EvaluatedIsotherms:
    """Any other model, one composition at a time through its own methods."""

    model: _EvaluatedModel
    T: Floats
    P: Floats

    def ln_gammas(self, xs: Floats) -> Floats:
        evaluator, components = self.model.evaluator, list(self.model.components)
        whole = np.full((*xs.shape[:2], evaluator.N), 1e-40)  # some models divide by a mole fraction
        whole[..., components] = np.maximum(xs, 1e-40)
        values = [
            [self._evaluate(T, P, x) for x in state]
            for T, P, state in zip(self.T.tolist(), self.P.tolist(), whole.tolist(), strict=True)
        ]
        return np.array(values, float).reshape(whole.shape)[..., components]

    def _evaluate(self, T: float, P: float, xs: list[float]) -> Sequence[float]:
        try:
            return self.model.evaluator.ln_coefficients(T, P, xs)
        except (ArithmeticError, ValueError):  # the solvers step back from NaN, or report that they failed
            return [np.nan] * len(xs)

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        S, K, N = xs.shape
        step = 1e-7
        shifted = normalized(xs[:, :, None, :] + step * np.eye(N + 1, N, -1))
        values = self.ln_gammas(shifted.reshape(S, -1, N)).reshape(S, K, N + 1, N)
        slopes = (values[:, :, 1:] - values[:, :, :1]) / step
        return values[:, :, 0], 0.5 * (slopes + _transposed(slopes))

    def take(self, rows: Ints) -> Isotherms:
        return _EvaluatedIsotherms(self.model, self.T[rows], self.P[rows])
