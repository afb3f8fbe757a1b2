"""``WANG_ANDERKO`` for two aqueous liquids, one rich in poly(ethylene glycol) and the other in a salt.

The tension is eq 4 on water and the polymer, with no k, plus eq 22 on the salt. The salt is what parts the liquids, so
that it belongs to the method and is no correction.
"""

from dataclasses import dataclass

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift._notes import Note, Reason, Where, brief, equations, refusal, source, warning, weakest
from thermo_ift.bulk.equilibrium.quick_polymer_split import PolymerSplitter
from thermo_ift.bulk.equilibrium.split import Liquids
from thermo_ift.estimates.electrolytes.polymers import PolymerTerms, polymer_liquid, segments_of, terms_of
from thermo_ift.estimates.electrolytes.salt_terms import given_terms
from thermo_ift.estimates.electrolytes.speciation import reach
from thermo_ift.methods.common_notes import ON_OUR_ACTIVITIES, is_beyond
from thermo_ift.methods.interfacial.unsplittable import electrolytic_components
from thermo_ift.methods.names import SALTS, WANG_ANDERKO
from thermo_ift.methods.salts.brine import Brine
from thermo_ift.methods.salts.brine_notes import saturation_warnings
from thermo_ift.models import langmuir, salt_weights
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import Bools, Floats, Ints, normalized
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.pipeline.liquid_range import LiquidRange, pressure_left_out
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Method
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances import ions
from thermo_ift.substances.properties import molar_volumes

_PAPERS_MW = 4000.0  # g/mol, of the polymer that the paper's terms are for
_PAPERS_RICHEST = 0.43  # the mass fraction of polymer in the top liquid of the paper's richest feed
_PUBLISHED_ERROR = 0.5  # relative, and assumed. The paper's own deviation is 67 % for K2HPO4.
_ESTIMATED_ERROR = 1.0  # relative, and assumed
_REACH = 10.0  # K beyond the measured tie lines, before that is worth a warning

# Beyond these limits the model of the liquids has no support. The fractions are by mass.
_COVERED_T = (268.0, 345.0)  # K
_MOST_POLYMER = 0.6
_MOST_SALT = 0.45
_MOST_OF_SALTS_RANGE = 1.5  # times the molality up to which the salt's activities are known
_SURELY_SPLITS = (0.02, 0.25)  # With more polymer and more salt than this, one liquid is a failure of the model.
_LEAST_WATER_TO_CONVERGE = 0.6  # In a drier feed, a split that does not converge lies outside the model.

_WATER, _POLYMER, _SALT = range(3)  # the order in which this method works
IonPair = tuple[str, str]


@dataclass
class _AqueousLiquids(Phases):
    salt: IonPair
    tie_line_tier: str
    solvents: Floats  # (S, 2, 2), the salt-free fractions of water and the polymer in each liquid
    mean_activity: Floats  # of the salt's ions
    salt_shares: Floats  # as in `Outcome`


