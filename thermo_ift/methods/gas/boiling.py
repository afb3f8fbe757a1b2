"""The vapour that a feed without any gas gives off, by the shipped activities and an ideal gas."""

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.bulk.equilibrium.three_phases import three_phases
from thermo_ift.estimates.surface.butler_layer import binary_liquid
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.pipeline.liquid_range import LiquidRange
from thermo_ift.pipeline.system import System
from thermo_ift_adapters.states import State

_INVOLATILE = 1e-30  # of the pressure. It stands for a vapour pressure of zero.


def boiled(system: System, T: float, P: float, zs: Floats) -> State:
    """The state with its vapour, if any, and with all that stays liquid as one liquid."""
    Ts = np.array([T])
    all_liquid = State.of_phases(T, P, zs.tolist(), [zs.tolist()], [1.0], None)
    Ks = LiquidRange(system.substances).partial_pressures(Ts, np.ones((1, len(zs))))[0] / P + _INVOLATILE
    if Ks.sum() <= 1:  # No activity exceeds one.
        return all_liquid

    liquid = binary_liquid(system.database, system.substances).at(Ts)  # Ternary tie lines would spoil the vapour.
    counts, layers, _ = split(liquid, zs[None])
    starts = layers[0] if counts[0] == Liquids.TWO else np.array([zs, zs])
    pressures = Ks * starts[0] * np.exp(liquid.ln_gammas(starts[None, :1])[0, 0])
    if pressures.sum() <= 1:
        return all_liquid

    def ln_phis(xs: Floats) -> Floats:
        return np.vstack([liquid.ln_gammas(xs[None, :2])[0] + np.log(Ks), np.zeros_like(Ks)])

    solution = three_phases(ln_phis, zs, np.vstack([starts, normalized(pressures + TINY)]))
    if solution is None:
        raise ConvergenceError(f"The flash of {system.name} did not converge at {T:g} K and {P:g} Pa. Use thermo's.")
    xs, amounts = solution
    moles = amounts[:2] @ xs[:2]
    liquids = [normalized(moles).tolist()] if moles.any() else []
    gas = xs[2].tolist() if amounts[2] > 0 else None
    return State.of_phases(T, P, zs.tolist(), liquids, [float(moles.sum())] * len(liquids), gas)
