"""Whether a composition whose surface tension is asked for is one liquid at all."""

import numpy as np

from thermo_ift._notes import Note, warning
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, Split, split
from thermo_ift.estimates.interfacial.mixture import pairs_of
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.surface.pair import SurfacePair
from thermo_ift.methods.surface.mixture import PairPlaces, mixture_of
from thermo_ift.numerics.arrays import TINY, Bools, Floats, normalized
from thermo_ift.pipeline.system import System

_BEYOND_OWN_GAP = 20.0  # K. A third component may keep a split going this far beyond the pair's own gap.
_FADING = 10.0  # K. Over the last stretch of that, the split's weight falls to zero.
_WIDEST_STRETCH_IF_MISCIBLE = 0.3  # A tension measured but for less than this span of x is that of one liquid.
_MOST_OF_MIXTURE = 0.5  # A pair's doubtful gap is looked at only where the two make up more than this.


class LiquidStability:
    """The test for a second layer.

    With the shipped solubilities it looks only within `ranges`, the temperatures at which some pair is known to split.
    That keeps it cheap.
    """

    def __init__(self, system: System) -> None:
        self._mixture = system.built(mixture_of)
        substances = self._mixture.substances
        self._Tcs = [substance.Tc or np.inf for substance in substances]
        self._is_gas = np.array([system.model is None and substance.is_gas for substance in substances])
        self._doubtful_pairs: dict[PairPlaces, Pair] = {}
        self.ranges = [(0.0, np.inf)]
        self._model = system.liquid_model or self._read_shipped_pairs()

    def _read_shipped_pairs(self) -> LiquidModel:
        """The model of the pairs whose solubility is believed. This also sets `ranges` and the doubtful pairs."""
        mixture = self._mixture
        N = len(mixture.substances)
        margin = _BEYOND_OWN_GAP if N > 2 else 0.0
        self.ranges = []
        believed = {}
        for places, pair in pairs_of(mixture.substances, mixture.database).items():
            if pair.solubility is None:
                continue
            if pair.doubtful or pair.has_gas:
                if places not in mixture.tabulated:
                    self._doubtful_pairs[places] = pair
            elif not _is_refuted(pair, mixture.tabulated.get(places)):
                believed[places] = pair.solubility.nrtl
                if pair.bare.tier != "none":
                    low, high = pair.split_range
                    self.ranges.append((low - margin, high + margin))
        return PairwiseNRTL.of(N, believed)

    def split(self, T: Floats, xs: Floats) -> Split:
        """The number of layers of each state, with their mole fractions and amounts where there are two."""
        if not self._is_gas.any():
            return self._split(T, xs)
        # Nothing is believed of a gas's pairs. As an ideal cosolvent it would let oil and water mix.
        gases = xs * self._is_gas
        liquids = xs - gases
        layers = self._split(T, normalized(liquids + TINY))
        with_gases = normalized(layers.phases * liquids.sum(axis=1)[:, None, None] + gases[:, None])
        return layers._replace(phases=with_gases)

    def weight_of_split(self, T: Floats) -> Floats:
        """A factor that fades towards the temperatures at which no split is sought, so that nothing jumps there."""
        if len(self._Tcs) == 2:
            return np.ones_like(T)
        inside = np.max([np.minimum(T - low, high - T) for low, high in self.ranges], axis=0)
        return np.asarray(np.clip(inside / _FADING, 0.0, 1.0))

    def suspected_splits(self, T: Floats, xs: Floats, with_gases: bool) -> list[Note]:
        """Warnings of states inside a gap that is too uncertain to compute two liquids with."""
        notes = []
        for places, pair in self._doubtful_pairs.items():
            if pair.bare.tier != "none" and (with_gases or not pair.has_gas):
                text = (
                    f"By an estimated solubility, {self._mixture.pair_name(places)} may split into two liquids at this "
                    "composition. The value is for one liquid."
                )
                notes.append(warning(text, self._is_inside_gap(places, pair, T, xs)))
        return notes

    def _is_inside_gap(self, places: PairPlaces, pair: Pair, T: Floats, xs: Floats) -> Bools:
        assert pair.solubility is not None
        i, j = places
        low, high = pair.split_range
        both = xs[:, i] + xs[:, j]
        is_inside = (low < T) & (min(high, self._Tcs[i], self._Tcs[j]) > T) & (both > _MOST_OF_MIXTURE)
        rows = np.flatnonzero(is_inside)
        if len(rows):
            lean, rich, _ = _gap_limits(pair.solubility.nrtl, T[rows])
            is_inside[rows] = (lean * both[rows] < xs[rows, i]) & (xs[rows, i] < rich * both[rows])
        return np.asarray(is_inside)

    def _split(self, T: Floats, xs: Floats) -> Split:
        S, N = xs.shape
        layers = Split(np.full(S, Liquids.ONE, np.intp), np.full((S, 2, N), np.nan), np.full((S, 2), np.nan))
        if N == 1 or not self.ranges:
            return layers
        rows = np.flatnonzero(np.any([(low < T) & (high > T) for low, high in self.ranges], axis=0))
        if N == 2 and len(rows):  # One gap serves every composition at its temperature.
            lean, rich, is_sound = _gap_limits(self._model, T[rows])
            rows = rows[~is_sound | ((lean < xs[rows, 0]) & (xs[rows, 0] < rich))]
        if len(rows):
            layers.liquids[rows], layers.phases[rows], layers.fractions[rows] = split(self._model.at(T[rows]), xs[rows])
        return layers


def _gap_limits(binary: LiquidModel | NRTLPair, T: Floats) -> tuple[Floats, Floats, Bools]:
    """The first component's mole fraction at either end of the miscibility gap, and whether the gap was solved."""
    distinct, index = np.unique(T, return_inverse=True)
    gap = miscibility_gap(binary.at(distinct), len(distinct))
    lean, rich = gap.phases[index, :, 0].T
    return lean, rich, gap.sound[index]


def _is_refuted(pair: Pair, surface: SurfacePair | None) -> bool:
    """Whether a pair's gap is only estimated, while its surface tension was measured right across that gap."""
    assert pair.solubility is not None
    if surface is None or "lle" in pair.solubility.bases or pair.bare.tier == "none":
        return False
    return surface.unmeasured[1] - surface.unmeasured[0] < _WIDEST_STRETCH_IF_MISCIBLE
