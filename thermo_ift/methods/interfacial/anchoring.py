"""The binaries of a mixture, and its tension anchored on them. The equations are in `models/anchoring.py`."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.activity.salting import Salted
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.interfacial.mixture import Interactions
from thermo_ift.estimates.interfacial.monolayer import monolayer
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.interfacial.pair_k import Interaction, binary_tension, by_component
from thermo_ift.methods.interfacial.pair_notes import PairWarning, pair_warnings
from thermo_ift.models import anchoring, monolayer_bound
from thermo_ift.numerics.arrays import TINY, Floats, Value, ops_for
from thermo_ift.numerics.constants import MILLINEWTON
from thermo_ift.pipeline.liquid_range import Liquid
from thermo_ift.pipeline.system import System
from thermo_ift.substances.properties import molar_volumes

# The table of constants gives each scatter as a standard error in mN/m over the square root of a tension in mN/m.
_CRITICAL_FADING = 20.0  # K below the lower critical temperature of a pair, over which it leaves a mixture


class Binary:
    """One pair of a mixture by itself, under the liquid model in use. `places` are its indices in the mixture."""

    def __init__(self, places: tuple[int, int], pair: Pair, k: Interaction, given_model: LiquidModel | None) -> None:
        self.places = places
        self.pair = pair
        self._k = k
        self._given_model = given_model.subset(places) if given_model else None
        self.tension = pair.tension_under(self._given_model, k) if self._given_model else pair.tension_with(k)
        self._binary_k = pair.best if k.of_solute else k  # A solute's k is not that of the two by themselves.
        self._Tc = min(compound.Tc or math.inf for compound in pair.compounds)

    def fading(self, T: Value) -> Value:
        """A factor from 1 to 0. The pair has no tension above its lower critical temperature, and no jump there."""
        ops = ops_for(T)
        return ops.minimum(ops.maximum((self._Tc - T) / _CRITICAL_FADING, 0.0), 1.0)

    def scatter(self, T: Value) -> Value:
        """The standard error over the square root of the tension. It grows outside the range of the data."""
        within, per_kelvin, low, high = self._scatter_terms
        ops = ops_for(T)
        distance = ops.maximum(ops.maximum(low - T, T - high), 0.0)
        return ops.sqrt(within**2 + (per_kelvin * distance) ** 2)

    @cached_property
    def warnings(self) -> list[PairWarning]:
        return pair_warnings(self.pair, self._binary_k)

    def salting_ratio(self, T: Floats, salting: Salted) -> Floats:
        """What a salt makes of the pair's tension on the shipped solubilities, over that under the given model."""
        assert self._given_model is not None
        assert self.pair.solubility is not None
        shipped = self._salted_over_fresh(self.pair.solubility.nrtl, self.pair.best, T, salting)
        given = self._salted_over_fresh(self._given_model, self._k, T, salting)
        return np.nan_to_num(shipped / given, nan=1.0, posinf=1.0)

    def _salted_over_fresh(self, model: LiquidModel | NRTLPair, k: Interaction, T: Floats, salting: Salted) -> Floats:
        volumes = molar_volumes(self.pair.compounds, T)
        fresh = model.at(T)
        salted = Salted(fresh, salting.ions, salting.shunned[:, self.places])
        with_salt = binary_tension(T, miscibility_gap(salted, len(T)).phases, volumes, *k.at(T))
        without = binary_tension(T, miscibility_gap(fresh, len(T)).phases, volumes, *k.at(T))
        return np.asarray(with_salt / without)

    @cached_property
    def _scatter_terms(self) -> tuple[float, float, float, float]:
        """The scatter, its growth per kelvin, and the range in which both k and the solubilities are known."""
        assert self.pair.solubility is not None
        ranges = self._binary_k.T_range, self.pair.solubility.T_range
        low = max(ranges[0][0], ranges[1][0])
        high = min(ranges[0][1], ranges[1][1])
        per_kelvin = self.pair.database.constant("scatter_per_kelvin") * MILLINEWTON**0.5
        return self.pair.scatter(self._binary_k), per_kelvin, low, high


class Share(NamedTuple):
    """The part that one binary has in an interface, if it splits under the liquid model in use."""

    binary: Binary
    fraction: Value
    own: Value  # the binary's tension under that model
    best: Value  # its best known tension, or else its own
    is_known: Value  # whether there is a best known one


class Anchoring:
    """The binaries of a system, with the interaction parameters k of its pairs."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.interactions = Interactions(system.substances, system.database, system.options.calibrate_interactions)
        self.binaries = [
            Binary(places, pair, self.interactions.of_pair[places], system.liquid_model)
            for places, pair in self.interactions.pairs.items()
        ]
        # In a pair with water, the oil comes first.
        self._oils = [binary for binary in self.binaries if binary.pair.aqueous and binary.pair.best.tier != "none"]
        self.is_blend = len(self._oils) > 1

    def splitting(self, T: float) -> dict[Binary, float]:
        """The binaries that split by themselves under the liquid model in use, with their tensions under it."""
        tensions = {binary: binary.tension(T) for binary in self.binaries}
        return {binary: tension for binary, tension in tensions.items() if tension > 0}

    def shares(self, T: Value, polar: Liquid, other: Liquid) -> list[Share]:
        """The share of each binary that splits. It counts by its tension, and by how far its members are parted."""
        ops = ops_for(T)
        weighted = []
        total = 0.0
        for binary in self.binaries:
            own = binary.tension(T)
            if ops.any(own > 0):
                known = binary.pair.tension(T)
                best = ops.where((known > 0) & (own > 0), known, own)
                separation = anchoring.separation(polar, other, *binary.places)
                weight = binary.fading(T) * anchoring.pair_weight(own, best, separation)
                weighted.append((binary, weight, own, best, known > 0))
                total = total + weight
        total = total + TINY
        return [Share(binary, weight / total, own, best, is_known) for binary, weight, own, best, is_known in weighted]

    @staticmethod
    def anchored(sigma: Value, shares: Sequence[Share]) -> Value:
        """The bare tension, scaled so that each binary has its best known one."""
        return anchoring.anchored(sigma, [(share.fraction, share.own, share.best) for share in shares])

    def bounded_by_monolayer(
        self, sigma: Value, T: Value, aqueous: Liquid, organic: Liquid, volumes: Sequence[Value]
    ) -> Value:
        """The tension of a blend of oils against water, held to that of the oils' ideal monolayer."""
        tensions = [oil.pair.tension(T) for oil in self._oils]
        characters = [
            oil.fading(T) * monolayer_bound.oil_character(tension)
            for oil, tension in zip(self._oils, tensions, strict=True)
        ]
        amounts = [organic[oil.places[0]] * character for oil, character in zip(self._oils, characters, strict=True)]
        total = sum(amounts) + TINY
        fractions = [amount / total for amount in amounts]
        oil_volumes = [volumes[oil.places[0]] for oil in self._oils]
        layer, _ = monolayer(self._system.database, T, fractions, tensions, oil_volumes)
        water = self._oils[0].places[1]
        return monolayer_bound.bounded(sigma, layer, aqueous[water], characters)

    @np.errstate(all="ignore")
    def salted_factor(self, T: Floats, xs: Floats, salting: Salted) -> Value:
        """The factor that anchors each binary under a given model with its salt, as it is anchored without."""
        factor: Value = 1.0
        if self._system.model is None or not self._system.options.anchor_on_binaries:
            return factor
        for share in self.shares(T, *by_component(xs)):
            if share.binary.pair.aqueous and share.is_known.any():
                factor = factor * share.binary.salting_ratio(T, salting) ** (share.fraction * share.is_known)
        return factor
