"""The rise in water's surface tension from a salt: measurements, and points from published correlations."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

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

SaltIons = tuple[str, str]  # the cation and the anion
SeriesKind = Literal["measured", "correlation", "seawater", "unverified"]

SODIUM_CHLORIDE = ("Na+", "Cl-")
SULFURIC = ("H+", "SO4-2")
WATER_CRITICAL_T = 647.096  # K

_MIN_MEASURED_MOLALITY = 0.05  # mol/kg. A more dilute measurement says nothing of the salt.
_MAX_MEASURED_MOLALITY = 13.0  # mol/kg. Beyond it sulfuric acid is past its maximum tension.
_SURFACTANT_SLOPE = -0.004  # N/m per mol/kg. No salt of these ions lowers the tension so fast; a surfactant does.

# The range in which a correlation is sampled, where its own is wider.
_MIN_CORRELATION_T = 273.15  # K
_MAX_CORRELATION_T = 373.15  # K. Hotter points would pull the fit away from where brines are mostly used.
_MAX_CORRELATION_MASS_FRACTION = 0.55  # assumed
_MAX_SLOPE_MOLALITY = 1.0  # mol/kg, for a correlation that is only a slope
_SALINITY_RANGE = (20.0, 131.0)  # g/kg. Nayar's correlation ends at the upper limit.

_WATER_PER_VOLUME = 985.0  # kg/m^3, about what a brine below 1 mol/kg holds


class Series(NamedTuple):
    """One source's points for one salt: T in K, molality in mol/kg, and the rise over pure water in N/m."""

    T: Floats
    m: Floats
    rise: Floats
    kind: SeriesKind
    source: str


def is_plausible(series: Series) -> bool:
    """Return whether a series is free of the steep fall in tension that a surfactant in the sample causes."""
    lowest_rise = _SURFACTANT_SLOPE * np.maximum(series.m, 1.0)
    return bool((series.rise > lowest_rise).all())


def water_tension(T: Floats) -> Floats:
    """Return the surface tension of pure water, in N/m."""
    curve = load_substance(WATER).tension
    assert curve is not None
    return at_each(T, lambda t: [curve(t)])[:, 0]


def pair_of(name: str) -> SaltIons:
    """Return the cation and anion of the salt with this name, formula or CAS number."""
    cation, anion = ions.salt_named(name).ions
    return cation, anion


def salt_series(folder: Path, database: Database) -> dict[SaltIons, list[Series]]:
    """Return each salt's series: first the measured ones, then those sampled from the correlations."""
    series: dict[SaltIons, list[Series]] = defaultdict(list)
    for (pair, source), points in sorted(_measured_points(folder).items()):
        T, m, sigma = np.array(points).T
        series[pair].append(Series(T, m, sigma - water_tension(T), "measured", source))

    for row in database.rows("salt_correlations"):
        if row["form"] == "Nayar":
            series[SODIUM_CHLORIDE].append(_seawater_series(row))
        elif row["form"] != "Mills":  # Mills's reaches pure sulfuric acid, and serves only that acid's own curve.
            series[pair_of(row["salt"])].append(_correlation_series(row))
    return dict(sorted(series.items()))


def _measured_points(folder: Path) -> dict[tuple[SaltIons, str], list[tuple[float, float, float]]]:
    """Return the measured (T, molality, tension) of single salts in water, by salt and source."""
    points = defaultdict(list)
    columns = "system_class CAS1 m1_mol_per_kg_water T_K sigma_N_per_m doi"
    for location, row in read_rows(folder, "surface_electrolytes.csv", columns):
        if row["system_class"] != "electrolyte_aqueous" or not row["CAS1"]:
            continue
        T, m, sigma = (number(location, row, name, -1e-9) for name in ("T_K", "m1_mol_per_kg_water", "sigma_N_per_m"))
        if _MIN_MEASURED_MOLALITY < m < _MAX_MEASURED_MOLALITY:
            with suppress(InputError):  # The salt has an ion that is not covered.
                points[pair_of(row["CAS1"]), f"doi:{row['doi']}"].append((T, m, sigma))
    return points


