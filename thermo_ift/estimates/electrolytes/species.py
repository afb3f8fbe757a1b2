"""The species of an electrolyte solution, assembled into the mixed-solvent model.

A composition is given as the totals of some building blocks: the solvents and the solutes. The true species are those
blocks and whatever forms from them, such as an undissociated acid. A contact is a short-range interaction term of the
Gibbs energy, which is proportional to the product of the fractions of its species.
"""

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

H2O = "H2O"
PROTON = "H+"
_BISULFATE = "HSO4-"

TRENDS = 3  # the number of temperature terms of a contact
WATER_VOLUME = 18.07e-6  # m^3/mol, at 25 C
WATER_PERMITTIVITY = 78.4  # relative, at 25 C
BJERRUM = 0.715e-9  # m, the Bjerrum length in water at 25 C
_DEBYE_SLOPE_AT_ROOM = float(debye_hueckel(np.array(T_ROOM)))

# T is clamped to these limits, in K, where the data end. Beyond them sulfate and bisulfate would have no single
# equilibrium.
_MIN_T = 273.15
_MAX_T = 473.15
_MAX_T_WITH_BISULFATE = 373.15

Contact = tuple[str, ...]  # the species whose fractions are multiplied
ContactLookup = Callable[[str, str, str], Floats | None]


class Molecule(NamedTuple):
    """A neutral species. By default it is like water."""

    name: str
    volume: float = WATER_VOLUME  # m^3/mol, at 25 C
    permittivity: float = WATER_PERMITTIVITY  # relative, at 25 C
    segments: float = 1.0  # A polymer counts as so many segments of water's size.


class Formed(NamedTuple):
    """A species that forms from building blocks."""

    blocks: Mapping[str, int]  # how many of each block it holds
    standard: Callable[[Floats], Floats]  # its standard mu / RT less that of its blocks, as a function of T


class _FixedArrays(NamedTuple):
    """The arrays of an `Electrolyte` that do not depend on temperature. All but the last are as in a `Solution`."""

    charges: Floats
    segments: Floats
    contact_powers: Floats
    makeup: Floats
    blocks: Floats
    relative_volumes: Floats
    relative_permittivities: Floats
    contact_coefficients: Floats  # of shape (TRENDS, SHAPES * contacts)


def trends(T: Floats) -> Floats:
    """Return the temperature terms of a contact, r, 1 - r and (1 - r)^2 with r = 298.15 K / T, along a new last axis.

    The first alone makes a contact an energy, which is all that data at 25 C can give.
    """
    ratio = T_ROOM / T
    return np.stack([ratio, 1 - ratio, (1 - ratio) ** 2], axis=-1)


