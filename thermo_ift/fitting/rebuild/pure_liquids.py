"""The table of pure liquids whose tension or volume thermo lacks, only estimates, or has wrong."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.estimates.pure.tension import GUGGENHEIM, STANDARD_METHODS, power_law
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.fitting.rebuild.constants import references
from thermo_ift.fitting.rebuild.surface_measurements import Liquid, Point, SurfaceMeasurements
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.tabulated_liquids import EXPANSION
from thermo_ift.substances.smiles import read_smiles
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.compounds import Correlation, molar_mass
from thermo_ift_adapters.errors import MissingProperty

_ELEMENTS = ("C", "H", "N", "O", "F", "Cl", "Br", "I", "S", "P", "Si", "B")
# Rough atomic parachors, which hold for an element that the measurements hardly cover.
_PARACHORS = np.array([9, 15.5, 17.5, 20, 26, 55, 68, 90, 49, 40, 31, 20], float)


class _Pure(NamedTuple):
    """A measured liquid, with the curve through its points and what thermo makes of it."""

    liquid: Liquid
    compound: Substance | None
    points: list[Point]
    curve: tuple[float, float, float, float]

    @property
    def errors(self) -> list[float]:
        return [point.sigma / power_law(*self.curve, point.T) - 1 for point in self.points]

    @property
    def by_source(self) -> list[float]:
        groups = defaultdict(list)
        for point, error in zip(self.points, self.errors, strict=True):
            groups[point.source].append(error)
        return [float(np.median(errors)) for _, errors in sorted(groups.items())]

    @property
    def thermos(self) -> Correlation | None:
        return self.compound.tension if self.compound else None

    @property
    def thermos_error(self) -> float:
        return self.thermos(self.curve[1]) / self.curve[0] - 1 if self.thermos else np.nan


def with_pure_liquids(database: Database, measurements: SurfaceMeasurements) -> Database:
    pures = [
        pure for (key,), points in measurements.of_size(1).items() if (pure := _pure(measurements.liquids[key], points))
    ]
    pures, known_volumes = _anchored(database, pures)
    volumes, volume_error = _parachor_volumes(pures, known_volumes)
    mixed = {key for keys in measurements.of_size(2) for key in keys}
    rows = []
    for pure in pures:
        key, own = pure.liquid.key, pure.thermos
        needed = (
            own is None or own.estimated or _overrules(own.method, pure.thermos_error, pure.by_source, key in mixed)
        )
        if needed or key in volumes:
            rows.append(_row(pure, needed, volumes.get(key)))
    estimates = np.array([pure.thermos_error for pure in pures if pure.thermos and pure.thermos.estimated])
    errors = {
        "pure_error": float(np.quantile(np.concatenate([np.abs(np.diff(p.by_source)) for p in pures]), 0.68) / 2**0.5),
        "pure_estimate_error": robust_deviation(estimates[np.isfinite(estimates)]),
        "parachor_volume_error": volume_error,
    }
    return with_constants(database.replacing(liquids=rows), errors)


def _pure(liquid: Liquid, points: Sequence[Point]) -> _Pure | None:
    """None for a metal, or a liquid measured only near its critical point."""
    try:
        compound = None if "." in liquid.smiles else load_substance(liquid.key)
    except MissingProperty:
        return None
    kept = [point for point in points if not (compound and compound.Tc and 0.9 * compound.Tc < point.T)]
    if not kept or max(point.sigma for point in kept) > 0.15 or not _atoms(liquid):
        return None
    return _Pure(liquid, compound, kept, _fit(kept, compound))


def _anchored(database: Database, pures: Sequence[_Pure]) -> tuple[list[_Pure], dict[str, float]]:
    """Oliveira et al.'s pure ends set the level of their ionic liquids. Also every measured volume, in cm^3/mol."""
    ends = {
        row["name2" if row["x2"] == "1" else "name1"]: row for row in database.rows("oliveira_mixtures") if row["rho"]
    }
    anchored, volumes = [], {}
    for pure in pures:
        (sigma, T0, *shape), key = pure.curve, pure.liquid.key
        if end := ends.get(key):
            sigma *= float(end["sigma"]) * 1e-3 / power_law(*pure.curve, float(end["T"]))
            volumes[key] = molar_mass(_atoms(pure.liquid)) / float(end["rho"]) * 1e3 * np.exp(EXPANSION * (T0 - T_ROOM))
        elif pure.compound and pure.compound.volume and not pure.compound.volume.estimated:
            volumes[key] = pure.compound.volume(T0) * 1e6
        anchored.append(pure._replace(curve=(sigma, T0, shape[0], shape[1])))
    return anchored, volumes


