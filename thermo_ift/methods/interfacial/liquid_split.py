"""``WANG_ANDERKO`` from a feed: split it, then take the tension on the tie line."""

from collections.abc import Sequence

import numpy as np

from thermo_ift._errors import ConvergenceError, InterfaceError, MissingDataError, SinglePhaseError, ThreeLiquidsError
from thermo_ift.bulk.activity.models import Isotherms, LiquidModel
from thermo_ift.bulk.activity.pairwise import PairwiseNRTL
from thermo_ift.bulk.equilibrium._unrolled.split import MOST_COMPONENTS, split_many, split_one
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial.mixture import default_liquid, pairs_of
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.solubility.mutual import affinity_of
from thermo_ift.methods.interfacial.pair_notes import solubility_source
from thermo_ift.methods.interfacial.wang_anderko import TieLineTension
from thermo_ift.numerics.arrays import Floats, Ints
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.liquid_range import BOILING_MARGIN, HIGH_PRESSURE, PRESSURE_LEFT_OUT
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.substance import Substance

_FEW = 40  # states, up to which floats are faster than arrays
_STATUS = np.zeros(len(Liquids), np.intp)
_STATUS[[Liquids.UNSOLVED, Liquids.ONE, Liquids.THREE]] = (
    Status.UNSOLVED,
    Status.ONE_LIQUID,
    Status.THREE_LIQUIDS,
)

_MIXING_REACH = 20.0  # K; how far from where two liquids are known to mix that is taken for granted


