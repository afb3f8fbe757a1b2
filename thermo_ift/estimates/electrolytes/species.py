"""The species of an electrolyte solution, assembled into the mixed-solvent model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.electrolyte.mixed_solvent import SHAPES, Solution
from thermo_ift.bulk.electrolyte.pitzer import debye_hueckel
from thermo_ift.estimates.electrolytes.pitzer import ln_constant
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS, R
from thermo_ift.substances.ions import charge

H2O, PROTON = "H2O", "H+"
TRENDS = 3  # of a contact term with temperature
WATER_VOLUME = 18.07e-6  # m^3/mol at 25 C
WATER_PERMITTIVITY = 78.4
BJERRUM = 0.715e-9  # m, in water at 25 C
# K, where the data end. Beyond them the model is held, since sulfate and bisulfate would have no single equilibrium.
_COLDEST, _HOTTEST_ACID, _HOTTEST = 273.15, 373.15, 473.15
_DEBYE_AT_ROOM = float(debye_hueckel(np.array(T_ROOM)))

Contact = tuple[str, ...]  # the species whose fractions are multiplied


class Molecule(NamedTuple):
    """Its volume, in m^3/mol, and its permittivity are those at 25 C. A polymer has segments of water's size."""

    name: str
    volume: float = WATER_VOLUME
    permittivity: float = WATER_PERMITTIVITY
    segments: float = 1.0


class Formed(NamedTuple):
    """A species made of building blocks, with its mu / RT over theirs."""

    blocks: Mapping[str, int]
    standard: Callable[[Floats], Floats]


def trends(T: Floats) -> Floats:
    """Of shape (S, TRENDS). The first alone makes a term an energy, which is all that data at 25 C can give."""
    cooled = T_ROOM / T
    return np.stack([cooled, 1 - cooled, (1 - cooled) ** 2], axis=-1)


@dataclass(frozen=True, eq=False)
class Electrolyte:
    """`blocks` are what totals are given of; one that binds to the others comes last.

    A contact's coefficients have the shape (TRENDS, SHAPES). `radius` is that of every ion in Born's term, in m.
    """

    molecules: Sequence[Molecule]
    ions: Sequence[str]
    blocks: Sequence[str]
    formed: Mapping[str, Formed]
    contacts: Mapping[Contact, Floats]
    radius: float
    nrtl: Callable[[Floats], NRTLIsotherms] | None = None

    @cached_property
    def species(self) -> list[str]:
        return [*(molecule.name for molecule in self.molecules), *self.ions]

    @cached_property
    def _constant(self) -> tuple[Floats, ...]:
        """The first fields of a `Solution`, then the molecules' sizes and the contacts' coefficients."""
        parts = [self.formed[name].blocks if name in self.formed else {name: 1} for name in self.species]
        makeup = np.array([[part.get(block, 0) for part in parts] for block in self.blocks], float)
        own, blocks = [self.species.index(block) for block in self.blocks], np.zeros_like(makeup)
        blocks[:, own] = np.linalg.inv(makeup[:, own]).T
        powers = np.array([[contact.count(name) for name in self.species] for contact in self.contacts], float)
        return (
            np.array([0.0] * len(self.molecules) + [charge(ion) for ion in self.ions]),
            np.array([molecule.segments for molecule in self.molecules] + [1.0] * len(self.ions)),
            powers.reshape(-1, len(self.species)),
            makeup,
            blocks,
            np.array([m.volume / m.segments / WATER_VOLUME for m in self.molecules]),
            np.array([m.permittivity / WATER_PERMITTIVITY for m in self.molecules]),
            np.array(list(self.contacts.values())).reshape(-1, TRENDS, SHAPES).transpose(1, 2, 0).reshape(TRENDS, -1),
        )

    def at(self, T: Floats) -> Solution:
        charges, segments, powers, makeup, blocks, volumes, permittivities, coefficients = self._constant
        T = np.clip(T, _COLDEST, _HOTTEST_ACID if "HSO4-" in self.formed else _HOTTEST)
        standard, debye, ones = np.zeros((len(T), len(charges))), debye_hueckel(T), np.ones((len(T), 1))
        for name, compound in self.formed.items():
            standard[:, self.species.index(name)] = compound.standard(T)
        return Solution(
            *(charges, segments, powers, makeup, blocks),
            standard=standard,
            volumes=ones * volumes,
            permittivities=ones * permittivities,
            debye=debye / WATER_MASS**0.5,
            born=BJERRUM / (2 * self.radius) * (debye / _DEBYE_AT_ROOM) ** (2 / 3),
            strengths=(trends(T) @ coefficients).reshape(len(T), SHAPES, -1),
            nrtl=self.nrtl(T) if self.nrtl else None,
        )


