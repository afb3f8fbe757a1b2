"""The two liquids of a feed or of a flash result: the first step of every method that rests on a tie line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift._notes import Note, Reason, refusal, warning
from thermo_ift.bulk.activity.pairwise import PairwiseNRTL
from thermo_ift.bulk.equilibrium._unrolled.split import MOST_COMPONENTS, split_many, split_one
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial.mixture import default_liquid
from thermo_ift.estimates.interfacial.pair_k import by_component
from thermo_ift.methods.interfacial.anchoring import Anchoring
from thermo_ift.methods.interfacial.flash_liquids import FlashLiquids
from thermo_ift.methods.interfacial.split_refusals import SplitRefusals
from thermo_ift.methods.interfacial.unsplittable import electrolytic_components
from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.arrays import Floats, Ints, Value, ops_for
from thermo_ift.pipeline.liquid_range import BOILING_MARGIN, HIGH_PRESSURE, Liquid, LiquidRange, pressure_left_out
from thermo_ift.pipeline.outcome import Phases
from thermo_ift.pipeline.protocols import Method
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.properties import molar_volume, molar_volumes, polarity

_FEW_STATES = 40  # Up to this many, splitting them one by one in floats is faster than together in arrays.
_MOSTLY_DOUBTFUL = 0.5  # The share of an interface that may rest on pairs which perhaps do not split at all.
_PRESSURE_ON_FLASH = "Pressure enters only through the tie line; above 10 MPa the rest may exceed the uncertainty."


class TieLine(NamedTuple):
    """Two liquids in equilibrium. Each value is a float for one state, which is much faster, or else an array."""

    T: Value
    polar: Liquid
    other: Liquid
    volumes: Sequence[Value]  # of the pure liquids, [m^3/mol]


@dataclass
class TwoLiquids(Phases):
    """`line` holds the states that split: all of them, or else those at `rows`. It is None if none does."""

    line: TieLine | None
    rows: Ints | None = None

    def values_for_all(self, values: Value) -> Floats:
        """Values on `line` as an array over all the states, with NaN for those that do not split."""
        if self.rows is None:
            return np.array(values, ndmin=1)
        whole = np.full(len(self.xs), np.nan)
        whole[self.rows] = values
        return whole

    def notes_for_all(self, notes: list[Note]) -> list[Note]:
        """Notes on `line` as notes on all the states."""
        if self.rows is None:
            return notes
        return [note.placed_at(self.rows, len(self.xs)) for note in notes]


class LiquidSplit:
    """The split of one system, by its given liquid model or else by the shipped solubilities."""

    def __init__(self, system: System) -> None:
        if electrolytic := electrolytic_components(system):
            raise MissingDataError(
                f"With {electrolytic[0].name}, only the default method applies: no gradient theory, profile or "
                "diagram. Those need an activity_model."
            )
        self._system = system
        self.model = system.liquid_model or default_liquid(system.substances, system.database)
        self._unrolled: PairwiseNRTL | None = None  # the model again, if the fast kernel can split with it
        if isinstance(self.model, PairwiseNRTL) and len(system.substances) <= MOST_COMPONENTS:
            self._unrolled = self.model
        self._anchoring = system.built(Anchoring)
        self._polarities = [polarity(substance) for substance in system.substances]
        self.refusals = SplitRefusals(system, self.model)
        self.liquid_range = LiquidRange(system.substances)

    def phases(self, states: States) -> TwoLiquids:
        """The two liquids of each state, with the more polar one first, checked to be really liquid."""
        if states.flash is not None:
            return self._of_flash(states)
        if len(states.T) == 1 and self._unrolled and states.zs is not None and states.salting is None:
            liquids = split_one(self._unrolled.unlike_pairs(states.T.item()), states.zs[0].tolist())
            if liquids:
                return self.of_liquids(states, liquids)
        counts, xs = self._split(states)
        rows = np.flatnonzero(counts == Liquids.TWO)
        if len(rows) == len(xs):
            return self._checked(states, self.tie_line(states.T, xs))
        phases = TwoLiquids(np.full_like(xs, np.nan), self.refusals.of_counts(states, counts), None, rows)
        if len(rows):
            splitting = self._checked(states.take(rows), self.tie_line(states.T[rows], xs[rows]))
            phases.xs[rows] = splitting.xs
            phases.line = splitting.line
            phases.notes += phases.notes_for_all(splitting.notes)
        return phases

    def of_liquids(self, state: States, liquids: Sequence[Liquid]) -> TwoLiquids:
        """The phases of a single state whose two liquids are known already."""
        return self._checked(state, self._tie_line_of_one(state.T.item(), *liquids))

    def tie_line(self, T: Floats, xs: Floats) -> TieLine:
        """The tie lines whose ends, in either order, are `xs` of shape (S, 2, N)."""
        if len(T) == 1:
            return self._tie_line_of_one(T.item(), *xs[0].tolist())
        first, second = by_component(xs)
        return self._polar_first(T, first, second, list(molar_volumes(self._system.substances, T).T))

    def _tie_line_of_one(self, T: float, first: Liquid, second: Liquid) -> TieLine:
        volumes = [molar_volume(substance, T) for substance in self._system.substances]
        return self._polar_first(T, first, second, volumes)

    def _polar_first(self, T: Value, first: Liquid, second: Liquid, volumes: Sequence[Value]) -> TieLine:
        where = ops_for(T).where
        swap = self._polarity(first, volumes) < self._polarity(second, volumes)
        return TieLine(T, where(swap, second, first), where(swap, first, second), volumes)

    def _polarity(self, xs: Liquid, volumes: Sequence[Value]) -> Value:
        """The mean by volume, with water counted again by its moles. Or else nitrobenzene outranks a wet alcohol."""
        mean = yoon.linear_mole(yoon.volume_fractions(xs, volumes), self._polarities)
        water = self._system.water
        return mean if water is None else mean + xs[water] * self._polarities[water]

    def _split(self, states: States) -> tuple[Ints, Floats]:
        """Each state's count of `Liquids`, and the mole fractions of its two liquids if it has two."""
        T, zs = states.T, states.zs
        if zs is not None and self._unrolled and states.salting is None:
            return self._split_unrolled(self._unrolled, T, zs)
        liquid = states.salting or self.model.at(T, states.P)
        if zs is None:
            gap = miscibility_gap(liquid, len(T))
            return np.where(gap.sound, np.where(gap.splits, Liquids.TWO, Liquids.ONE), Liquids.UNSOLVED), gap.phases
        counts, xs, _ = split(liquid, zs)
        return counts, xs

    @staticmethod
    def _split_unrolled(model: PairwiseNRTL, T: Floats, zs: Floats) -> tuple[Ints, Floats]:
        """The fast kernel takes the plain tie lines, and leaves the rest to the general split."""
        if len(T) > _FEW_STATES:
            is_plain, xs = split_many(model.unlike_pairs(T), zs)
        else:
            is_plain = np.zeros(len(T), bool)
            xs = np.empty((len(T), 2, zs.shape[1]))
            for row, (t, feed) in enumerate(zip(T.tolist(), zs.tolist(), strict=True)):
                if liquids := split_one(model.unlike_pairs(t), feed):
                    is_plain[row] = True
                    xs[row] = liquids
        counts = np.full(len(T), Liquids.TWO, np.intp)
        if not is_plain.all():
            counts[~is_plain], xs[~is_plain], _ = split(model.at(T[~is_plain]), zs[~is_plain])
        return counts, xs

    def _of_flash(self, state: States) -> TwoLiquids:
        """thermo has already found that these liquids do not boil, by a model that knows the pressure."""
        assert state.flash is not None
        liquids, faults = self._system.built(FlashLiquids).checked(state)
        phases = self.of_liquids(state, liquids)
        phases.notes += faults
        if state.flash.P > HIGH_PRESSURE:
            phases.notes.append(warning(_PRESSURE_ON_FLASH))
        return phases

    def _checked(self, states: States, line: TieLine) -> TwoLiquids:
        """The phases of states that all split, with a refusal of each whose two phases are not both liquid."""
        xs: Floats = np.array((line.polar, line.other))
        xs = xs[None] if xs.ndim == 2 else xs.transpose(2, 0, 1)
        notes = self.liquid_range.check_two_liquids(*line)
        if self._has_doubtful_pair:
            shares = self._anchoring.shares(line.T, line.polar, line.other)
            doubtful = sum(share.fraction for share in shares if share.binary.pair.doubtful)
            notes.append(self.refusals.note(Reason.NO_DATA, states, doubtful > _MOSTLY_DOUBTFUL))
        if states.P is not None and states.flash is None:
            notes += [self._boiling(states.T, states.P, xs[:, 0]), pressure_left_out(states.P)]
        return TwoLiquids(xs, notes, line)

    @cached_property
    def _has_doubtful_pair(self) -> bool:
        """Whether some pair's estimated solubility lies within its error of complete mixing."""
        return self._system.model is None and any(binary.pair.doubtful for binary in self._anchoring.binaries)

    def _boiling(self, T: Floats, P: Floats, polar: Floats) -> Note:
        activities = polar * np.exp(self.model.at(T).ln_gammas(polar[:, None])[:, 0])
        bubble = self.liquid_range.bubble_pressure(T, activities)

        def why(state: int) -> str:
            return (
                f"{self._system.name} boils at {T[state]:g} K and {P[state]:g} Pa: its bubble pressure is "
                f"{bubble[state]:.4g} Pa. Raise P, which is in pascal, or leave it out."
            )

        return refusal(Reason.BOILING, why, BOILING_MARGIN * bubble > P)


class TieLineMethod(Method[TwoLiquids]):
    """The base of a method that takes its two liquids from `LiquidSplit`, and so writes only its `tension`."""

    interface = InterfaceKind.LIQUID_LIQUID
    splits_feed = True

    def __init__(self, system: System) -> None:
        self.system = system
        self.split = system.built(LiquidSplit)

    def phases(self, states: States) -> TwoLiquids:
        return self.split.phases(states)
