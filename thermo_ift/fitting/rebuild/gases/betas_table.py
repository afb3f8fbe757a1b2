"""The table ``gas_betas``: the cross influence parameters of gases against pure water, on Peng-Robinson.

    beta = beta_0 + beta_1 (T / 298.15 K - 1)

Tensions are in mN/m here.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

from thermo_ift._errors import InputError, InterfaceError
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.fitting.rebuild.constants import references, robust_deviation
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.warning import quietly
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters import cubic
from thermo_ift_adapters.identifiers import WATER

# Each gas, as the measurements name it, and the kijs with water that get a row: zero, and ChemSep's where it has one.
KIJS = {"carbon dioxide": (0.0, 0.0952), "methane": (0.0,), "nitrogen": (0.0,), "hydrogen": (0.0,)}
_EOS = "PR"
_POINTS_PER_PAPER = 30
_MIN_POINTS = 10  # A gas with fewer gets no row.
_LOSS_SCALE = 1.0  # mN/m, about what good laboratories differ by. A larger residual counts linearly.
_ISOTHERM_GAP = 5.0  # K. Temperatures further apart than this belong to different isotherms.

# Each state is solved at these betas, and its tension is interpolated between them. They also bound the fit.
_BETAS = np.array([0.05, 0.15, 0.3, 0.5, 0.75, 1.0])


class Point(NamedTuple):
    """A measured tension of pure water against one gas, at T in K and P in Pa."""

    T: float
    P: float
    sigma: float
    source: str


class Solved(NamedTuple):
    """A measurement, and the model's tension at its state as a function of the square root of beta."""

    point: Point
    tension: CubicSpline


class Line(NamedTuple):
    """A beta that is linear in T between two temperatures, and constant beyond them."""

    T_range: tuple[float, float]
    ends: Floats

    def at(self, T: float) -> float:
        """Return beta at T in K."""
        return float(np.interp(T, self.T_range, self.ends))


def with_gas_betas(database: Database, folder: Path) -> Database:
    """Return the database with a row of ``gas_betas`` for each kij of each gas that has enough measurements."""
    rows = []
    for gas, points in measured_points(folder).items():
        for kij in KIJS[gas]:
            states = solved_states(database, gas, kij, subsample(points))
            if len(states) >= _MIN_POINTS and len(set(_groups(states))) > 1:
                rows.append(_table_row(gas, kij, states))
    if not rows:
        raise InputError(f"tension_gas_water.csv in {folder} has too few tensions of a pure gas against pure water.")
    return database.replacing(gas_betas=rows)


def measured_points(folder: Path) -> dict[str, list[Point]]:
    """Return the measurements of each gas in `KIJS`, alone and against water without salt."""
    gas_of = {f"{gas}=1": gas for gas in KIJS}
    points: dict[str, list[Point]] = {gas: [] for gas in KIJS}
    columns = "gas_mole_fractions salts_mol_kg T_K P_Pa sigma_N_m paper doi"
    for location, row in read_rows(folder, "tension_gas_water.csv", columns):
        if row["gas_mole_fractions"] in gas_of and not row["salts_mol_kg"]:
            T, P, sigma = (number(location, row, column) for column in ("T_K", "P_Pa", "sigma_N_m"))
            source = f"doi:{row['doi']}" if row["doi"] else f"{row['paper']}, at second hand"
            points[gas_of[row["gas_mole_fractions"]]].append(Point(T, P, 1e3 * sigma, source))
    return points


def subsample(points: Sequence[Point]) -> list[Point]:
    """Return a limited number of each paper's points, spread evenly over the order of temperature and then pressure."""
    by_paper = defaultdict(list)
    for point in sorted(points):
        by_paper[point.source].append(point)
    chosen = []
    for of_paper in by_paper.values():
        indices = np.linspace(0, len(of_paper) - 1, _POINTS_PER_PAPER).round().astype(int)
        chosen += [of_paper[i] for i in np.unique(indices)]
    return chosen


