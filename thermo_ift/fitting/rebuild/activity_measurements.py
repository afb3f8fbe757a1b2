"""What salts' activities are fitted to: tabulated coefficients, isopiestic molalities, correlations and tie lines."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.estimates.electrolytes.ion_pairs import pitzer_points
from thermo_ift.estimates.electrolytes.pitzer import pitzer_pair
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.fitting.rebuild.salts.salt_measurements import WATER_CRITICAL_T, SaltIons, pair_of
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.identifiers import WATER

MAX_ISOPIESTIC_T = 450.0  # K. Hotter equilibria are left out.

# The assumed standard error of each kind of point.
_AQUEOUS_ERROR = 0.005
_ALCOHOL_ERROR = 0.03
_PITZER_ERROR = 0.02
_CORRELATION_ERROR = 0.04
_SULFATE_ERROR = 0.02

_MIN_CORRELATION_MASS_FRACTION = 0.25  # The correlation is sampled only for the strong brine.
_SMALLEST_VALUE = 1e-9  # of a molality or a coefficient in a file, which must be positive
_HALIDE_NAME = re.compile(r"um (chloride|bromide)")  # as in sodium chloride or potassium bromide


class Point(NamedTuple):
    """One value for a salt at T in K and molality m in mol/kg, with its standard error.

    The value is ln of the mean activity coefficient ("ln_gamma"), the osmotic coefficient ("phi"), or the fraction
    of sulfuric acid that is SO4-2 ("sulfate").
    """

    T: float
    m: float
    kind: Literal["ln_gamma", "phi", "sulfate"]
    value: float
    error: float
    source: str
    water_fraction: float = 0.0  # by mass, in a salt-free organic solvent
    is_from_pitzer: bool = False


class IsopiesticSet(NamedTuple):
    """Solutions of single salts that have the same activity of water, with their molalities in mol/kg."""

    T: float
    molalities: dict[SaltIons, float]
    source: str


class SaltTieLine(NamedTuple):
    """A tie line of water, a solvent and a salt. `phases` holds both liquids' mole fractions in that order."""

    solvent: Substance
    pair: SaltIons
    T: float
    phases: Floats


def tabulated_coefficients(folder: Path) -> dict[tuple[str, SaltIons], list[Point]]:
    """Return the tabulated activity and osmotic coefficients, by the solvent's name and the salt.

    Those in alcohols state no temperature, and are taken to be at 25 C like the others.
    """
    points = defaultdict(list)
    for name in ("mean_activity_coefficients.csv", "mean_activity_coefficients_alcohols.csv"):
        for location, row in read_rows(folder, name, "salt solvent molality_mol_per_kg gamma_pm_molal doi"):
            solvent = row["solvent"].removeprefix("water + ")
            for point in _points_of_row(location, row):
                points[solvent, pair_of(row["salt"])].append(point)
    return dict(points)


def _points_of_row(location: str, row: Row) -> Iterator[Point]:
    m = number(location, row, "molality_mol_per_kg", _SMALLEST_VALUE)
    error = _AQUEOUS_ERROR if row["solvent"] == "water" else _ALCOHOL_ERROR
    source = f"doi:{row['doi']}" if row["doi"] else "ePC-SAFT reference data (T. Polley)"
    # A mixed solvent states the alcohol's mass fraction after an equals sign.
    alcohol_fraction = row.get("solvent_composition_salt_free", "").partition("=")[2]
    water_fraction = 1 - float(alcohol_fraction or 1)
    if row.get("gamma_pm_molal"):
        gamma = number(location, row, "gamma_pm_molal", _SMALLEST_VALUE)
        yield Point(T_ROOM, m, "ln_gamma", np.log(gamma), error, source, water_fraction)
    if row.get("osmotic_coefficient"):
        phi = number(location, row, "osmotic_coefficient", _SMALLEST_VALUE)
        yield Point(T_ROOM, m, "phi", phi, error, source, water_fraction)


def isopiestic_sets(folder: Path) -> list[IsopiesticSet]:
    """Return the isopiestic equilibria that hold at least two covered salts."""
    sets: dict[str, IsopiesticSet] = {}
    columns = "equilibrium_id T_K solute molality_mol_per_kg doi citation"
    for location, row in read_rows(folder, "isopiestic.csv", columns):
        T = number(location, row, "T_K", 1)
        source = f"doi:{row['doi']}" if row["doi"] else row["citation"]
        with suppress(InputError):  # The solute is a molecule, or has an ion that is not covered.
            pair = pair_of(row["solute"])
            equilibrium = sets.setdefault(row["equilibrium_id"], IsopiesticSet(T, {}, source))
            equilibrium.molalities[pair] = number(location, row, "molality_mol_per_kg", _SMALLEST_VALUE)
    return [one for one in sets.values() if one.T < MAX_ISOPIESTIC_T and len(one.molalities) > 1]


