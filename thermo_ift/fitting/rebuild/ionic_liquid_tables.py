"""The table of ionic liquids that split from water, from their measured solubilities."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.bulk.equilibrium.ionic_gap import ionic_gap
from thermo_ift.estimates.electrolytes.ionic_solubility import nrtl_of, totals_of, with_water
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import mcgowan_volume
from thermo_ift.substances.ionic_liquids import anion_named, ionic_liquid, loose_key
from thermo_ift_adapters.compounds import atoms_of, molar_mass

_HOTTEST = 375.0  # K
_AQUEOUS = 0.03  # the mole fraction of ionic liquid that tells the two liquids apart
_WORST = 0.25  # median error of a solubility, with which a liquid gets no row
_SCATTER = np.array([0.15, 0.05])  # of ln x on the aqueous side and on the other
_WARMING = np.array([-1500.0, -1300.0])  # K; assumed d ln x / d(1/T) where a side has one temperature or none


class Solubility(NamedTuple):
    """`x` is of the ionic liquid in water on side 0, and of water in the ionic liquid on side 1."""

    T: float
    side: int
    x: float
    source: str


class IonicData(NamedTuple):
    name: str
    CAS: str
    formula: str
    points: list[Solubility]


def ionic_solubilities(folder: Path) -> dict[str, IonicData]:
    formulas = {
        row["name"]: row["inchi"].split("/")[1]
        for _, row in read_rows(folder, "lle_components.csv", "name inchi")
        if "/" in row["inchi"]
    }
    liquids: dict[str, IonicData] = {}
    series: dict[tuple[str, int, str], list[tuple[float, float]]] = defaultdict(list)
    for place, row in read_rows(folder, "lle_binary.csv", "name1 cas1 name2 T_K x1_molfrac citation"):
        name, formula = row["name1"], formulas.get(row["name1"], "")
        if row["name2"] == "water" and formula.count(".") == 1 and "C" in formula and row["x1_molfrac"]:
            T, x, known = number(place, row, "T_K", 1), number(place, row, "x1_molfrac", 0, 1), ionic_liquid(name)
            if T < _HOTTEST and 0 < x < 1 and "sodium" not in name:
                liquids.setdefault(loose_key(name), IonicData(known.name if known else name, row["cas1"], formula, []))
                series[loose_key(name), int(x > _AQUEOUS), row["citation"]].append((T, x))
    for (key, side, source), found in series.items():
        T, x = np.array(sorted(set(found))).T
        # All but those take up more water as they warm. A set that does the reverse lists water's fraction.
        turned = side and "phosphonium" not in key and len(T) > 3 and np.corrcoef(T, x)[0, 1] > 0.9
        values = 1 - x if side and not turned else x
        liquids[key].points.extend(
            Solubility(t, side, v, source) for t, v in zip(T.tolist(), values.tolist(), strict=True)
        )
    return dict(sorted(liquids.items()))


def _atoms(liquid: IonicData) -> dict[str, float]:
    return atoms_of(liquid.formula.replace(".", ""))


def _at_room(liquid: IonicData, side: int) -> float:
    points = [point for point in liquid.points if point.side == side]
    values = [np.log(point.x) - _WARMING[side] * (1 / point.T - 1 / T_ROOM) for point in points]
    return float(np.median(values)) if values else np.nan


def estimates(liquids: Sequence[IonicData]) -> tuple[Floats, Floats]:
    """ln x of both sides at 25 C, by a ridge regression on the atoms and the anion; and its left-out errors."""
    anions = [anion_named(liquid.name.replace("][", " ").partition(" ")[2]) for liquid in liquids]
    counts = np.array([[_atoms(liquid).get(element, 0) for element in "CNOF"] for liquid in liquids])
    design = np.column_stack([np.ones(len(liquids)) * 10, np.sqrt(counts), np.equal.outer(anions, sorted(set(anions)))])
    found, errors = np.zeros((len(liquids), 2)), np.zeros(2)
    for side in (0, 1):
        values = np.array([_at_room(liquid, side) for liquid in liquids])
        X, y = design[np.isfinite(values)], values[np.isfinite(values)]
        gain = np.linalg.solve(X.T @ X + 0.2 * np.eye(X.shape[1]), X.T)
        found[:, side] = design @ gain @ y
        errors[side] = robust_deviation((X @ gain @ y - y) / (1 - (X @ gain).diagonal()))
    return np.minimum(found, np.log([0.005, 0.85])), errors


def _screened(liquids: Sequence[IonicData]) -> list[IonicData]:
    """Less a side that has one or two points, far from what similar liquids show."""
    kept = []
    for liquid, estimate in zip(liquids, estimates(liquids)[0], strict=True):
        lone = [side for side in (0, 1) if sum(point.side == side for point in liquid.points) <= 2]
        wild = [side for side in lone if abs(_at_room(liquid, side) - estimate[side]) > 1.2]
        kept.append(liquid._replace(points=[point for point in liquid.points if point.side not in wild]))
    return [liquid for liquid in kept if liquid.points]


def calculated(row: Row, T: Floats, sides: Sequence[int]) -> Floats:
    totals = totals_of(ionic_gap(with_water(float(row["volume"]) * 1e-6, nrtl_of(row)).at(T)))
    return totals[np.arange(len(T)), sides, 1 - np.array(sides)]


def _fitted(liquid: IonicData, estimate: Floats, shared: Mapping[str, str]) -> Row | None:
    """Estimates stand in for a side without data, and the usual trend where its data span little."""
    points = list(liquid.points)
    for side in (0, 1):
        Ts = [point.T for point in liquid.points if point.side == side]
        level = _at_room(liquid, side) if Ts else estimate[side]
        for t in (288.15, 328.15) if not Ts or np.ptp(Ts) < 15 else ():
            points.append(Solubility(t, side, min(np.exp(level + _WARMING[side] * (1 / t - 1 / T_ROOM)), 0.93), ""))
    T, sides, x = (np.array(column) for column in list(zip(*points, strict=True))[:3])
    limits = {"Tmin": f"{min(p.T for p in liquid.points):.2f}", "Tmax": f"{max(p.T for p in liquid.points):.2f}"}

    def row(values: Floats) -> dict[str, str]:
        """From each tau at 25 C, its slope and its curvature in T_ROOM / T."""
        level, slope, bend = values.reshape(3, 2)
        taus = np.column_stack([level - slope - bend * (1 + np.log(T_ROOM)), (slope + bend) * T_ROOM, bend])
        return {**shared, "taus": " ".join(f"{value:.12g}" for value in taus.ravel()), **limits}

    def residuals(values: Floats) -> Floats:
        errors = np.nan_to_num(np.log(calculated(row(values), T, sides.tolist()) / x), nan=3.0)
        return np.append(errors / _SCATTER[sides], (values - start) / [10.0, 10.0, 20.0, 20.0, 10.0, 3.0])

    aqueous, wet = (np.log(np.median(x[sides == side])) for side in (0, 1))
    start = np.array([-2 * aqueous - 4.5 - min(wet + 1.3, 0.0), -wet - 1.2, 5.0, 3.0, 0.0, 0.0])
    start[0] = max(start[0] - start[1] * np.exp(-0.2 * start[1]), 7.0)
    fit = least_squares(
        lambda v: residuals(v - 100), start + 100, loss="soft_l1", diff_step=1e-7, xtol=1e-7, max_nfev=60
    )
    errors = np.abs(fit.fun[: len(T)] * _SCATTER[sides])
    if max(np.median(errors[sides == side]) for side in (0, 1)) > _WORST:
        return None
    taus = " ".join(f"{float(value):.7g}" for value in row(fit.x - 100)["taus"].split())
    bases = {f"basis{side + 1}": "measured" if np.isfinite(_at_room(liquid, side)) else "estimated" for side in (0, 1)}
    figures = {"points": str(len(liquid.points)), "residual": f"{np.median(errors[: len(liquid.points)]):.3f}"}
    return (
        row(fit.x - 100)
        | {"taus": taus}
        | bases
        | figures
        | {"source": "; ".join(sorted({p.source for p in liquid.points}))}
    )


def with_ionic_liquids(database: Database, folder: Path) -> Database:
    liquids = _screened(list(ionic_solubilities(folder).values()))
    measured = {
        row["key"]: float(row["volume"]) for row in database.rows("liquids") if row["volume_basis"] == "measured"
    }
    # Two ions, of which one is a ring.
    sizes = [mcgowan_volume(_atoms(liquid), sum(_atoms(liquid).values()) - 1) for liquid in liquids]
    scale = np.mean(
        [measured[one.name] / size for one, size in zip(liquids, sizes, strict=True) if one.name in measured]
    )
    (guessed, errors), rows = estimates(liquids), []
    for liquid, size, estimate in zip(liquids, sizes, guessed, strict=True):
        shared = {"name": liquid.name, "CAS": liquid.CAS, "MW": f"{molar_mass(_atoms(liquid)):.3f}"}
        shared["volume"] = f"{measured.get(liquid.name, scale * size):.1f}"
        shared["volume_basis"] = "measured" if liquid.name in measured else "from its atoms"
        rows.append(_fitted(liquid, estimate, shared))
    constants = {"ionic_solubility_error": errors[0], "ionic_water_error": errors[1]}
    return with_constants(database.replacing(ionic_lle=[row for row in rows if row]), constants)
