"""A liquid that is saturated with a gas in excess, on an equation of state.

The liquid's own components keep their ratios in the liquid, and the gas's keep theirs in the gas. Phases are densities
of shape (2, N), the liquid first. Pressures are divided by RT.
"""

from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.eos.fluid import Fluid, Isobar, pressure_of
from thermo_ift.bulk.eos.phase_equations import equilibrate
from thermo_ift.numerics.arrays import Bools, Floats, normalized

_LEAST_FRACTION = 1e-90  # It stands for a mole fraction of zero, since the unknowns are logarithms.
_SUBSTITUTIONS = 40
_ROUGH_TOLERANCE = 1e-3  # in mole fraction. From here on, Newton's method is quicker than substitution.
_COEXISTENCE_TOLERANCE = 1e-10
_MOST_OF_OTHER_KIND = 0.98  # A phase's share of the other phase's components is held below this during substitution.

# The continuation in pressure, from one at which the two phases are far apart.
_LOWER_PRESSURES = (0.85, 0.7, 0.5, 0.3, 0.1)  # over the pressure that is wanted
_LEAST_STEP = 3e-4  # relative to that pressure
_MAX_CORRECTOR_ITERATIONS = 12
_MAX_NARROWING = 0.3  # A step that leaves less of the tie line's length may be heading for the trivial solution.


class Saturation(NamedTuple):
    """The two phases at `pressure`. That is lower than the one asked for if they become one phase in between."""

    phases: Floats
    pressure: float


class ExcessGas:
    """`is_gas` marks the gas's components. `amounts` holds their ratios in the gas, and the others' in the liquid."""

    def __init__(self, fluid: Fluid, is_gas: Bools, amounts: Floats) -> None:
        amounts = np.maximum(amounts, _LEAST_FRACTION)
        self._fluid = fluid
        self._is_gas = is_gas
        self._liquid = normalized(amounts * ~is_gas)
        self._gas = normalized(amounts * is_gas)
        self._fixed_ratios = _ratios_in(np.array([~is_gas, is_gas]))

    @np.errstate(all="ignore")
    def saturation(self, pressure: float, estimate: Floats | None = None) -> Saturation | None:
        """Return the equilibrium at this pressure, or else the last one below it; or None if there is none at all.

        `estimate` holds the mole fractions (2, N) of two phases that are close to it, if any are known.
        """
        phases = None if estimate is None else self._solved(pressure, self._with_fixed_ratios(estimate))
        if phases is None:
            phases = self._from_pure_phases(pressure)
        if phases is not None:
            return Saturation(phases, pressure)
        for share in _LOWER_PRESSURES:
            phases = self._from_pure_phases(share * pressure)
            if phases is not None:
                return self._followed(Saturation(phases, share * pressure), pressure)
        return None

    def _from_pure_phases(self, pressure: float) -> Floats | None:
        """Successive substitution from the gas-free liquid and the dry gas, and then Newton's method."""
        isobar = Isobar(self._fluid, pressure)
        xs = np.array([self._liquid, self._gas])
        for _ in range(_SUBSTITUTIONS):
            rhos = self._densities(isobar, xs)
            potentials = self._fluid.derivatives(rhos)[1] + np.log(rhos.sum(axis=1, keepdims=True))
            Ks = np.exp(potentials[0] - potentials[1])
            dissolved = self._gas / Ks
            evaporated = self._liquid * Ks
            # These follow from the two phases' fractions each summing to one.
            in_liquid = dissolved.sum()
            in_gas = evaporated.sum()
            if in_liquid < 1 > in_gas:
                dissolved *= (1 - in_gas) / (1 - in_liquid * in_gas)
                evaporated *= (1 - in_liquid) / (1 - in_liquid * in_gas)
            previous = xs
            xs = np.array([_filled_up(dissolved, self._liquid), _filled_up(evaporated, self._gas)])
            if not np.abs(xs - previous).max() > _ROUGH_TOLERANCE:
                break
        return self._solved(pressure, xs) if np.isfinite(xs).all() else None

    def _densities(self, isobar: Isobar, xs: Floats) -> Floats:
        """The liquid is on the densest root, and the gas on that of lower Gibbs energy."""
        liquid = self._fluid.roots(isobar.pressure, xs[:1])[0] * xs[0]
        return np.vstack([liquid, isobar.densities(xs[1:])])

    def _with_fixed_ratios(self, xs: Floats) -> Floats:
        xs = np.maximum(xs, _LEAST_FRACTION)
        return np.array([_filled_up(xs[0] * self._is_gas, self._liquid), _filled_up(xs[1] * ~self._is_gas, self._gas)])

    def _solved(self, pressure: float, xs: Floats) -> Floats | None:
        start = self._densities(Isobar(self._fluid, pressure), np.maximum(xs, _LEAST_FRACTION))
        phases = equilibrate(self._fluid, start, pressure, fixed_ratios=self._fixed_ratios)
        return phases if phases is not None and self._is_valid(phases) else None

    def _is_valid(self, phases: Floats) -> bool:
        """Whether the two coexist, the gas is the richer in its own components, and each is stable to small changes.

        Below the liquid's vapour pressure Newton's steps die away with the gas itself, short of any equilibrium.
        """
        residual, gradient, hessians = self._fluid.derivatives(phases)
        pressures = pressure_of(phases, residual, gradient)
        mismatch = np.abs(np.log(phases[0] / phases[1]) + gradient[0] - gradient[1]).max()
        mismatch = max(mismatch, np.ptp(pressures) / phases[0].sum())
        if not (mismatch < _COEXISTENCE_TOLERANCE and self._length(phases) > 0):
            return False
        roots = np.sqrt(phases)
        scaled_hessians = np.eye(phases.shape[1]) + hessians * roots[:, None] * roots[..., None]
        return bool(np.linalg.eigvalsh(scaled_hessians).min() > 0)

    def _length(self, phases: Floats) -> float:
        """The gas's share of its own components, less the liquid's."""
        liquid, gas = normalized(phases) @ self._is_gas
        return float(gas - liquid)

    def _followed(self, reached: Saturation, pressure: float) -> Saturation:
        """Raise the pressure step by step, for as long as there are two phases."""
        step = (pressure - reached.pressure) / 2
        while step > _LEAST_STEP * pressure and reached.pressure < pressure:
            higher = min(reached.pressure + step, pressure)
            start = self._densities(Isobar(self._fluid, higher), normalized(reached.phases))
            phases = equilibrate(self._fluid, start, higher, _MAX_CORRECTOR_ITERATIONS, self._fixed_ratios)
            shortest = _MAX_NARROWING * self._length(reached.phases)
            if phases is None or self._length(phases) < shortest or not self._is_valid(phases):
                step /= 2
            else:
                reached = Saturation(phases, higher)
        return reached


def _filled_up(others: Floats, own: Floats) -> Floats:
    """The mole fractions of a phase that holds `others`, and its `own` components for the rest."""
    others = others * min(1.0, _MOST_OF_OTHER_KIND / (others.sum() + _LEAST_FRACTION))
    return np.asarray(others + (1 - others.sum()) * own)


def _ratios_in(members: Bools) -> Floats:
    """Rows that take differences of ln rho, between the first marked component of each phase and each other one."""
    places = np.arange(members.size).reshape(members.shape)
    identity = np.eye(members.size)
    rows = []
    for phase in range(2):
        first, *others = places[phase, members[phase]]
        rows += [identity[other] - identity[first] for other in others]
    return np.reshape(rows, (len(rows), members.size))