def points_from_pitzer(database: Database, pair: SaltIons) -> Iterator[Point]:
    """Yield values of Pitzer's equations with published parameters, which carry the effect of temperature.

    The USGS's parameters come first. May's often hold to a higher molality, and supply the points beyond.
    """
    covered_molality = 0.0
    for tables in (database, database.replacing(pitzer_usgs=[])):
        if pitzer_pair(tables, *pair).tier == "estimated":
            continue
        T, m, coefficients = pitzer_points(tables, *pair)
        indices = np.flatnonzero(m > covered_molality)
        source = "Pitzer's equations"
        for i in indices:
            yield Point(T[i], m[i], "ln_gamma", coefficients.ln_gamma[i], _PITZER_ERROR, source, is_from_pitzer=True)
        for i in indices:
            yield Point(T[i], m[i], "phi", coefficients.phi[i], _PITZER_ERROR, source, is_from_pitzer=True)
        covered_molality = m.max()


def points_from_correlations(database: Database, pair: SaltIons) -> Iterator[Point]:
    """Yield a strong brine's osmotic coefficients, from the correlations of water's activity that the salt has."""
    for row in database.rows("activity_correlations"):
        if pair_of(row["salt"]) != pair:
            continue
        coefficients = [float(value) for value in row["coefficients"].split()]
        molar_mass = ions.salt_named(row["salt"]).mass
        for T in np.linspace(float(row["Tmin"]), float(row["Tmax"]), 5):
            for w in np.linspace(_MIN_CORRELATION_MASS_FRACTION, float(row["limit"]), 8):
                m = w / (1 - w) / molar_mass
                water_activity = _conde_water_activity(coefficients, T, w)
                phi = -np.log(water_activity) / (WATER_MASS * m * sum(ions.counts(*pair)))
                yield Point(T, m, "phi", phi, _CORRELATION_ERROR, row["source"])


def _conde_water_activity(c: list[float], T: float, w: float) -> float:
    """Return water's activity at a mass fraction w of salt: Conde, Int. J. Therm. Sci. 43 (2004) 367, Table 3."""
    at_room = 1 - (1 + (w / c[6]) ** c[7]) ** c[8] - c[9] * np.exp(-((w - 0.1) ** 2) / 0.005)
    intercept = 2 - (1 + (w / c[0]) ** c[1]) ** c[2]
    slope = (1 + (w / c[3]) ** c[4]) ** c[5] - 1
    return float(at_room * (intercept + slope * T / WATER_CRITICAL_T))


def sulfate_points(folder: Path) -> Iterator[Point]:
    """Yield the fraction of sulfuric acid that is SO4-2. These are another model's output, and not measured."""
    columns = ("T_K", "m_H2SO4_mol_per_kg", "alpha_SO4_over_total_sulfate")
    for location, row in read_rows(folder.parent / "checks", "sulfuric_acid_speciation.csv", " ".join(columns)):
        T, m, fraction = (number(location, row, column) for column in columns)
        yield Point(T, m, "sulfate", fraction, _SULFATE_ERROR, "Clegg, Rard & Pitzer 1994, Table 8")


def salt_tie_lines(folder: Path) -> Iterator[SaltTieLine]:
    """Yield the tie lines of water, a solvent and a chloride or bromide in which both liquids hold all three."""
    first_liquid = [f"x{i}_phaseI_molfrac" for i in (1, 2, 3)]
    second_liquid = [f"x{i}_phaseII_molfrac" for i in (1, 2, 3)]
    columns = " ".join(["cas1 cas2 cas3 T_K", *first_liquid, *second_liquid])
    for location, row in read_rows(folder, "lle_ternary.csv", columns):
        if row["cas3"] != WATER or not row["cas1"] or not row["cas2"]:
            continue
        for salt_index, solvent_index in ((0, 1), (1, 0)):
            if not _HALIDE_NAME.search(row[f"name{salt_index + 1}"]):
                continue
            with suppress(InputError):  # The cation or the solvent is not covered.
                pair = pair_of(row[f"cas{salt_index + 1}"])
                solvent = load_substance(row[f"cas{solvent_index + 1}"])
                fractions = [number(location, row, column, -1e-3) for column in (*first_liquid, *second_liquid)]
                phases = np.reshape(fractions, (2, 3))
                if phases.min() > 0:
                    T = number(location, row, "T_K", 1)
                    yield SaltTieLine(solvent, pair, T, phases[:, [2, solvent_index, salt_index]])
