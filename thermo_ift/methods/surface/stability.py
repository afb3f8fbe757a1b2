"""Whether a composition whose surface tension is asked for is one liquid at all."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.activity.pairwise import PairwiseNRTL
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, Split, split
from thermo_ift.estimates.interfacial.mixture import pairs_of
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.surface.pair import SurfacePair
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance

# A third component may keep a split going beyond the temperatures of the pair's own gap.
_BEYOND, _FADING = 20.0, 10.0  # K


class LiquidStability:
    """With the shipped solubilities it looks only where some pair is known to split, which keeps it cheap."""

    def __init__(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        model: LiquidModel | None,
        measured: Mapping[tuple[int, int], SurfacePair],
    ) -> None:
        self.ranges, self._model = [(0.0, np.inf)], model
        self._suspects: dict[tuple[int, int], Pair] = {}
        self._Tcs = [compound.Tc or np.inf for compound in compounds]
        self._gases = np.array([model is None and compound.is_gas for compound in compounds])
        if model is None:
            pairs = pairs_of(compounds, parameters)
            believed = {places: pair for places, pair in pairs.items() if _is_believed(pair, measured.get(places))}
            own = [pair.split_range for pair in believed.values() if pair.bare.tier != "none"]
            self.ranges = [(low - _BEYOND, high + _BEYOND) for low, high in own] if len(compounds) > 2 else own
            nrtl = {places: pair.solubility.nrtl for places, pair in believed.items() if pair.solubility}
            self._model = PairwiseNRTL.of(len(compounds), nrtl)
            self._suspects = {
                places: pair
                for places, pair in pairs.items()
                if pair.solubility and places not in measured and (pair.doubtful or pair.has_gas)
            }

    def suspects(self, T: Floats, xs: Floats, gases: bool) -> Iterator[tuple[int, int]]:
        """Pairs that are most of some state, inside a gap that is too uncertain to compute two liquids with."""
        for (i, j), pair in self._suspects.items():
            (low, high), both = pair.split_range, xs[:, i] + xs[:, j]
            rows = np.flatnonzero((low < T) & (min(high, self._Tcs[i], self._Tcs[j]) > T) & (both > 0.5))
            if len(rows) and pair.solubility and pair.bare.tier != "none" and (gases or not pair.has_gas):
                unique, index = np.unique(T[rows], return_inverse=True)
                model = pair.solubility.nrtl
                lean, rich = miscibility_gap(model.at(unique), len(unique)).phases[index, :, 0].T
                if ((lean * both[rows] < xs[rows, i]) & (xs[rows, i] < rich * both[rows])).any():
                    yield i, j

    def trust(self, T: Floats) -> Floats:
        """The weight of a split. It fades towards the temperatures at which none is sought, so that nothing jumps."""
        if len(self._Tcs) == 2:
            return np.ones_like(T)
        inside = np.max([np.minimum(T - low, high - T) for low, high in self.ranges], axis=0)
        return np.asarray(np.clip(inside / _FADING, 0.0, 1.0))

    def split(self, T: Floats, xs: Floats) -> Split:
        if not self._gases.any():
            return self._split(T, xs)
        # Nothing is believed of a gas's pairs. As an ideal cosolvent it would let oil and water mix.
        gas = xs * self._gases
        layers = self._split(T, normalized(xs - gas + TINY))
        return layers._replace(phases=normalized(layers.phases * (xs - gas).sum(axis=1)[:, None, None] + gas[:, None]))

    def _split(self, T: Floats, xs: Floats) -> Split:
        S, N = xs.shape
        result = Split(np.full(S, Liquids.ONE, np.intp), np.full((S, 2, N), np.nan), np.full((S, 2), np.nan))
        rows = np.flatnonzero(np.any([(low < T) & (high > T) for low, high in self.ranges], axis=0))
        if N > 1 and len(rows) and self._model:
            if N == 2:  # one gap serves every composition at its temperature
                unique, index = np.unique(T[rows], return_inverse=True)
                gap = miscibility_gap(self._model.at(unique), len(unique))
                low, high = gap.phases[index, :, 0].T
                rows = rows[~gap.sound[index] | ((low < xs[rows, 0]) & (xs[rows, 0] < high))]
            if len(rows):
                for whole, part in zip(result, split(self._model.at(T[rows]), xs[rows]), strict=True):
                    whole[rows] = part
        return result


def _is_believed(pair: Pair, surface: SurfacePair | None) -> bool:
    """An estimated gap is not, if it is doubtful, or if the pair's tension was measured right across it."""
    if pair.solubility is None or pair.has_gas or pair.doubtful:
        return False
    across = surface is not None and surface.unmeasured[1] - surface.unmeasured[0] < 0.3
    return "lle" in pair.solubility.bases or pair.bare.tier == "none" or not across
