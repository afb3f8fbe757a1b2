"""A gas's constants of adsorption on water: the user's, else fitted, else by a rule."""

import math
from typing import NamedTuple

import numpy as np

from thermo_ift._notes import brief
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.constants import MILLINEWTON, T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import ANY_T, cited
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import CARBON_DIOXIDE, METHANE

RULE_LENGTH = 0.3e-9  # m. The rule's range of adsorption, about one molecule's diameter; chosen.
_NANOMETRE = 1e-9
_ALKANE_LIMIT = 0.022  # N/m. It is water's tension less that between water and a light alkane.
_ALKANE_LIKE_TC = (190.0, 370.0)  # K. From methane to propane, a gas's limit goes over into an alkane's.
# Relative standard errors of what a gas takes off the tension; all assumed.
_ERROR_OF_RULE = 0.25
_ERROR_OF_UNKNOWN = 1.0
_ERROR_OF_GIVEN = 0.05


class Adsorption(NamedTuple):
    """One gas's constants, for the equations in `models.pressure.gas_adsorption`.

    Attributes
    ----------
    slope : float
        Henry's constant of adsorption at 25 C, [m]
    energy : float
        The energy of adsorption over the gas constant, [K]
    limit : float
        The most that the gas takes off water's tension at 25 C, [N/m]
    densification : float
        The rise of that limit with the gas's packing, [N/m]
    compression : float
        The rise of the tension with pressure, once the adsorption has levelled off, [m]
    error, relative_error : float
        The standard error of a tension under this gas is `error` in N/m, plus this share of the gas's effect.
    tier, source : str
        As in a result's sources.
    T_range, highest_P
        The range of the data, in K and Pa.
    is_known : bool
        False for a gas that bonds to water and has no constants. It then has those of CO2, which serve for a trace.
    """

    slope: float
    energy: float
    limit: float
    densification: float
    compression: float
    error: float
    relative_error: float
    tier: str
    source: str
    T_range: tuple[float, float] = ANY_T
    highest_P: float = math.inf
    is_known: bool = True


def adsorption_of(database: Database, gas: Substance) -> Adsorption:
    """Return the best constants that there are for a gas, or for a vapour within one."""
    if given := database.given_gas(gas):
        return Adsorption(
            slope=given.slope,
            energy=given.energy or rule_energy(database, gas),
            limit=given.limit,
            densification=0.0,
            compression=0.0,
            error=0.0,
            relative_error=_ERROR_OF_GIVEN,
            tier="fitted",
            source=cited(given.source),
            T_range=given.T_range or ANY_T,
            highest_P=given.highest_P or math.inf,
        )
    if fitted := _fitted(database, gas.CAS):
        return fitted
    if gas.is_nonpolar:
        return _by_rule(database, gas)
    like_co2 = _fitted(database, CARBON_DIOXIDE)
    assert like_co2 is not None
    source = "those of carbon dioxide, which serve for a small share"
    return like_co2._replace(relative_error=_ERROR_OF_UNKNOWN, tier="estimated", source=source, is_known=False)


def rule_energy(database: Database, gas: Substance) -> float:
    """Return the energy of adsorption in K, which the rule takes to be proportional to the critical temperature."""
    assert gas.Tc is not None
    return database.constant("gas_energy_per_Tc") * gas.Tc


def compression_of_oil(database: Database) -> float:
    """Return the rise with pressure of an alkane's tension against water, in m. It is taken to be that of methane's."""
    methane = _fitted(database, METHANE)
    assert methane is not None
    return methane.compression


def _by_rule(database: Database, gas: Substance) -> Adsorption:
    methane = _fitted(database, METHANE)
    assert methane is not None
    assert gas.Tc is not None
    energy = rule_energy(database, gas)
    return methane._replace(
        slope=RULE_LENGTH * math.expm1(energy / T_ROOM),
        energy=energy,
        limit=float(np.interp(gas.Tc, _ALKANE_LIKE_TC, (methane.limit, _ALKANE_LIMIT))),
        relative_error=_ERROR_OF_RULE,
        tier="estimated",
        source="by a rule in its critical temperature; not compared with measurements",
    )


def _fitted(database: Database, CAS: str) -> Adsorption | None:
    def index() -> dict[str, Adsorption]:
        return {row["CAS"]: _from_row(row) for row in database.rows("gas_adsorption")}

    return database.derived("gas adsorption", index).get(CAS)


def _from_row(row: Row) -> Adsorption:
    return Adsorption(
        slope=float(row["slope"]) * _NANOMETRE,
        energy=float(row["energy"]),
        limit=float(row["limit"]) * MILLINEWTON,
        densification=float(row["densification"]) * MILLINEWTON,
        compression=float(row["compression"]) * _NANOMETRE,
        error=float(row["error"]) * MILLINEWTON,
        relative_error=0.0,
        tier="fitted",
        source=f"fitted to measured tensions ({brief(row['source'])})",
        T_range=(float(row["Tmin"]), float(row["Tmax"])),
        highest_P=float(row["Pmax"]) * 1e6,
    )