@dataclass(frozen=True, eq=False)
class Electrolyte:
    """The species and the parameters of one solution, at any temperature.

    Attributes
    ----------
    molecules : sequence of Molecule
        The neutral species.
    ions : sequence of str
        The names of the charged species.
    blocks : sequence of str
        The species whose totals are given. One that binds to the others comes last.
    formed : mapping
        The species that form from the blocks, by name.
    contacts : mapping
        The coefficients of each contact, of shape (TRENDS, SHAPES).
    radius : float
        The radius of every ion in Born's term, [m]
    nrtl : callable, optional
        It returns the NRTL model of the molecules at given temperatures.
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
        """The names of the molecules, and then those of the ions."""
        return [*(molecule.name for molecule in self.molecules), *self.ions]

    def _stoichiometry(self) -> tuple[Floats, Floats]:
        """Return how much of each block each species holds, and each block as a combination of species."""
        formulas = [self.formed[name].blocks if name in self.formed else {name: 1} for name in self.species]
        makeup = np.array([[formula.get(block, 0) for formula in formulas] for block in self.blocks], float)
        block_indices = [self.species.index(block) for block in self.blocks]
        blocks = np.zeros_like(makeup)
        blocks[:, block_indices] = np.linalg.inv(makeup[:, block_indices]).T
        return makeup, blocks

    @cached_property
    def _fixed(self) -> _FixedArrays:
        makeup, blocks = self._stoichiometry()
        powers = np.array([[contact.count(name) for name in self.species] for contact in self.contacts], float)
        coefficients = np.array(list(self.contacts.values())).reshape(-1, TRENDS, SHAPES)
        segment_volumes = np.array([molecule.volume / molecule.segments for molecule in self.molecules])
        permittivities = np.array([molecule.permittivity for molecule in self.molecules])
        return _FixedArrays(
            charges=np.array([0.0] * len(self.molecules) + [charge(ion) for ion in self.ions]),
            segments=np.array([molecule.segments for molecule in self.molecules] + [1.0] * len(self.ions)),
            contact_powers=powers.reshape(-1, len(self.species)),
            makeup=makeup,
            blocks=blocks,
            relative_volumes=segment_volumes / WATER_VOLUME,
            relative_permittivities=permittivities / WATER_PERMITTIVITY,
            contact_coefficients=coefficients.transpose(1, 2, 0).reshape(TRENDS, -1),
        )

    def at(self, T: Floats) -> Solution:
        """Return the model at these temperatures. Outside the range of the data, T is clamped to its nearest end."""
        fixed = self._fixed
        T = np.clip(T, _MIN_T, _MAX_T_WITH_BISULFATE if _BISULFATE in self.formed else _MAX_T)
        standard = np.zeros((len(T), len(self.species)))
        for name, formed in self.formed.items():
            standard[:, self.species.index(name)] = formed.standard(T)
        debye_slope = debye_hueckel(T)
        for_each_state = np.ones((len(T), 1))
        return Solution(
            fixed.charges,
            fixed.segments,
            fixed.contact_powers,
            fixed.makeup,
            fixed.blocks,
            standard=standard,
            volumes=for_each_state * fixed.relative_volumes,
            permittivities=for_each_state * fixed.relative_permittivities,
            debye=debye_slope / WATER_MASS**0.5,
            # The Debye-Hueckel slope goes as the Bjerrum length to the power 3/2, which gives that length at T.
            born=BJERRUM / (2 * self.radius) * (debye_slope / _DEBYE_SLOPE_AT_ROOM) ** (2 / 3),
            strengths=(trends(T) @ fixed.contact_coefficients).reshape(len(T), SHAPES, -1),
            nrtl=self.nrtl(T) if self.nrtl else None,
        )


def electrolyte_of(
    solvents: Sequence[Molecule],
    solutes: Sequence[str],
    terms: ContactLookup,
    acids: Sequence[Row] = (),
    radius: float = BJERRUM,
) -> Electrolyte:
    """Return the model of these solutes in these solvents, with every species that they form.

    In water, H+ stands for H3O+. An undissociated acid or a neutral solute is a molecule like water.

    Parameters
    ----------
    solvents : sequence of Molecule
        The solvents.
    solutes : sequence of str
        The names of the ions and of any neutral solutes.
    terms : callable
        It takes the names of a molecule, a cation and an anion, and returns a contact's coefficients or None. For water
        they are those of the two ions, which hold in any medium, and for another molecule they are what it adds. It is
        also asked for the contact of an acid anion with its base.
    acids : sequence of Row
        The acid equilibria that may apply.
    radius : float
        The radius of every ion in Born's term, [m]
    """
    protonations = _protonation_steps(solutes, acids)
    formed = {acid: _protonated(steps) for acid, steps in protonations.items()}
    if PROTON in solutes and any(solvent.name == H2O for solvent in solvents):
        formed[PROTON] = Formed({H2O: 1, PROTON: 1}, np.zeros_like)

    names = [*solutes, *protonations]
    cations = [name for name in names if charge(name) > 0]
    anions = [name for name in names if charge(name) < 0]
    molecules = [*solvents, *(Molecule(name) for name in names if not charge(name))]

    contacts = _ion_contacts(molecules, cations, anions, protonations, terms)
    for acid, steps in protonations.items():
        if steps[-1]["pure"]:
            contacts |= _acid_contacts(acid, steps, solvents)

    solutes_with_proton_last = sorted(solutes, key=lambda name: name == PROTON)
    return Electrolyte(
        molecules=molecules,
        ions=[*cations, *anions],
        blocks=[*(solvent.name for solvent in solvents), *solutes_with_proton_last],
        formed=formed,
        contacts=contacts,
        radius=radius,
    )


def _protonation_steps(solutes: Sequence[str], acids: Sequence[Row]) -> dict[str, list[Row]]:
    """Return each acid that can form from the solutes, with the equilibria that lead to it, one for each proton."""
    steps: dict[str, list[Row]] = {}
    if PROTON in solutes:
        for row in acids:
            base = row["base"]
            if base in solutes or base in steps:
                steps[row["acid"]] = [*steps.get(base, []), row]
    return steps


def _protonated(steps: Sequence[Row]) -> Formed:
    """Return the species at the end of a chain of equilibria, each of which takes up a proton."""

    def standard(T: Floats) -> Floats:
        # The first term converts the constants from molalities to mole fractions.
        return np.asarray(len(steps) * np.log(WATER_MASS) - sum(ln_constant(row, T) for row in steps))

    return Formed({steps[0]["base"]: 1, PROTON: len(steps)}, standard)


def _ion_contacts(
    molecules: Sequence[Molecule],
    cations: Sequence[str],
    anions: Sequence[str],
    protonations: Mapping[str, Sequence[Row]],
    terms: ContactLookup,
) -> dict[Contact, Floats]:
    """Return the contacts of each cation with each anion in each medium, and of each acid anion with its base."""
    media = dict.fromkeys([H2O, *(molecule.name for molecule in molecules)])
    candidates = list(product(media, cations, anions))
    candidates += [(H2O, acid, steps[-1]["base"]) for acid, steps in protonations.items() if charge(acid)]

    contacts: dict[Contact, Floats] = {}
    for medium, first, second in candidates:
        coefficients = terms(medium, first, second)
        if coefficients is not None:
            contact = (first, second) if medium == H2O else (medium, first, second)
            contacts[contact] = coefficients
    return contacts


def _acid_contacts(acid: str, steps: Sequence[Row], solvents: Sequence[Molecule]) -> dict[Contact, Floats]:
    """Return Margules's term of an acid's molecule with the solvents, which gives the pure acid its Gibbs energy."""
    # Both are mu / RT at 25 C, less that of the acid's ions in water. The table has kJ/mol.
    pure = float(steps[-1]["pure"]) * 1e3 / (R * T_ROOM)
    dissolved = -sum(float(ln_constant(row, np.array(T_ROOM))) for row in steps) - np.log(WATER_MASS)
    coefficients = np.zeros((TRENDS, SHAPES))
    coefficients[0, 0] = pure - dissolved

    contacts: dict[Contact, Floats] = {(acid,): coefficients}
    for solvent in solvents:
        contacts[solvent.name, acid] = -coefficients
    return contacts
