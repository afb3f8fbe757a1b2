"""All that is known of two liquids: their mutual solubility, their k, their best tension and its standard error."""

from functools import cached_property, lru_cache

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.interfacial import pair_k
from thermo_ift.estimates.interfacial.pair_k import NO_INTERACTION, SCAN_STEP, SCANNED_T, Interaction
from thermo_ift.estimates.solubility.mutual import Solubility, canonical_order, solubility_of
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.numerics.interpolation import Curve
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Measured
from thermo_ift.substances.properties import liquid_pressure, molar_volumes
from thermo_ift.substances.substance import Substance

_GAP_CONFIDENCE = 1.5  # An estimated gap is believed only if it is open by this many standard errors.
_ORGANIC_ESTIMATE_ERROR = 0.4  # Relative. It is assumed, since two published pairs without water cannot measure it.
_SCATTER_WITHOUT_K = 0.1  # (N/m)^0.5. It is assumed, for a gap so far outside the estimate's range that it has no k.
_MIN_SCATTER_TENSION = 1e-5  # N/m. This floor keeps the scatter finite where the tension vanishes.

# The candidates for a pair's reference temperature, in K, by preference. They alternate between steps of 5 K upwards
# from room temperature and steps of 1.5 K downwards.
_REFERENCE_CANDIDATES = T_ROOM + np.outer(np.arange(0, 181, 5.0), [1, -0.3]).ravel()
_WIDE_GAP = 1.0  # A gap is well open from this squared half-width, in ln(x1 / x2); assumed.


