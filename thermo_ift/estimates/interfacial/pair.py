"""All that is known of two liquids: solubility, k, their best tension and its standard error."""

from functools import cached_property, lru_cache

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.interfacial import pair_k as k
from thermo_ift.estimates.solubility.mutual import Solubility, canonical_order, solubility_of
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.numerics.interpolation import Curve
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Measured
from thermo_ift.substances.properties import liquid_pressure, molar_volumes
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_DOUBT = 1.5  # standard errors by which an estimated gap must be open to be believed
_ORGANIC_ERROR = 0.4  # relative; assumed, since two published pairs without water cannot measure it


class Pair:
    """Two compounds in canonical order. Each part is worked out when it is first needed."""

    def __init__(self, database: Database, first: Substance, second: Substance, given: tuple[Measured, ...]) -> None:
        self.database, self.compounds, self.given = database, (first, second), given
        self.name = f"{first.name} + {second.name}"
        self.CASs = first.CAS, second.CAS
        self.aqueous, self.has_gas = second.CAS == WATER, first.dissolves_as_gas or second.dissolves_as_gas

    @cached_property
    def solubility(self) -> Solubility | None:
        try:
            return solubility_of(self.database, *self.compounds)
        except MissingDataError:
            return None

    @cached_property
    def given_k(self) -> k.Interaction | None:
        """The user's own. For a pair that never splits, it is that of an oil and a solute."""
        if (entry := self.database.given_pair("interaction", *self.compounds)) is None:
            return None
        nrtl = self.solubility.nrtl if self.solubility else None
        splits = nrtl is not None and miscibility_gap(nrtl.at(k.SCANNED_T), len(k.SCANNED_T)).splits.any()
        return k.given(entry, of_solute=not splits)

    @cached_property
    def bare(self) -> k.Interaction:
        """k before any calibration."""
        if self.given_k and not self.given_k.of_solute:
            return self.given_k
        published = k.published(self.database, "interfacial_binaries", *self.CASs)
        if published or self.solubility is None:
            return published or k.NO_INTERACTION
        if self.has_gas:
            like_oil = self.aqueous and not self.solubility.miscible_by
            return k.dissolved_gas(self.database, self.compounds[0]) if like_oil else k.NO_INTERACTION
        return k.estimated(self.database, self.compounds, self.solubility.nrtl)

    @cached_property
    def best(self) -> k.Interaction:
        # A value without a temperature is not enough to overrule a published curve.
        measured = self.given or k.measured_tensions(self.database, *self.CASs, self.bare.tier == "published")
        if not measured or self.solubility is None or self.bare is self.given_k:
            return self.bare
        calibrate = k.through if self.given else k.calibrated
        calibrated = calibrate(self.bare, self.compounds, self.solubility.nrtl, measured)
        if calibrated is None and self.given:
            if not miscibility_gap(self.solubility.nrtl.at(np.array([self.given[0].T])), 1).splits[0]:
                raise InputError(f"{self.name} mix at {self.given[0].T:g} K and can have no tension. Remove yours.")
            raise InputError(
                f"No k gives {self.name} the tension of {self.given[0].sigma:g} N/m with their mutual "
                f"solubility at {self.given[0].T:g} K. Check the value, or use method='MONOLAYER'."
            )
        return calibrated or self.bare

    @cached_property
    def tension(self) -> Curve:
        """The best known tension; zero where the two mix or nothing is known."""
        if self.solubility is None or self.doubtful or self.has_gas:
            return Curve(np.zeros_like)
        return self.tension_under(PairwiseNRTL.of(2, {(0, 1): self.solubility.nrtl}), self.best)

    def tension_with(self, interaction: k.Interaction) -> Curve:
        """The tension on the shipped solubilities, doubtful or not."""
        assert self.solubility is not None
        if interaction is self.best and not (self.doubtful or self.has_gas):
            return self.tension
        return self.tension_under(PairwiseNRTL.of(2, {(0, 1): self.solubility.nrtl}), interaction)

    def tension_under(self, model: LiquidModel, interaction: k.Interaction) -> Curve:
        """The tension on a model's own tie lines; zero where there is not exactly one."""
        critical = min(compound.Tc or np.inf for compound in self.compounds)

        def exact(T: Floats) -> Floats:
            sigma, rows = np.zeros_like(T), np.flatnonzero(critical > T)
            if len(rows):
                gap = miscibility_gap(model.at(T[rows], liquid_pressure(self.compounds, T[rows])), len(rows))
                found = gap.splits & gap.sound
                rows = rows[found]
            if len(rows):
                volumes = molar_volumes(self.compounds, T[rows])
                sigma[rows] = k.binary_tension(T[rows], gap.phases[found], volumes, *interaction.at(T[rows]))
            return np.nan_to_num(sigma)

        return Curve(exact)

    @cached_property
    def split_range(self) -> tuple[float, float]:
        """The temperatures between which the pair splits, with a margin; open where no end is in sight."""
        T = k.SCANNED_T
        if self.solubility is None or self.has_gas:
            return 0.0, np.inf
        found = T[miscibility_gap(self.solubility.nrtl.at(T), len(T)).splits].tolist() or [T[0], T[-1]]
        return (found[0] - 5 if found[0] > T[0] else 0.0), (found[-1] + 5 if found[-1] < T[-1] else np.inf)

    @cached_property
    def _reference_T(self) -> Floats:
        """Room temperature, or the nearest at which the gap is well open."""
        assert self.solubility is not None
        T = T_ROOM + np.arange(0, 181, 5.0).repeat(2) * np.tile([1, -0.3], 37)
        width2 = miscibility_gap(self.solubility.nrtl.at(T), len(T)).width2
        chosen: Floats = T[np.argmax(width2 >= min(1.0, width2.max()))][None]
        return chosen

    @cached_property
    def doubtful(self) -> bool:
        """Whether the pair splits by estimate only, and so narrowly that it may well mix."""
        solubility = self.solubility
        if (
            solubility is None
            or self.has_gas
            or self.bare.tier != "estimated"
            or {"lle", "edge"} & set(solubility.bases)
        ):
            return False
        closer = solubility.shifted((-_DOUBT, -_DOUBT))
        return self.best.tier != "calibrated" and not miscibility_gap(closer.at(self._reference_T), 1).splits[0]

    @cached_property
    def solubility_scatter(self) -> float:
        """What the solubilities' standard errors do to the tension, over its square root."""
        assert self.solubility is not None
        T = self._reference_T
        volumes, rule = molar_volumes(self.compounds, T), k.Rule.of(self.database)

        def tension(nrtl: NRTLPair) -> float:
            phases = miscibility_gap(nrtl.at(T), 1).phases
            estimate = rule.k(self.compounds, T, phases, volumes)
            return float(k.binary_tension(T, phases, volumes, estimate, estimate)[0])

        shifts = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)]
        centre = tension(self.solubility.nrtl)
        changes = np.array([tension(self.solubility.shifted(signs)) - centre for signs in shifts])
        return float(np.sqrt((changes**2).sum() / 2 / max(centre, 1e-5)))

    def scatter(self, interaction: k.Interaction) -> float:
        """The standard error over the square root of the tension, both in N/m, within k's range."""
        if interaction.tier == "none":  # a gap far outside the range of the estimate: eq 4 has no k there
            return 0.1
        own = self.database.constant(f"scatter_{interaction.tier}") * 1e-3**0.5
        if interaction.tier == "calibrated":
            return float(own)
        if interaction.tier == "estimated" and not self.aqueous:
            root = self.tension(self._reference_T.item()) ** 0.5
            own = np.hypot(own, _ORGANIC_ERROR * root)
        return float(np.hypot(own, self.solubility_scatter))


def pair_in(database: Database, first: Substance, second: Substance) -> Pair:
    """The pair of two substances in either order, calibrated on the user's tensions if there are any."""
    first, second = sorted((first, second), key=lambda compound: canonical_order(compound.CAS))
    return pair_of(database, first, second, database.given_tensions(first, second))


def pair_of(database: Database, first: Substance, second: Substance, given: tuple[Measured, ...] = ()) -> Pair:
    return _cached_pair(database.with_pair_entries_only, first, second, given)


_cached_pair = lru_cache(maxsize=4096)(Pair)
