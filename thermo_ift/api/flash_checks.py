"""The two liquids of a flash: thermo's, if they pass a check, and otherwise solved again."""

import numpy as np

from thermo_ift._errors import ConvergenceError, InputError, SinglePhaseError
from thermo_ift.bulk.activity.models import liquid_model
from thermo_ift.bulk.equilibrium.split import Liquids, split, third_liquid
from thermo_ift.bulk.equilibrium.stability import search
from thermo_ift.bulk.equilibrium.three_phases import three_phases
from thermo_ift.methods.interfacial.liquid_split import SplitTension
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift_adapters.states import State

_WEAK_TENSION = 0.010  # N/m


def two_liquids(state: State, solver: SplitTension, present: tuple[int, ...]) -> tuple[list[list[float]], list[str]]:
    """Their mole fractions of the components present, and a note of any fault of thermo's."""
    liquids = [[xs[i] for i in present] for xs in state.liquids]
    if len(liquids) == 2 and _is_equilibrium(state, solver, liquids):
        return liquids, []
    return _solved_again(state, solver, present)


def _is_equilibrium(state: State, solver: SplitTension, liquids: list[list[float]]) -> bool:
    """Check what thermo is known to get wrong: a short tie line, and a third liquid that it never sought."""
    length = max(abs(a - b) for a, b in zip(*liquids, strict=True))
    check_activities = length < 0.3 or not state.is_converged
    check_stability = not state.is_chosen_pair and _may_hold_a_third(state.T, solver, liquids)
    if not (check_activities or check_stability):
        return True
    liquid, phases = solver.model.at(np.array([state.T]), np.array([state.P])), np.array([liquids])
    potentials = np.log(phases + TINY) + liquid.ln_gammas(phases)
    # Near a plait point a small mismatch of activities is a large error in the tie line.
    mismatch = np.abs(potentials[0, 0] - potentials[0, 1]) @ np.sqrt(phases[0].max(axis=0))
    return bool(mismatch < 2e-3 * length**3 and (not check_stability or third_liquid(liquid, phases, mismatch)[0][0]))


def _may_hold_a_third(T: float, solver: SplitTension, liquids: list[list[float]]) -> bool:
    """A third liquid is rich in a component that shuns both others, or in a polar oil beside a plain one."""
    tensions = solver.on_tie_lines.splitting(T) if len(liquids[0]) > 2 else {}
    if len(tensions) < 2:
        return False
    mains = [xs.index(max(xs)) for xs in liquids]
    partners = [{sum(limit.places) - main for limit in tensions if main in limit.places} for main in mains]
    return bool(partners[0] & partners[1]) or min(tensions.values()) < _WEAK_TENSION < max(tensions.values()) / 2


def _solved_again(state: State, solver: SplitTension, present: tuple[int, ...]) -> tuple[list[list[float]], list[str]]:
    """The two liquids that thermo should have found, and a note of its fault."""
    T, P = np.array([state.T]), np.array([state.P])
    liquid, feed = solver.model.at(T, P), normalized((np.add([state.amounts], 1e-30) @ state.liquids)[:, present])
    if len(state.liquids) == 2:
        fault = "thermo's two liquids are not a true equilibrium."
    else:
        fault = "thermo returned one liquid, but it is unstable: the flash missed the split."
    if state.gas is not None and len(state.liquids) == 1:
        with np.errstate(all="ignore"):
            trials = search(liquid, feed)
        # A cubic's liquid has the gas's root where it has no other, and so finds the vapour again.
        is_gas = np.abs(trials.xs[0] - np.take(state.gas, present)).max(axis=1) < 1e-3
        distances = np.where(is_gas & (np.abs(trials.distances[0]) < 1e-4), 0.0, trials.distances[0])
        if not distances.min() < -1e-10:
            raise SinglePhaseError(
                f"This state holds a vapour and only one liquid at {state.T:g} K and {state.P:g} Pa. A second "
                "liquid may form at a lower T or a higher P."
            )
        feed, vapour = _beside_vapour(state, present, T, P, np.vstack([feed, trials.xs[0, distances.argmin()]]))
        fault = fault if vapour else "thermo returned a false vapour: the stable state is two liquids."
    count, phases, fractions = split(liquid, feed)
    if state.is_chosen_pair and len(state.liquids) == 1 and not fractions.min() > 1e-4:
        raise InputError("One liquid phase has no interface. Pass both liquids in a list, or the flash result.")
    if count[0] != Liquids.TWO:
        raise solver.split_error(count[0], T, P, feed)
    return phases[0].tolist(), [f"{fault} The liquids were solved again with the flash's own model."]


def _beside_vapour(
    state: State, present: tuple[int, ...], T: Floats, P: Floats, liquids: Floats
) -> tuple[Floats, bool]:
    """The two liquids taken together, once they are in equilibrium with any vapour; and whether there is any."""
    liquid, gas = (liquid_model(model).subset(present).at(T, P) for model in state.fugacity_models())

    def ln_phis(phases: Floats) -> Floats:
        return np.vstack([liquid.ln_gammas(phases[None, :2])[0], gas.ln_gammas(phases[None, 2:])[0]])

    zs, ys = normalized(np.array([state.zs, state.gas])[:, present])
    solution = three_phases(ln_phis, zs, np.vstack([liquids, ys]))
    if solution is None:
        raise ConvergenceError(
            "thermo's flash missed a second liquid, and the equilibrium with the vapour did not converge. "
            "Flash again with FlashVLN and two liquids, or at a higher pressure."
        )
    phases, fractions = solution
    if fractions[:2].min() <= 0:
        raise SinglePhaseError(
            f"thermo's liquid is unstable, but the stable state at {state.T:g} K and {state.P:g} Pa is a vapour "
            "with at most one liquid. A second liquid may form at a lower T or a higher P."
        )
    return normalized(fractions[:2] @ phases[:2])[None], bool(fractions[2] > 0)
