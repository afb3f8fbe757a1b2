"""The wording of a result's sources, and of the warnings that go with a pair."""

from collections.abc import Sequence

import numpy as np

from thermo_ift._notes import brief
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.interfacial.pair_k import Interaction
from thermo_ift.estimates.solubility.mutual import AMBIENT, BASES, Solubility
from thermo_ift.parameters.entries import GIVEN
from thermo_ift.substances.substance import Substance

EXTRAPOLATION_REACH = 25.0  # K beyond the data before that is worth a warning
ON_OUR_ACTIVITIES = "on this project's activities; not compared with measurements"


def solubility_source(pair: Pair, solubility: Solubility) -> str:
    first, second = pair.compounds
    wordings = [BASES[basis].wording for basis in solubility.bases]
    basis = wordings[0]
    if wordings[1] != basis:
        basis = f"{first.name} in {second.name} {basis}, {second.name} in {first.name} {wordings[1]}"
    if solubility.references.startswith(GIVEN):
        return f"Solubility of {pair.name} [fitted]: {solubility.references}"
    cited = f" ({brief(solubility.references)})" if solubility.references else ""
    return f"Solubility of {pair.name} [{solubility.tier}]: {basis}{cited}"


def pair_sources(pair: Pair, k: Interaction, solute: bool, with_solubility: bool) -> list[str]:
    """With the user's own model, the shipped solubility enters only through the tension it anchors on."""
    lines = []
    if pair.solubility and (with_solubility or (k.tier != "none" and not k.of_solute)):
        lines.append(solubility_source(pair, pair.solubility))
    if k.tier != "none":
        lines.append(f"k of {pair.name} [{k.tier}]: {k.source}")
    if solute:
        lines.append(f"k of {pair.name} as oil and solute [estimated]: from the trend of Wang & Anderko's Table 3")
    elif k.tier == "none":
        reason = "as the paper has it for miscible pairs" if pair.solubility else "for want of any data"
        lines.append(f"k of {pair.name} [estimated]: zero, {reason}")
    return lines


def pair_tier(pair: Pair, k: Interaction) -> str | None:
    """What a pair adds to a result's tier; None if it has no k."""
    if k.tier == "published" and not k.of_solute and _rests_on_estimate(pair):
        return "estimated"
    return {"calibrated": "fitted", "none": None}.get(k.tier, k.tier)


def _rests_on_estimate(pair: Pair) -> bool:
    """Water's solubility in the organic liquid sets the tension; the other side hardly enters."""
    bases = pair.solubility.bases[pair.aqueous :] if pair.solubility else ("structure",)
    return any(BASES[basis].tier == "estimated" or basis == "ternary" for basis in bases)


def volume_sources(compounds: Sequence[Substance]) -> list[str]:
    lines = []
    for compound in compounds:
        if volume := compound.volume:
            limits = f", {volume.Tmin:g} to {volume.Tmax:g} K and extrapolated beyond" if volume.Tmin else ""
            lines.append(f"Density of {compound.name}{' [estimated]' * volume.estimated}: {volume.method}{limits}")
        else:
            lines.append(f"Density of {compound.name} [estimated]: from its structure, to about 10 %")
    return lines


def pair_warnings(pair: Pair, k: Interaction) -> list[tuple[float, float, str]]:
    """Each warning, with the range of temperature in which it does not apply."""
    solubility = pair.solubility
    assert solubility is not None
    low, high = solubility.T_range
    found = [
        (
            low,
            high,
            f"The solubility of {pair.name} is extrapolated: it is known from {low:.0f} to {high:.0f} K.",
        )
    ]
    low, high = k.T_range if k.tier == "published" else (min(k.T_range[0], AMBIENT[0]), max(k.T_range[1], 333.15))
    found.append((low, high, f"The k of {pair.name} is extrapolated: it holds from {low:.0f} to {high:.0f} K."))
    if any(abs(pair.tension(value.T) / value.sigma - 1) > 0.02 for value in pair.given) and k.tier == "calibrated":
        why = "your own k comes first. Remove one of the two" if pair.given_k else "it smooths them"
        found.append((np.inf, -np.inf, f"The k of {pair.name} misses one of your tensions by over 2 %; {why}."))
    weak = ""
    if k.tier != "calibrated" and _rests_on_estimate(pair):
        weak = "their mutual solubility is estimated, not measured"
    elif k.tier == "estimated" and not pair.aqueous:
        weak = "its k rests on two published pairs without water"
    if weak:
        found.append((np.inf, -np.inf, f"The tension of {pair.name} is a weak estimate: {weak}. See its uncertainty."))
    return found


def surfactant_warning(pair: Pair) -> str:
    return f"{pair.compounds[0].name} is a surfactant, which lowers the tension more than this model shows."


def unanchored_warning(pair: Pair) -> str:
    if pair.solubility is None:
        reason = "nothing is known of their tension; the value is eq 4 with k = 0, typically 50 % too high"
    elif pair.has_gas:
        reason = "one is a liquefied gas, for which no tension is known; the value has no support"
    elif pair.doubtful:
        reason = "they may well mix, and the value has no support"
    else:
        reason = "by the best data they mix at this temperature, and the value has no support"
    return f"The liquid model splits {pair.name}, but {reason}."
