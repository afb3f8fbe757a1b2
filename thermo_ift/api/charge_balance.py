"""Ions as they were given, made electrically neutral."""

from collections.abc import Mapping

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.numerics.arrays import Floats
from thermo_ift.substances import ions

_IMBALANCE, _OF_ANALYSIS = 0.02, 0.05
_NEUTRALISED = (
    ("H+", "OH-", None),
    ("H+", "PO4-3", "HPO4-2"),
    ("H+", "CO3-2", "HCO3-"),
    ("H+", "HPO4-2", "H2PO4-"),
    ("OH-", "H2PO4-", "HPO4-2"),
    ("OH-", "HCO3-", "CO3-2"),
    ("OH-", "HPO4-2", "PO4-3"),
)


_REACTING = {"H+": "HCO3- F- CH3COO- HCOO- C6H5O7-3 HS- HSO3- SO3-2 NO2- B(OH)4-", "OH-": "NH4+ HSO3-"}


def balanced(totals: Mapping[str, Floats], is_analysis: bool) -> tuple[dict[str, Floats], list[str]]:
    """Neutral and neutralised, in a fixed order; and what is worth a warning."""
    zero = 0 * next(iter(totals.values()))
    positive, negative = (sum((max(s * ions.charge(i), 0) * m for i, m in totals.items()), zero) for s in (1, -1))
    imbalance = (positive - negative) / np.maximum(positive + negative, 1e-300)
    worst, warnings = int(np.abs(imbalance).argmax()), []
    if abs(imbalance[worst]) > (_OF_ANALYSIS if is_analysis else _IMBALANCE):
        raise InputError(
            f"The charges do not balance: cations have {positive[worst]:.4g} and anions {negative[worst]:.4g} "
            "mol/kg. Add the missing ion, or check the amounts."
        )
    if abs(imbalance[worst]) > 1e-3:
        warnings.append(
            f"The charges differ by {abs(imbalance[worst]):.1%} of their sum; both were scaled to the mean."
        )
    result = dict(totals)
    if abs(imbalance[worst]) > 1e-14:
        result = {ion: m / (1 + np.sign(ions.charge(ion)) * imbalance) for ion, m in totals.items()}
    for first, second, formed in _NEUTRALISED:
        if first in result and second in result:
            extent = np.minimum(result[first], result[second])
            result[first], result[second] = result[first] - extent, result[second] - extent
            result |= {formed: result.get(formed, 0.0) + extent} if formed else {}
    for strong, partners in _REACTING.items():
        for weak in partners.split() if strong in result else ():
            if weak in result and (np.minimum(result[strong], result[weak]) > 0.02).any():
                warnings.append(f"{strong} and {weak} react to a molecule, which is left out: both are taken as ions.")
    return {ion: result[ion] for ion in sorted(result) if result[ion].any()}, warnings
