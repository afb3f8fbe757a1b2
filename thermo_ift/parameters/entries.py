"""What a user can give, one record a kind. Compounds are named by their keys, and `source` is the user's own text.

Pickles of the first release name this module and these classes, and list their fields in order. Keep all three.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

GIVEN = "given by the user"
FITTED = "fitted to"  # how the source of a fitted entry begins
ANY_T = (0.0, math.inf)


def cited(source: str) -> str:
    """As a result's sources say it."""
    return f"{GIVEN}: {source}" if source else GIVEN


class Liquid(NamedTuple):
    name: str
    MW: float
    rho: float
    smiles: str = ""
    source: str = ""


class TernaryCurve(NamedTuple):
    """Tensions of two organic liquids against water, by the volume fraction of the common one."""

    common: str
    other: str
    Vfls: tuple[float, ...]
    sigmas: tuple[float, ...]
    source: str = ""


class RedlichKisterRow(NamedTuple):
    """Its `source` is whole, since the shipped rows have this form too."""

    keys: tuple[str, str]
    coefficients: tuple[float, ...]
    T: float
    source: str


class Influence(NamedTuple):
    """One fluid's `c`, or a pair's `beta` or `kappa`, as `value` + `slope` T; the keys are sorted.

    With an `eos`, it holds under that equation of state alone.
    """

    keys: tuple[str, ...]
    name: str
    value: float
    slope: float = 0.0
    source: str = ""
    eos: str = ""


class Molecule(NamedTuple):
    """A soft-SAFT fluid, in SI units with energies in K. It has a `MW` if it is a compound of the user's own."""

    key: str
    name: str
    MW: float | None
    m: float
    sigma: float
    epsilon: float
    epsilon_HB: float
    K_HB: float
    sites_A: int
    sites_B: int
    source: str = ""


class MoleculePair(NamedTuple):
    keys: tuple[str, ...]  # sorted
    xi: float
    eta: float
    source: str = ""


class SaltTerm(NamedTuple):
    surface: bool  # against air, and not between the two solvents
    solvents: tuple[str, ...]  # sorted
    species: tuple[str, ...]
    Gamma: tuple[float, ...]
    K: tuple[float, ...]
    m_max: float | None = None
    T_range: tuple[float, float] | None = None
    source: str = ""


class PairEntry(NamedTuple):
    """`kind` is "nrtl", "interaction" or "surface_pair". `forward` is of the first key's row, as tau_12 or k_12.

    `shape` is NRTL's alpha, the slope of k with T, or a surface pair's k.
    """

    kind: str
    keys: tuple[str, str]
    forward: tuple[float, ...]
    back: tuple[float, ...]
    shape: float
    T_range: tuple[float, float] | None
    source: str

    def turned_to(self, first: str) -> "PairEntry":
        return (
            self if first == self.keys[0] else self._replace(keys=self.keys[::-1], forward=self.back, back=self.forward)
        )


class Measured(NamedTuple):
    T: float
    sigma: float
    source: str


class Monolayer(NamedTuple):
    """The settings of a monolayer of oils. Without a `coverage`, in mol/m^2, the fitted one is used."""

    coverage: float | None = None
    ideal: bool = True
    source: str = ""


@dataclass(frozen=True)
class Entries:
    """All that a user gave. The order in which it was given makes no difference."""

    liquids: tuple[Liquid, ...] = ()
    tensions: tuple[tuple[frozenset[str], Measured], ...] = ()
    pairs: tuple[PairEntry, ...] = ()
    curves: tuple[TernaryCurve, ...] = ()
    redlich_kister: tuple[RedlichKisterRow, ...] = ()
    influences: tuple[Influence, ...] = ()
    molecules: tuple[Molecule, ...] = ()
    molecule_pairs: tuple[MoleculePair, ...] = ()
    salt_terms: tuple[SaltTerm, ...] = ()
    monolayer: Monolayer = Monolayer()  # noqa: RUF009

    def __post_init__(self) -> None:
        for name, entries in vars(self).items():
            if name == "tensions":
                object.__setattr__(self, name, tuple(sorted(entries, key=lambda entry: (sorted(entry[0]), entry[1]))))
            elif name != "monolayer":
                object.__setattr__(self, name, tuple(sorted(entries, key=repr)))
