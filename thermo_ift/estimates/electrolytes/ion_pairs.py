"""A salt's contact terms in the mixed-solvent model: fitted to measurements, or else fitted to Pitzer's equations."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift.bulk.electrolyte.dissociation import dissociate
from thermo_ift.estimates.electrolytes.pitzer import pitzer_pair, single_salt
from thermo_ift.estimates.electrolytes.species import H2O, Electrolyte, Molecule, electrolyte_of
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge, counts
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.errors import MissingProperty, UnusableInput

# The expected size of each of a contact's coefficients. It regularises a fit: what the data leave open stays small.
SIZES = np.outer([100.0, 50.0, 50.0], [1.0, 2.0, 1.0, 1.0])

_INFINITE_DILUTION = 1e-14  # mol/kg. This molality stands for the reference state of the ions.
_UNKNOWN_PERMITTIVITY = 10.0  # This is assumed for a solvent without one. It is that of a mildly polar liquid.

# The points at which a contact is fitted to Pitzer's equations.
_PITZER_T = (273.15, T_ROOM, 333.15, 373.15)  # K
_PITZER_MOLALITY_SHARES = np.linspace(0.0, 1.0, 13)[1:] ** 2  # of the highest molality; they are even in sqrt(m)
_PITZER_ERROR = 0.01  # the assumed standard error of ln gamma and of the osmotic coefficient there


class IonPair(NamedTuple):
    """The contact of a cation and an anion in one solvent."""

    coefficients: Floats  # of shape (TRENDS, SHAPES)
    tier: str
    source: str
    m_max: float  # mol/kg, the highest molality of the data


class SaltCoefficients(NamedTuple):
    """The two coefficients by which the activities of a single salt are reported."""

    ln_gamma: Floats  # ln of the mean activity coefficient, on the molality scale and referred to the same solvent
    phi: Floats  # the osmotic coefficient


def coefficients_in(
    electrolyte: Electrolyte, solvents: ArrayLike, salt: Mapping[str, int], T: Floats, m: Floats
) -> SaltCoefficients:
    """Return a salt's activity and osmotic coefficients at the molalities m, by the mixed-solvent model.

    `solvents` are the moles of each solvent in a kilogram, for all states or for each. `salt` is the number of each
    ion in the formula.
    """
    solvent_count = len(electrolyte.blocks) - len(salt)
    ion_counts = np.array([salt[ion] for ion in electrolyte.blocks[solvent_count:]])
    solvent_moles = np.broadcast_to(solvents, (len(m), solvent_count))

    # Each state is solved twice: at its molality, and at infinite dilution.
    molalities = np.stack([m, np.full_like(m, _INFINITE_DILUTION)], axis=1)
    solvent_totals = np.stack([solvent_moles, solvent_moles], axis=1)
    totals = np.concatenate([solvent_totals, molalities[..., None] * ion_counts], axis=-1)
    potentials = dissociate(electrolyte.at(T), totals).potentials
    changes = potentials[:, 0] - potentials[:, 1]

    ln_gamma = changes[:, solvent_count:] @ ion_counts / ion_counts.sum() - np.log(m / _INFINITE_DILUTION)
    phi = -(changes[:, :solvent_count] * solvent_moles).sum(axis=1) / (ion_counts.sum() * m)
    return SaltCoefficients(ln_gamma, phi)


def pitzer_points(database: Database, cation: str, anion: str) -> tuple[Floats, Floats, SaltCoefficients]:
    """Return temperatures and molalities that span a salt's Pitzer parameters, and what the equations give there."""
    pair = pitzer_pair(database, cation, anion)
    temperatures = _PITZER_T if pair.depends_on_temperature else (T_ROOM,)
    T_grid, m_grid = np.meshgrid(temperatures, pair.m_valid * _PITZER_MOLALITY_SHARES)
    T = T_grid.ravel()
    m = m_grid.ravel()
    return T, m, SaltCoefficients(*single_salt(database, cation, anion, T, m))


