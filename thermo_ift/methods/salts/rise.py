"""What dissolved salts add to a tension, at either kind of interface, with the error, sources and warnings.

As printed, the pairs' terms add up, and an ion split into two halves would count 1.4 times. So by default each salt is
taken as if it were alone at the brine's total charge, and weighted by its two ions' shares of that charge.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from thermo_ift._notes import brief
from thermo_ift.estimates.electrolytes.pitzer import pitzer_pair
from thermo_ift.estimates.electrolytes.salt_terms import (
    Term,
    estimated_rise,
    estimated_slope,
    given_terms,
    tabulated_term,
)
from thermo_ift.estimates.electrolytes.speciation import reach
from thermo_ift.methods.interfacial.pair_notes import EXTRAPOLATION_REACH
from thermo_ift.methods.salts.acids import acid_term
from thermo_ift.methods.salts.brine import MATTERS, Brine, Salt
from thermo_ift.methods.salts.organic_solvents import organic_term
from thermo_ift.models import langmuir
from thermo_ift.numerics.arrays import TINY, Floats, Value
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.parameters.entries import GIVEN
from thermo_ift.pipeline.outcome import Outcome
from thermo_ift.substances import ions
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

AQUEOUS = frozenset([WATER])
_FAR = 2.0  # mol/kg
_WEAK = 1e-3  # N/m
_ROOM_REACH = 75.0  # K from 25 C, for an estimate or a row of one temperature
_AT_OIL = 0.2  # assumed: the relative error of the paper's parameters on other activities


class SaltEffect:
    """The increments of one brine. Each is added to `sigma`, and its standard error to `error`."""

    def __init__(self, brine: Brine, outcome: Outcome, as_printed: bool) -> None:
        self._brine, self._outcome, self._as_printed = brine, outcome, as_printed
        self._parameters, self._tables = brine.parameters, brine.parameters
        self.sigma, self.error = np.zeros_like(brine.T), np.zeros_like(brine.T)

    def against_air(self, compounds: Sequence[Substance], weight: Value, bare: Value) -> None:
        """In one solvent, or a pair, which has only the user's terms. `bare` is water's share of the surface."""
        solvents, where = (
            frozenset(compound.key for compound in compounds),
            "in " + " + ".join(c.name for c in compounds),
        )
        terms = self._terms(
            solvents, True, "salt_surface_published" if self._as_printed and solvents == AQUEOUS else None
        )
        for salt in self._brine.salts if len(compounds) == 1 else ():
            pair = salt.cation, salt.anion
            if solvents == AQUEOUS:
                terms[pair] = terms.get(pair) or self._air_term(salt)
            elif not (self._brine.own and pair in terms):
                terms[pair] = organic_term(self._tables, compounds[0], pair, terms.get(pair), self._as_printed)
        for salt, term in self._mixed(terms, weight, True, where):
            rise, error = self._in_air(salt, term)
            self._add(weight * salt.weight, rise * (bare if salt.cation == "H+" else 1.0), error)
            self._describe(salt, term, where, weight, error)

    def against_oil(self, solvents: frozenset[str], name: str, weight: Value, ratio: str = "salt_at_oil") -> None:
        """`ratio` names the constant that scales the rise against air, for a salt with no term of its own."""
        terms = self._terms(solvents, False, "salt_interfacial" if ratio == "salt_at_oil" else None)
        terms = {(s.cation, s.anion): None for s in self._brine.salts if not self._as_printed} | terms
        scale, scatter = self._tables.constant(ratio), self._tables.constant("salt_at_oil_error")
        for salt, term in self._mixed(terms, weight, False, f"against {name}"):
            in_air, error = self._in_air(salt, self._air_term(salt))
            own: Value = 0.0
            if term:  # beyond its range it goes on as the estimate does
                own, beyond = self._rise(salt, term, False), np.maximum(1 - term.m_max / salt.alone, 0.0)
                in_air, error = in_air * beyond, error * beyond + _AT_OIL * np.abs(own) + self._deviation(salt, term)
            # Where anions adsorb at air, they do so the more at oil.
            total = np.hypot(error, scatter * np.maximum(np.abs(in_air), 0.0 if term else 1e-3 * salt.alone))
            self._add(weight * salt.weight, own + scale * in_air, total)
            self._describe(salt, term, f"against {name}", weight, 0 * total if term else error)
        for salt in self._brine.salts if self._as_printed else ():
            if (salt.cation, salt.anion) not in terms:
                self._outcome.sources[f"Langmuir term of {salt.name} against {name}: none is printed"] = None
                self._add(weight * salt.weight, 0.0, np.abs(self._in_air(salt, self._air_term(salt))[0]))

    def _add(self, weight: Value, rise: Value, error: Value) -> None:
        self.sigma += weight * rise
        self.error += weight * error

    def _terms(self, solvents: frozenset[str], surface: bool, table: str | None) -> dict[tuple[str, str], Term | None]:
        terms: dict[tuple[str, str], Term | None] = {}
        for salt in self._brine.salts if table else ():
            if term := tabulated_term(self._tables, str(table), solvents, salt.cation, salt.anion):
                terms[salt.cation, salt.anion] = term
        given = given_terms(self._parameters, solvents, surface)
        return terms | {term.species: term for term in given if set(term.species) <= set(self._brine.activities)}

    def _air_term(self, salt: Salt) -> Term | None:
        given = [t for t in given_terms(self._parameters, AQUEOUS, True) if t.species == (salt.cation, salt.anion)]
        whole = salt.cation == "H+" and not (given or self._brine.own)
        return (
            acid_term(self._parameters, salt.anion, self._as_printed) if whole else next(iter(given), None)
        ) or tabulated_term(self._tables, "salt_surface", AQUEOUS, salt.cation, salt.anion)

    def _mixed(
        self, terms: Mapping[tuple[str, str], Term | None], weight: Value, plain_mean: bool, where: str
    ) -> Iterator[tuple[Salt, Term | None]]:
        """Add the terms that go as printed, and hand on the salts that are mixed by their shares."""
        salts = {(salt.cation, salt.anion): salt for salt in self._brine.salts}
        printed = {
            key: term
            for key, term in terms.items()
            if term and (key not in salts or (self._as_printed and term.beyond is None and not term.curve))
        }
        T, activities = self._brine.T, self._brine.activities if printed else {}
        Kas = [
            langmuir.at_temperature(term.K, T)
            * self._activity(term, [activities[s] / self._brine.within for s in term.species], plain_mean)
            for term in printed.values()
        ]
        Gammas = [langmuir.at_temperature(term.Gamma, T) for term in printed.values()]
        rises = langmuir.increments(T, Gammas, Kas, [term.species[1] for term in printed.values()])
        for (key, term), rise in zip(printed.items(), rises, strict=True):
            self._add(weight, rise, _AT_OIL * np.abs(rise))
            if key in salts:
                self._describe(salts[key], term, where, weight, 0 * rise)
            else:
                self._outcome.sources[f"Langmuir term of {' and '.join(key)} {where} [{term.tier}]: {term.source}"] = (
                    None
                )
        return ((salts[key], term) for key, term in terms.items() if key not in printed)

    def _activity(self, term: Term, activities: Sequence[Floats], plain_mean: bool, salt: Salt | None = None) -> Floats:
        """Of a pair, on the mole-fraction scale; with `salt`, as if that were alone."""
        (i, k), solutes = term.species, self._brine.solutes
        exponent = langmuir.cation_exponent(ions.charge(i), ions.charge(k))
        exponent = 0.5 if plain_mean and ions.charge(i) * ions.charge(k) >= 0 else exponent
        if salt:
            activities = [a / (share + TINY) for a, share in zip(activities, salt.shares, strict=True)]
        activity = WATER_MASS * langmuir.pair_activity(activities[0], activities[1], exponent)
        if plain_mean and exponent != 0.5 and i in solutes and k in solutes:
            # Eq 16, with the salt's mean activity coefficient for both ions.
            ratio = -ions.charge(k) / ions.charge(i) if salt else (solutes[i] + TINY) / (solutes[k] + TINY)
            activity = activity * ratio ** (0.5 - exponent)
        return np.asarray(activity)

    def _rise(self, salt: Salt, term: Term, plain_mean: bool) -> Floats:
        """Of the salt alone. Gamma is held outside its range."""
        T = self._brine.T
        activities, dilution = self._brine.diluted(term.m_max, salt, term.species)
        Gamma, K = (langmuir.at_temperature(c, np.clip(T, *term.T_range)) for c in (term.Gamma, term.K))
        (rise,) = langmuir.increments(T, [Gamma], [K * self._activity(term, activities, plain_mean, salt)], [None])
        return np.asarray(rise + (term.beyond or 0.0) / T_ROOM * T * salt.alone * (1 - dilution))

    def _in_air(self, salt: Salt, term: Term | None) -> tuple[Floats, Floats]:
        """The rise of the salt alone, and its standard error; by the estimate if it has no term."""
        estimate = estimated_slope(self._tables, salt.cation, salt.anion)[1]
        if term is None:
            return estimated_rise(
                self._tables, salt.cation, salt.anion, self._brine.T, salt.alone
            ), estimate * salt.alone
        if term.curve:
            return term.curve(self._brine.T, salt.alone)
        rise, beyond = self._rise(salt, term, True), estimate * np.maximum(salt.alone - term.m_known, 0.0)
        return rise, self._tables.constant("salt_error") * np.abs(rise) + self._deviation(salt, term) + beyond

    @staticmethod
    def _deviation(salt: Salt, term: Term) -> Floats:
        return np.asarray(term.error * np.minimum(salt.alone / min(term.m_max, max(1.0, term.m_max / 4)), 1.0))

    def _describe(self, salt: Salt, term: Term | None, where: str, weight: Value, error: Floats) -> None:
        outcome, at_oil, share = self._outcome, where.startswith("against"), weight * salt.weight
        tier, matters = term.tier if term else "estimated", (share * salt.alone > MATTERS) & (share > 0.2)
        if term:
            kind, note = "Effect" if term.curve else "Langmuir term", f"; {term.note}" if term.note else ""
            source = term.source if term.curve else brief(term.source)
            outcome.sources[f"{kind} of {salt.name} {where} [{tier}]: {source}{note}"] = None
            if term.note and (term.Gamma[0] > 0 if at_oil else tier != "estimated") and matters.any():
                outcome.warn(f"The paper's term of {salt.name} {where} is doubtful: {term.note}.")
        if term and at_oil and not self._as_printed and (matters & (salt.alone > 1.2 * term.m_max)).any():
            tier, where = "estimated", f"{where} beyond {term.m_max:g} mol/kg"
            if (matters & (salt.alone > max(2 * term.m_max, _FAR))).any():
                outcome.warn(f"The effect of {salt.name} {where} is extrapolated.")
        if not (term and tier == term.tier):
            source = "its rise against air, scaled as in Wang & Anderko's Table 4" if at_oil else "ion by ion"
            outcome.sources[f"Effect of {salt.name} {where} [estimated]: {source}"] = None
        if (term is None or term.tier == "estimated") and (share * error > _WEAK).any():
            outcome.warn(f"The effect of {salt.name} is a weak estimate at this concentration. See the uncertainty.")
        if (share > 0.2).any():
            outcome.tier = outcome.weakest([outcome.tier, tier])
        own_range = self._as_printed or (term and term.source.startswith(GIVEN))
        known = self._air_term(salt) if at_oil and not own_range else term
        self._check_range(salt, known, at_oil, matters, salt.alone * share**0.5, where)

    def _check_range(self, salt: Salt, known: Term | None, at_oil: bool, matters: Value, m: Floats, where: str) -> None:
        """Beyond its own evidence a term goes on as the estimate does, which holds as far as Pitzer's parameters."""
        usual, T = min(pitzer_pair(self._tables, salt.cation, salt.anion).m_max, 7.0), self._brine.T
        if known is None or (known.curve and at_oil):
            limit = usual
        elif known.curve or (known.source.startswith(GIVEN) and known.m_known < np.inf):
            limit = known.m_known
        elif self._as_printed:
            limit = min(known.m_known, reach(self._tables, salt.cation, salt.anion))
        else:
            limit = max(known.m_known, usual)
        if (matters & (m > 1.05 * limit)).any():
            self._outcome.warn(
                f"The effect of {salt.name} is extrapolated: it is known up to {limit:.3g} mol/kg."
                if limit
                else f"Nothing is known of {salt.name} {where}, not even that so much dissolves."
            )
        low, high = known.T_range if known else (T_ROOM, T_ROOM)
        widest = 0.0 if known and known.curve and salt.cation == "H+" else T_ROOM + _ROOM_REACH
        low, high = min(low - EXTRAPOLATION_REACH, 263.0), max(high + EXTRAPOLATION_REACH, widest)
        if (matters & ((low > T) | (high < T))).any():
            self._outcome.warn(
                f"The effect of {salt.name} is extrapolated: it is known from {low:.0f} to {high:.0f} K."
            )