def _protonated(rows: Sequence[Row]) -> Formed:
    """The end of a chain of steps, each of which takes up a proton."""
    return Formed(
        {rows[0]["base"]: 1, PROTON: len(rows)},
        lambda T: np.asarray(len(rows) * np.log(WATER_MASS) - sum(ln_constant(row, T) for row in rows)),
    )


def _hydration(acid: str, rows: Sequence[Row], solvents: Sequence[Molecule]) -> dict[Contact, Floats]:
    """Margules's term of an acid's molecule with the solvents, such that the pure acid has its known Gibbs energy."""
    dissolved = -sum(float(ln_constant(row, np.array(T_ROOM))) for row in rows) - np.log(WATER_MASS)
    term = np.zeros((TRENDS, SHAPES))
    term[0, 0] = float(rows[-1]["pure"]) * 1e3 / (R * T_ROOM) - dissolved
    return {(acid,): term} | {(solvent.name, acid): -term for solvent in solvents}


def electrolyte_of(
    solvents: Sequence[Molecule],
    solutes: Sequence[str],
    terms: Callable[[str, str, str], Floats | None],
    acids: Sequence[Row] = (),
    radius: float = BJERRUM,
) -> Electrolyte:
    """`acids` are the equilibria that may apply. `terms` takes a molecule, a cation and an anion: for water it gives
    the two ions' contact, which holds in any medium, and for another molecule what that adds to it. An acid anion
    also has a contact with its base.

    In water H+ stands for H3O+. An undissociated acid or a neutral solute is a molecule like water.
    """
    formed: dict[str, Formed] = {}
    chains: dict[str, list[Row]] = {name: [] for name in solutes if PROTON in solutes}
    for row in acids:
        if row["base"] in chains:
            chains[row["acid"]] = [*chains[row["base"]], row]
            formed[row["acid"]] = _protonated(chains[row["acid"]])
    names = [*solutes, *formed]
    if PROTON in solutes and any(solvent.name == H2O for solvent in solvents):
        formed[PROTON] = Formed({H2O: 1, PROTON: 1}, np.zeros_like)
    cations, anions = ([name for name in names if sign * charge(name) > 0] for sign in (1, -1))
    molecules = [*solvents, *(Molecule(name) for name in names if not charge(name))]
    keys = [*product(dict.fromkeys([H2O, *(molecule.name for molecule in molecules)]), cations, anions)]
    keys += [(H2O, acid, rows[-1]["base"]) for acid, rows in chains.items() if rows and charge(acid)]
    contacts = {key[key[0] == H2O :]: found for key in keys if (found := terms(*key)) is not None}
    for acid, rows in chains.items():
        if rows and rows[-1]["pure"]:
            contacts |= _hydration(acid, rows, solvents)
    return Electrolyte(
        molecules=molecules,
        ions=[*cations, *anions],
        blocks=[*(solvent.name for solvent in solvents), *sorted(solutes, key=lambda name: name == PROTON)],
        formed=formed,
        contacts=contacts,
        radius=radius,
    )
