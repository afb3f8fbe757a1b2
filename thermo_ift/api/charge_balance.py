"""Ions as they were given, made electrically neutral."""

from collections.abc import Mapping

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift._notes import Note, warning
from thermo_ift.numerics.arrays import TINY, Floats
from thermo_ift.substances import ions

# The difference between the charges of cations and anions, over their sum
_LARGEST_IMBALANCE = 0.02
_LARGEST_IN_ANALYSIS = 0.05  # Amounts by mass are taken to come from a water analysis, which is seldom better.
_NOTICEABLE_IMBALANCE = 1e-3
_ROUNDING = 1e-14

# Each acid or base, its partner and the ion that they form, in the order in which they react.
_NEUTRALISATIONS = (
    ("H+", "OH-", None),
    ("H+", "PO4-3", "HPO4-2"),
    ("H+", "CO3-2", "HCO3-"),
    ("H+", "HPO4-2", "H2PO4-"),
    ("OH-", "H2PO4-", "HPO4-2"),
    ("OH-", "HCO3-", "CO3-2"),
    ("OH-", "HPO4-2", "PO4-3"),
)
# The ions that a strong acid or base turns into molecules, which the models do not follow.
_FORMING_MOLECULES = {
    "H+": ("HCO3-", "F-", "CH3COO-", "HCOO-", "C6H5O7-3", "HS-", "HSO3-", "SO3-2", "NO2-", "B(OH)4-"),
    "OH-": ("NH4+", "HSO3-"),
}
_NOTICEABLE_REACTION = 0.02  # mol/kg


def balanced(totals: Mapping[str, Floats], is_analysis: bool) -> tuple[dict[str, Floats], list[Note]]:
    """The molalities, scaled to neutrality and with acids and bases reacted, in a fixed order; and the warnings."""
    imbalance = _imbalance(totals, _LARGEST_IN_ANALYSIS if is_analysis else _LARGEST_IMBALANCE)
    size = np.abs(imbalance)
    notes = []
    if size.max() > _NOTICEABLE_IMBALANCE:
        notes.append(_imbalance_warning(size))
    molalities = dict(totals)
    if size.max() > _ROUNDING:
        molalities = {ion: m / (1 + np.sign(ions.charge(ion)) * imbalance) for ion, m in totals.items()}

    _neutralise(molalities)
    for strong, partners in _FORMING_MOLECULES.items():
        for weak in partners:
            if strong in molalities and weak in molalities:
                text = f"{strong} and {weak} react to a molecule, which is left out: both are taken as ions."
                notes.append(warning(text, np.minimum(molalities[strong], molalities[weak]) > _NOTICEABLE_REACTION))
    return {ion: molalities[ion] for ion in sorted(molalities) if molalities[ion].any()}, notes


def _imbalance(totals: Mapping[str, Floats], largest: float) -> Floats:
    """The cations' charge less the anions', over their sum. It raises if that is beyond `largest` in any state."""
    positive = negative = np.zeros_like(next(iter(totals.values())))
    for ion, molality in totals.items():
        positive = positive + max(ions.charge(ion), 0) * molality
        negative = negative + max(-ions.charge(ion), 0) * molality
    imbalance = (positive - negative) / np.maximum(positive + negative, TINY)
    worst = np.abs(imbalance).argmax()
    if abs(imbalance[worst]) > largest:
        raise InputError(
            f"The charges do not balance: cations have {positive[worst]:.4g} and anions {negative[worst]:.4g} "
            "mol/kg. Add the missing ion, or check the amounts."
        )
    return np.asarray(imbalance)


def _imbalance_warning(size: Floats) -> Note:
    def text_for(state: int) -> str:
        return f"The charges differ by {size[state]:.1%} of their sum; both were scaled to the mean."

    return warning(text_for(int(size.argmax())), size > _NOTICEABLE_IMBALANCE, wording=text_for)


def _neutralise(molalities: dict[str, Floats]) -> None:
    for first, second, formed in _NEUTRALISATIONS:
        if first in molalities and second in molalities:
            extent = np.minimum(molalities[first], molalities[second])
            molalities[first] = molalities[first] - extent
            molalities[second] = molalities[second] - extent
            if formed:
                molalities[formed] = molalities.get(formed, 0.0) + extent
