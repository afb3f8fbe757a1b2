"""The table ``gas_adsorption``, and the constants of a gas on other liquids.

CO2 has constants of its own. Methane, nitrogen and hydrogen share a law in their critical temperatures, from which
each may depart a little, since nitrogen rests on one paper and hydrogen never comes near its limit.
"""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from thermo_ift._errors import InterfaceError
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.estimates.gas.adsorption import RULE_LENGTH, Adsorption, adsorption_of
from thermo_ift.fitting.rebuild.constants import references, robust_deviation, with_constants
from thermo_ift.fitting.rebuild.gases.measurements import UnderGas, softened, tensions_under_gas, weights_by_series
from thermo_ift.io.package_data import Row
from thermo_ift.methods.gas.effect import GasEffect, OtherLiquid
from thermo_ift.numerics.arrays import Bools, Floats, normalized
from thermo_ift.numerics.constants import MILLINEWTON, T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.warning import quietly
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

GASES = ("carbon dioxide", "methane", "nitrogen", "hydrogen")
# Under dense CO2 these two lie up to 7 mN/m below all the other laboratories. They are compared with, but not fitted.
SET_APART = ("Bachu et al. 2009", "Bikkina et al. 2011")

_NANOMETRE = 1e-9
_WEIGHT_OF_DATA = 4.0  # against the starting values
_AMBIENT_P = 2e5  # Pa. Up to this, a liquid's measured tension is taken as its own.

# Each unknown's starting value, and how far it is expected to move. Lengths are in nm, and tensions in mN/m.
_UNKNOWNS = {
    "ln length of CO2": (math.log(0.06), 3.0),
    "energy of CO2": (1400.0, 1000.0),
    "limit of CO2": (42.0, 20.0),
    "densification of CO2": (0.0, 30.0),
    "ln length": (math.log(0.3), 1.0),
    "energy per Tc": (2.74, 1.0),
    "limit": (21.0, 5.0),
    "compression": (0.02, 0.03),
    **{f"ln length of {gas}": (0.0, 0.2) for gas in GASES[1:]},
    **{f"limit of {gas}": (0.0, 2.0) for gas in GASES[1:]},
}
_START, _EXPECTED_CHANGE = np.array(list(_UNKNOWNS.values())).T


class OnWater:
    """The measured tensions of water and brines under the four gases, ready to be fitted."""

    def __init__(self, database: Database, points: Sequence[UnderGas]) -> None:
        self.points = points
        self._gases = [load_substance(name) for name in GASES]
        self._T, P, self._measured = np.array([(point.T, point.P, point.sigma) for point in points]).T
        self._ys = normalized(np.array([[point.gas.get(name, 0.0) for name in GASES] for point in points]))
        water = LiquidVapor(["water"], parameters=Parameters(database))
        with quietly():
            self._water = np.asarray(water.sigma(self._T))
            self._in_air = np.array([water.sigma(point.T, salts=point.salts or None) for point in points])
        vapour_pressure = load_substance(WATER).vapor_pressure
        assert vapour_pressure is not None
        self._gas_pressure = np.maximum(P - [vapour_pressure(point.T) for point in points], 0.0)
        self._effect = GasEffect(self._gases)
        self._state = self._effect.mixture.at(self._T, self._gas_pressure, self._ys)
        self.papers = np.array([point.paper for point in points])
        self._weights = _WEIGHT_OF_DATA * weights_by_series([(point.paper, point.kind) for point in points])
        self.is_fitted = np.array([not point.is_doubted and point.paper not in SET_APART for point in points])

    def fit(self, rows: Bools, start: Floats = _START) -> Floats:
        """Return the unknowns that suit these rows."""
        rows = rows & self.is_fitted

        def residuals(x: Floats) -> Floats:
            of_data = softened(self.errors(x)[rows] / MILLINEWTON, self._weights[rows])
            return np.concatenate([of_data, (x - _START) / _EXPECTED_CHANGE])

        return np.asarray(least_squares(residuals, start, x_scale=_EXPECTED_CHANGE).x)

    def errors(self, x: Floats) -> Floats:
        """Return each row's calculated tension less its measured one."""
        change = self._effect.on_water(
            self._constants(x), self._T, self._gas_pressure, self._ys, self._state, self._water
        )
        return np.asarray(self._in_air + change - self._measured)

    def left_out_errors(self, start: Floats) -> Floats:
        """Return each row's error by a fit without its paper."""
        errors = np.empty(len(self.points))
        for paper in set(self.papers):
            is_left_out = self.papers == paper
            errors[is_left_out] = self.errors(self.fit(~is_left_out, start))[is_left_out]
        return errors

    def rows(self, x: Floats, errors: Floats) -> list[Row]:
        """Return the table. Each gas's standard error is that of the `errors` of the rows in which it leads."""
        rows: list[Row] = []
        for i, (gas, constants) in enumerate(zip(self._gases, self._constants(x), strict=True)):
            holds = (self._ys[:, i] > 0) & self.is_fitted
            leads = (self._ys.argmax(axis=1) == i) & self.is_fitted
            rows.append(
                {
                    "name": gas.name,
                    "CAS": gas.CAS,
                    "slope": f"{constants.slope / _NANOMETRE:.5g}",
                    "energy": f"{constants.energy:.5g}",
                    "limit": f"{constants.limit / MILLINEWTON:.5g}",
                    "densification": f"{constants.densification / MILLINEWTON:.4g}",
                    "compression": f"{constants.compression / _NANOMETRE:.4g}",
                    "error": f"{robust_deviation(errors[leads]) / MILLINEWTON:.3g}",
                    "Tmin": f"{self._T[holds].min():g}",
                    "Tmax": f"{self._T[holds].max():g}",
                    "Pmax": f"{self._gas_pressure[holds].max() / 1e6:.0f}",
                    "source": references(self.papers[holds].tolist()),
                }
            )
        return rows

    def _constants(self, x: Floats) -> list[Adsorption]:
        values = dict(zip(_UNKNOWNS, x.tolist(), strict=True))
        of_co2 = [values[f"{name} of CO2"] for name in ("ln length", "energy", "limit", "densification")]
        constants = [_adsorption(*of_co2, 0.0)]
        for name, gas in zip(GASES[1:], self._gases[1:], strict=True):
            assert gas.Tc is not None
            ln_length = values["ln length"] + values[f"ln length of {name}"]
            limit = values["limit"] + values[f"limit of {name}"]
            constants.append(
                _adsorption(ln_length, values["energy per Tc"] * gas.Tc, limit, 0.0, values["compression"])
            )
        return constants


