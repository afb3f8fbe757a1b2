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
from thermo_ift.estimates.pure.tension import key_of
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.parameters.database import Tables
from thermo_ift.substances.ions import charge, counts
from thermo_ift.substances.properties import molar_volume
from thermo_ift_adapters.compounds import Compound, load_compound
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


def pitzer_points(tables: Tables, cation: str, anion: str) -> tuple[Floats, Floats, Coefficients]:
    """Temperatures and molalities, and what Pitzer's equations give there."""
    pair = pitzer_pair(tables, cation, anion)
    Ts = [273.15, T_ROOM, 333.15, 373.15] if pair.has_trend else [T_ROOM]
    T, m = (grid.ravel() for grid in np.meshgrid(Ts, pair.sure * np.linspace(0.0, 1.0, 13)[1:] ** 2))
    return T, m, Coefficients(*single_salt(tables, cation, anion, T, m))


def _following_pitzer(tables: Tables, cation: str, anion: str) -> IonPair:
    """Without reactions, the coefficients enter linearly."""
    pair, salt = pitzer_pair(tables, cation, anion), dict(zip((cation, anion), counts(cation, anion), strict=True))
    T, m, target = pitzer_points(tables, cation, anion)
    bare = electrolyte_of([Molecule(H2O)], list(salt), lambda *_: 0 * SIZES)
    base, *moved = (
        np.ravel(coefficients_in(replace(bare, contacts={(cation, anion): unit}), [1 / WATER_MASS], salt, T, m))
        for unit in np.eye(SIZES.size + 1, SIZES.size, -1).reshape(-1, TRENDS, SHAPES) * SIZES
    )
    design = (np.transpose(moved) - base[:, None]) / _PITZER_ERROR
    wanted = design.T @ (np.ravel(target) - base) / _PITZER_ERROR
    fitted = np.linalg.solve(design.T @ design + np.eye(SIZES.size), wanted).reshape(SIZES.shape) * SIZES
    return IonPair(fitted, pair.tier, f"following Pitzer's equations ({pair.source})", float(m.max()))


def fitted_pair(tables: Tables, solvent: str, cation: str, anion: str) -> IonPair | None:
    def index() -> dict[tuple[str, str, str], IonPair]:
        return {
            (row["solvent"], row["cation"], row["anion"]): IonPair(
                np.array(row["coefficients"].split(), float).reshape(SIZES.shape),
                "fitted",
                row["source"],
                float(row["m_max"]),
            )
            for row in tables.rows("ion_pairs")
        }

    return tables.derived("ion pairs", index).get((solvent, cation, anion))


def aqueous_pair(tables: Tables, cation: str, anion: str) -> IonPair:
    return fitted_pair(tables, H2O, cation, anion) or tables.derived(
        ("ion pair", cation, anion), lambda: _following_pitzer(tables, cation, anion)
    )


def _terms(tables: Tables, molecule: str, cation: str, anion: str) -> Floats | None:
    is_salt = molecule == H2O and charge(cation) > 0
    pair = aqueous_pair(tables, cation, anion) if is_salt else fitted_pair(tables, molecule, cation, anion)
    return pair.coefficients if pair else None


def with_pairs(tables: Tables, solvents: Sequence[Molecule], solutes: Sequence[str]) -> Electrolyte:
    """The model with the tables' terms and equilibria."""

    def build() -> Electrolyte:
        acids, radius = tables.rows("acid_constants"), tables.constant("born_radius")
        return electrolyte_of(solvents, solutes, partial(_terms, tables), acids, radius)

    return tables.derived(("electrolyte", tuple(solvents), tuple(solutes)), build)


def molecule_of(compound: Compound) -> Molecule:
    """Without a permittivity it takes that of a mildly polar liquid."""
    if compound.CAS == WATER:
        return Molecule(H2O)
    curve = compound.permittivity
    if curve is None and compound.formula:  # a Mixture, or an attached object, keeps none
        with suppress(MissingProperty, UnusableInput):
            curve = load_compound(compound.CAS).permittivity
    known = curve(T_ROOM) if curve else np.nan
    return Molecule(key_of(compound), molar_volume(compound, T_ROOM), known if known > 1 else _UNKNOWN_PERMITTIVITY)
