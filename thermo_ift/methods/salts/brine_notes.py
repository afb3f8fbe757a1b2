"""Where a brine's activities come from, and what its solutes may do that is left out: precipitate, or react."""

from collections.abc import Sequence

import numpy as np

from thermo_ift._notes import Note, brief, source, warning
from thermo_ift.estimates.electrolytes.ion_pairs import aqueous_pair
from thermo_ift.estimates.electrolytes.pitzer import ln_constant, minerals, pitzer_pair
from thermo_ift.estimates.electrolytes.speciation import MixedSolvent, handover
from thermo_ift.methods.common_notes import EXTRAPOLATION_REACH
from thermo_ift.methods.salts.brine import NOTICEABLE_MOLALITY, Brine, Salt
from thermo_ift.numerics.arrays import TINY
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.substances import ions
from thermo_ift.substances.substance import Substance

_PITZER_T_RANGE = (273.15, 473.15)  # K
_SATURATION_MARGIN = 0.15  # in the logarithm of a solubility product, within which a brine may be just saturated
_REACTING_MOLALITY = 1e-4  # mol/kg of an acid or a base, from which it may turn a component into a salt
# The functional groups that each ion turns into a salt. "N" is also the SMILES of ammonia.
_REACTS_WITH = {
    "OH-": {"acid", "phenol OH", "SH"},
    "CO3-2": {"acid"},
    "HCO3-": {"acid"},
    "PO4-3": {"acid"},
    "H+": {"NH2", "NH", "N", "aryl NH", "aryl N", "pyridine N"},
}


def notes_on_activities(brine: Brine) -> list[Note]:
    """The sources of an aqueous brine's activities, and what lies outside their range."""
    is_mixed_solvent = isinstance(brine.chosen_speciation, MixedSolvent)
    if brine.chosen_speciation is not None and not is_mixed_solvent:
        return [source("Activities of the solutes", "your speciation")]
    notes = []
    for salt in brine.salts:
        pitzer = pitzer_pair(brine.database, *salt.ions)
        if not is_mixed_solvent:
            notes.append(source(f"Pitzer parameters of {salt.name}", pitzer.source, pitzer.tier))
        if is_mixed_solvent or (salt.molality > handover(brine.database, *salt.ions)).any():
            terms = aqueous_pair(brine.database, *salt.ions)
            notes.append(source(f"Mixed-solvent activities of {salt.name}", brief(terms.source), terms.tier))
        if pitzer.tier == "estimated" and _is_usually_insoluble(salt):
            text = f"{salt.name} is taken as dissolved, though it may well precipitate."
            notes.append(warning(text, salt.molality > NOTICEABLE_MOLALITY))
    low, high = _PITZER_T_RANGE
    text = f"The brine's activities are extrapolated: they hold from {low:.0f} to {high:.0f} K."
    notes.append(warning(text, (low - EXTRAPOLATION_REACH > brine.T) | (high < brine.T)))
    return [*notes, *saturation_warnings(brine)]


def saturation_warnings(brine: Brine) -> list[Note]:
    """A warning for each mineral whose solubility product is exceeded."""
    notes = []
    for mineral in minerals(brine.database, list(brine.solutes)):
        cation, anion = mineral["ions"].split()
        is_present = np.minimum(brine.solutes[cation], brine.solutes[anion]) > NOTICEABLE_MOLALITY
        if not is_present.any():
            continue
        ln_product = -int(mineral["water"]) * WATER_MASS * brine.osmolality
        for ion, count in zip((cation, anion), ions.counts(cation, anion), strict=True):
            ln_product = ln_product + count * np.log(brine.activities[ion] / brine.dilution + TINY)
        is_supersaturated = ln_product > ln_constant(mineral, brine.T) + _SATURATION_MARGIN
        text = f"The brine is supersaturated in {mineral['name']}; all its salt is taken as dissolved."
        notes.append(warning(text, is_present & is_supersaturated))
    return notes


def reaction_warnings(brine: Brine, substances: Sequence[Substance]) -> list[Note]:
    """A warning for each component that the solutes would turn into ions."""
    notes = []
    for substance in substances:
        groups = substance.structure.counts if substance.structure else [substance.smiles]
        for ion, partners in _REACTS_WITH.items():
            if ion in brine.solutes and not partners.isdisjoint(groups):
                text = f"{ion} turns {substance.name} into a salt, which is left out: the value may be far off."
                notes.append(warning(text, brine.solutes[ion] > _REACTING_MOLALITY))
    return notes


def _is_usually_insoluble(salt: Salt) -> bool:
    """By the usual rules of solubility, which only a salt without parameters needs."""
    precipitates_easily = salt.anion in ("OH-", "F-", "HS-") or ions.charge(salt.anion) < -1
    return precipitates_easily and (ions.charge(salt.cation) > 1 or salt.cation == "Li+")
