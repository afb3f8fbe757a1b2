"""What a user can give, one record a kind. Compounds are named by their keys, and `source` is the user's own text.

Pickles of the first release name this module and these classes, and list their fields in order. Keep all three.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

GIVEN = "given by the user"
FITTED = "fitted to"  # how the source of a fitted entry begins
ANY_T = (0.0, math.inf)  # K; the range of validity of an entry that states none


def cited(source: str) -> str:
    """Return a user's citation as it appears in a result's sources."""
    return f"{GIVEN}: {source}" if source else GIVEN


def uncited(citation: str) -> str:
    """Return the user's own text from a citation that `cited` made."""
    return citation.removeprefix(GIVEN).removeprefix(": ")


class Liquid(NamedTuple):
    """A liquid that the user defined. `MW` is in g/mol and `rho` in kg/m^3."""

    name: str
    MW: float
    rho: float
    smiles: str = ""
    source: str = ""


class TernaryCurve(NamedTuple):
    """The tensions in N/m of a blend of two organic liquids against water, by volume fraction of the common one."""

    common: str
    other: str
    Vfls: tuple[float, ...]
    sigmas: tuple[float, ...]
    source: str = ""


class RedlichKisterRow(NamedTuple):
    """A pair's Redlich-Kister coefficients in N/m, measured at `T` in K.

    Shipped rows take this form too, so `source` is the full citation and not only the user's text.
    """

    keys: tuple[str, str]
    coefficients: tuple[float, ...]
    T: float
    source: str


class Influence(NamedTuple):
    """One fluid's `c`, or a pair's `beta` or `kappa`, equal to `value` + `slope` T.

    The keys are sorted. If `eos` names an equation of state, the entry applies under that one only.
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
    """The soft-SAFT factors on the unlike segment energy (`xi`) and diameter (`eta`) of two fluids."""

    keys: tuple[str, ...]  # sorted
    xi: float
    eta: float
    source: str = ""


class SaltTerm(NamedTuple):
    """The Langmuir term of two species. `Gamma` (mol/m^2) and `K` hold the coefficients of a + b / T + c T."""

    surface: bool  # against air, and not between the two solvents
    solvents: tuple[str, ...]  # sorted
    species: tuple[str, ...]
    Gamma: tuple[float, ...]
    K: tuple[float, ...]
    m_max: float | None = None
    T_range: tuple[float, float] | None = None
    source: str = ""

    @property
    def identity(self) -> tuple[bool, tuple[str, ...], tuple[str, ...]]:
        """The interface and the species. A term replaces another of the same identity."""
        return self.surface, self.solvents, self.species


class PairEntry(NamedTuple):
    """The binary parameters of one model for one pair.

    ============== ========= ====== ==================
    `kind`         `forward` `back` `shape`
    ============== ========= ====== ==================
    "nrtl"         tau12     tau21  alpha
    "interaction"  k12       k21    d(ln k)/dT, in 1/K
    "surface_pair" tau12     tau21  k
    ============== ========= ====== ==================

    Component 1 is the first of `keys`. `forward` and `back` hold the coefficients of a function of T.
    """

    kind: str
    keys: tuple[str, str]
    forward: tuple[float, ...]
    back: tuple[float, ...]
    shape: float
    T_range: tuple[float, float] | None
    source: str

    def turned_to(self, first: str) -> "PairEntry":
        """Return the same entry with the compound of this key as component 1."""
        if first == self.keys[0]:
            return self
        return self._replace(keys=self.keys[::-1], forward=self.back, back=self.forward)


class GasEntry(NamedTuple):
    """A gas's adsorption on water: `slope` in m, `limit` in N/m and `energy` in K, by the law of `GAS_ADSORPTION`."""

    key: str
    slope: float
    limit: float
    energy: float | None = None
    T_range: tuple[float, float] | None = None
    highest_P: float | None = None
    source: str = ""


class Measured(NamedTuple):
    """A measured tension in N/m at `T` in K. `source` is the full citation."""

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
    """All that a user gave. Each kind is kept sorted, so that equality does not depend on the order of giving."""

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
    gases: tuple[GasEntry, ...] = ()

    def __post_init__(self) -> None:
        for kind, entries in vars(self).items():
            if kind == "tensions":
                object.__setattr__(self, kind, tuple(sorted(entries, key=_tension_order)))
            elif kind != "monolayer":
                object.__setattr__(self, kind, tuple(sorted(entries, key=repr)))


def _tension_order(entry: tuple[frozenset[str], Measured]) -> tuple[list[str], Measured]:
    """Return a tension's sort key. Its repr would not do, since a set prints in an arbitrary order."""
    keys, measured = entry
    return sorted(keys), measured