def _row(pure: _Pure, with_tension: bool, volume: tuple[float, str] | None) -> Row:
    (sigma, T0, T_zero, exponent), liquid, Ts = pure.curve, pure.liquid, [point.T for point in pure.points]
    return {
        "name": liquid.name, "key": liquid.key, "smiles": liquid.smiles, "MW": f"{molar_mass(_atoms(liquid)):.3f}",
        "sigma": f"{sigma * 1e3:.4f}" if with_tension else "",
        "T0": f"{T0:.2f}", "T_zero": f"{T_zero:.2f}", "exponent": f"{exponent:.4f}",
        "replaces": pure.thermos.method if pure.thermos and with_tension else "",
        "Tmin": f"{min(Ts):.2f}", "Tmax": f"{max(Ts):.2f}",
        "volume": f"{volume[0]:.2f}" if volume else "", "volume_basis": volume[1] if volume else "",
        "points": str(len(Ts)), "residual": f"{np.mean(np.abs(pure.errors)):.4f}",
        "source": references(point.source for point in pure.points),
    }  # fmt: skip


def _overrules(method: str, difference: float, by_source: Sequence[float], in_mixtures: bool) -> bool:
    """Whether the measurements show thermo's correlation to be wrong; both are relative to the fitted curve.

    Several laboratories must agree that it is. One is enough only if it went on to measure mixtures.
    """
    if not np.isfinite(difference):
        return True
    agreeing = np.mean(np.abs(by_source) < abs(difference) / 2)
    if method.startswith(STANDARD_METHODS):
        return bool(len(by_source) > 2 and abs(difference) > 0.03 and agreeing > 0.7)
    if len(by_source) > 1:
        return bool(abs(difference) > 0.01 and agreeing > 0.6 and (in_mixtures or len(by_source) > 2))
    return in_mixtures and 0.02 < abs(difference) < 0.12


def _atoms(liquid: Liquid) -> Counter[str]:
    try:
        atoms = [atom for ion in liquid.smiles.split(".") for atom in read_smiles(ion)]
    except ValueError:
        return Counter()
    return Counter(atom.element for atom in atoms) + Counter(H=sum(atom.hydrogens for atom in atoms))


def _fit(points: Sequence[Point], compound: Substance | None) -> tuple[float, float, float, float]:
    """The tension at T0, T0, the temperature at which it vanishes, and the exponent."""
    T, sigma = np.array([(point.T, point.sigma) for point in points]).T
    T0 = round(float(np.clip(T_ROOM, T.min(), T.max())), 2)
    counts = Counter(point.source for point in points)
    weights = np.array([counts[point.source] ** -0.3 for point in points]) / 0.003
    Tc = compound.Tc if compound else None
    # Without a critical point, a typical ionic liquid's slope stands in where the data give none.
    typical = GUGGENHEIM / (Tc - T0) if Tc else 1.5e-3

    def curve(x: Floats) -> tuple[float, float, float, float]:
        slope = typical * np.exp(x[1])
        return (x[0], T0, Tc, slope * (Tc - T0)) if Tc else (x[0], T0, T0 + GUGGENHEIM / slope, GUGGENHEIM)

    def residuals(x: Floats) -> Floats:
        return np.append(weights * (np.array([power_law(*curve(x), t) for t in T]) / sigma - 1), x[1] / 0.15)

    start = [float(sigma[np.abs(T - T0).argmin()]), 0.0]
    return curve(least_squares(residuals, start, loss="soft_l1", x_scale=[0.01, 1], bounds=([0, -1.2], [4, 1.2])).x)


def _parachor_volumes(pures: Sequence[_Pure], known: Mapping[str, float]) -> tuple[dict[str, tuple[float, str]], float]:
    """The volumes that thermo lacks, from the measured tension and the parachor, V sigma^(1/4), which is additive.

    Also their relative standard error, with each liquid of known volume left out in turn.
    """
    organic = [pure for pure in pures if "C" in (atoms := _atoms(pure.liquid)) and set(atoms) <= set(_ELEMENTS)]
    counts = [[_atoms(pure.liquid)[element] for element in _ELEMENTS] for pure in organic]
    bonded = [[1.0, "." in s, s.count("1") / 2, s.count("=")] for s in (pure.liquid.smiles for pure in organic)]
    design, roots = np.hstack([counts, bonded]), np.array([(pure.curve[0] * 1e3) ** 0.25 for pure in organic])
    parachors = np.array([known.get(pure.liquid.key, np.nan) for pure in organic]) * roots
    # Ridge regression on relative errors of 2 %, about the rough values, which may be off by 8.
    scaled, prior = (design / parachors[:, None] / 0.02)[np.isfinite(parachors)], np.append(_PARACHORS, np.zeros(4))
    inverse = np.linalg.inv(scaled.T @ scaled + np.eye(len(prior)) / 8.0**2)
    fitted = prior + inverse @ scaled.T @ (1 / 0.02 - scaled @ prior)
    volumes = {}
    for pure, volume in zip(organic, design @ fitted / roots, strict=True):
        if pure.liquid.key not in known:
            volumes[pure.liquid.key] = float(volume), "parachor and measured tension"
        elif pure.compound is None:
            volumes[pure.liquid.key] = known[pure.liquid.key], "measured"
    return volumes, robust_deviation((scaled @ fitted * 0.02 - 1) / (1 - (scaled @ inverse * scaled).sum(axis=1)))
