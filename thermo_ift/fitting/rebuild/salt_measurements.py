"""The rise of water's surface tension with a salt: measurements, and points from published correlations."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.api.salt_amounts import sea_salt
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.numerics.interpolation import at_each
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

_STRONGEST = 13.0  # mol/kg of the measured ones; beyond it sulfuric acid is past its maximum
_HOTTEST = 373.15  # K; points beyond it would pull the fit away from where brines are mostly used
_CRITICAL = 647.096  # K, of water


class Series(NamedTuple):
    """One source's points for one salt. `rise` is over pure water, in N/m."""

    T: Floats
    m: Floats
    rise: Floats
    kind: str  # "measured", "correlation", "seawater" or "unverified"
    source: str


def water_tension(T: Floats) -> Floats:
    curve = load_substance(WATER).tension
    assert curve is not None
    return at_each(T, lambda t: [curve(t)])[:, 0]


def pair_of(name: str) -> tuple[str, str]:
    cation, anion = ions.salt_named(name).ions
    return cation, anion


def correlated_tension(row: Row, T: Floats, m: Floats) -> Floats:
    c, water = [float(value) for value in row["coefficients"].split()], water_tension(T)
    x, grams = m / (m + 1 / WATER_MASS), m * ions.salt_named(row["salt"]).mass
    w, t = grams / (1 + grams), T / _CRITICAL
    if row["form"] == "Dutcher":
        solvent, salt = water + (c[2] + c[3] * T) * x, c[0] + c[1] * T + (c[4] + c[5] * T) * (1 - x)
        return np.asarray(solvent ** (1 - x) * salt**x)
    if row["form"] == "Conde":
        return np.asarray(water * (1 + w * (c[0] + c[1] * t + c[2] * t**2 + c[3] * w + c[4] * w**2)))
    if row["form"] == "Vehkamaki":
        return np.asarray(sum((c[i] + c[6 + i] * T) * w**i for i in range(6)))
    return np.asarray(water + c[0] * 985.0 * m)  # a slope; below 1 mol/kg, a litre holds about 985 g of water


def seawater_tension(row: Row, T: Floats, salinity: Floats) -> Floats:
    a, b = map(float, row["coefficients"].split())
    return water_tension(T) * (1 + salinity * (a + b * (T - 273.15)))


def _seawater(row: Row) -> Series:
    """As NaCl of the same charge. No other source says as much of a hot brine."""
    limits = float(row["Tmin"]), float(row["Tmax"])
    T, salinity = (grid.ravel() for grid in np.meshgrid(np.linspace(*limits, 10), np.linspace(20.0, 131.0, 12)))
    salt = sea_salt()
    charge = sum(n * max(ions.charge(ion), 0) for ion, n in salt.ions.items()) / salt.mass
    rise = seawater_tension(row, T, salinity) - water_tension(T)
    return Series(T, charge * salinity / (1e3 - salinity), rise, "seawater", row["source"])


def _correlations(database: Database) -> Iterator[tuple[tuple[str, str], Series]]:
    for row in database.rows("salt_correlations"):
        if row["form"] == "Mills":  # it reaches the pure acid, and serves that curve alone
            continue
        if row["form"] == "Nayar":
            yield ("Na+", "Cl-"), _seawater(row)
            continue
        limit, mass = float(row["limit"]), ions.salt_named(row["salt"]).mass
        if row["form"] == "Dutcher":
            highest = limit / (1 - limit) / WATER_MASS
        else:
            highest = 1.0 if "slope" in row["form"] else min(limit, 0.55) / (1 - min(limit, 0.55)) / mass
        Ts = np.unique(np.linspace(max(float(row["Tmin"]), 273.15), min(float(row["Tmax"]), _HOTTEST), 5))
        T, m = (grid.ravel() for grid in np.meshgrid(Ts, highest * np.linspace(0.0, 1.0, 11)[1:] ** 1.5))
        rise = correlated_tension(row, T, m) - correlated_tension(row, T, 0 * m)
        kind = "unverified" if "unverified" in row["form"] else "correlation"
        yield pair_of(row["salt"]), Series(T, m, rise, kind, row["source"])


def salt_series(folder: Path, database: Database) -> dict[tuple[str, str], list[Series]]:
    """By cation and anion. Measurements below 0.05 mol/kg say nothing of the salt."""
    points: dict[tuple[tuple[str, str], str], list[tuple[float, ...]]] = defaultdict(list)
    columns = "system_class CAS1 m1_mol_per_kg_water T_K sigma_N_per_m doi"
    for place, row in read_rows(folder, "surface_electrolytes.csv", columns):
        if row["system_class"] == "electrolyte_aqueous" and row["CAS1"]:
            values = tuple(number(place, row, name, -1e-9) for name in ("T_K", "m1_mol_per_kg_water", "sigma_N_per_m"))
            with suppress(InputError):  # of an ion that is not covered
                if 0.05 < values[1] < _STRONGEST:
                    points[pair_of(row["CAS1"]), f"doi:{row['doi']}"].append(values)
    series: dict[tuple[str, str], list[Series]] = defaultdict(list)
    for (pair, source), found in sorted(points.items()):
        T, m, sigma = np.array(found).T
        series[pair].append(Series(T, m, sigma - water_tension(T), "measured", source))
    for pair, one in _correlations(database):
        series[pair].append(one)
    return dict(sorted(series.items()))


def setschenow_constants(folder: Path) -> Iterator[tuple[str, float]]:
    """CAS numbers, with their decadic constants in L/mol."""
    for place, row in read_rows(folder, "setschenow.csv", "cas Ks_m3_per_mol"):
        yield row["cas"], number(place, row, "Ks_m3_per_mol", 0) * 1e3
