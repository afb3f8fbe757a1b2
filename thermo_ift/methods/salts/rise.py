"""The rise in tension from dissolved salts, at either kind of interface. The equations are in `models/langmuir.py`.

As printed, the pairs' terms add up, and an ion split into two halves would count 1.4 times. So by default each salt is
taken as if it were alone at the brine's total charge, and weighted by its two ions' shares of that charge.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift._notes import Note, source
from thermo_ift.estimates.electrolytes.salt_terms import (
    Term,
    estimated_rise,
    estimated_slope,
    given_terms,
    tabulated_term,
)
from thermo_ift.methods.salts.acids import acid_term
from thermo_ift.methods.salts.brine import Brine, Salt
from thermo_ift.methods.salts.organic_solvents import organic_term
from thermo_ift.methods.salts.rise_notes import Site, TermNotes
from thermo_ift.models import langmuir
from thermo_ift.numerics.arrays import TINY, Floats, Value
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.substances import ions
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_AQUEOUS = frozenset([WATER])
_PRINTED_TERM_ERROR = 0.2  # assumed: the relative error of the papers' parameters on other activities than theirs
# N/m for each mol/kg. Where anions adsorb at air they do so the more at oil, so that a small rise is no surer.
_LEAST_SLOPE_AT_OIL = 1e-3

Terms = dict[tuple[str, str], Term | None]  # by pair of species; None stands for the estimate


class Rise(NamedTuple):
    """A rise in tension and its standard error, [N/m]."""

    value: Floats
    error: Floats


class SaltRise:
    """The sum of one brine's terms. Each call adds to `value`, to its standard `error` and to the `notes`."""

    def __init__(self, brine: Brine, as_printed: bool) -> None:
        self._brine = brine
        self._database = brine.database
        self._as_printed = as_printed
        self._term_notes = TermNotes(brine, as_printed)
        self.value = np.zeros_like(brine.T)
        self.error = np.zeros_like(brine.T)
        self.notes: list[Note] = []

    def add_against_air(self, solvents: Sequence[Substance], weight: Floats, water_share: Value) -> None:
        """Add the terms in one solvent, or in a pair of solvents, which has only the user's own.

        `water_share` is water's share of the surface, on which alone an acid acts.
        """
        keys = frozenset(solvent.key for solvent in solvents)
        site = Site("in " + " + ".join(solvent.name for solvent in solvents), is_at_oil=False)
        terms = self._terms(keys, site, "salt_surface_published" if self._as_printed and keys == _AQUEOUS else None)
        if len(solvents) == 1:
            for salt in self._brine.salts:
                term = terms.get(salt.ions)
                if keys == _AQUEOUS:
                    terms[salt.ions] = term or self._term_in_water(salt)
                elif term is None or self._brine.chosen_speciation is None:
                    terms[salt.ions] = organic_term(self._database, solvents[0], salt.ions, term, self._as_printed)

        for salt, term in self._add_printed_terms(terms, weight, site):
            rise, error = self._alone_against_air(salt, term)
            self._add(weight * salt.weight, rise * water_share if salt.is_acid else rise, error)
            self._describe(salt, term, site, weight, error)

    def add_against_oil(self, oil: Substance, weight: Floats, with_salting_out: bool) -> None:
        """Add the terms between water and one oil. A salt with no term of its own takes its scaled rise against air.

        `with_salting_out` is for a method that knows no solubilities, so that the rise must hold that effect too.
        """
        site = Site(f"against {oil.name}", is_at_oil=True)
        terms = self._terms(frozenset((WATER, oil.key)), site, None if with_salting_out else "salt_interfacial")
        if not self._as_printed:
            terms = {salt.ions: None for salt in self._brine.salts} | terms
        scale = self._database.constant("salt_at_oil_whole" if with_salting_out else "salt_at_oil")
        scatter = self._database.constant("salt_at_oil_error")

        for salt, term in self._add_printed_terms(terms, weight, site):
            in_air, error = self._alone_against_air(salt, self._term_in_water(salt))
            if term is None:
                of_scaling = scatter * np.maximum(np.abs(in_air), _LEAST_SLOPE_AT_OIL * salt.alone)
                self._add(weight * salt.weight, scale * in_air, np.hypot(error, of_scaling))
                self._describe(salt, None, site, weight, error)
                continue
            # Beyond its range a term goes on as the estimate does.
            own = self._langmuir_rise(salt, term, by_eq_16=False)
            beyond = np.maximum(1 - term.m_max / salt.alone, 0.0)
            error = error * beyond + _PRINTED_TERM_ERROR * np.abs(own) + _error_of_fit(salt, term)
            self._add(weight * salt.weight, own + scale * in_air * beyond, np.hypot(error, scatter * in_air * beyond))
            self._describe(salt, term, site, weight, 0.0)

        for salt in self._brine.salts:
            if salt.ions not in terms:  # It adds nothing, and its whole rise against air counts as the error.
                self.notes.append(source(f"Langmuir term of {salt.name} {site.name}", "none is printed"))
                in_air, _ = self._alone_against_air(salt, self._term_in_water(salt))
                self._add(weight * salt.weight, 0.0, np.abs(in_air))

    def _add(self, weight: Floats, rise: Value, error: Value) -> None:
        self.value += weight * rise
        self.error += weight * error

    def _describe(self, salt: Salt, term: Term | None, site: Site, weight: Floats, error: Value) -> None:
        """Against oil, a shipped term rests on the rise against air, and so is known as far as that is."""
        evidence = term
        if site.is_at_oil and not self._as_printed and not (term and term.is_given):
            evidence = self._term_in_water(salt)
        share = weight * salt.weight
        self.notes += self._term_notes.of_term(salt, term, site, share, error)
        self.notes += self._term_notes.of_range(salt, evidence, site, share)

    def _terms(self, solvents: frozenset[str], site: Site, table: str | None) -> Terms:
        """The terms of the brine's salts in a table, with the user's own in their place or beside them."""
        terms: Terms = {}
        if table:
            for salt in self._brine.salts:
                if tabulated := tabulated_term(self._database, table, solvents, *salt.ions):
                    terms[salt.ions] = tabulated
        for given in given_terms(self._database, solvents, surface=not site.is_at_oil):
            if all(species in self._brine.activities for species in given.species):
                terms[given.species] = given
        return terms

    def _term_in_water(self, salt: Salt) -> Term | None:
        """A salt's term against air: the user's, an acid's whole curve, or the fitted one."""
        for given in given_terms(self._database, _AQUEOUS, surface=True):
            if given.species == salt.ions:
                return given
        has_whole_curve = salt.is_acid and self._brine.chosen_speciation is None
        if has_whole_curve and (curve := acid_term(self._database, salt.anion, self._as_printed)):
            return curve
        return tabulated_term(self._database, "salt_surface", _AQUEOUS, *salt.ions)

    def _add_printed_terms(self, terms: Terms, weight: Floats, site: Site) -> list[tuple[Salt, Term | None]]:
        """Add the terms that go by the papers' own sum, and return the salts that are left to be mixed by charge."""
        salts = {salt.ions: salt for salt in self._brine.salts}
        printed = {}
        for pair, term in terms.items():
            if term is None:
                continue
            is_papers_form = term.beyond is None and term.curve is None
            if pair not in salts or (self._as_printed and is_papers_form):
                printed[pair] = term

        for (pair, term), rise in zip(printed.items(), self._competing_rises(printed, site), strict=True):
            self._add(weight, rise, _PRINTED_TERM_ERROR * np.abs(rise))
            if pair in salts:
                self._describe(salts[pair], term, site, weight, 0.0)
            else:
                self.notes.append(source(f"Langmuir term of {' and '.join(pair)} {site.name}", term.source, term.tier))
        return [(salts[pair], term) for pair, term in terms.items() if pair not in printed]

    def _competing_rises(self, terms: Mapping[tuple[str, str], Term], site: Site) -> list[Floats]:
        """The rise from each pair of species, where those with a common partner compete for the interface."""
        brine = self._brine
        Gammas = []
        Kas = []
        for term in terms.values():
            activities = [brine.activities[species] / brine.dilution for species in term.species]
            activity = self._pair_activity(term, activities, by_eq_16=not site.is_at_oil)
            Gammas.append(langmuir.at_temperature(term.Gamma, brine.T))
            Kas.append(langmuir.at_temperature(term.K, brine.T) * activity)
        return langmuir.increments(brine.T, Gammas, Kas, [term.species[1] for term in terms.values()])

    def _alone_against_air(self, salt: Salt, term: Term | None) -> Rise:
        """The rise from one salt by itself, by its term or else by the estimate."""
        T = self._brine.T
        _, error_of_estimate = estimated_slope(self._database, *salt.ions)
        if term is None:
            return Rise(estimated_rise(self._database, *salt.ions, T, salt.alone), error_of_estimate * salt.alone)
        if term.curve:
            return Rise(*term.curve(T, salt.alone))
        rise = self._langmuir_rise(salt, term, by_eq_16=True)
        error = self._database.constant("salt_error") * np.abs(rise) + _error_of_fit(salt, term)
        return Rise(rise, error + error_of_estimate * np.maximum(salt.alone - term.m_known, 0.0))

    def _langmuir_rise(self, salt: Salt, term: Term, by_eq_16: bool) -> Floats:
        """The rise from one salt by itself. Beyond the term's highest molality it goes on along a straight line."""
        T = self._brine.T
        activities, dilution = self._brine.activities_up_to(term.m_max, salt, term.species)
        as_if_alone = [activity / (share + TINY) for activity, share in zip(activities, salt.shares, strict=True)]
        activity = self._pair_activity(term, as_if_alone, by_eq_16, is_alone=True)
        within = langmuir.rise(T, term.Gamma, term.K, activity, term.T_range)
        slope_beyond = (term.beyond or 0.0) / T_ROOM * T
        return np.asarray(within + slope_beyond * salt.alone * (1 - dilution))

    def _pair_activity(
        self, term: Term, activities: Sequence[Floats], by_eq_16: bool, is_alone: bool = False
    ) -> Floats:
        """The activity of a pair of species, on the mole-fraction scale.

        Between liquids it is eq 21 of the 2013 paper. Against air it is the plain geometric mean of eq 16 of the 2011
        paper, in which both ions of a salt take its mean activity coefficient.
        """
        first, second = term.species
        z_first, z_second = ions.charge(first), ions.charge(second)
        exponent = langmuir.cation_exponent(z_first, z_second)
        if by_eq_16 and z_first * z_second >= 0:
            exponent = 0.5
        activity = WATER_MASS * langmuir.pair_activity(activities[0], activities[1], exponent)

        solutes = self._brine.solutes
        if by_eq_16 and exponent != 0.5 and first in solutes and second in solutes:
            molality_ratio = -z_second / z_first if is_alone else (solutes[first] + TINY) / (solutes[second] + TINY)
            activity = activity * molality_ratio ** (0.5 - exponent)
        return np.asarray(activity)


def _error_of_fit(salt: Salt, term: Term) -> Floats:
    """A term's own deviation from its data. It fades in dilute solutions, below 1 mol/kg or a quarter of its range."""
    in_full_from = min(term.m_max, max(1.0, term.m_max / 4))
    return np.asarray(term.error * np.minimum(salt.alone / in_full_from, 1.0))
