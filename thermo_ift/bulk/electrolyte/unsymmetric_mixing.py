"""Pitzer's electrostatic term for two ions of the same sign and different charges, such as Na+ and Ca+2::

    E_theta_ij = z_i z_j / (4 I) (J(x_ij) - J(x_ii) / 2 - J(x_jj) / 2),  with x_ij = 6 z_i z_j A_phi sqrt(I)

J(x) is the integral over y of (1 - q + q^2 / 2 - exp(-q)) y^2 / x, with q = x exp(-y) / y. It is tabulated once.
"""

from functools import cache

import numpy as np

from thermo_ift.numerics.arrays import Floats, Value

_LN_X = np.linspace(-12.0, 6.0, 3601)  # The table, which is interpolated linearly.
_LAST_POSITION = len(_LN_X) - 1.001  # Just inside the table's last interval.

# The quadrature is done for every tenth x only, and a polynomial fills in the rest.
_COARSE_LN_X = _LN_X[::10]
_POLYNOMIAL_DEGREE = 40
_LN_Y = np.linspace(-22.0, 3.5, 1021)
_LN_Y_SPACING = 0.025
_SERIES_BELOW = 1e-2  # For a smaller q, the closed forms of the integrands lose their digits.


@cache
def _tables() -> tuple[Floats, Floats]:
    """Return J(x) / x^2 and J'(x) / x at each of `_LN_X`."""
    x = np.exp(_COARSE_LN_X)
    y = np.exp(_LN_Y)
    q = x[:, None] / y * np.exp(-y)
    is_small = q < _SERIES_BELOW
    integrand = np.where(is_small, q**3 / 6 * (1 - q / 4 + q**2 / 20), q**2 / 2 - q - np.expm1(-q))
    by_ln_q = np.where(is_small, q**3 / 2 * (1 - q / 3 + q**2 / 12), q * (q + np.expm1(-q)))

    def tabulate(values: Floats) -> Floats:
        coarse = (values * y**3).sum(axis=1) * _LN_Y_SPACING / x**3
        polynomial = np.polynomial.Chebyshev.fit(_COARSE_LN_X, np.log(coarse), _POLYNOMIAL_DEGREE)
        return np.asarray(np.exp(polynomial(_LN_X)))

    return tabulate(integrand), tabulate(by_ln_q - integrand)


class UnsymmetricMixing:
    """The term at S states, for any two charges. `screening` is A_phi sqrt(I), and `strength` is I in mol/kg."""

    def __init__(self, screening: Floats, strength: Floats) -> None:
        self._screening = screening
        self._strength = strength
        self._integrals: dict[int, tuple[Floats, Floats]] = {}

    def E_theta(self, z_i: int, z_j: int) -> tuple[Value, Value]:
        """Return E_theta and its derivative by the ionic strength, for the absolute values of two charges."""
        if z_i == z_j:
            return 0.0, 0.0
        J_ij, slope_ij = self._integral(z_i * z_j)
        J_ii, slope_ii = self._integral(z_i**2)
        J_jj, slope_jj = self._integral(z_j**2)
        factor = z_i * z_j / (4 * self._strength)
        E_theta = factor * (J_ij - (J_ii + J_jj) / 2)
        by_ln_x = factor * (slope_ij - (slope_ii + slope_jj) / 2)
        return E_theta, (by_ln_x / 2 - E_theta) / self._strength

    def _integral(self, charge_product: int) -> tuple[Floats, Floats]:
        """Return J(x) and x J'(x)."""
        if charge_product not in self._integrals:
            x = 6 * charge_product * self._screening
            position = np.clip((np.log(x) - _LN_X[0]) / (_LN_X[1] - _LN_X[0]), 0, _LAST_POSITION)
            index = position.astype(np.intp)
            weight = position - index
            x_squared = x * x

            def interpolate(table: Floats) -> Floats:
                below = table[index]
                return np.asarray(x_squared * (below + weight * (table[index + 1] - below)))

            J_table, slope_table = _tables()
            self._integrals[charge_product] = interpolate(J_table), interpolate(slope_table)
        return self._integrals[charge_product]
