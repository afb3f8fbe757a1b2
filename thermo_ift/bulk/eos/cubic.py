"""A cubic equation of state with van der Waals mixing and a volume shift, as a Helmholtz energy.

P = RT / (v - b) - a / ((v + d1 b)(v + d2 b)), where v is the molar volume plus the shift. thermo's own phases
cannot be evaluated at the negative pressures inside an interface.
"""

import numpy as np

from thermo_ift.bulk.eos.cubic_saturation import saturated_packings
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import R
from thermo_ift_adapters.cubic import CubicCoefficients


class Cubic:
    incompressible = False

    def __init__(self, coefficients: CubicCoefficients, T: float) -> None:
        b, shift, (d1, d2) = coefficients.bs, coefficients.shifts, coefficients.roots
        self._a, self._coefficients = coefficients.attraction(T) / (R * T), coefficients
        self._sums = np.array([np.ones_like(b), b - shift, shift + d1 * b, shift + d2 * b]).T
        products = self._sums.T[[0, 1, 2, 2, 3], :, None] * self._sums.T[[1, 1, 2, 3, 3], None, :]
        self._hessians = np.concatenate([products + products.swapaxes(1, 2), self._a[None]]).reshape(6, -1)

    def packing(self, rhos: Floats) -> Floats:
        return rhos @ self._sums[:, 1]

    def residual(self, rhos: Floats) -> Floats:
        n, B, u, v = (rhos @ self._sums).T
        A = np.einsum("ki,ki->k", rhos @ self._a, rhos)
        return np.asarray(-n * np.log1p(-B) - A * (np.log1p(u) - np.log1p(v)) / (u - v))

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        n, B, u, v = (rhos @ self._sums).T
        felt = rhos @ self._a
        A, gap, repulsion = np.einsum("ki,ki->k", felt, rhos), u - v, -np.log1p(-B)
        crowding, over_u, over_v = 1 / (1 - B), 1 / (1 + u), 1 / (1 + v)
        # The attraction is -A F(u, v); the letters after F are its derivatives.
        F = (np.log1p(u) - np.log1p(v)) / gap
        Fu, Fv, scaled = (over_u - F) / gap, (F - over_v) / gap, A / gap
        gradient = np.array([repulsion, n * crowding, -A * Fu, -A * Fv]).T @ self._sums.T - 2 * F[:, None] * felt
        weights = [crowding, 0.5 * n * crowding**2, scaled * (0.5 * over_u**2 + Fu), scaled * (Fv - Fu)]
        weights += [-scaled * (0.5 * over_v**2 + Fv), -2 * F]
        mixed = felt[:, :, None] * (np.array([Fu, Fv]).T @ (2 * self._sums[:, 2:].T))[:, None, :]
        hessian = (np.array(weights).T @ self._hessians).reshape(mixed.shape) - mixed - mixed.swapaxes(1, 2)
        return n * repulsion - A * F, gradient, hessian

    def saturated(self) -> Floats | None:
        """The densities (2, 1) of a pure fluid's liquid and vapour, where they can be had quickly."""
        b, shift, (d1, d2) = self._coefficients.bs.item(), self._coefficients.shifts.item(), self._coefficients.roots
        packings = saturated_packings(self._a.item() / b, d1, d2)
        return None if packings is None else np.array([[y / (b - shift * y)] for y in packings])

    def roots(self, pressure: float, xs: Floats) -> Floats:
        d1, d2 = self._coefficients.roots
        A, B = pressure * np.einsum("ki,ki->k", xs @ self._a, xs), pressure * (xs @ self._coefficients.bs)
        delta, epsilon = (d1 + d2) * B, d1 * d2 * B**2
        c2, c1, c0 = delta - B - 1, A + epsilon - delta * (B + 1), -epsilon * (B + 1) - A * B
        largest = _largest_root(c2, c1, c0)
        # Dividing it out keeps a liquid's root accurate at any low pressure.
        product = -c0 / largest
        half = (c1 - product) / (2 * largest)
        smallest = product / (half + np.sqrt(half**2 - product))
        Z = np.array([np.where(smallest > B, smallest, largest), largest])
        return np.asarray(1 / (Z / pressure - xs @ self._coefficients.shifts))


def _largest_root(c2: Floats, c1: Floats, c0: Floats) -> Floats:
    p, q = c1 / 3 - c2**2 / 9, c2 * c1 / 6 - c2**3 / 27 - c0 / 2
    discriminant, radius = q**2 + p**3, np.sqrt(np.abs(p))
    term = np.cbrt(q + np.copysign(np.sqrt(np.abs(discriminant)), q))
    of_three = 2 * radius * np.cos(np.arccos(np.clip(q / radius**3, -1, 1)) / 3)
    Z = np.where(discriminant > 0, term - p / term, of_three) - c2 / 3
    slope = (3 * Z + 2 * c2) * Z + c1
    return np.asarray(Z - np.where(slope > 1e-6, (((Z + c2) * Z + c1) * Z + c0) / slope, 0.0))
