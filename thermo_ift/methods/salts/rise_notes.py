"""The source of each salt's term, and the warnings where that term is weak or extrapolated."""

from typing import NamedTuple

import numpy as np

from thermo_ift._notes import Note, brief, extrapolated, source, warning
from thermo_ift.estimates.electrolytes.pitzer import pitzer_pair
from thermo_ift.estimates.electrolytes.salt_terms import Term
from thermo_ift.estimates.electrolytes.speciation import reach
from thermo_ift.methods.common_notes import EXTRAPOLATION_REACH
from thermo_ift.methods.salts.brine import NOTICEABLE_MOLALITY, Brine, Salt
from thermo_ift.numerics.arrays import Bools, Floats, Value
from thermo_ift.numerics.constants import T_ROOM

_MAIN_SHARE = 0.2  # A salt with more than this share of the whole rise counts towards the tier and the warnings.
_NOTICEABLE_ERROR = 1e-3  # N/m. An estimate with a larger error is worth a warning.
_RANGE_MARGIN = 1.05  # A term holds up to this multiple of the highest molality in its data.
_STRONGEST_ESTIMATE = 7.0  # mol/kg. No estimate is taken to hold beyond this.
_COLDEST = 263.0  # K. Every term is taken to hold down to here, since a salt's rise depends little on T ...
_WARMEST = T_ROOM + 75.0  # K. ... and every term but an acid's up to here.

# Against oil the paper's terms reach only low molalities. These are multiples of a term's highest one.
_ESTIMATED_FROM = 1.2
_EXTRAPOLATED_FROM = 2.0
_ALWAYS_HOLDS = 2.0  # mol/kg, up to which the continuation needs no warning


class Site(NamedTuple):
    """The interface at which a term acts, with a `name` such as "in methanol" or "against toluene"."""

    name: str
    is_at_oil: bool


class TermNotes:
    """The notes on the terms of one brine. A salt's `share` is its weight in the whole rise."""

    def __init__(self, brine: Brine, as_printed: bool) -> None:
        self._brine = brine
        self._as_printed = as_printed

    def of_term(self, salt: Salt, term: Term | None, site: Site, share: Floats, error: Value) -> list[Note]:
        """The source of a salt's term, or of its estimate, and what is weak in it."""
        subject = f"{salt.name} {site.name}"
        counts = bool((share > _MAIN_SHARE).any())
        if term is None:
            notes = [_source_of_estimate(subject, site, counts)]
        else:
            notes = _notes_on_known_term(subject, term, site, counts, _matters(salt, share))
            if site.is_at_oil and not self._as_printed:
                notes += _notes_on_continuation(salt, term, site, _matters(salt, share))
        if term is None or term.tier == "estimated":
            text = f"The effect of {salt.name} is a weak estimate at this concentration. See the uncertainty."
            notes.append(warning(text, share * error > _NOTICEABLE_ERROR))
        return notes

    def of_range(self, salt: Salt, evidence: Term | None, site: Site, share: Floats) -> list[Note]:
        """Warnings where the molality or the temperature lies beyond the term that is the `evidence` for a salt."""
        matters = _matters(salt, share)
        notes = []
        limit = self._highest_molality(salt, evidence, site)
        too_strong = matters & (salt.alone * share**0.5 > _RANGE_MARGIN * limit)
        if too_strong.any():
            text = f"The effect of {salt.name} is extrapolated: it is known up to {limit:.3g} mol/kg."
            if not limit:
                text = f"Nothing is known of {salt.name} {site.name}, not even that so much dissolves."
            notes.append(warning(text, too_strong))

        low, high = evidence.T_range if evidence else (T_ROOM, T_ROOM)
        low = min(low - EXTRAPOLATION_REACH, _COLDEST)
        high = high + EXTRAPOLATION_REACH
        if not (evidence and evidence.curve and salt.is_acid):
            high = max(high, _WARMEST)
        outside = matters & ((low > self._brine.T) | (high < self._brine.T))
        if outside.any():
            notes.append(extrapolated(f"The effect of {salt.name}", (low, high), outside))
        return notes

    def _highest_molality(self, salt: Salt, evidence: Term | None, site: Site) -> float:
        """Beyond its own data a term goes on as the estimate does, which holds as far as Pitzer's parameters."""
        database = self._brine.database
        of_estimate = min(pitzer_pair(database, *salt.ions).m_max, _STRONGEST_ESTIMATE)
        if evidence is None or (evidence.curve and site.is_at_oil):
            return of_estimate
        if evidence.curve or (evidence.is_given and evidence.m_known < np.inf):
            return evidence.m_known
        if self._as_printed:
            return min(evidence.m_known, reach(database, *salt.ions))
        return max(evidence.m_known, of_estimate)


def _matters(salt: Salt, share: Floats) -> Bools:
    return (share * salt.alone > NOTICEABLE_MOLALITY) & (share > _MAIN_SHARE)


def _source_of_estimate(subject: str, site: Site, counts: bool) -> Note:
    origin = "its rise against air, scaled as in Wang & Anderko's Table 4" if site.is_at_oil else "ion by ion"
    return source(f"Effect of {subject}", origin, "estimated", tier="estimated" if counts else None)


def _notes_on_known_term(subject: str, term: Term, site: Site, counts: bool, matters: Bools) -> list[Note]:
    kind, origin = ("Effect", term.source) if term.curve else ("Langmuir term", brief(term.source))
    if term.note:
        origin += f"; {term.note}"
    notes = [source(f"{kind} of {subject}", origin, term.tier, tier=term.tier if counts else None)]
    # Against oil, a term is doubtful if it has the salt lower the tension. Against air, an estimate replaces it.
    if term.note and (term.Gamma[0] > 0 if site.is_at_oil else term.tier != "estimated"):
        notes.append(warning(f"The paper's term of {subject} is doubtful: {term.note}.", matters))
    return notes


def _notes_on_continuation(salt: Salt, term: Term, site: Site, matters: Bools) -> list[Note]:
    """Where a term against oil is continued by the estimate."""
    if not (matters & (salt.alone > _ESTIMATED_FROM * term.m_max)).any():
        return []
    subject = f"{salt.name} {site.name} beyond {term.m_max:g} mol/kg"
    is_far = matters & (salt.alone > max(_EXTRAPOLATED_FROM * term.m_max, _ALWAYS_HOLDS))
    return [_source_of_estimate(subject, site, True), warning(f"The effect of {subject} is extrapolated.", is_far)]
