"""From a name to a substance: the user's own liquids come first, then the shipped tables, then chemicals."""

import math
from functools import cache

from thermo_ift._errors import InputError
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Liquid, Molecule, cited
from thermo_ift.parameters.tabulated_liquids import dissolving_liquid, tabulated_liquid
from thermo_ift.substances.polymers import polymer_named
from thermo_ift.substances.substance import Substance, liquid_key, load_substance
from thermo_ift_adapters.compounds import Correlation


def compound_of(database: Database, ID: object) -> Substance:
    """Return the substance that a name, CAS number or formula stands for."""
    if not isinstance(ID, str):
        raise InputError(f"A component is given by its name, CAS number or formula as text, not by {ID!r:.60}.")
    if liquid := database.given_liquid(ID):
        return _from_liquid(liquid)
    molecule = database.given_molecule(liquid_key(ID))
    if molecule and molecule.MW:
        return _from_molecule(molecule)
    if polymer := polymer_named(ID):
        return polymer
    return tabulated_liquid(database, ID, otherwise=dissolving_liquid(database, ID)) or load_substance(ID)


@cache
def _from_liquid(liquid: Liquid) -> Substance:
    volume = Correlation.constant(liquid.MW * 1e-3 / liquid.rho, cited(liquid.source))
    return Substance(liquid.name, liquid_key(liquid.name), liquid.MW, liquid.smiles, volume=volume)


@cache
def _from_molecule(molecule: Molecule) -> Substance:
    return Substance(molecule.name, molecule.key, molecule.MW or math.nan)