def cubic_with(gas: str, kij: float) -> object:
    """Return thermo's Peng-Robinson equation for water and the gas, in that order, with this kij."""
    compounds = [load_substance(WATER), load_substance(gas)]
    return cubic.class_of(_EOS)(
        T=T_ROOM,
        P=1e5,
        zs=[0.5, 0.5],
        Tcs=[compound.Tc for compound in compounds],
        Pcs=[compound.Pc for compound in compounds],
        omegas=[compound.omega for compound in compounds],
        kijs=[[0.0, kij], [kij, 0.0]],
    )


def solved_states(database: Database, gas: str, kij: float, points: Sequence[Point]) -> list[Solved]:
    """Return the points with the model's tensions, less those at which the cubic has no single pair of phases."""
    names = ["water", gas]
    eos = cubic_with(gas, kij)
    systems = [
        LiquidVapor(names, parameters=Parameters(database).with_influence(names, beta=beta), eos=eos)
        for beta in _BETAS.tolist()
    ]
    states = []
    for point in points:
        try:
            with quietly():
                tensions = [1e3 * system.sigma(point.T, P=point.P) for system in systems]
        except InterfaceError:  # The gas is about to condense, and the cubic has a tie line to either of its phases.
            continue
        states.append(Solved(point, CubicSpline(np.sqrt(_BETAS), tensions)))
    return states


def errors(line: Line, states: Sequence[Solved]) -> Floats:
    """Return the calculated tension less the measured one, at each state."""
    return np.array([state.tension(line.at(state.point.T) ** 0.5) - state.point.sigma for state in states])


def fit(states: Sequence[Solved]) -> Line:
    """Return the line with the least soft L1 loss, in which a paper counts as the square root of its points."""
    temperatures = [state.point.T for state in states]
    T_range = min(temperatures), max(temperatures)
    counts = Counter(state.point.source for state in states)
    weights = np.array([counts[state.point.source] ** -0.5 for state in states])

    def residuals(ends: Floats) -> Floats:
        """Return values whose squares are the weighted losses, so that a weight does not move the loss's scale."""
        scaled = errors(Line(T_range, ends), states) / _LOSS_SCALE
        return np.asarray(scaled * np.sqrt(2 * weights / (1 + np.hypot(1, scaled))))

    return Line(T_range, least_squares(residuals, [0.5, 0.5], bounds=(_BETAS[0], _BETAS[-1])).x)


def left_out_errors(states: Sequence[Solved]) -> Floats:
    """Return each state's error by a fit without its paper; or without its isotherm, if there is only one paper."""
    groups = np.array(_groups(states))
    result = np.empty(len(states))
    for group in np.unique(groups):
        others = [state for state, own in zip(states, groups, strict=True) if own != group]
        result[groups == group] = errors(fit(others), states)[groups == group]
    return result


def left_out_unit(states: Sequence[Solved]) -> str:
    """Return what `left_out_errors` leaves out at a time: "paper" or "isotherm"."""
    return "paper" if len({state.point.source for state in states}) > 1 else "isotherm"


def _groups(states: Sequence[Solved]) -> list[str]:
    """Return the name of each state's paper or isotherm."""
    if left_out_unit(states) == "paper":
        return [state.point.source for state in states]
    temperatures = np.sort([state.point.T for state in states])
    starts = temperatures[1:][np.diff(temperatures) > _ISOTHERM_GAP]
    return [str(np.searchsorted(starts, state.point.T, side="right")) for state in states]


def _table_row(gas: str, kij: float, states: Sequence[Solved]) -> Row:
    line = fit(states)
    Tmin, Tmax = line.T_range
    beta_1 = (line.ends[1] - line.ends[0]) / (Tmax - Tmin) * T_ROOM
    beta_0 = line.ends[0] - beta_1 * (Tmin / T_ROOM - 1)
    return {
        "name1": gas,
        "CAS1": load_substance(gas).CAS,
        "name2": "water",
        "CAS2": WATER,
        "beta_0": f"{beta_0:.4f}",
        "beta_1": f"{beta_1:.4f}",
        "eos": _EOS,
        "kij": f"{kij:.6g}",
        "Tmin": f"{Tmin:.2f}",
        "Tmax": f"{Tmax:.2f}",
        "Pmax": f"{max(state.point.P for state in states):.3g}",
        "points": str(len(states)),
        "error": f"{robust_deviation(left_out_errors(states)):.2f}",
        "left_out": left_out_unit(states),
        "source": references(state.point.source for state in states),
    }
