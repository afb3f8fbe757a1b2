"""``WANG_ANDERKO`` between two liquids of molecules: the paper's equations on a tie line, anchored on the binaries."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from thermo_ift._notes import Note, Reason, equations, source, warning
from thermo_ift.bulk.activity.salting import Salted
from thermo_ift.estimates.interfacial.solute_k import is_surfactant
from thermo_ift.methods.common_notes import density_sources, is_beyond
from thermo_ift.methods.interfacial.anchoring import Anchoring, Share
from thermo_ift.methods.interfacial.liquid_split import TieLine, TieLineMethod, TwoLiquids
from thermo_ift.methods.interfacial.pair_notes import pair_sources, unanchored_warning
from thermo_ift.methods.names import WANG_ANDERKO
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import TINY, Floats, Value, ops_for
from thermo_ift.numerics.constants import MILLINEWTON
from thermo_ift.pipeline.liquid_range import Liquid
from thermo_ift.pipeline.outcome import Outcome
from thermo_ift.pipeline.protocols import evaluate
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import System

PAPERS_EQUATIONS = "Wang & Anderko 2013, eqs 4-6 and 23"
_NOTICEABLE_SHARE = 0.03  # A pair's share of the interface, from which its weaknesses are worth a warning.
_SURFACTANT_TRACE = 1e-7  # The mole fraction from which a surfactant is worth a warning.
_UNSUPPORTED = "No two of these components split by themselves, so that no binary tension supports this value."


class WangAnderko(TieLineMethod):
    name = WANG_ANDERKO

    def __init__(self, system: System) -> None:
        super().__init__(system)
        self._anchoring = system.built(Anchoring)
        self._mixing_variance = 0.0  # over the tension
        self._surfactants: list[int] = []
        if len(system.substances) > 2:
            self._mixing_variance = system.database.constant("scatter_mixture") ** 2 * MILLINEWTON
            aqueous = [binary for binary in self._anchoring.binaries if binary.pair.aqueous]
            self._surfactants = [binary.places[0] for binary in aqueous if is_surfactant(binary.pair)]

    def tension(self, states: States, phases: TwoLiquids) -> Outcome:
        line = phases.line
        if line is None:
            return Outcome.without_tension(phases)
        ops = ops_for(line.T)
        shares = self._anchoring.shares(line.T, line.polar, line.other)
        bare, anchored = self._tensions(line, shares, bound_blend=True)
        sigma = anchored if self.system.options.anchor_on_binaries else bare
        uncertainty = ops.sqrt(self._variance(line.T, anchored, shares) + (sigma - anchored) ** 2)

        notes = phases.notes_for_all(self._warnings(line, shares))
        outcome = Outcome(phases, phases.values_for_all(sigma), phases.values_for_all(uncertainty), notes)
        outcome.notes += self._sources
        if ops.any(ops.where(sigma >= 0, False, True)):
            outcome.add([self.split.refusals.note(Reason.NOT_CONVERGED, states, ~(outcome.sigma >= 0))])
        if states.salting is not None:
            self._anchor_with_salt(outcome, states.T, states.salting)
        return outcome

    def _tensions(self, line: TieLine, shares: Sequence[Share], bound_blend: bool) -> tuple[Value, Value]:
        """The tension by the paper's bare equations, and the same anchored."""
        T, polar, other, volumes = line
        aqueous, organic = self._wetter_first(line)
        bare = wang.tension(T, polar, other, volumes, self._anchoring.interactions.at(T, aqueous, organic))
        anchored = self._anchoring.anchored(bare, shares)
        if bound_blend and self._anchoring.is_blend:
            anchored = self._anchoring.bounded_by_monolayer(anchored, T, aqueous, organic, volumes)
        return bare, anchored

    def _wetter_first(self, line: TieLine) -> tuple[Liquid, Liquid]:
        """The liquids by their water. Unlike the order by polarity, this cannot turn over while they differ in it."""
        T, polar, other, _ = line
        water = self.system.water
        if water is None:
            return polar, other
        ops = ops_for(T)
        swap = polar[water] < other[water]
        if not ops.any(swap):
            return polar, other
        return ops.where(swap, other, polar), ops.where(swap, polar, other)

    def _anchor_with_salt(self, outcome: Outcome, T: Floats, salting: Salted) -> None:
        """The binaries' known tensions are without salt, so that anchoring on them must not undo the salt's effect."""
        rows = np.flatnonzero(outcome.found)
        if not len(rows):
            return
        T = T[rows]
        xs = outcome.xs[rows]
        if self._anchoring.is_blend:
            outcome.sigma[rows] = self._bounded_as_without_salt(T, xs)
        outcome.sigma[rows] *= self._anchoring.salted_factor(T, xs, salting.take(rows))

    def _bounded_as_without_salt(self, T: Floats, xs: Floats) -> Floats:
        """The monolayer bound knows no salt. It takes away the share that it would if these liquids had none.

        They are mixed anew for that, since the feed itself may be one liquid without its salt.
        """
        sigma = self._unbounded(T, xs)
        fresh = evaluate(self, States(T, zs=xs.mean(axis=1)))
        rows = np.flatnonzero(fresh.found)
        if len(rows):
            sigma[rows] *= fresh.sigma[rows] / self._unbounded(T[rows], fresh.xs[rows])
        return sigma

    def _unbounded(self, T: Floats, xs: Floats) -> Floats:
        line = self.split.tie_line(T, xs)
        shares = self._anchoring.shares(line.T, line.polar, line.other)
        bare, anchored = self._tensions(line, shares, bound_blend=False)
        return np.array(anchored if self.system.options.anchor_on_binaries else bare, ndmin=1)

    def _variance(self, T: Value, sigma: Value, shares: Sequence[Share]) -> Value:
        """From the binaries' scatter, the mixing rule's error, and the whole of any share with no known tension."""
        ops = ops_for(T)
        supported = 0.0
        scatter = 0.0
        of_binaries = TINY
        for binary, fraction, _, best, is_known in shares:
            of_binaries = of_binaries + fraction * best
            if ops.any(is_known):
                supported = supported + fraction * is_known
                scatter = scatter + fraction * is_known * binary.scatter(T)
        # The mixing rule's error grows with the distance from the binaries that it starts from.
        distance = ops.minimum(abs(sigma - of_binaries), of_binaries) / of_binaries
        return sigma * (scatter**2 + self._mixing_variance * distance) + (sigma * (1 - supported)) ** 2

    def _warnings(self, line: TieLine, shares: Sequence[Share]) -> list[Note]:
        T = line.T
        ops = ops_for(T)
        notes = []
        for i in self._surfactants:
            text = f"{self.system.names[i]} is a surfactant, which lowers the tension more than this model shows."
            notes.append(warning(text, line.polar[i] + line.other[i] > _SURFACTANT_TRACE))
        unsupported = sum([share.fraction for share in shares]) == 0
        if ops.any(unsupported):
            notes.append(warning(_UNSUPPORTED, unsupported))
        for binary, fraction, _, _, is_known in shares:
            matters = fraction > _NOTICEABLE_SHARE
            unanchored = ops.where(is_known, False, matters)
            if ops.any(unanchored):
                notes.append(warning(unanchored_warning(binary.pair), unanchored))
            anchored = is_known & matters
            if ops.any(anchored):
                for text, T_range in binary.warnings:
                    where = anchored if T_range is None else anchored & is_beyond(T, T_range)
                    if ops.any(where):
                        notes.append(warning(text, where))
        return notes

    @cached_property
    def _sources(self) -> list[Note]:
        system = self.system
        interactions = self._anchoring.interactions
        of_pairs = []
        for (i, j), pair in interactions.pairs.items():
            as_solute = (i, j) in interactions.solutes or (j, i) in interactions.solutes
            k = interactions.of_pair[i, j]
            of_pairs += pair_sources(pair, k, as_solute=as_solute, under_given_model=system.model is not None)
        has_any_k = any(note.tier for note in of_pairs)
        notes = [equations(PAPERS_EQUATIONS, tier=None if has_any_k else "estimated"), *of_pairs]
        if system.options.anchor_on_binaries and self._anchoring.is_blend:
            origin = "no higher than the ideal monolayer of Yoon, Oostrom & Werth 2009, eq S3"
            notes.append(source("Blend of oils", origin))
        if system.options.anchor_on_binaries and system.model:
            notes.append(source("Areas", "scaled so that each binary under your model has its best known tension"))
        return [*notes, *density_sources(system.substances)]
