"""The pairs of a mixture, assembled into its liquid model and its interaction parameters k."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from thermo_ift.bulk.activity.pairwise import PairwiseNRTL
from thermo_ift.estimates.interfacial.pair import Pair, pair_in
from thermo_ift.estimates.interfacial.pair_k import SOLUTE_TABLE, Interaction, published
from thermo_ift.estimates.interfacial.solute_k import OilAndSolute
from thermo_ift.estimates.solubility.mutual import canonical_places, solubility_of
from thermo_ift.models.interaction_k import diluted_k, fading_factor
from thermo_ift.numerics.arrays import TINY, Value, ops_for
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance


def pairs_of(compounds: Sequence[Substance], database: Database) -> dict[tuple[int, int], Pair]:
    """Return every pair of the mixture, keyed by the indices of its two components in canonical order."""
    return {(i, j): pair_in(database, compounds[i], compounds[j]) for i, j in canonical_places(compounds)}


def default_liquid(compounds: Sequence[Substance], database: Database) -> PairwiseNRTL:
    """Return the mixture's NRTL model, from each pair's mutual solubility."""
    pairs = pairs_of(compounds, database)
    nrtl = {indices: solubility_of(pair.database, *pair.compounds).nrtl for indices, pair in pairs.items()}
    return PairwiseNRTL.of(len(compounds), nrtl)


def _interaction_in_mixture(pair: Pair, calibrate: bool) -> Interaction:
    """Return the user's k, else the published one of an oil and a solute, else that of the pair's own interface."""
    if pair.given_k:
        return pair.given_k
    of_solute = published(pair.database, SOLUTE_TABLE, *pair.CASs)
    if of_solute:
        return of_solute
    return pair.best if calibrate else pair.bare


class Interactions:
    """The interaction parameters k of a mixture, for eq 6 of Wang & Anderko (2013), and where each came from.

    If `calibrate` is false, no k is scaled to a measured tension, and a published k is used as printed.

    Attributes
    ----------
    pairs : dict
        Each pair, keyed by the indices of its components in canonical order.
    of_pair : dict
        Each pair's interaction parameter, under the same keys.
    water : int or None
        The index of water.
    solutes : dict
        The estimated k by which a solute enlarges an oil, keyed by the index of the oil and that of the solute.
    """

    def __init__(self, compounds: Sequence[Substance], database: Database, calibrate: bool) -> None:
        self.pairs = pairs_of(compounds, database)
        self.of_pair = {indices: _interaction_in_mixture(pair, calibrate) for indices, pair in self.pairs.items()}
        self.water = next((i for i, compound in enumerate(compounds) if compound.is_water), None)
        self.solutes: dict[tuple[int, int], float] = {}
        self._as_printed: list[tuple[tuple[int, int], Interaction]] = []
        self._fading: list[tuple[tuple[int, int], Interaction, Pair]] = []

        for indices, pair in self.pairs.items():
            interaction = self.of_pair[indices]
            if interaction.of_solute or (interaction.tier == "published" and not calibrate):
                self._as_printed.append((indices, interaction))
                continue
            if any(interaction.k0):
                self._fading.append((indices, interaction, pair))
            if self.water is not None and not pair.aqueous:
                self._estimate_solute(indices, self.water)

    def _estimate_solute(self, indices: tuple[int, int], water: int) -> None:
        """Try each of two organic compounds as the solute of the other, and keep any k that is not zero."""
        for oil, solute in permutations(indices):
            k = OilAndSolute(self.pairs[oil, water], self.pairs[solute, water], self.pairs[indices]).k()
            if k:
                self.solutes[oil, solute] = k

    def at(self, T: Value, polar: Sequence[Value], other: Sequence[Value]) -> Iterator[tuple[int, int, Value]]:
        """Yield (i, j, k_ij) on a tie line. Entries for the same i and j add up.

        `polar` holds the mole fractions of the liquid with more water, or else of the more polar one, and `other`
        those of the second liquid.

        A pair's k describes the pair's own interface. Near a critical point it is in the hundreds, and on another
        interface it would let a trace of either component set the tension. So it fades in a mixture, by the equations
        of `models.interaction_k`, which leave it unchanged in its own binary.
        """
        ops = ops_for(T)
        x_water = 0.0 if self.water is None else polar[self.water]

        for (i, j), interaction in self._as_printed:
            k_ij, k_ji = interaction.at(T)
            yield i, j, k_ij
            yield j, i, k_ji

        for (i, j), interaction, pair in self._fading:
            k_ij, k_ji = interaction.at(T)
            T_low, T_high = pair.split_range
            factor = fading_factor(ops, T, T_low, T_high)
            if pair.aqueous:  # Water is j.
                dry_total = TINY
                for index, x in enumerate(other):
                    if index != j:
                        dry_total = dry_total + x
                k_ij = diluted_k(ops, k_ij, other[i] / dry_total)
            else:
                # As water takes over the polar liquid, the pair's k as an oil and a solute takes the place of this one.
                factor = factor * (1 - x_water)
            yield i, j, k_ij * factor
            yield j, i, k_ji * factor

        for (oil, solute), k in self.solutes.items():
            yield oil, solute, k * x_water
