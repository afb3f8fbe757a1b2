"""The table ``ionic_lle``: NRTL parameters of the ionic liquids that split from water, from their solubilities.

A solubility has one of two sides. Side 0 is the ionic liquid in water, and side 1 is water in the ionic liquid.
"""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.bulk.equilibrium.ionic_gap import ionic_gap
from thermo_ift.estimates.electrolytes.ionic_solubility import ALPHA, nrtl_of, totals_of, with_water
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.fitting.rebuild.constants import references, robust_deviation, with_constants
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats, Ints
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import mcgowan_volume
from thermo_ift.substances.ionic_liquids import anion_named, ionic_liquid, loose_key
from thermo_ift_adapters.compounds import atoms_of, molar_mass

_SIDES = (0, 1)

# Reading and screening. The limits are assumed.
_MAX_T = 375.0  # K
_MAX_AQUEOUS_FRACTION = 0.03  # This mole fraction of ionic liquid tells the two liquids apart.
_MIN_TREND_POINTS = 4  # A series shows a trend with T if it has this many points,
_MIN_TREND_CORRELATION = 0.9  # and its correlation coefficient exceeds this.
_MAX_SCREENED_POINTS = 2  # A side with no more points than this is dropped
_MAX_DISTANCE_FROM_ESTIMATE = 1.2  # if its ln x is further than this from the estimate.

# The estimate from similar liquids. All are assumed.
_RIDGE_PENALTY = 0.2
_INTERCEPT_FEATURE = 10.0  # It is large so that the penalty hardly acts on the intercept.
_MAX_ESTIMATED_X = (0.005, 0.85)  # by side

# The points that stand in where a side's data span too little, or there are none. All are assumed.
_MIN_T_SPAN = 15  # K
_GUIDE_TEMPERATURES = (288.15, 328.15)  # K
_MAX_GUIDE_X = 0.93
_TYPICAL_SLOPES = np.array([-1500.0, -1300.0])  # K, d ln x / d(1/T) by side

# The regression.
_LN_X_SD = np.array([0.15, 0.05])  # the assumed scatter of ln x, by side
_EXPECTED_CHANGES = np.array([10.0, 10.0, 20.0, 20.0, 10.0, 3.0])  # assumed, for the variables of `_tau_coefficients`
_FAILED_ERROR = 3.0  # in ln x. This stands for a point at which the model does not split.
_OFFSET = 100  # The variables lie about this, so that scipy's relative difference step is nearly an absolute one.
_MAX_MEDIAN_ERROR = 0.25  # in ln x. A liquid that is fitted worse on either side gets no row.


class Solubility(NamedTuple):
    """A mole fraction at saturation: of the ionic liquid in water on side 0, and of water in it on side 1."""

    T: float
    side: int
    x: float
    source: str


class IonicData(NamedTuple):
    """An ionic liquid and its measured solubilities. `formula` has a full stop between its two ions."""

    name: str
    CAS: str
    formula: str
    points: list[Solubility]

    @property
    def atoms(self) -> dict[str, float]:
        return atoms_of(self.formula.replace(".", ""))

    def points_on(self, side: int) -> list[Solubility]:
        return [point for point in self.points if point.side == side]

    def ln_x_at_room(self, side: int) -> float:
        """Return the median ln x of a side, each point moved to 25 C by the typical slope; NaN without points."""
        values = [np.log(p.x) - _TYPICAL_SLOPES[side] * (1 / p.T - 1 / T_ROOM) for p in self.points_on(side)]
        return float(np.median(values)) if values else np.nan


def with_ionic_liquids(database: Database, folder: Path) -> Database:
    """Return the database with ``ionic_lle``, and the standard errors of ln x for a side that is only estimated."""
    liquids = _screened(list(ionic_solubilities(folder).values()))
    volumes = _molar_volumes(database, liquids)
    estimates, errors = _estimates(liquids)
    rows = []
    for liquid, (volume, basis), estimate in zip(liquids, volumes, estimates, strict=True):
        identity = {
            "name": liquid.name,
            "CAS": liquid.CAS,
            "MW": f"{molar_mass(liquid.atoms):.3f}",
            "volume": f"{volume:.1f}",
            "volume_basis": basis,
        }
        if row := _fitted_row(liquid, estimate, identity):
            rows.append(row)
    constants = {"ionic_solubility_error": errors[0], "ionic_water_error": errors[1]}
    return with_constants(database.replacing(ionic_lle=rows), constants)


