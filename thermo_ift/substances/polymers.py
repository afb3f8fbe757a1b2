"""Poly(ethylene glycol), by the names that give its molar mass."""

import re
from functools import cache

from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.compounds import Correlation

PEG_DENSITY = 1180.0  # kg/m^3 in water; assumed


_NAME = re.compile(r"(?:peg|peo|poly\(?ethylene(?:glycol|oxide)\)?)(\d+)(k?)")


@cache
def _polymer(MW: int) -> Substance:
    return Substance(
        f"PEG{MW}", f"PEG{MW}", MW, volume=Correlation.constant(MW * 1e-3 / PEG_DENSITY, "assumed"), is_polymer=True
    )


def polymer_named(name: str) -> Substance | None:
    """Such as "PEG4000" or "poly(ethylene glycol) 4000". chemicals would take some of these for the monomer."""
    match = _NAME.fullmatch(re.sub(r"[\s,_-]", "", name.lower()))
    MW = int(match[1]) * (1000 if match[2] else 1) if match else 0
    return _polymer(MW) if MW >= 200 else None
