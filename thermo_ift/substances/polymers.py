"""Poly(ethylene glycol), recognised by names that state its molar mass."""

import re
from functools import cache

from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.compounds import Correlation

PEG_DENSITY = 1180.0  # kg/m^3, when dissolved in water; assumed
_LOWEST_MW = 200  # g/mol. A smaller number in a name is not taken for a polymer's molar mass.
_PEG_NAME = re.compile(r"(?:peg|peo|poly\(?ethylene(?:glycol|oxide)\)?)(?P<number>\d+)(?P<thousands>k?)")


def polymer_named(name: str) -> Substance | None:
    """Return the polymer for a name such as "PEG4000", "PEG 8k" or "poly(ethylene glycol) 4000"; otherwise None.

    chemicals would take some of these names for the monomer.
    """
    match = _PEG_NAME.fullmatch(re.sub(r"[\s,_-]", "", name.lower()))
    if match is None:
        return None
    MW = int(match["number"])
    if match["thousands"]:
        MW *= 1000
    return _polyethylene_glycol(MW) if MW >= _LOWEST_MW else None


@cache
def _polyethylene_glycol(MW: int) -> Substance:
    name = f"PEG{MW}"
    volume = Correlation.constant(MW * 1e-3 / PEG_DENSITY, "assumed")
    return Substance(name=name, CAS=name, MW=MW, volume=volume, is_polymer=True)
