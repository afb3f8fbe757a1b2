"""The two liquids of a flash result: thermo's if they pass a check, and otherwise solved again with its own model."""

import numpy as np

from thermo_ift._errors import ConvergenceError, InputError, SinglePhaseError
from thermo_ift._notes import Note, warning
from thermo_ift.bulk.activity.models import Isotherms, liquid_model
from thermo_ift.bulk.equilibrium.split import Liquids, split, third_liquid
from thermo_ift.bulk.equilibrium.stability import search
from thermo_ift.bulk.equilibrium.three_phases import three_phases
from thermo_ift.methods.interfacial.anchoring import Anchoring
from thermo_ift.methods.interfacial.split_refusals import SplitRefusals
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import System
from thermo_ift_adapters.states import State

FALSE_VAPOUR = "false vapour"  # the topic of that warning
_SHORT_TIE_LINE = 0.3  # in mole fraction. thermo's flash is known to stop short of equilibrium below this length.
_MISMATCH_PER_CUBED_LENGTH = 2e-3  # Near a plait point, a small mismatch of activities is a large error of the line.
_POLAR_OIL_TENSION = 0.010  # N/m against water. Such an oil may form a third liquid beside a plain one.
_SAME_AS_GAS = 1e-3  # A trial phase this close to the vapour in every mole fraction has converged to it ...
_GAS_DISTANCE = 1e-4  # ... if its tangent-plane distance is also this close to zero.
_UNSTABLE = -1e-10  # A tangent-plane distance below this is more than rounding.
_LEAST_LIQUID = 1e-4  # A smaller fraction of a second liquid only shows that the first is saturated.

Fractions = list[list[float]]  # of each liquid


class FlashLiquids:
    """The check of the flash results of one system."""

    def __init__(self, system: System) -> None:
        assert system.model is not None
        self._places = system.places
        self._model = system.model.liquid
        self._anchoring = system.built(Anchoring)
        self._refusals = SplitRefusals(system, self._model)

    def checked(self, state: States) -> tuple[Fractions, list[Note]]:
        """The mole fractions of the two liquids, and a warning if thermo had them wrong."""
        flash = state.flash
        assert flash is not None
        liquids = [[xs[i] for i in self._places] for xs in flash.liquids]
        if len(liquids) == 2 and self._is_equilibrium(flash, liquids):
            return liquids, []
        liquids, fault = self._solved_again(state, flash)
        return liquids, [fault._replace(text=f"{fault.text} The liquids were solved again with the flash's own model.")]

    def _is_equilibrium(self, flash: State, liquids: Fractions) -> bool:
        """Check what thermo is known to get wrong: a short tie line, and a third liquid that it never sought."""
        length = max(abs(a - b) for a, b in zip(*liquids, strict=True))
        check_activities = length < _SHORT_TIE_LINE or not flash.is_converged
        check_stability = not flash.is_chosen_pair and self._may_hold_a_third(flash.T, liquids)
        if not (check_activities or check_stability):
            return True
        liquid = self._model.at(np.array([flash.T]), np.array([flash.P]))
        xs = np.array([liquids])
        ln_activities = (np.log(xs + TINY) + liquid.ln_gammas(xs))[0]
        mismatch = np.abs(ln_activities[0] - ln_activities[1]) @ np.sqrt(xs[0].max(axis=0))
        if not mismatch < _MISMATCH_PER_CUBED_LENGTH * length**3:
            return False
        if not check_stability:
            return True
        is_stable = third_liquid(liquid, xs, mismatch)[0]
        return bool(is_stable[0])

    def _may_hold_a_third(self, T: float, liquids: Fractions) -> bool:
        """A third liquid is rich in a component that splits from both others, or in a polar oil beside a plain one."""
        if len(self._places) == 2:
            return False
        tensions = self._anchoring.splitting(T)
        if len(tensions) < 2:
            return False
        partners = []
        for xs in liquids:
            main = xs.index(max(xs))
            partners.append({i for binary in tensions if main in binary.places for i in binary.places if i != main})
        if partners[0] & partners[1]:
            return True
        return min(tensions.values()) < _POLAR_OIL_TENSION < max(tensions.values()) / 2

    def _solved_again(self, state: States, flash: State) -> tuple[Fractions, Note]:
        """The two liquids that thermo should have found, and its fault."""
        liquid = self._model.at(state.T, state.P)
        feed = state.zs
        assert feed is not None
        if len(flash.liquids) == 2:
            fault = warning("thermo's two liquids are not a true equilibrium.")
        else:
            fault = warning("thermo returned one liquid, but it is unstable: the flash missed the split.")
        if flash.gas is not None and len(flash.liquids) == 1:
            second = self._second_liquid(flash, liquid, feed)
            feed, has_vapour = self._beside_vapour(state, flash, np.vstack([feed, second]))
            if not has_vapour:
                fault = warning("thermo returned a false vapour: the stable state is two liquids.", topic=FALSE_VAPOUR)
        counts, xs, amounts = split(liquid, feed)
        if flash.is_chosen_pair and len(flash.liquids) == 1 and not amounts.min() > _LEAST_LIQUID:
            raise InputError("One liquid phase has no interface. Pass both liquids in a list, or the flash result.")
        if counts[0] != Liquids.TWO:
            raise self._refusals.error_of_count(state._replace(zs=feed), counts[0])
        return xs[0].tolist(), fault

    def _second_liquid(self, flash: State, liquid: Isotherms, feed: Floats) -> Floats:
        """The trial phase against which a liquid beside its vapour is most unstable."""
        assert flash.gas is not None
        with np.errstate(all="ignore"):
            trials = search(liquid, feed)
        # A cubic's liquid has the gas's root where it has no other, and so finds the vapour again.
        is_gas = np.abs(trials.xs[0] - np.take(flash.gas, self._places)).max(axis=1) < _SAME_AS_GAS
        is_gas &= np.abs(trials.distances[0]) < _GAS_DISTANCE
        distances = np.where(is_gas, 0.0, trials.distances[0])
        if not distances.min() < _UNSTABLE:
            raise SinglePhaseError(
                f"This state holds a vapour and only one liquid at {flash.T:g} K and {flash.P:g} Pa. A second "
                "liquid may form at a lower T or a higher P."
            )
        return np.asarray(trials.xs[0, distances.argmin()])

    def _beside_vapour(self, state: States, flash: State, liquids: Floats) -> tuple[Floats, bool]:
        """The two liquids taken together, once they are in equilibrium with any vapour; and whether there is any."""
        models = [liquid_model(model).subset(self._places) for model in flash.fugacity_models()]
        liquid, gas = (model.at(state.T, state.P) for model in models)

        def ln_phis(xs: Floats) -> Floats:
            return np.vstack([liquid.ln_gammas(xs[None, :2])[0], gas.ln_gammas(xs[None, 2:])[0]])

        zs, ys = normalized(np.array([flash.zs, flash.gas])[:, self._places])
        solution = three_phases(ln_phis, zs, np.vstack([liquids, ys]))
        if solution is None:
            raise ConvergenceError(
                "thermo's flash missed a second liquid, and the equilibrium with the vapour did not converge. "
                "Flash again with FlashVLN and two liquids, or at a higher pressure."
            )
        xs, amounts = solution
        if amounts[:2].min() <= 0:
            raise SinglePhaseError(
                f"thermo's liquid is unstable, but the stable state at {flash.T:g} K and {flash.P:g} Pa is a vapour "
                "with at most one liquid. A second liquid may form at a lower T or a higher P."
            )
        return normalized(amounts[:2] @ xs[:2])[None], bool(amounts[2] > 0)
