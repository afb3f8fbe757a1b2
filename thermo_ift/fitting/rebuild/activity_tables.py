"""The mixed-solvent model's contact terms, from activity coefficients and isopiestic molalities."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, compress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import least_squares

from thermo_ift._errors import InputError
from thermo_ift.bulk.electrolyte.dissociation import Apparent, dissociate
from thermo_ift.estimates.electrolytes.ion_pairs import (
    SIZES,
    coefficients_in,
    fitted_pair,
    molecule_of,
    pitzer_points,
    with_pairs,
)
from thermo_ift.estimates.electrolytes.pitzer import pitzer_pair, single_salt
from thermo_ift.estimates.electrolytes.species import BJERRUM, H2O, Electrolyte, Molecule
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.fitting.rebuild.constants import with_constants
from thermo_ift.fitting.rebuild.salt_measurements import pair_of
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.identifiers import WATER

Pair = tuple[str, str]
SULFURIC = ("H+", "SO4-2")
# Each is the reference of the next where no brine of Pitzer's is as strong, up to where its own fit is close.
_CHAIN = {("Li+", "Cl-"): 20.0, ("Ca+2", "Cl-"): 7.5, SULFURIC: 12.0}
_SURE = {("Na+", "Cl-"): 6.2, ("K+", "Cl-"): 4.8}  # mol/kg
_HOTTEST = 450.0  # K
_PITZER = "Pitzer's equations"
_SULFATE = "Clegg, Rard & Pitzer 1994, Table 8"


class Point(NamedTuple):
    """`kind` is "ln_gamma", "phi" or "sulfate": the share of sulfuric acid that is SO4-2."""

    T: float
    m: float
    kind: str
    value: float
    error: float
    source: str
    water: float = 0.0  # its mass fraction in an organic solvent


def salt_of(pair: Pair) -> dict[str, int]:
    return dict(zip(pair, ions.counts(*pair), strict=True))


def tabulated_coefficients(folder: Path) -> dict[tuple[str, Pair], list[Point]]:
    """By solvent and salt. Those in alcohols state no temperature, and are taken as of 25 C."""
    points = defaultdict(list)
    for name in ("mean_activity_coefficients.csv", "mean_activity_coefficients_alcohols.csv"):
        for place, row in read_rows(folder, name, "salt solvent molality_mol_per_kg gamma_pm_molal doi"):
            m, error = number(place, row, "molality_mol_per_kg", 1e-9), 0.005 if row["solvent"] == "water" else 0.03
            source = f"doi:{row['doi']}" if row["doi"] else "ePC-SAFT reference data (T. Polley)"
            water = 1 - float(row.get("solvent_composition_salt_free", "").partition("=")[2] or 1)
            for kind, column in (("ln_gamma", "gamma_pm_molal"), ("phi", "osmotic_coefficient")):
                if row.get(column):
                    value = number(place, row, column, 1e-9)
                    point = Point(T_ROOM, m, kind, np.log(value) if kind == "ln_gamma" else value, error, source, water)
                    points[row["solvent"].removeprefix("water + "), pair_of(row["salt"])].append(point)
    return dict(points)


class Isopiestic(NamedTuple):
    T: float
    molalities: dict[Pair, float]
    source: str


def isopiestic_sets(folder: Path) -> list[Isopiestic]:
    sets: dict[str, Isopiestic] = {}
    for place, row in read_rows(folder, "isopiestic.csv", "equilibrium_id T_K solute molality_mol_per_kg doi citation"):
        T, source = number(place, row, "T_K", 1), f"doi:{row['doi']}" if row["doi"] else row["citation"]
        with suppress(InputError):  # a molecule, or an ion that is not covered
            pair = pair_of(row["solute"])
            members = sets.setdefault(row["equilibrium_id"], Isopiestic(T, {}, source)).molalities
            members[pair] = number(place, row, "molality_mol_per_kg", 1e-9)
    return [one for one in sets.values() if one.T < _HOTTEST and len(one.molalities) > 1]


def _references(database: Database, sets: Sequence[Isopiestic]) -> dict[Pair, dict[int, float]]:
    """Osmolalities by salt and set: from Pitzer's equations where they are sure, else from the chain's fits."""
    found = {}
    for pair in (*_SURE, *_CHAIN):
        known, salt = fitted_pair(database, H2O, *pair) if pair in _CHAIN else None, salt_of(pair)
        limit, hottest = (min(known.m_max, _CHAIN[pair]), 375.0) if known else (_SURE.get(pair, 0.0), _HOTTEST)
        rows = [i for i, one in enumerate(sets) if one.molalities.get(pair, np.inf) <= limit and hottest > one.T]
        if rows:
            T, m = np.array([(sets[i].T, sets[i].molalities[pair]) for i in rows]).T
            electrolyte = with_pairs(database, [Molecule(H2O)], pair) if known else None
            phi = (
                coefficients_in(electrolyte, [1 / WATER_MASS], salt, T, m)
                if electrolyte
                else single_salt(database, *pair, T, m)
            )[1]
            found[pair] = dict(zip(rows, phi * m * sum(salt.values()), strict=True))
    return found


def _isopiestic_points(
    pair: Pair, sets: Sequence[Isopiestic], references: Mapping[Pair, Mapping[int, float]]
) -> Iterator[Point]:
    for i, one in enumerate(sets):
        other = next((other for other, known in references.items() if other != pair and i in known), None)
        if other and (m := one.molalities.get(pair)):
            phi = references[other][i] / (m * sum(ions.counts(*pair)))
            yield Point(one.T, m, "phi", phi, 0.04 if other in _CHAIN else 0.01, one.source)


def _correlated_points(database: Database, pair: Pair) -> Iterator[Point]:
    """Pitzer's values, which carry the effect of temperature, and a correlation's beyond them."""
    reached = 0.0
    for source in (database, database.replacing(pitzer_usgs=[])):  # May's parameters often reach further
        if pitzer_pair(source, *pair).tier != "estimated":
            T, m, values = pitzer_points(source, *pair)
            for kind, column in values._asdict().items():
                yield from (Point(T[i], m[i], kind, column[i], 0.02, _PITZER) for i in np.flatnonzero(m > reached))
            reached = m.max()
    for row in database.rows("activity_correlations"):
        if pair_of(row["salt"]) == pair:
            c, mass = [float(value) for value in row["coefficients"].split()], ions.salt_named(row["salt"]).mass
            for T in np.linspace(float(row["Tmin"]), float(row["Tmax"]), 5):
                for w in np.linspace(0.25, float(row["limit"]), 8):
                    trend = ((1 + (w / c[3]) ** c[4]) ** c[5] - 1) * T / 647.096
                    at_room = 1 - (1 + (w / c[6]) ** c[7]) ** c[8] - c[9] * np.exp(-((w - 0.1) ** 2) / 0.005)
                    water, m = at_room * (2 - (1 + (w / c[0]) ** c[1]) ** c[2] + trend), w / (1 - w) / mass
                    phi = -np.log(water) / (WATER_MASS * m * sum(ions.counts(*pair)))
                    yield Point(T, m, "phi", phi, 0.04, row["source"])


def sulfate_points(folder: Path) -> Iterator[Point]:
    columns = "T_K", "m_H2SO4_mol_per_kg", "alpha_SO4_over_total_sulfate"
    for place, row in read_rows(folder.parent / "checks", "sulfuric_acid_speciation.csv", " ".join(columns)):
        T, m, share = (number(place, row, column) for column in columns)
        yield Point(T, m, "sulfate", share, 0.02, _SULFATE)


def calculated(electrolyte: Electrolyte, solvent: Substance, pair: Pair, points: Sequence[Point]) -> Floats:
    T, m, kinds = (np.array(column) for column in list(zip(*points, strict=True))[:3])
    water = np.maximum([point.water for point in points], 1e-12)
    solvents = (
        [1 / WATER_MASS]
        if solvent.CAS == WATER
        else np.column_stack([water / WATER_MASS, (1 - water) * 1e3 / solvent.MW])
    )
    found = coefficients_in(electrolyte, solvents, salt_of(pair), T, m)
    values = np.where(kinds == "phi", found.phi, found.ln_gamma)
    if (rows := kinds == "sulfate").any():
        totals = np.column_stack([np.full(rows.sum(), 1 / WATER_MASS), m[rows], 2 * m[rows]])
        amounts = dissociate(electrolyte.at(T[rows]), totals[:, None]).amounts[:, 0]
        values[rows] = amounts[:, electrolyte.species.index("SO4-2")] / m[rows]
    return values


def _rows(database: Database, solvent: Substance, pair: Pair, points: Sequence[Point]) -> list[Row]:
    """One row; an acid has one for each of its anions, and one between those."""
    molecule = molecule_of(solvent)
    start = with_pairs(database, list(dict.fromkeys([Molecule(H2O), molecule])), pair)
    keys: list[tuple[str, ...]] = (
        [key for key in start.contacts if key[0] == pair[0]] if molecule.name == H2O else [(molecule.name, *pair)]
    )
    keys += [("HSO4-", "SO4-2")] * (pair == SULFURIC)
    (values, errors), first = np.array([point[3:5] for point in points]).T, np.zeros((len(keys), *SIZES.shape))

    def terms(x: Floats) -> Mapping[tuple[str, ...], Floats]:
        found = dict(zip(keys, x.reshape(first.shape) * SIZES, strict=True))
        if pair == SULFURIC:  # with every shape free, the strong acid would have no single equilibrium
            found["H+", "HSO4-"] = found["H+", "HSO4-"] * [1, 1, 1, 0]
            found[pair] = found["H+", "HSO4-"] + found[pair] * [0, 1, 0, 0]
            found["HSO4-", "SO4-2"] = found["HSO4-", "SO4-2"] * [1, 1, 0, 0]
        return found

    def residuals(x: Floats) -> Floats:
        found = calculated(replace(start, contacts={**start.contacts, **terms(x)}), solvent, pair, points)
        return np.append(np.nan_to_num((found - values) / errors, nan=1e3), x)

    def slopes(x: Floats) -> Floats:
        here = residuals(x)
        return np.transpose([(residuals(x + step) - here) / 1e-4 for step in 1e-4 * np.eye(len(x))])

    linear = None if start.formed.keys() - {"H+"} else slopes(first.ravel())
    jacobian = slopes if linear is None else lambda _: linear.copy()
    fit = least_squares(residuals, first.ravel(), jacobian, loss="soft_l1", f_scale=2.0, ftol=1e-9)
    is_measured = np.array([point.source != _PITZER for point in points])
    measured = list(compress(points, is_measured))
    shared = {
        "m_max": f"{max(point.m for point in points):.4g}",
        "Tmin": f"{min(point.T for point in measured):.2f}",
        "Tmax": f"{max(point.T for point in measured):.2f}",
        "points": str(len(measured)),
        "deviation": f"{np.abs(fit.fun[: len(points)] * errors)[is_measured].mean():.4f}",
        "source": "; ".join(sorted({point.source for point in measured})),
    }
    return [
        dict(zip(("solvent", "cation", "anion"), (H2O, *key)[-3:], strict=True))
        | {"coefficients": " ".join(f"{round(value, 4) + 0.0:g}" for value in coefficients.ravel())}
        | shared
        for key, coefficients in terms(fit.x).items()
    ]


def salt_tie_lines(folder: Path) -> Iterator[tuple[Substance, Pair, float, Floats]]:
    """Of water, a solvent and a salt, with the mole fractions of both liquids in that order."""
    fractions = [[f"x{i}_phase{phase}_molfrac" for i in (1, 2, 3)] for phase in ("I", "II")]
    for place, row in read_rows(folder, "lle_ternary.csv", " ".join(["cas1 cas2 cas3 T_K", *chain(*fractions)])):
        for salt, solvent in ((0, 1), (1, 0)) if row["cas3"] == WATER and row["cas1"] and row["cas2"] else ():
            if re.search(r"um (chloride|bromide)", row[f"name{salt + 1}"]):
                with suppress(InputError):
                    pair, compound = pair_of(row[f"cas{salt + 1}"]), load_substance(row[f"cas{solvent + 1}"])
                    phases = np.array([[number(place, row, x, -1e-3) for x in phase] for phase in fractions])
                    if phases.min() > 0:
                        yield compound, pair, number(place, row, "T_K", 1), phases[:, [2, solvent, salt]]


def salt_mismatches(database: Database, lines: Sequence[tuple[Substance, Pair, float, Floats]]) -> Floats:
    """ln of a salt's mean activity in one liquid over that in the other."""
    found = []
    for compound, pair, T, phases in lines:
        electrolyte = with_pairs(database, [Molecule(H2O), molecule_of(compound)], pair)
        formulas = block_diag(np.eye(2), [ions.counts(*pair)])
        ln_activities = Apparent(electrolyte.at(np.array([T])), formulas).ln_activities(phases[None])[0, :, 2]
        found.append(np.diff(ln_activities)[0] / formulas[2].sum())
    return np.array(found)


