"""BioSTEAM's streams as plain values. thermosteam takes long to import and changes thermo, so it is never imported."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from .errors import UnusableInput
from .identifiers import Identity, identify_record
from .stock_thermo import stock_thermo

# thermosteam's labels for the phases
_LIQUIDS = ("l", "L")
_GAS = "g"
_ROUND_OFF = 1e-12  # of the whole flow; a balance leaves flows this far below zero


@dataclass(frozen=True)
class Chemical:
    """One chemical of a stream. `known` is chemicals' entry for its CAS number, if there is one."""

    ID: str
    MW: float
    known: Identity | None


@dataclass(frozen=True)
class Stream:
    """A stream's liquids. It holds only the chemicals that flow in a liquid, and only the liquids that flow."""

    T: float
    P: float
    chemicals: tuple[Chemical, ...]
    liquids: tuple[tuple[float, ...], ...]  # molar flows
    has_gas: bool


def is_stream(candidate: object) -> bool:
    """Return whether this is a stream of thermosteam's."""
    return all(hasattr(type(candidate), name) for name in ("imol", "chemicals", "phases"))


def read_stream(source: Any) -> Stream:
    """Read a Stream, a MultiStream or one phase of it, and leave it as it is."""
    chemicals = list(source.chemicals)
    flows = {phase: [float(n) for n in source[phase].mol] for phase in source.phases}
    total = sum(abs(n) for phase in flows.values() for n in phase)
    if not total:
        raise UnusableInput("This stream is empty. Give it flows, or simulate the unit that it comes from.")
    liquids = [flows[phase] for phase in _LIQUIDS if phase in flows]
    for liquid in liquids:
        for chemical, n in zip(chemicals, liquid, strict=True):
            if not math.isfinite(n) or n < -_ROUND_OFF * total:
                raise UnusableInput(f"This stream's flow of {chemical.ID} is {n:g} kmol/hr. Mend its mass balance.")
    present = [i for i in range(len(chemicals)) if any(liquid[i] > 0 for liquid in liquids)]
    flowing_liquids = [liquid for liquid in liquids if max(liquid) > 0]
    return Stream(
        T=float(source.T),
        P=float(source.P),
        chemicals=tuple(_read_chemical(chemicals[i]) for i in present),
        liquids=tuple(tuple(max(liquid[i], 0.0) for i in present) for liquid in flowing_liquids),
        has_gas=any(flows.get(_GAS, ())),
    )


def _read_chemical(chemical: Any) -> Chemical:
    return Chemical(chemical.ID, float(chemical.MW), _known(str(chemical.CAS)))


@lru_cache(maxsize=4096)
@stock_thermo()
def _known(CAS: str) -> Identity | None:
    """Return chemicals' entry for a well-formed CAS number.

    A chemical of the user's own has its ID in place of a CAS number, which chemicals might read as a name.
    """
    return identify_record(CAS, "") if re.fullmatch(r"\d{2,7}-\d\d-\d", CAS) else None
