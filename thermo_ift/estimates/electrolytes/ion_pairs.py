"""A salt's contact terms in the mixed-solvent model: fitted to measurements, or else following Pitzer's equations."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift.bulk.electrolyte.dissociation import dissociate
from thermo_ift.bulk.electrolyte.mixed_solvent import SHAPES
from thermo_ift.estimates.electrolytes.pitzer import pitzer_pair, single_salt
from thermo_ift.estimates.electrolytes.species import H2O, TRENDS, Electrolyte, Molecule, electrolyte_of
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge, counts
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.errors import MissingProperty, UnusableInput
from thermo_ift_adapters.identifiers import WATER

# How large a coefficient is expected to be. What the data leave open stays small.
SIZES = np.outer([100.0, 50.0, 50.0], [1.0, 2.0, 1.0, 1.0])
_PITZER_ERROR = 0.01
_UNKNOWN_PERMITTIVITY = 10.0


class IonPair(NamedTuple):
    coefficients: Floats
    tier: str
    source: str
    m_max: float


class Coefficients(NamedTuple):
    """ln of a salt's mean activity coefficient, on the molality scale and in its own solvent; the osmotic one."""

    ln_gamma: Floats
    phi: Floats


def coefficients_in(
    electrolyte: Electrolyte, solvents: ArrayLike, salt: Mapping[str, int], T: Floats, m: Floats
) -> Coefficients:
    """`solvents` are the moles of each in a kilogram, for all states or for each."""
    N = len(electrolyte.blocks) - len(salt)
    numbers, moles = np.array([salt[ion] for ion in electrolyte.blocks[N:]]), np.broadcast_to(solvents, (len(m), N))
    molalities = np.stack([m, np.full_like(m, 1e-14)], axis=1)[..., None] * numbers
    totals = np.concatenate([np.stack([moles, moles], axis=1), molalities], axis=-1)
    potentials = dissociate(electrolyte.at(T), totals).potentials
    change = potentials[:, 0] - potentials[:, 1]
    return Coefficients(
        change[:, N:] @ numbers / numbers.sum() - np.log(m / 1e-14),
        -(change[:, :N] * moles).sum(axis=1) / (numbers.sum() * m),
    )


def pitzer_points(database: Database, cation: str, anion: str) -> tuple[Floats, Floats, Coefficients]:
    """Temperatures and molalities, and what Pitzer's equations give there."""
    pair = pitzer_pair(database, cation, anion)
    Ts = [273.15, T_ROOM, 333.15, 373.15] if pair.has_trend else [T_ROOM]
    T, m = (grid.ravel() for grid in np.meshgrid(Ts, pair.sure * np.linspace(0.0, 1.0, 13)[1:] ** 2))
    return T, m, Coefficients(*single_salt(database, cation, anion, T, m))


def _following_pitzer(database: Database, cation: str, anion: str) -> IonPair:
    """Without reactions, the coefficients enter linearly."""
    pair, salt = pitzer_pair(database, cation, anion), dict(zip((cation, anion), counts(cation, anion), strict=True))
    T, m, target = pitzer_points(database, cation, anion)
    bare = electrolyte_of([Molecule(H2O)], list(salt), lambda *_: 0 * SIZES)
    base, *moved = (
        np.ravel(coefficients_in(replace(bare, contacts={(cation, anion): unit}), [1 / WATER_MASS], salt, T, m))
        for unit in np.eye(SIZES.size + 1, SIZES.size, -1).reshape(-1, TRENDS, SHAPES) * SIZES
    )
    design = (np.transpose(moved) - base[:, None]) / _PITZER_ERROR
    wanted = design.T @ (np.ravel(target) - base) / _PITZER_ERROR
    fitted = np.linalg.solve(design.T @ design + np.eye(SIZES.size), wanted).reshape(SIZES.shape) * SIZES
    return IonPair(fitted, pair.tier, f"following Pitzer's equations ({pair.source})", float(m.max()))


def fitted_pair(database: Database, solvent: str, cation: str, anion: str) -> IonPair | None:
    def index() -> dict[tuple[str, str, str], IonPair]:
        return {
            (row["solvent"], row["cation"], row["anion"]): IonPair(
                np.array(row["coefficients"].split(), float).reshape(SIZES.shape),
                "fitted",
                row["source"],
                float(row["m_max"]),
            )
            for row in database.rows("ion_pairs")
        }

    return database.derived("ion pairs", index).get((solvent, cation, anion))


def aqueous_pair(database: Database, cation: str, anion: str) -> IonPair:
    return fitted_pair(database, H2O, cation, anion) or database.derived(
        ("ion pair", cation, anion), lambda: _following_pitzer(database, cation, anion)
    )


def _terms(database: Database, molecule: str, cation: str, anion: str) -> Floats | None:
    is_salt = molecule == H2O and charge(cation) > 0
    pair = aqueous_pair(database, cation, anion) if is_salt else fitted_pair(database, molecule, cation, anion)
    return pair.coefficients if pair else None


def with_pairs(database: Database, solvents: Sequence[Molecule], solutes: Sequence[str]) -> Electrolyte:
    """The model with the tables' terms and equilibria."""

    def build() -> Electrolyte:
        acids, radius = database.rows("acid_constants"), database.constant("born_radius")
        return electrolyte_of(solvents, solutes, partial(_terms, database), acids, radius)

    return database.derived(("electrolyte", tuple(solvents), tuple(solutes)), build)


def molecule_of(compound: Substance) -> Molecule:
    """Without a permittivity it takes that of a mildly polar liquid."""
    if compound.CAS == WATER:
        return Molecule(H2O)
    curve = compound.permittivity
    if curve is None and compound.formula:  # a Mixture, or an attached object, keeps none
        with suppress(MissingProperty, UnusableInput):
            curve = load_substance(compound.CAS).permittivity
    known = curve(T_ROOM) if curve else np.nan
    return Molecule(compound.key, molar_volume(compound, T_ROOM), known if known > 1 else _UNKNOWN_PERMITTIVITY)