class AqueousTwoPhase(Method[Phases]):
    name = WANG_ANDERKO
    interface = InterfaceKind.LIQUID_LIQUID
    own_corrections = frozenset([SALTS])

    @classmethod
    def applies(cls, system: System) -> bool:
        return any(substance.is_polymer for substance in system.substances) and bool(electrolytic_components(system))

    def __init__(self, system: System) -> None:
        if len(system.substances) != 2 or system.water is None:
            raise MissingDataError(
                f"{system.name} is not covered: a PEG is covered with water and one salt, and nothing else."
            )
        self._system = system
        self._database = system.database
        self._order = [system.water, 1 - system.water]
        self._solvents = [system.substances[i] for i in self._order]
        self._polymer = self._solvents[_POLYMER]
        if self._database.given_tensions(*system.substances):
            raise InputError(
                f"water + {self._polymer.name} have no tension without a salt. Remove yours, and give the salt's term "
                f"with with_salt_term(..., against={self._polymer.name!r})."
            )

    def phases(self, states: States) -> Phases:
        T = states.T
        if not states.solutes:
            return Phases.refused(len(T), 2, self._not_covered(_COVERED_T[1] < T), self._one_liquid(T, True))
        salt = cation, anion = self._only_salt(states)
        assert states.zs is not None
        terms, splitter = self._liquid_model(salt)
        counts = ions.counts(cation, anion)
        masses = np.array([WATER_MASS, self._polymer.MW * 1e-3, ions.salt_of(cation, anion).mass])  # kg/mol
        solvents_fed = states.zs[:, self._order]
        salt_fed = states.solutes[cation] / counts[0] * (solvents_fed @ masses[:_SALT])
        feeds = normalized(np.column_stack([solvents_fed, salt_fed]))
        liquids, tie_lines, ln_activities = splitter.split(T, feeds)

        xs = np.where(np.isnan(tie_lines), feeds[:, None], tie_lines)
        ws = normalized(xs * masses)
        uncovered = self._is_uncovered(T, salt, liquids, xs, ws)
        rows = np.flatnonzero((liquids == Liquids.TWO) & ~uncovered)
        notes = self._refusals(T, terms, liquids, uncovered) + self._notes_on_tie_lines(T, salt, terms, ws, rows)
        if states.P is not None:
            notes += self._notes_on_pressure(T, states.P, xs)
        return _AqueousLiquids(
            xs=normalized(tie_lines[..., :_SALT])[..., self._order],
            notes=notes,
            salt=salt,
            tie_line_tier=terms.tier,
            solvents=normalized(xs[..., :_SALT]),
            mean_activity=np.exp(ln_activities[:, _SALT] / sum(counts)),
            salt_shares=xs[..., _SALT] / xs[..., :_SALT].sum(axis=-1) / salt_fed[:, None],
        )

    def tension(self, states: States, phases: Phases) -> Outcome:
        if not isinstance(phases, _AqueousLiquids):
            return Outcome.without_tension(phases)
        T = states.T
        # A polymer of another length counts as the paper's does at the same mass.
        lengths = np.array([1.0, self._polymer.MW / _PAPERS_MW])
        brine, other = normalized(phases.solvents * lengths).swapaxes(0, 1)
        volumes = molar_volumes(self._solvents, T) / lengths
        of_solvents = wang.tension(T, list(brine.T), list(other.T), list(volumes.T), [])

        means = (brine + other) / 2
        weight = langmuir.solvent_weight(means[:, _WATER], means[:, _POLYMER], alike=False)
        if self._system.options.fade_salts_at_plait_point:
            weight = weight * salt_weights.polymer_contrast(brine[:, _POLYMER], other[:, _POLYMER])
        rise, tier, notes = self._salts_rise(T, ions.salt_name(*phases.salt), phases.mean_activity)
        sigma = of_solvents + weight * rise

        is_estimated = weakest([tier, phases.tie_line_tier]) == "estimated"
        uncertainty = sigma * (_ESTIMATED_ERROR if is_estimated else _PUBLISHED_ERROR)
        cited = equations("Wang & Anderko 2013, eqs 4, 5 and 22, on the mixed-solvent model's liquids")
        outcome = Outcome(phases, sigma, uncertainty, [cited, *notes])
        outcome.salt_shares = phases.salt_shares
        return outcome

    def _notes_on_pressure(self, T: Floats, P: Floats, xs: Floats) -> list[Note]:
        """Water's activity is taken as its mole fraction in the drier liquid. That is enough to judge boiling."""
        water_fraction = xs[..., _WATER].min(axis=1, keepdims=True)
        boils = LiquidRange([self._solvents[_WATER]]).boils(T, P, water_fraction)
        why = f"{self._system.name} boils at this pressure. Raise P, which is in pascal, or leave it out."
        return [refusal(Reason.BOILING, why, boils), pressure_left_out(P)]

    def _only_salt(self, states: States) -> IonPair:
        if not states.solutes_are_per_feed:
            raise InputError("Give the salt of two aqueous liquids as a component, with the feed's ws.")
        if len(states.solutes) != 2:
            given = ", ".join(states.solutes)
            raise MissingDataError(f"{self._polymer.name} is covered with one salt, not with {given}.")
        cation, anion = sorted(states.solutes, key=ions.charge, reverse=True)
        return cation, anion

    def _liquid_model(self, salt: IonPair) -> tuple[PolymerTerms, PolymerSplitter]:
        def build() -> tuple[PolymerTerms, PolymerSplitter]:
            terms = terms_of(self._database, self._polymer, *salt)
            model = polymer_liquid(self._database, self._polymer, salt, terms.coefficients)
            return terms, PolymerSplitter(model, segments_of(self._polymer), _COVERED_T)

        return self._database.derived(("polymer", self._polymer.name, *salt), build)

    def _salts_rise(self, T: Floats, salt: str, mean_activity: Floats) -> tuple[Floats, str, list[Note]]:
        """The salt's Langmuir term, its tier and its notes: the user's, the paper's, or the mean of the paper's."""
        subject = f"Langmuir term of {salt} with {self._polymer.name}"
        keys = frozenset(solvent.key for solvent in self._solvents)
        for term in given_terms(self._database, keys, surface=False):
            if ions.salt_name(*term.species) == salt:
                rise = langmuir.rise(T, term.Gamma, term.K, mean_activity)
                return rise, "fitted", [source(subject, term.source, "fitted", tier="fitted")]

        printed = [row for row in self._database.rows("ionic_interfacial") if row["most"]]
        own = [row for row in printed if row["name"] == salt]
        rows = own or printed
        rises = [langmuir.rise(T, [float(row["Gamma1"]) * 1e-3], [float(row["K1"])], mean_activity) for row in rows]
        rise = np.mean(rises, axis=0)
        origin = f"{printed[0]['source']}, at 25 C, {ON_OUR_ACTIVITIES}"
        if own and self._polymer.MW == _PAPERS_MW:
            return rise, "published", [source(subject, origin, "published", tier="published")]
        origin = f"as PEG4000 with {' and '.join(row['name'] for row in rows)} in {origin}"
        weak = f"The tension of {self._polymer.name} + {salt} is a weak estimate, to about a factor of two."
        return rise, "estimated", [source(subject, origin, "estimated", tier="estimated"), warning(weak)]

    def _is_uncovered(self, T: Floats, salt: IonPair, liquids: Ints, xs: Floats, ws: Floats) -> Bools:
        """`xs` and `ws` are those of the two liquids, or the feed's twice over where it does not split."""
        brine = ws[:, 0]
        molality = xs[:, 0, _SALT] / (xs[:, 0, _WATER] * WATER_MASS)
        should_split = (brine[:, _POLYMER] > _SURELY_SPLITS[0]) & (brine[:, _SALT] > _SURELY_SPLITS[1])
        uncovered = is_beyond(T, _COVERED_T, reach=0.0)
        uncovered |= ws[..., _POLYMER].max(axis=1) > _MOST_POLYMER
        uncovered |= ws[..., _SALT].max(axis=1) > _MOST_SALT
        uncovered |= molality > _MOST_OF_SALTS_RANGE * reach(self._database, *salt)
        uncovered |= (liquids == Liquids.ONE) & should_split
        uncovered |= (liquids == Liquids.UNSOLVED) & (brine[:, _WATER] < _LEAST_WATER_TO_CONVERGE)
        return np.asarray(uncovered)

    def _refusals(self, T: Floats, terms: PolymerTerms, liquids: Ints, uncovered: Bools) -> list[Note]:
        def why_unsolved(state: int) -> str:
            return f"The split of this feed did not converge at {T[state]:g} K. Move the feed slightly."

        one_liquid = self._one_liquid(T, liquids != Liquids.TWO)
        if terms.tier == "estimated":
            one_liquid = one_liquid.followed_by("That is by estimated tie lines.")
        unsolved = refusal(Reason.NOT_CONVERGED, why_unsolved, liquids == Liquids.UNSOLVED)
        return [self._not_covered(uncovered), unsolved, one_liquid]

    def _one_liquid(self, T: Floats, where: Where) -> Note:
        def why(state: int) -> str:
            return (
                f"This feed is one liquid at {T[state]:g} K: it needs more {self._polymer.name}, or more of a salt "
                "such as (NH4)2SO4, to split."
            )

        return refusal(Reason.ONE_LIQUID, why, where)

    def _not_covered(self, where: Where) -> Note:
        why = (
            f"{self._polymer.name} with water and a salt is covered from {_COVERED_T[0]:g} to {_COVERED_T[1]:g} K, for "
            f"liquids with up to {_MOST_POLYMER:.0%} of polymer and {_MOST_SALT:.0%} of salt by mass. Check T, or add "
            "water."
        )
        return refusal(Reason.NO_DATA, why, where)

    def _notes_on_tie_lines(self, T: Floats, salt: IonPair, terms: PolymerTerms, ws: Floats, rows: Ints) -> list[Note]:
        """`rows` are the states that split."""
        name = f"PEG + {ions.salt_name(*salt)}"
        low, high = terms.T_range
        estimated = f"The tie lines of {name} are estimated, not measured: a feed near the binodal may not split."
        extrapolated = f"The tie lines of {name} are extrapolated: they hold from {low:.0f} to {high:.0f} K."
        too_long = "The tension may be several times too low: the paper's tie lines are shorter than this one."
        notes = [
            source(f"Tie lines of {name} + water", brief(terms.source), terms.tier, tier=terms.tier),
            warning(estimated, terms.tier == "estimated"),
            warning(extrapolated, is_beyond(T, terms.T_range, _REACH)),
            warning(too_long, ws[:, 1, _POLYMER] > _PAPERS_RICHEST),
        ]
        if len(rows):
            formula = ions.salt_of(*salt)
            brine = ws[rows, 0]
            molality = brine[:, _SALT] / (brine[:, _WATER] * formula.mass)
            solutes = {ion: count * molality for ion, count in formula.ions.items()}
            saturation = saturation_warnings(Brine(self._database, None, T[rows], {}, solutes))
            notes += [note.placed_at(rows, len(T)) for note in saturation]
        return notes