class Pair:
    """Two compounds in canonical order, in which water comes last. Each property is computed on first use.

    `given` holds the user's measured tensions of the pair.
    """

    def __init__(self, database: Database, first: Substance, second: Substance, given: tuple[Measured, ...]) -> None:
        self.database = database
        self.compounds = first, second
        self.given = given
        self.name = f"{first.name} + {second.name}"
        self.CASs = first.CAS, second.CAS
        self.aqueous = second.is_water
        self.has_gas = first.dissolves_as_gas or second.dissolves_as_gas

    @cached_property
    def solubility(self) -> Solubility | None:
        """The mutual solubility, or None if there are neither data nor an estimate."""
        try:
            return solubility_of(self.database, *self.compounds)
        except MissingDataError:
            return None

    @cached_property
    def given_k(self) -> Interaction | None:
        """The user's own k, if any. For a pair that never splits, it is taken as that of an oil and a solute."""
        entry = self.database.given_pair("interaction", *self.compounds)
        if entry is None:
            return None
        splits = self.solubility is not None and len(_split_temperatures(self.solubility.nrtl)) > 0
        return pair_k.given(entry, of_solute=not splits)

    @cached_property
    def bare(self) -> Interaction:
        """The k before any calibration: the user's, else the published one, else the estimate."""
        if self.given_k and not self.given_k.of_solute:
            return self.given_k
        published = pair_k.published(self.database, pair_k.BINARY_TABLE, *self.CASs)
        if published:
            return published
        if self.solubility is None:
            return NO_INTERACTION
        if not self.has_gas:
            return pair_k.estimated(self.database, self.compounds, self.solubility.nrtl)
        if self.aqueous and not self.solubility.miscible_by:
            return pair_k.dissolved_gas(self.database, self.compounds[0])
        return NO_INTERACTION

    @cached_property
    def best(self) -> Interaction:
        """The k calibrated on the user's tensions, else on the trusted measured ones, else left as it is."""
        if self.solubility is None or self.bare is self.given_k:
            return self.bare
        if self.given:
            return self._calibrated_on_given_tensions(self.solubility.nrtl)
        # A value without a temperature is not enough to overrule a published curve.
        measured = pair_k.measured_tensions(self.database, *self.CASs, dated_only=self.bare.tier == "published")
        if not measured:
            return self.bare
        return pair_k.calibrated(self.bare, self.compounds, self.solubility.nrtl, measured) or self.bare

    def _calibrated_on_given_tensions(self, nrtl: NRTLPair) -> Interaction:
        """Return the k that gives the user's tensions, or raise `InputError` if there is none."""
        calibrated = pair_k.calibrated_with_slope(self.bare, self.compounds, nrtl, self.given)
        if calibrated is not None:
            return calibrated
        point = self.given[0]
        if not miscibility_gap(nrtl.at(np.array([point.T])), 1).splits[0]:
            raise InputError(f"{self.name} mix at {point.T:g} K and can have no tension. Remove yours.")
        raise InputError(
            f"No k gives {self.name} the tension of {point.sigma:g} N/m with their mutual "
            f"solubility at {point.T:g} K. Check the value, or use method='MONOLAYER'."
        )

    @cached_property
    def tension(self) -> Curve:
        """The best known tension in N/m, as a function of T. It is zero where the two mix or nothing is known."""
        if self.solubility is None or self.doubtful or self.has_gas:
            return Curve(np.zeros_like)
        return self.tension_under(PairwiseNRTL.of(2, {(0, 1): self.solubility.nrtl}), self.best)

    def tension_with(self, interaction: Interaction) -> Curve:
        """Return the tension with this k on the pair's own solubilities, even if its gap is doubtful."""
        assert self.solubility is not None
        if interaction is self.best and not (self.doubtful or self.has_gas):
            return self.tension
        return self.tension_under(PairwiseNRTL.of(2, {(0, 1): self.solubility.nrtl}), interaction)

    def tension_under(self, model: LiquidModel, interaction: Interaction) -> Curve:
        """Return the tension with this k on the tie lines of `model`. It is zero where there is not exactly one."""
        lowest_Tc = min(compound.Tc or np.inf for compound in self.compounds)

        def tension_at(T: Floats) -> Floats:
            sigma = np.zeros_like(T)
            rows = np.flatnonzero(lowest_Tc > T)
            if not len(rows):
                return sigma
            liquid = model.at(T[rows], liquid_pressure(self.compounds, T[rows]))
            gap = miscibility_gap(liquid, len(rows))
            has_tie_line = gap.splits & gap.sound
            rows = rows[has_tie_line]
            if not len(rows):
                return sigma
            volumes = molar_volumes(self.compounds, T[rows])
            k12, k21 = interaction.at(T[rows])
            sigma[rows] = pair_k.binary_tension(T[rows], gap.phases[has_tie_line], volumes, k12, k21)
            return np.nan_to_num(sigma)

        return Curve(tension_at)

    @cached_property
    def split_range(self) -> tuple[float, float]:
        """The temperatures in K between which the pair splits, widened by one step of the scan.

        An end is zero or infinite if the gap is still open where the scan stops. Both are if no gap is known.
        """
        if self.solubility is None or self.has_gas:
            return 0.0, np.inf
        split_T = _split_temperatures(self.solubility.nrtl).tolist()
        if not split_T:
            return 0.0, np.inf
        low = split_T[0] - SCAN_STEP if split_T[0] > SCANNED_T[0] else 0.0
        high = split_T[-1] + SCAN_STEP if split_T[-1] < SCANNED_T[-1] else np.inf
        return low, high

    @cached_property
    def _reference_T(self) -> Floats:
        """Room temperature, or the nearest at which the gap is well open, as an array of one state."""
        assert self.solubility is not None
        candidates = _REFERENCE_CANDIDATES
        width2 = miscibility_gap(self.solubility.nrtl.at(candidates), len(candidates)).width2
        is_wide = width2 >= min(_WIDE_GAP, width2.max())
        return np.array([candidates[np.argmax(is_wide)]])

    @cached_property
    def doubtful(self) -> bool:
        """Whether the pair splits by estimate only, and so narrowly that it may well mix."""
        solubility = self.solubility
        if solubility is None or self.has_gas:
            return False
        if self.bare.tier != "estimated" or solubility.has_measured_split or self.best.tier == "calibrated":
            return False
        more_soluble = solubility.shifted((-_GAP_CONFIDENCE, -_GAP_CONFIDENCE))
        return not miscibility_gap(more_soluble.at(self._reference_T), 1).splits[0]

    @cached_property
    def solubility_scatter(self) -> float:
        """The part of `scatter` that comes from the standard errors of the two solubilities, in (N/m)^0.5."""
        assert self.solubility is not None
        T = self._reference_T
        volumes = molar_volumes(self.compounds, T)
        rule = pair_k.Rule.of(self.database)

        def estimated_tension(nrtl: NRTLPair) -> float:
            phases = miscibility_gap(nrtl.at(T), 1).phases
            k = rule.k(self.compounds, T, phases, volumes)
            return float(pair_k.binary_tension(T, phases, volumes, k, k)[0])

        # Each solubility is moved by one standard error either way, and the two directions are averaged.
        shifts = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)]
        unshifted = estimated_tension(self.solubility.nrtl)
        changes = np.array([estimated_tension(self.solubility.shifted(shift)) - unshifted for shift in shifts])
        variance = (changes**2).sum() / 2
        return float(np.sqrt(variance / max(unshifted, _MIN_SCATTER_TENSION)))

    def scatter(self, interaction: Interaction) -> float:
        """Return the tension's standard error over its square root, in (N/m)^0.5, within the range of this k."""
        if interaction.tier == "none":
            return _SCATTER_WITHOUT_K
        from_k = self.database.constant(f"scatter_{interaction.tier}") * 1e-3**0.5  # The table has (mN/m)^0.5.
        if interaction.tier == "calibrated":
            return float(from_k)
        if interaction.tier == "estimated" and not self.aqueous:
            tension = self.tension(self._reference_T.item())
            from_k = np.hypot(from_k, _ORGANIC_ESTIMATE_ERROR * tension**0.5)
        return float(np.hypot(from_k, self.solubility_scatter))


def _split_temperatures(nrtl: NRTLPair) -> Floats:
    """Return those of the scanned temperatures at which a pair splits."""
    return SCANNED_T[miscibility_gap(nrtl.at(SCANNED_T), len(SCANNED_T)).splits]


def pair_in(database: Database, first: Substance, second: Substance) -> Pair:
    """Return the pair of two substances in either order, calibrated on the user's tensions if there are any."""
    first, second = sorted((first, second), key=lambda compound: canonical_order(compound.CAS))
    return pair_of(database, first, second, database.given_tensions(first, second))


def pair_of(database: Database, first: Substance, second: Substance, given: tuple[Measured, ...] = ()) -> Pair:
    """Return the pair of two substances in canonical order. Of the user's tensions, it knows only those `given`."""
    return _cached_pair(database.with_pair_entries_only, first, second, given)


_cached_pair = lru_cache(maxsize=4096)(Pair)