def ionic_solubilities(folder: Path) -> dict[str, IonicData]:
    """Return the ionic liquids whose solubilities with water were measured, by the `loose_key` of their names."""
    formulas = {
        row["name"]: row["inchi"].split("/")[1]
        for _, row in read_rows(folder, "lle_components.csv", "name inchi")
        if "/" in row["inchi"]
    }
    liquids: dict[str, IonicData] = {}
    series: dict[tuple[str, int, str], list[tuple[float, float]]] = defaultdict(list)
    for location, row in read_rows(folder, "lle_binary.csv", "name1 cas1 name2 T_K x1_molfrac citation"):
        name = row["name1"]
        formula = formulas.get(name, "")
        # Most of these are unknown to chemicals, so that only the formula and the name can classify them.
        is_organic_salt = formula.count(".") == 1 and "C" in formula
        if row["name2"] != "water" or not is_organic_salt or not row["x1_molfrac"]:
            continue
        T = number(location, row, "T_K", 1)
        x = number(location, row, "x1_molfrac", 0, 1)
        if T < _MAX_T and 0 < x < 1 and "sodium" not in name:
            key = loose_key(name)
            known = ionic_liquid(name)
            liquids.setdefault(key, IonicData(known.name if known else name, row["cas1"], formula, []))
            side = 1 if x > _MAX_AQUEOUS_FRACTION else 0
            series[key, side, row["citation"]].append((T, x))

    for (key, side, source), points in series.items():
        temperatures, fractions = np.array(sorted(set(points))).T
        if side == 1 and not _lists_water_fraction(key, temperatures, fractions):
            fractions = 1 - fractions
        for T, x in zip(temperatures.tolist(), fractions.tolist(), strict=True):
            liquids[key].points.append(Solubility(T, side, x, source))
    return dict(sorted(liquids.items()))


def _lists_water_fraction(key: str, T: Floats, x: Floats) -> bool:
    """Return whether a series of the ionic phase gives water's mole fraction in place of the ionic liquid's.

    All but the phosphonium liquids take up more water as they warm, so that their own fraction cannot rise with T.
    """
    if "phosphonium" in key or len(T) < _MIN_TREND_POINTS:
        return False
    return bool(np.corrcoef(T, x)[0, 1] > _MIN_TREND_CORRELATION)


def _molar_volumes(database: Database, liquids: Sequence[IonicData]) -> list[tuple[float, str]]:
    """Return each liquid's volume in cm^3/mol and its basis: measured, or McGowan's scaled to the measured ones."""
    rows = database.rows("liquids")
    measured = {row["key"]: float(row["volume"]) for row in rows if row["volume_basis"] == "measured"}
    # Two ions, of which one is a ring, have one bond fewer than atoms.
    mcgowan = [(liquid.name, mcgowan_volume(liquid.atoms, sum(liquid.atoms.values()) - 1)) for liquid in liquids]
    scale = float(np.mean([measured[name] / volume for name, volume in mcgowan if name in measured]))
    return [
        (measured[name], "measured") if name in measured else (scale * volume, "from its atoms")
        for name, volume in mcgowan
    ]


def _estimates(liquids: Sequence[IonicData]) -> tuple[Floats, Floats]:
    """Return the estimated ln x at 25 C by liquid and side, and each side's leave-one-out standard error.

    They come from a ridge regression on the anion and on the square roots of the numbers of C, N, O and F atoms.
    """
    anions = [anion_named(liquid.name.replace("][", " ").partition(" ")[2]) for liquid in liquids]
    atom_counts = np.array([[liquid.atoms.get(element, 0) for element in "CNOF"] for liquid in liquids])
    has_anion = np.equal.outer(anions, sorted(set(anions)))
    design = np.column_stack([np.full(len(liquids), _INTERCEPT_FEATURE), np.sqrt(atom_counts), has_anion])

    estimates = np.zeros((len(liquids), 2))
    errors = np.zeros(2)
    for side in _SIDES:
        values = np.array([liquid.ln_x_at_room(side) for liquid in liquids])
        X = design[np.isfinite(values)]
        y = values[np.isfinite(values)]
        gain = np.linalg.solve(X.T @ X + _RIDGE_PENALTY * np.eye(X.shape[1]), X.T)
        estimates[:, side] = design @ gain @ y
        hat_matrix = X @ gain
        errors[side] = robust_deviation((hat_matrix @ y - y) / (1 - hat_matrix.diagonal()))
    return np.minimum(estimates, np.log(_MAX_ESTIMATED_X)), errors


def _screened(liquids: Sequence[IonicData]) -> list[IonicData]:
    """Return the liquids without any side that has only one or two points, far from what similar liquids show."""
    estimates, _ = _estimates(liquids)
    kept = []
    for liquid, estimate in zip(liquids, estimates, strict=True):
        points = liquid.points
        for side in _SIDES:
            is_sparse = len(liquid.points_on(side)) <= _MAX_SCREENED_POINTS
            if is_sparse and abs(liquid.ln_x_at_room(side) - estimate[side]) > _MAX_DISTANCE_FROM_ESTIMATE:
                points = [point for point in points if point.side != side]
        if points:
            kept.append(liquid._replace(points=points))
    return kept