def correlated_tension(row: Row, T: Floats, m: Floats) -> Floats:
    """Return a brine's surface tension in N/m, from a row of ``salt_correlations``.

    With the row's coefficients c, the salt's mole fraction x and mass fraction w, and t = T / Tc of water:

    - Dutcher: sigma = (sigma_w + (c2 + c3 T) x)^(1 - x) (c0 + c1 T + (c4 + c5 T) (1 - x))^x
    - Conde: sigma = sigma_w (1 + w (c0 + c1 t + c2 t^2 + c3 w + c4 w^2))
    - Vehkamaki: sigma = the sum over i from 0 to 5 of (c_i + c_(6+i) T) w^i
    - a slope: sigma = sigma_w + c0 times the concentration in mol/m^3
    """
    c = [float(value) for value in row["coefficients"].split()]
    water = water_tension(T)
    salt_per_water = m * ions.salt_named(row["salt"]).mass  # kg/kg
    w = salt_per_water / (1 + salt_per_water)

    if row["form"] == "Dutcher":
        x = m / (m + 1 / WATER_MASS)
        solvent = water + (c[2] + c[3] * T) * x
        salt = c[0] + c[1] * T + (c[4] + c[5] * T) * (1 - x)
        return np.asarray(solvent ** (1 - x) * salt**x)
    if row["form"] == "Conde":
        t = T / WATER_CRITICAL_T
        return np.asarray(water * (1 + w * (c[0] + c[1] * t + c[2] * t**2 + c[3] * w + c[4] * w**2)))
    if row["form"] == "Vehkamaki":
        return np.asarray(sum((c[i] + c[6 + i] * T) * w**i for i in range(6)))
    return np.asarray(water + c[0] * _WATER_PER_VOLUME * m)


def _correlation_series(row: Row) -> Series:
    """Return points of a correlation at up to five temperatures and ten molalities, closest together when dilute."""
    T_min = max(float(row["Tmin"]), _MIN_CORRELATION_T)
    T_max = min(float(row["Tmax"]), _MAX_CORRELATION_T)
    temperatures = np.unique(np.linspace(T_min, T_max, 5))
    molalities = _highest_molality(row) * np.linspace(0.0, 1.0, 11)[1:] ** 1.5
    T, m = (grid.ravel() for grid in np.meshgrid(temperatures, molalities))
    rise = correlated_tension(row, T, m) - correlated_tension(row, T, np.zeros_like(m))
    kind: SeriesKind = "unverified" if row["form"] == "unverified slope" else "correlation"
    return Series(T, m, rise, kind, row["source"])


def _highest_molality(row: Row) -> float:
    """Return the molality up to which a correlation is sampled. The unit of its limit depends on its form."""
    if row["form"] in ("slope", "unverified slope"):
        return _MAX_SLOPE_MOLALITY
    if row["form"] == "Dutcher":
        x = float(row["limit"])
        return x / (1 - x) / WATER_MASS
    w = min(float(row["limit"]), _MAX_CORRELATION_MASS_FRACTION)
    return w / (1 - w) / ions.salt_named(row["salt"]).mass


def seawater_tension(row: Row, T: Floats, salinity: Floats) -> Floats:
    """Return Nayar's surface tension of seawater in N/m: sigma_w (1 + S (a + b t)), for S in g/kg and t in C."""
    a, b = map(float, row["coefficients"].split())
    return water_tension(T) * (1 + salinity * (a + b * (T - 273.15)))


def cation_charge(salt: ions.Salt) -> float:
    """Return the moles of positive charge in a mole of the salt."""
    return sum(n * max(ions.charge(ion), 0) for ion, n in salt.ions.items())


def _seawater_series(row: Row) -> Series:
    """Return points for seawater, counted as NaCl of the same charge. No other source says as much of a hot brine."""
    temperatures = np.linspace(float(row["Tmin"]), float(row["Tmax"]), 10)
    salinities = np.linspace(*_SALINITY_RANGE, 12)
    T, salinity = (grid.ravel() for grid in np.meshgrid(temperatures, salinities))
    salt = sea_salt()
    charge_per_mass = cation_charge(salt) / salt.mass
    m = charge_per_mass * salinity / (1e3 - salinity)
    rise = seawater_tension(row, T, salinity) - water_tension(T)
    return Series(T, m, rise, "seawater", row["source"])


def setschenow_constants(folder: Path) -> Iterator[tuple[str, float]]:
    """Yield each compound's CAS number and its decadic Setschenow constant, in L/mol."""
    for location, row in read_rows(folder, "setschenow.csv", "cas Ks_m3_per_mol"):
        yield row["cas"], number(location, row, "Ks_m3_per_mol", 0) * 1e3