def _adsorption(*values: float) -> Adsorption:
    ln_length, energy, limit, densification, compression = values
    slope = math.exp(ln_length) * _NANOMETRE * math.expm1(energy / T_ROOM)
    in_si = limit * MILLINEWTON, densification * MILLINEWTON, compression * _NANOMETRE
    return Adsorption(slope, energy, *in_si, error=0.0, relative_error=0.0, tier="fitted", source="")


class OnIonicLiquids:
    """The measured tensions of ionic liquids under a gas, ready to be fitted.

    A liquid that the tables lack takes its tension against air from the same paper's rows at ambient pressure.
    """

    def __init__(self, database: Database, points: Sequence[UnderGas]) -> None:
        self.points = [point for point in points if point.kind == "gas+ionic liquid" and point.P > _AMBIENT_P]
        names = sorted({name for point in self.points for name in point.gas})
        gases = [load_substance(name) for name in names]
        self._constants = [adsorption_of(database, gas) for gas in gases]
        self._effect = GasEffect(gases)
        self._T, self._P, self._measured = np.array([(point.T, point.P, point.sigma) for point in self.points]).T
        self._ys = np.array([[point.gas.get(name, 0.0) for name in names] for point in self.points])
        self._state = self._effect.mixture.at(self._T, self._P, self._ys)
        with quietly():
            self._water = np.asarray(LiquidVapor(["water"], parameters=Parameters(database)).sigma(self._T))
            self.in_air = np.array([_in_air(database, point, points) for point in self.points])
        self.papers = np.array([point.paper for point in self.points])
        self._weights = weights_by_series(self.papers.tolist())

    def fit(self, rows: Bools) -> Floats:
        """Return the factor on Henry's slope, and the adhesion, that suit these rows."""
        fit = least_squares(lambda x: softened(self.errors(x)[rows] / MILLINEWTON, self._weights[rows]), [1.0, 1.5])
        return np.asarray(fit.x)

    def errors(self, x: Floats) -> Floats:
        """Return each row's calculated tension less its measured one."""
        liquid = OtherLiquid(self.in_air, np.zeros_like(self._T), *x)
        change = self._effect.on_liquid(self._constants, self._T, self._P, self._ys, self._state, self._water, liquid)
        return np.asarray(self.in_air + change - self._measured)

    def left_out_errors(self) -> Floats:
        """Return each row's error by a fit without its paper."""
        errors = np.empty(len(self.points))
        for paper in set(self.papers):
            is_left_out = self.papers == paper
            errors[is_left_out] = self.errors(self.fit(~is_left_out))[is_left_out]
        return errors


def _in_air(database: Database, point: UnderGas, points: Sequence[UnderGas]) -> float:
    try:
        return float(LiquidVapor(point.liquids, parameters=Parameters(database)).sigma(point.T))
    except InterfaceError:
        ambient = [(one.T, one.sigma) for one in points if one.components == point.components and one.P <= _AMBIENT_P]
        T, sigma = np.array(ambient).T
        return float(np.polyval(np.polyfit(T, sigma, 1), point.T))


def with_gas_adsorption(database: Database, folder: Path) -> Database:
    """Return the database with the table, the rule for other gases and the constants for other liquids."""
    on_water = OnWater(database, tensions_under_gas(folder, "tension_gas_water.csv"))
    x = on_water.fit(np.ones(len(on_water.points), bool))
    database = database.replacing(gas_adsorption=on_water.rows(x, on_water.left_out_errors(x)))
    database = with_constants(database, {"gas_energy_per_Tc": _energy_per_Tc(database)})

    on_ionic = OnIonicLiquids(database, tensions_under_gas(folder, "tension_gas_oil.csv"))
    slope_factor, adhesion = on_ionic.fit(np.ones(len(on_ionic.points), bool))
    error = robust_deviation(on_ionic.left_out_errors())
    return with_constants(
        database, {"gas_slope_factor": slope_factor, "gas_adhesion": adhesion, "gas_error_ionic": error}
    )


def _energy_per_Tc(database: Database) -> float:
    """The rule's one constant, with which it comes closest to the three nonpolar gases' slopes at 25 C."""
    gases = [load_substance(name) for name in GASES[1:]]
    slopes = np.array([adsorption_of(database, gas).slope for gas in gases])
    Tcs = np.array([gas.Tc for gas in gases])

    def cost(ratio: float) -> float:
        return float((np.log(RULE_LENGTH * np.expm1(ratio * Tcs / T_ROOM) / slopes) ** 2).sum())

    return float(minimize_scalar(cost, bounds=(1.0, 5.0)).x)