def _guide_points(liquid: IonicData, estimate: Floats) -> list[Solubility]:
    """Return points on the typical slope for each side whose data span too little, or that has only its estimate."""
    guides = []
    for side in _SIDES:
        temperatures = [point.T for point in liquid.points_on(side)]
        if temperatures and np.ptp(temperatures) >= _MIN_T_SPAN:
            continue
        ln_x = liquid.ln_x_at_room(side) if temperatures else estimate[side]
        for T in _GUIDE_TEMPERATURES:
            x = np.exp(ln_x + _TYPICAL_SLOPES[side] * (1 / T - 1 / T_ROOM))
            guides.append(Solubility(T, side, min(x, _MAX_GUIDE_X), source=""))
    return guides


def _calculated_solubilities(row: Row, T: Floats, sides: Ints) -> Floats:
    """Return the mole fractions at saturation that a row of ``ionic_lle`` gives, on one side at each temperature."""
    electrolyte = with_water(float(row["volume"]) * 1e-6, nrtl_of(row))
    fractions = totals_of(ionic_gap(electrolyte.at(T)))
    return np.asarray(fractions[np.arange(len(T)), sides, 1 - sides])


def _tau_coefficients(variables: Floats) -> Floats:
    """Return a, b and c of tau = a + b / T + c ln T, for tau12 and then tau21.

    The variables are both taus at 25 C, both slopes and both curvatures: with t = 298.15 K / T - 1,
    tau = tau(25 C) + slope t + curvature (t + ln(T / 298.15 K)).
    """
    at_room, slope, curvature = variables.reshape(3, 2)
    a = at_room - slope - curvature * (1 + np.log(T_ROOM))
    b = (slope + curvature) * T_ROOM
    return np.column_stack([a, b, curvature]).ravel()


def _starting_variables(x: Floats, sides: Ints) -> Floats:
    """Return the variables of `_tau_coefficients` from an empirical rule on each side's median solubility."""
    ln_x_in_water = np.log(np.median(x[sides == 0]))
    ln_x_of_water = np.log(np.median(x[sides == 1]))
    tau21 = -ln_x_of_water - 1.2
    limiting_ln_gamma = -2 * ln_x_in_water - 4.5 - min(ln_x_of_water + 1.3, 0.0)
    tau12 = max(limiting_ln_gamma - tau21 * np.exp(-ALPHA * tau21), 7.0)
    return np.array([tau12, tau21, 5.0, 3.0, 0.0, 0.0])


def _fitted_row(liquid: IonicData, estimate: Floats, identity: Row) -> Row | None:
    """Return a liquid's row, or None if the model cannot follow its solubilities.

    The objective is a soft L1 loss on the errors of ln x over their assumed scatter, regularised towards the start.
    """
    points = [*liquid.points, *_guide_points(liquid, estimate)]
    T = np.array([point.T for point in points])
    sides = np.array([point.side for point in points])
    x = np.array([point.x for point in points])
    measured_count = len(liquid.points)
    T_range = {"Tmin": f"{T[:measured_count].min():.2f}", "Tmax": f"{T[:measured_count].max():.2f}"}
    start = _starting_variables(x, sides)

    def row_of(shifted: Floats) -> Row:
        taus = " ".join(f"{value:.12g}" for value in _tau_coefficients(shifted - _OFFSET))
        return {**identity, "taus": taus, **T_range}

    def residuals(shifted: Floats) -> Floats:
        errors = np.log(_calculated_solubilities(row_of(shifted), T, sides) / x)
        errors = np.nan_to_num(errors, nan=_FAILED_ERROR)
        return np.append(errors / _LN_X_SD[sides], (shifted - _OFFSET - start) / _EXPECTED_CHANGES)

    result = least_squares(residuals, start + _OFFSET, loss="soft_l1", diff_step=1e-7, xtol=1e-7, max_nfev=60)
    errors = np.abs(result.fun[: len(T)] * _LN_X_SD[sides])
    if max(np.median(errors[sides == side]) for side in _SIDES) > _MAX_MEDIAN_ERROR:
        return None

    row = row_of(result.x)
    return {
        **row,
        "taus": " ".join(f"{float(value):.7g}" for value in row["taus"].split()),
        "basis1": "measured" if liquid.points_on(0) else "estimated",
        "basis2": "measured" if liquid.points_on(1) else "estimated",
        "points": str(measured_count),
        "residual": f"{np.median(errors[:measured_count]):.3f}",
        "source": references(point.source for point in liquid.points),
    }
