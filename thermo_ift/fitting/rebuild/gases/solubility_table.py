"""The table ``gas_solubility``: Henry's law for each measured gas in water and brine, and the water in that gas."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.api.salt_amounts import amounts_of, molalities_of
from thermo_ift.estimates.electrolytes.salt_terms import salting_strength
from thermo_ift.estimates.gas.kij import gas_mixture
from thermo_ift.fitting.rebuild.constants import references
from thermo_ift.fitting.rebuild.gases.measurements import Dissolved, softened, solubilities, weights_by_series
from thermo_ift.io.package_data import Row
from thermo_ift.models.pressure import gas_solubility
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

_HOTTEST = 480.0  # K. No tension was measured above this ...
_HIGHEST_P = 1e8  # Pa. ... or this.
_LOSS_SCALE = 0.05  # in the logarithm of a mole fraction
_MOSTLY_STEAM = 0.5  # Above this share of the pressure, water's own leaves the gas's too uncertain.
# a, b, c, the volume in cm3/mol and the salting constant: where the fit starts, and how far each is expected to move.
# Only the last is ever decided by this, for a gas without data in brine.
_START = np.array([22.0, 0.0, 0.0, 35.0, 0.3])
_EXPECTED_CHANGE = np.array([100.0, 100.0, 100.0, 50.0, 0.2])
_CUBIC_CENTIMETRE = 1e-6


def with_gas_solubility(database: Database, folder: Path) -> Database:
    """Return the database with the table fitted to gas_solubility.csv."""
    points = [point for point in solubilities(folder) if point.T <= _HOTTEST and point.P <= _HIGHEST_P]
    gases = sorted({point.CAS for point in points})
    rows = [_row(database, [point for point in points if point.CAS == CAS]) for CAS in gases]
    return database.replacing(gas_solubility=rows)


def _row(database: Database, points: Sequence[Dissolved]) -> Row:
    gas = load_substance(points[0].CAS)
    vapour_pressure = load_substance(WATER).vapor_pressure
    assert vapour_pressure is not None
    T, P, in_water, water_in_gas = np.array([(p.T, p.P, p.in_water, p.water_in_gas) for p in points]).T
    of_water = np.array([vapour_pressure(t) for t in T.tolist()])
    of_gas = np.maximum(P - of_water, 1.0)
    state = gas_mixture([gas]).at(T, of_gas, np.ones((len(T), 1)))
    salinity = np.array([_as_sodium_chloride(database, point.salts) for point in points])
    papers = np.array([point.paper for point in points])

    def errors_in_water(x: Floats) -> Floats:
        ln_henry = gas_solubility.ln_henry(x[0], x[1], x[2], T) + x[4] * salinity
        ln_henry += gas_solubility.ln_poynting(x[3] * _CUBIC_CENTIMETRE, P, T)
        return np.asarray((np.log(of_gas) + state.ln_phis[:, 0] - ln_henry)[dissolved] - np.log(in_water[dissolved]))

    def errors_in_gas(x: Floats) -> Floats:
        ln_enhancement = gas_solubility.ln_enhancement(x[0] * _CUBIC_CENTIMETRE, state.density, P, T)
        return np.asarray((np.log(of_water / P) + ln_enhancement)[wet] - np.log(water_in_gas[wet]))

    dissolved = (in_water > 0) & (of_water < _MOSTLY_STEAM * P)
    wet = (water_in_gas > 0) & (salinity == 0) & (of_water < _MOSTLY_STEAM * P)
    in_water_weights = weights_by_series(papers[dissolved].tolist())
    in_gas_weights = weights_by_series(papers[wet].tolist())

    def residuals(x: Floats) -> Floats:
        of_data = softened(errors_in_water(x) / _LOSS_SCALE, in_water_weights)
        return np.concatenate([of_data, (x - _START) / _EXPECTED_CHANGE])

    henry = least_squares(residuals, _START).x
    attraction = least_squares(lambda x: softened(errors_in_gas(x) / _LOSS_SCALE, in_gas_weights), [50.0]).x
    names = ("a", "b", "c", "volume", "salting", "attraction")
    return {
        "name": gas.name,
        "CAS": gas.CAS,
        "Tc": f"{gas.Tc:.1f}",
        "kind": "nonpolar" if gas.is_nonpolar else "bonding",
        **{name: f"{value:.5g}" for name, value in zip(names, [*henry, *attraction], strict=True)},
        "Tmin": f"{T.min():g}",
        "Tmax": f"{T.max():g}",
        "residual_in_water": f"{np.median(np.abs(errors_in_water(henry))):.3f}",
        "residual_in_gas": f"{np.median(np.abs(errors_in_gas(attraction))):.3f}",
        "source": references(papers[dissolved | wet].tolist()),
    }


def _as_sodium_chloride(database: Database, salts: dict[str, float]) -> float:
    """The molality of NaCl that salts out as much as these salts do."""
    if not salts:
        return 0.0
    amounts = [one._replace(values=one.values.ravel()) for one in amounts_of(salts, set()).values()]
    return float(np.asarray(salting_strength(molalities_of(database, amounts, None))).item())
