"""A cubic equation of state with van der Waals mixing and a volume shift, as a Helmholtz energy.

P = RT / (V - b) - a / ((V + d1 b)(V + d2 b)), where V is the molar volume plus the shift c. It is written out here
because thermo's own phases cannot be evaluated at the negative pressures inside an interface.

The residual Helmholtz energy per volume, over RT, is::

    -n ln(1 - B) - A F(u, v),  with F = (ln(1 + u) - ln(1 + v)) / (u - v)

Here A = sum(rho_i rho_j a_ij) / RT. The other four are linear in the densities: n = sum(rho), B = sum(rho (b - c)),
u = sum(rho (c + d1 b)) and v = sum(rho (c + d2 b)).
"""

import numpy as np

from thermo_ift.bulk.eos.cubic_saturation import saturated_packings
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import R
from thermo_ift_adapters.cubic import CubicCoefficients

_LEAST_POLISHING_SLOPE = 1e-6  # A flatter cubic is near a multiple root, where a Newton step would do harm.


class Cubic:
    """A `Fluid` at the temperature T, in K."""

    incompressible = False

    def __init__(self, coefficients: CubicCoefficients, T: float) -> None:
        b = coefficients.bs
        shift = coefficients.shifts
        d1, d2 = coefficients.roots
        self._coefficients = coefficients
        self._a = coefficients.attraction(T) / (R * T)

        # The densities times this matrix (N, 4) give n, B, u and v.
        gradients = np.array([np.ones_like(b), b - shift, shift + d1 * b, shift + d2 * b])
        self._linear = gradients.T

        # Most of the Hessian is a weighted sum of six constant matrices: one for each of the second derivatives by
        # (n, B), (B, B), (u, u), (u, v) and (v, v), and then a itself.
        products = gradients[[0, 1, 2, 2, 3], :, None] * gradients[[1, 1, 2, 3, 3], None, :]
        self._hessian_basis = np.concatenate([products + products.swapaxes(1, 2), self._a[None]]).reshape(6, -1)

    def packing(self, rhos: Floats) -> Floats:
        """Return B, which reaches one where the repulsion diverges."""
        return rhos @ self._linear[:, 1]

    def residual(self, rhos: Floats) -> Floats:
        n, B, u, v = (rhos @ self._linear).T
        A = np.einsum("ki,ki->k", rhos @ self._a, rhos)
        return np.asarray(-n * np.log1p(-B) - A * (np.log1p(u) - np.log1p(v)) / (u - v))

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        n, B, u, v = (rhos @ self._linear).T
        a_rho = rhos @ self._a  # Half the gradient of A.
        A = np.einsum("ki,ki->k", a_rho, rhos)
        repulsion = -np.log1p(-B)
        repulsion_slope = 1 / (1 - B)
        difference = u - v
        inverse_u = 1 / (1 + u)
        inverse_v = 1 / (1 + v)
        F = (np.log1p(u) - np.log1p(v)) / difference
        dF_du = (inverse_u - F) / difference
        dF_dv = (F - inverse_v) / difference
        residual = n * repulsion - A * F

        by_linear_terms = np.array([repulsion, n * repulsion_slope, -A * dF_du, -A * dF_dv])
        gradient = by_linear_terms.T @ self._linear.T - 2 * F[:, None] * a_rho

        scaled_A = A / difference
        basis_weights = [
            repulsion_slope,
            0.5 * n * repulsion_slope**2,
            scaled_A * (0.5 * inverse_u**2 + dF_du),
            scaled_A * (dF_dv - dF_du),
            -scaled_A * (0.5 * inverse_v**2 + dF_dv),
            -2 * F,
        ]
        twice_F_gradient = np.array([dF_du, dF_dv]).T @ (2 * self._linear[:, 2:].T)
        cross = a_rho[:, :, None] * twice_F_gradient[:, None, :]  # The gradient of A times that of F.
        hessian = (np.array(basis_weights).T @ self._hessian_basis).reshape(cross.shape) - cross - cross.swapaxes(1, 2)
        return residual, gradient, hessian

    def saturated(self) -> Floats | None:
        """Return the densities (2, 1) of a pure fluid's liquid and vapour, or None if the general method is needed."""
        b = self._coefficients.bs.item()
        shift = self._coefficients.shifts.item()
        packings = saturated_packings(self._a.item() / b, *self._coefficients.roots)
        if packings is None:
            return None
        return np.array([[y / (b - shift * y)] for y in packings])

    def roots(self, pressure: float, xs: Floats) -> Floats:
        A = pressure * np.einsum("ki,ki->k", xs @ self._a, xs)
        B = pressure * (xs @ self._coefficients.bs)
        Z = compressibility_factors(A, B, *self._coefficients.roots)
        return np.asarray(1 / (Z / pressure - xs @ self._coefficients.shifts))


def compressibility_factors(A: Floats, B: Floats, d1: float, d2: float) -> Floats:
    """Return the smallest and the largest root Z (2, K), from the usual A = a P / (RT)^2 and B = b P / RT."""
    # The equation is Z^3 + c2 Z^2 + c1 Z + c0 = 0.
    delta = (d1 + d2) * B
    epsilon = d1 * d2 * B**2
    c2 = delta - B - 1
    c1 = A + epsilon - delta * (B + 1)
    c0 = -epsilon * (B + 1) - A * B
    largest = _largest_root(c2, c1, c0)

    # The other two follow from their product and their mean, which keeps a liquid accurate at any low pressure.
    product = -c0 / largest
    mean = (c1 - product) / (2 * largest)
    smallest = product / (mean + np.sqrt(mean**2 - product))
    return np.array([np.where(smallest > B, smallest, largest), largest])


def _largest_root(c2: Floats, c1: Floats, c0: Floats) -> Floats:
    """Return the largest real root of Z^3 + c2 Z^2 + c1 Z + c0, in closed form and polished by one Newton step."""
    p = c1 / 3 - c2**2 / 9
    q = c2 * c1 / 6 - c2**3 / 27 - c0 / 2
    discriminant = q**2 + p**3

    cardano_term = np.cbrt(q + np.copysign(np.sqrt(np.abs(discriminant)), q))
    only_root = cardano_term - p / cardano_term
    radius = np.sqrt(np.abs(p))
    largest_of_three = 2 * radius * np.cos(np.arccos(np.clip(q / radius**3, -1, 1)) / 3)
    Z = np.where(discriminant > 0, only_root, largest_of_three) - c2 / 3

    residual = ((Z + c2) * Z + c1) * Z + c0
    slope = (3 * Z + 2 * c2) * Z + c1
    return np.asarray(Z - np.where(slope > _LEAST_POLISHING_SLOPE, residual / slope, 0.0))
