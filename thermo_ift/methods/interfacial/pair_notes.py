"""The sources and the warnings that go with one pair of liquids."""

from typing import NamedTuple

from thermo_ift._notes import Note, brief, source
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.interfacial.pair_k import Interaction
from thermo_ift.estimates.solubility.mutual import AMBIENT, BASES, Solubility

_WARMEST_FOR_ANY_K = 333.15  # K. A k that is not a paper's is taken to hold from room temperature up to here.
_MISSED_TENSION = 0.02  # The relative miss of a user's own tension that is worth a warning.


class PairWarning(NamedTuple):
    """A warning that applies well outside `T_range`, or at every temperature if that is None."""

    text: str
    T_range: tuple[float, float] | None = None


def solubility_source(pair: Pair, solubility: Solubility) -> Note:
    """Where the mutual solubility of a pair comes from."""
    subject = f"Solubility of {pair.name}"
    if solubility.is_given:
        return source(subject, solubility.references, "fitted")
    first, second = (compound.name for compound in pair.compounds)
    origin, of_second = (BASES[basis].wording for basis in solubility.bases)
    if of_second != origin:
        origin = f"{first} in {second} {origin}, {second} in {first} {of_second}"
    if solubility.references:
        origin += f" ({brief(solubility.references)})"
    return source(subject, origin, solubility.tier)


def pair_sources(pair: Pair, k: Interaction, *, as_solute: bool = False, under_given_model: bool = False) -> list[Note]:
    """The sources of a pair's solubility and of its k.

    Under a given model, the shipped solubility enters only through the tension that the pair is anchored on.
    """
    notes = []
    has_k = k.tier != "none"
    subject = f"k of {pair.name}"
    if pair.solubility and (not under_given_model or (has_k and not k.of_solute)):
        notes.append(solubility_source(pair, pair.solubility))
    if has_k:
        notes.append(source(subject, k.source, k.tier, tier=_tier_of_k(pair, k)))
    if as_solute:
        origin = "from the trend of Wang & Anderko's Table 3"
        notes.append(source(f"{subject} as oil and solute", origin, "estimated", tier="estimated"))
    elif not has_k:
        reason = "as the paper has it for miscible pairs" if pair.solubility else "for want of any data"
        notes.append(source(subject, f"zero, {reason}", "estimated"))
    return notes


def pair_warnings(pair: Pair, k: Interaction) -> list[PairWarning]:
    """What is weak in the tension of a pair by itself."""
    assert pair.solubility is not None
    low, high = pair.solubility.T_range
    text = f"The solubility of {pair.name} is extrapolated: it is known from {low:.0f} to {high:.0f} K."
    warnings = [PairWarning(text, (low, high))]

    low, high = k.T_range
    if k.tier != "published":
        low = min(low, AMBIENT[0])
        high = max(high, _WARMEST_FOR_ANY_K)
    text = f"The k of {pair.name} is extrapolated: it holds from {low:.0f} to {high:.0f} K."
    warnings.append(PairWarning(text, (low, high)))

    misses = (abs(pair.tension(given.T) / given.sigma - 1) for given in pair.given)
    if k.tier == "calibrated" and any(miss > _MISSED_TENSION for miss in misses):
        why = "your own k comes first. Remove one of the two" if pair.given_k else "it smooths them"
        warnings.append(PairWarning(f"The k of {pair.name} misses one of your tensions by over 2 %; {why}."))
    if weakness := _weakness(pair, k):
        warnings.append(PairWarning(f"The tension of {pair.name} is a weak estimate: {weakness}. See its uncertainty."))
    return warnings


def unanchored_warning(pair: Pair) -> str:
    """Why a pair that the liquid model splits has no known tension to anchor on."""
    if pair.solubility is None:
        reason = "nothing is known of their tension; the value is eq 4 with k = 0, typically 50 % too high"
    elif pair.has_gas:
        reason = "one is a liquefied gas, for which no tension is known; the value has no support"
    elif pair.doubtful:
        reason = "they may well mix, and the value has no support"
    else:
        reason = "by the best data they mix at this temperature, and the value has no support"
    return f"The liquid model splits {pair.name}, but {reason}."


def _tier_of_k(pair: Pair, k: Interaction) -> str:
    """What a pair's k makes of the result's tier. A published k is no better than the solubility that it acts on."""
    if k.tier == "published" and not k.of_solute and _rests_on_estimate(pair):
        return "estimated"
    return "fitted" if k.tier == "calibrated" else k.tier


def _weakness(pair: Pair, k: Interaction) -> str | None:
    if k.tier != "calibrated" and _rests_on_estimate(pair):
        return "their mutual solubility is estimated, not measured"
    if k.tier == "estimated" and not pair.aqueous:
        return "its k rests on two published pairs without water"
    return None


def _rests_on_estimate(pair: Pair) -> bool:
    """Whether the solubility that sets the tension is estimated. With water, that is water's in the organic liquid."""
    if pair.solubility is None:
        return True
    bases = pair.solubility.bases[1:] if pair.aqueous else pair.solubility.bases
    return any(BASES[basis].tier == "estimated" or basis == "ternary" for basis in bases)