def _with_born_radius(database: Database, folder: Path) -> Database:
    """The one radius with which salts divide between water and alcohols as measured."""
    lines = list(salt_tie_lines(folder))

    def mismatches(x: Floats) -> Floats:
        return salt_mismatches(with_constants(database, {"born_radius": 1e-10 / x[0]}), lines)

    fit = least_squares(mismatches, [0.7], loss="soft_l1", f_scale=0.2, bounds=(0.2, 2.0), diff_step=1e-2, xtol=1e-3)
    return with_constants(database, {"born_radius": round(1 / fit.x[0], 2) * 1e-10})


def with_ion_pairs(database: Database, folder: Path) -> Database:
    """Born's radius is fitted on the terms in water, which do not depend on it."""
    database = with_constants(database.replacing(ion_pairs=[]), {"born_radius": BJERRUM})
    tabulated, sets, water = tabulated_coefficients(folder), isopiestic_sets(folder), load_substance("water")
    aqueous = {pair for one in sets for pair in one.molalities} | {p for name, p in tabulated if name == "water"}
    rows: list[Row] = []
    for pair in (*_CHAIN, *sorted(aqueous - set(_CHAIN))):
        references = database.derived("references", partial(_references, database, sets))
        points = [*tabulated.get(("water", pair), ()), *_isopiestic_points(pair, sets, references)]
        if len(points) >= 8:
            points += [*_correlated_points(database, pair), *(sulfate_points(folder) if pair == SULFURIC else ())]
            rows = [*rows, *_rows(database, water, pair, points)]
            database = database.replacing(ion_pairs=rows) if pair in _CHAIN else database
    database = _with_born_radius(database.replacing(ion_pairs=rows), folder)
    for (name, pair), points in sorted(tabulated.items()):
        if name != "water":
            rows = [*rows, *_rows(database, load_substance(name), pair, points)]
    return database.replacing(ion_pairs=rows)
