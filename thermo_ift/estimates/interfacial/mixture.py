"""The pairs of a mixture, assembled into its liquid model and its matrix of k."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from thermo_ift.bulk.activity.pairwise import PairwiseNRTL
from thermo_ift.estimates.interfacial.pair import Pair, pair_in
from thermo_ift.estimates.interfacial.pair_k import Interaction, published
from thermo_ift.estimates.interfacial.solute_k import OilAndSolute
from thermo_ift.estimates.solubility.mutual import canonical_places, solubility_of
from thermo_ift.numerics.arrays import TINY, Value, ops_for
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_FADING = 10.0  # K beyond a pair's gap, over which its k falls to zero
_PLAIN_K = 1.5  # no oil has more; the rest of a k is kept only as far as the compound makes up its liquid


def pairs_of(compounds: Sequence[Substance], database: Database) -> dict[tuple[int, int], Pair]:
    """Every pair, under its components' places in the pair's own order."""
    return {(i, j): pair_in(database, compounds[i], compounds[j]) for i, j in canonical_places(compounds)}


def default_liquid(compounds: Sequence[Substance], database: Database) -> PairwiseNRTL:
    pairs = pairs_of(compounds, database)
    nrtl = {places: solubility_of(pair.database, *pair.compounds).nrtl for places, pair in pairs.items()}
    return PairwiseNRTL.of(len(compounds), nrtl)


class Interactions:
    """The k of eq 6, and where each came from."""

    def __init__(self, compounds: Sequence[Substance], database: Database, calibrate: bool) -> None:
        self.pairs = pairs_of(compounds, database)
        self.of_pair: dict[tuple[int, int], Interaction] = {
            places: pair.given_k
            or published(pair.database, "interfacial_solutes", *pair.CASs)
            or (pair.best if calibrate else pair.bare)
            for places, pair in self.pairs.items()
        }
        self.water = next((i for i, compound in enumerate(compounds) if compound.CAS == WATER), None)
        self._as_printed: list[tuple[tuple[int, int], Interaction]] = []
        self._adapted: list[tuple[tuple[int, int], Interaction, Pair]] = []
        self.solutes: dict[tuple[int, int], float] = {}
        for between, pair in self.pairs.items():
            k = self.of_pair[between]
            if k.of_solute or (k.tier == "published" and not calibrate):
                self._as_printed.append((between, k))
                continue
            if any(k.k0):
                self._adapted.append((between, k, pair))
            if self.water is not None and not pair.aqueous:
                for i, j in permutations(between):
                    if value := OilAndSolute(self.pairs[i, self.water], self.pairs[j, self.water], pair).k():
                        self.solutes[i, j] = value

    def at(self, T: Value, polar: Sequence[Value], other: Sequence[Value]) -> Iterator[tuple[int, int, Value]]:
        """For the wetter or else the more polar liquid, and the other. Each pair's k is unchanged in its own binary.

        That k describes the pair's own interface. Near a critical point it is in the hundreds, and on
        another interface it would let a trace of either component set the tension.
        """
        ops, water = ops_for(T), 0.0 if self.water is None else polar[self.water]
        for (i, j), interaction in self._as_printed:
            k_ij, k_ji = interaction.at(T)
            yield from ((i, j, k_ij), (j, i, k_ji))
        for (i, j), interaction, pair in self._adapted:
            k_ij, k_ji = interaction.at(T)
            low, high = pair.split_range
            share = ops.maximum(1 - ops.maximum(ops.maximum(low - T, T - high), 0.0) / _FADING, 0.0)
            if pair.aqueous:
                absent = 1 - other[i] / (sum(x for n, x in enumerate(other) if n != j) + TINY)
                k_ij = k_ij - absent * ops.maximum(k_ij - _PLAIN_K, 0.0)
            else:  # as water takes over, the pair's k as oil and solute takes its place
                share = share * (1 - water)
            yield from ((i, j, k_ij * share), (j, i, k_ji * share))
        yield from ((i, j, k * water) for (i, j), k in self.solutes.items())