def _fitted_to_pitzer(database: Database, cation: str, anion: str) -> IonPair:
    """Return the contact with which the mixed-solvent model comes closest to Pitzer's equations.

    Without reactions the coefficients enter linearly, so that this is a ridge regression in units of `SIZES`.
    """
    salt = dict(zip((cation, anion), counts(cation, anion), strict=True))
    T, m, target = pitzer_points(database, cation, anion)
    in_water = electrolyte_of([Molecule(H2O)], list(salt), terms=lambda *_: None)

    def predicted(coefficients: Floats) -> Floats:
        electrolyte = replace(in_water, contacts={(cation, anion): coefficients})
        return np.ravel(coefficients_in(electrolyte, [1 / WATER_MASS], salt, T, m))

    without_contact = predicted(np.zeros_like(SIZES))
    with_each_coefficient = [predicted(unit.reshape(SIZES.shape) * SIZES) for unit in np.eye(SIZES.size)]
    design = (np.transpose(with_each_coefficient) - without_contact[:, None]) / _PITZER_ERROR
    normal_matrix = design.T @ design + np.eye(SIZES.size)
    right_side = design.T @ (np.ravel(target) - without_contact) / _PITZER_ERROR
    coefficients = np.linalg.solve(normal_matrix, right_side).reshape(SIZES.shape) * SIZES

    pitzer = pitzer_pair(database, cation, anion)
    return IonPair(coefficients, pitzer.tier, f"following Pitzer's equations ({pitzer.source})", float(m.max()))


def fitted_pair(database: Database, solvent: str, cation: str, anion: str) -> IonPair | None:
    """Return the contact that was fitted to measurements of a salt in this solvent, or None if there is none."""

    def index() -> dict[tuple[str, str, str], IonPair]:
        pairs = {}
        for row in database.rows("ion_pairs"):
            coefficients = np.array(row["coefficients"].split(), float).reshape(SIZES.shape)
            key = row["solvent"], row["cation"], row["anion"]
            pairs[key] = IonPair(coefficients, "fitted", row["source"], float(row["m_max"]))
        return pairs

    return database.derived("ion pairs", index).get((solvent, cation, anion))


def aqueous_pair(database: Database, cation: str, anion: str) -> IonPair:
    """Return a salt's contact in water: fitted to measurements, or else to Pitzer's equations."""
    fitted = fitted_pair(database, H2O, cation, anion)
    if fitted:
        return fitted
    return database.derived(("ion pair", cation, anion), lambda: _fitted_to_pitzer(database, cation, anion))


def _contact_coefficients(database: Database, molecule: str, first: str, second: str) -> Floats | None:
    """Return the coefficients of two ions in a medium. Only a salt in water has an estimate if none were fitted."""
    if molecule == H2O and charge(first) > 0:
        return aqueous_pair(database, first, second).coefficients
    fitted = fitted_pair(database, molecule, first, second)
    return fitted.coefficients if fitted else None


def with_pairs(database: Database, solvents: Sequence[Molecule], solutes: Sequence[str]) -> Electrolyte:
    """Return the mixed-solvent model of a solution, with the contacts and the acid equilibria of the tables."""

    def assemble() -> Electrolyte:
        terms = partial(_contact_coefficients, database)
        acids = database.rows("acid_constants")
        return electrolyte_of(solvents, solutes, terms, acids, database.constant("born_radius"))

    return database.derived(("electrolyte", tuple(solvents), tuple(solutes)), assemble)


def molecule_of(compound: Substance) -> Molecule:
    """Return a solvent as the mixed-solvent model takes it, with its volume and permittivity at 25 C."""
    if compound.is_water:
        return Molecule(H2O)
    curve = compound.permittivity
    if curve is None and compound.formula:
        # A thermo Mixture, or an attached object, keeps no permittivity. So it is looked up.
        with suppress(MissingProperty, UnusableInput):
            curve = load_substance(compound.CAS).permittivity
    permittivity = curve(T_ROOM) if curve else np.nan
    if not permittivity > 1:
        permittivity = _UNKNOWN_PERMITTIVITY
    return Molecule(compound.key, molar_volume(compound, T_ROOM), permittivity)