class SplitTension:
    """For components that are all present. `model` is the user's own, or None for the shipped pairs."""

    def __init__(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        model: LiquidModel | None,
        anchor: bool,
        owner: str = "your model",
    ) -> None:
        self._owner = owner
        self._compounds, self._parameters, self._own_model = compounds, parameters, model is not None
        self.model = model or default_liquid(compounds, parameters)
        self._quick = self.model if isinstance(self.model, PairwiseNRTL) and len(compounds) <= MOST_COMPONENTS else None
        self.on_tie_lines = TieLineTension(compounds, parameters, model, anchor)
        self._name = " + ".join(compound.name for compound in compounds)

    def evaluate(self, T: Floats, P: Floats | None, zs: Floats | None, salted: Isotherms | None = None) -> Outcome:
        if zs is None:
            gap = miscibility_gap(salted or self.model.at(T, P), len(T))
            status = np.where(gap.sound, np.where(gap.splits, Status.FOUND, Status.ONE_LIQUID), Status.UNSOLVED)
            phases = gap.phases
        else:
            count, phases = self._split(T, P, zs, salted)
            status = _STATUS[count]
        outcome = Outcome.empty(len(T), len(self._compounds), Status.FOUND)
        outcome.status[:] = status
        rows = np.flatnonzero(status == Status.FOUND)
        if len(rows):
            part = self.on_tie_lines.evaluate(T[rows], phases[rows])
            if P is not None:
                self._check_pressure(part, T[rows], P[rows])
            outcome.place(rows, range(len(self._compounds)), part)
        return outcome

    def shortcut(self, T: float, P: float | None, zs: Sequence[float]) -> Outcome | None:
        """One state in floats; None unless it has a plain tie line and a tension."""
        if self._quick is None or (liquids := split_one(self._quick.unlike_pairs(T), zs)) is None:
            return None
        outcome = self.on_tie_lines.evaluate_one(T, *liquids)
        if P is not None:
            self._check_pressure(outcome, np.array([T]), np.array([P]))
        return outcome if outcome.status[0] == Status.FOUND else None

    def _split(self, T: Floats, P: Floats | None, zs: Floats, salted: Isotherms | None) -> tuple[Ints, Floats]:
        if self._quick is None or salted:
            return split(salted or self.model.at(T, P), zs)[:2]
        if len(T) > _FEW:
            plain, phases = split_many(self._quick.unlike_pairs(T), zs)
        else:
            found = [split_one(self._quick.unlike_pairs(t), z) for t, z in zip(T.tolist(), zs.tolist(), strict=True)]
            plain = np.array([liquids is not None for liquids in found])
            phases = np.array([liquids or np.stack([z, z]) for liquids, z in zip(found, zs, strict=True)])
        count = np.full(len(T), Liquids.TWO, np.intp)
        if not plain.all():
            count[~plain], phases[~plain] = split(self.model.at(T[~plain]), zs[~plain])[:2]
        return count, phases

    def _check_pressure(self, outcome: Outcome, T: Floats, P: Floats) -> None:
        outcome.reject(BOILING_MARGIN * self._bubble_pressure(T, outcome.phases) > P, Status.BOILING)
        if (P > HIGH_PRESSURE).any():
            outcome.warn(PRESSURE_LEFT_OUT)

    def _bubble_pressure(self, T: Floats, phases: Floats) -> Floats:
        activities = phases[:, 0] * np.exp(self.model.at(T).ln_gammas(phases[:, :1])[:, 0])
        return self.on_tie_lines.liquid_range.bubble_pressure(T, activities)

    def error(self, outcome: Outcome, T: Floats, P: Floats | None, zs: Floats | None) -> InterfaceError:
        """Why the one state of `outcome` has no tension."""
        status, at = outcome.status[0], f"at {T[0]:g} K"
        if status == Status.ONE_LIQUID:
            return self._one_liquid(T, P, zs)
        if status == Status.THREE_LIQUIDS:
            pairs = "; ".join(pair.name for pair in self._splitting(T))
            guessed = any(pair.solubility and "lle" not in pair.solubility.bases for pair in self._splitting(T))
            doubt = " Not all those pairs were measured; if one does mix, give it with Parameters().with_nrtl()."
            return ThreeLiquidsError(
                f"This feed forms three liquids {at} (pairs that split: {pairs or 'none'}), and so has no single "
                "interface. Ask for two of them at a time, with a feed that holds only their components."
                + doubt
                * (guessed and not self._own_model)
            )
        if status == Status.BOILING and P is not None:
            return SinglePhaseError(
                f"{self._name} boils {at} and {P[0]:g} Pa: its bubble pressure is "
                f"{self._bubble_pressure(T, outcome.phases)[0]:.4g} Pa. Raise P, which is in pascal, or leave it out."
            )
        if status == Status.UNKNOWN:
            doubtful = "; ".join(p.name for p in self._splitting(T) if p.doubtful)
            return MissingDataError(
                f"It is not known whether {doubtful} split at all: their solubility has not been measured, and "
                "the estimate lies within its error of complete mixing. Pass an activity_model if you have one."
            )
        if status in (Status.FROZEN, Status.DENSE_GAS):
            return self.on_tie_lines.liquid_range.error(status, T.item(), outcome.phases[0])
        if zs is None:
            return ConvergenceError(
                f"The liquid model gives {self._name} no single miscibility gap {at}. Pass zs to choose a feed."
            )
        return ConvergenceError(
            f"The split of {self._name} did not converge {at}. Check that the liquid model holds at this "
            "temperature, or move the feed slightly."
        )

    def split_error(self, count: int, T: Floats, P: Floats, zs: Floats) -> InterfaceError:
        """Why a feed that gave `count` liquids has no tension."""
        return self.error(Outcome.empty(1, len(self._compounds), Status(_STATUS[count])), T, P, zs)

    def _splitting(self, T: Floats) -> list[Pair]:
        return [limit.pair for limit in self.on_tie_lines.splitting(T.item())]

    def _one_liquid(self, T: Floats, P: Floats | None, zs: Floats | None) -> InterfaceError:
        at, first = f"at {T[0]:g} K", self._compounds[0].name
        binary = len(self._compounds) == 2
        if binary and (gap := miscibility_gap(self.model.at(T, P), 1)).splits[0] and zs is not None:
            low, high = gap.phases[0, :, 0]
            return SinglePhaseError(
                f"This feed lies outside the miscibility gap and is one liquid. {self._name} splits {at} when the "
                f"mole fraction of {first} is between {low:.4g} and {high:.10g}; choose such a feed, or give none."
            )
        if not binary and (pairs := self._splitting(T)):
            return SinglePhaseError(
                f"This feed lies outside the miscibility gap and is one liquid {at}. For two liquids, choose a "
                f"feed richer in {' or '.join(pair.name for pair in pairs[:3])}."
            )
        if binary and not self._own_model and self._may_split_elsewhere(T.item()):
            return MissingDataError(
                f"{self._name} mix near room temperature, but only just, and it is not known whether they do {at}. "
                "Pass an activity_model if you have one."
            )
        return SinglePhaseError(
            f"{self._name} are miscible {at}: they form one liquid, with no interface. {self._why_miscible(T[0])}"
        )

    def _may_split_elsewhere(self, T: float) -> bool:
        """Glycol ethers and alkylpyridines mix with cold water, and split from warm."""
        (pair,) = pairs_of(self._compounds, self._parameters).values()
        known = pair.solubility
        if known is None or not known.miscible_by or "lle" in known.bases or abs(T - T_ROOM) < _MIXING_REACH:
            return False
        estimate = affinity_of(pair.database, pair.compounds[0])
        return estimate is not None and estimate[0].values[0, 0] > 3.0

    def _why_miscible(self, T: float) -> str:
        pairs = list(pairs_of(self._compounds, self._parameters).values())
        if self._own_model:
            split = [pair.name for pair in pairs if pair.tension(T) > 0]
            doubt = (
                f", though by the best data {split[0]} do split; pass the names alone, with no method" if split else ""
            )
            return f"That is what {self._owner} says{doubt}."
        solubility = pairs[0].solubility
        if len(pairs) > 1 or solubility is None:
            return "Add a liquid that does not mix with them."
        grid = np.arange(solubility.T_range[0], solubility.T_range[1] + 1)
        splitting = grid[miscibility_gap(solubility.nrtl.at(grid), len(grid)).splits]
        if len(splitting):
            return f"They split from {splitting[0]:.0f} to {splitting[-1]:.0f} K."
        known = f"Miscibility near room temperature: {solubility.miscible_by}" if solubility.miscible_by else ""
        why = f"Add a liquid that does not mix with them. ({known or solubility_source(pairs[0], solubility)})"
        if max(solubility.T_range[1], T_ROOM) + _MIXING_REACH < T and pairs[0].aqueous:
            return f"That is extrapolated, and some liquids, such as glycol ethers, split from warm water. {why}"
        return why
