"""Why a feed does not split into two liquids with a tension, and what the user can do about it."""

from functools import partial

import numpy as np

from thermo_ift._errors import ConvergenceError, InterfaceError, MissingDataError, SinglePhaseError, ThreeLiquidsError
from thermo_ift._notes import Note, Reason, Where, refusal
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.solubility.mutual import affinity_of
from thermo_ift.methods.interfacial.anchoring import Anchoring
from thermo_ift.methods.interfacial.pair_notes import solubility_source
from thermo_ift.numerics.arrays import Ints
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import System

_REASONS = {
    Liquids.ONE: Reason.ONE_LIQUID,
    Liquids.THREE: Reason.THREE_LIQUIDS,
    Liquids.UNSOLVED: Reason.NOT_CONVERGED,
}
_MIXING_REACH = 20.0  # K. This far from where two liquids are known to mix, they are still taken to.
_BARELY_MISCIBLE = 3.0  # A liquid with this ln gamma at infinite dilution in water is close to splitting from it.
_MOST_PAIRS_NAMED = 3


class SplitRefusals:
    """The refusals of one system. Each is worded only when its state is asked about."""

    def __init__(self, system: System, model: LiquidModel) -> None:
        self._system = system
        self._model = model
        self._anchoring = system.built(Anchoring)

    def of_counts(self, states: States, counts: Ints) -> list[Note]:
        """The refusals of the states whose count of `Liquids` is not two."""
        return [self.note(reason, states, counts == count) for count, reason in _REASONS.items()]

    def error_of_count(self, state: States, count: int) -> InterfaceError:
        """The error for a single state that gave this count of `Liquids`."""
        return self._error(_REASONS[Liquids(count)], state, 0)

    def note(self, reason: Reason, states: States, where: Where) -> Note:
        """A refusal as one liquid, as three, as a split that is in doubt (`NO_DATA`), or as not converged."""
        return refusal(reason, partial(self._error, reason, states), where)

    def _error(self, reason: Reason, states: States, row: int) -> InterfaceError:
        state = states.take(np.array([row]))
        T = state.T.item()
        if reason is Reason.ONE_LIQUID:
            return self._one_liquid(state)
        if reason is Reason.THREE_LIQUIDS:
            return self._three_liquids(T)
        if reason is Reason.NO_DATA:
            doubtful = "; ".join(pair.name for pair in self._splitting(T) if pair.doubtful)
            return MissingDataError(
                f"It is not known whether {doubtful} split at all: their solubility has not been measured, and "
                "the estimate lies within its error of complete mixing. Pass an activity_model if you have one."
            )
        if state.zs is None:
            return ConvergenceError(
                f"The liquid model gives {self._system.name} no single miscibility gap at {T:g} K. Pass zs to choose "
                "a feed."
            )
        return ConvergenceError(
            f"The split of {self._system.name} did not converge at {T:g} K. Check that the liquid model holds at this "
            "temperature, or move the feed slightly."
        )

    def _splitting(self, T: float) -> list[Pair]:
        return [binary.pair for binary in self._anchoring.splitting(T)]

    def _three_liquids(self, T: float) -> ThreeLiquidsError:
        pairs = self._splitting(T)
        names = "; ".join(pair.name for pair in pairs) or "none"
        message = (
            f"This feed forms three liquids at {T:g} K (pairs that split: {names}), and so has no single "
            "interface. Ask for two of them at a time, with a feed that holds only their components."
        )
        if not self._system.model and any(pair.solubility and "lle" not in pair.solubility.bases for pair in pairs):
            message += " Not all those pairs were measured; if one does mix, give it with Parameters().with_nrtl()."
        return ThreeLiquidsError(message)

    def _one_liquid(self, state: States) -> InterfaceError:
        T = state.T.item()
        name = self._system.name
        is_binary = len(self._system.substances) == 2
        if is_binary and state.zs is not None:
            gap = miscibility_gap(self._model.at(state.T, state.P), 1)
            if gap.splits[0]:
                low, high = gap.phases[0, :, 0]
                return SinglePhaseError(
                    f"This feed lies outside the miscibility gap and is one liquid. {name} splits at {T:g} K when the "
                    f"mole fraction of {self._system.names[0]} is between {low:.4g} and {high:.10g}; choose such a "
                    "feed, or give none."
                )
        if not is_binary and (pairs := self._splitting(T)):
            richer = " or ".join(pair.name for pair in pairs[:_MOST_PAIRS_NAMED])
            return SinglePhaseError(
                f"This feed lies outside the miscibility gap and is one liquid at {T:g} K. For two liquids, choose a "
                f"feed richer in {richer}."
            )
        if is_binary and not self._system.model and self._may_split_when_warm(T):
            return MissingDataError(
                f"{name} mix near room temperature, but only just, and it is not known whether they do at {T:g} K. "
                "Pass an activity_model if you have one."
            )
        return SinglePhaseError(
            f"{name} are miscible at {T:g} K: they form one liquid, with no interface. {self._why_miscible(T)}"
        )

    def _may_split_when_warm(self, T: float) -> bool:
        """Glycol ethers and alkylpyridines mix with cold water, and split from warm water."""
        pair = self._anchoring.binaries[0].pair
        known = pair.solubility
        if known is None or not known.miscible_by or "lle" in known.bases or abs(T - T_ROOM) < _MIXING_REACH:
            return False
        estimate = affinity_of(pair.database, pair.compounds[0])
        return estimate is not None and estimate[0].values[0, 0] > _BARELY_MISCIBLE

    def _why_miscible(self, T: float) -> str:
        pairs = [binary.pair for binary in self._anchoring.binaries]
        if self._system.model:
            says = f"That is what {self._system.model.owner} says"
            for pair in pairs:
                if pair.tension(T) > 0:
                    return (
                        f"{says}, though by the best data {pair.name} do split; pass the names alone, with no method."
                    )
            return f"{says}."
        solubility = pairs[0].solubility
        if len(pairs) > 1 or solubility is None:
            return "Add a liquid that does not mix with them."
        low, high = solubility.T_range
        grid = np.arange(low, high + 1)
        splitting = grid[miscibility_gap(solubility.nrtl.at(grid), len(grid)).splits]
        if len(splitting):
            return f"They split from {splitting[0]:.0f} to {splitting[-1]:.0f} K."
        if solubility.miscible_by:
            evidence = f"Miscibility near room temperature: {solubility.miscible_by}"
        else:
            evidence = solubility_source(pairs[0], solubility).text
        why = f"Add a liquid that does not mix with them. ({evidence})"
        if pairs[0].aqueous and max(high, T_ROOM) + _MIXING_REACH < T:
            return f"That is extrapolated, and some liquids, such as glycol ethers, split from warm water. {why}"
        return why
