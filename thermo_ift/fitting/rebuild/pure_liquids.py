"""The table ``liquids``: pure liquids whose tension or volume thermo lacks, only estimates, or has wrong."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.estimates.pure.tension import GUGGENHEIM, STANDARD_METHODS, power_law
from thermo_ift.fitting.rebuild.constants import ONE_SIGMA_QUANTILE, references, robust_deviation, with_constants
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

# The fit of a liquid's curve. All are assumed.
_MAX_REDUCED_T = 0.9  # Points nearer to the critical temperature are left out.
_MAX_TENSION = 0.15  # N/m. A liquid with a higher tension is taken to be a metal.
_POINT_SD = 0.003  # relative
_SOURCE_WEIGHT_EXPONENT = -0.3  # A point weighs as its source's number of points to this power.
_IONIC_LIQUID_SLOPE = 1.5e-3  # 1/K. This typical -d ln sigma / dT serves where the critical point is unknown.
_LN_SLOPE_SD = 0.15  # of the slope about the typical one
_MAX_LN_SLOPE_CHANGE = 1.2

# When measurements overrule thermo's correlation. All are assumed, and the differences are relative.
_MIN_DIFFERENCE_FROM_STANDARD = 0.03
_MIN_AGREEMENT_AGAINST_STANDARD = 0.7  # the share of the sources that side with the fitted curve
_MIN_DIFFERENCE = 0.01
_MIN_AGREEMENT = 0.6
_LONE_SOURCE_DIFFERENCES = (0.02, 0.12)  # One source alone is believed only within these.

# The regression of parachors, in (cm^3/mol) (mN/m)^(1/4). These rough values hold for an element that the
# measurements hardly cover.
_ROUGH_PARACHORS = {
    "C": 9, "H": 15.5, "N": 17.5, "O": 20, "F": 26, "Cl": 55, "Br": 68, "I": 90, "S": 49, "P": 40, "Si": 31, "B": 20,
}  # fmt: skip
_CONTRIBUTION_SD = 8.0  # assumed, of a contribution about its rough value
_PARACHOR_SD = 0.02  # assumed, relative, of a liquid's parachor


class _Curve(NamedTuple):
    """A power law that passes through `sigma` in N/m at T0, and vanishes at `T_zero`."""

    sigma: float
    T0: float
    T_zero: float
    exponent: float

    def at(self, T: float) -> float:
        return power_law(*self, T)


class _Volume(NamedTuple):
    """A molar volume in cm^3/mol at its liquid's T0, and what it rests on."""

    value: float
    basis: str


class _MeasuredLiquid(NamedTuple):
    """A liquid with its points and the curve through them. `compound` is None for an ionic liquid."""

    liquid: Liquid
    compound: Substance | None
    points: list[Point]
    curve: _Curve

    @property
    def errors(self) -> list[float]:
        """Each point's relative distance from the curve."""
        return [point.sigma / self.curve.at(point.T) - 1 for point in self.points]

    @property
    def source_offsets(self) -> list[float]:
        """Each source's median relative distance from the curve."""
        by_source = defaultdict(list)
        for point, error in zip(self.points, self.errors, strict=True):
            by_source[point.source].append(error)
        return [float(np.median(errors)) for _, errors in sorted(by_source.items())]

    @property
    def correlation(self) -> Correlation | None:
        """thermo's tension, if it has one."""
        return self.compound.tension if self.compound else None

    @property
    def correlation_offset(self) -> float:
        """The relative distance of thermo's tension from the curve at T0, or NaN if it has none."""
        if not self.correlation:
            return np.nan
        return self.correlation(self.curve.T0) / self.curve.sigma - 1


def with_pure_liquids(database: Database, measurements: SurfaceMeasurements) -> Database:
    """Return the database with ``liquids``, and the relative standard errors of pure tensions and volumes."""
    oliveira_rows = _oliveira_pure_rows(database)
    liquids = []
    known_volumes = {}
    for (key,), points in measurements.of_size(1).items():
        measured = _measured_liquid(measurements.liquids[key], points)
        if measured is None:
            continue
        if key in oliveira_rows:
            measured = _through_oliveira_point(measured, oliveira_rows[key])
        liquids.append(measured)
        if (volume := _known_volume(measured, oliveira_rows.get(key))) is not None:
            known_volumes[key] = volume
    volumes, volume_error = _volumes_to_tabulate(liquids, known_volumes)

    in_binaries = {key for keys in measurements.of_size(2) for key in keys}
    rows = []
    for measured in liquids:
        key = measured.liquid.key
        needs_tension = _needs_own_tension(measured, key in in_binaries)
        if needs_tension or key in volumes:
            rows.append(_table_row(measured, needs_tension, volumes.get(key)))

    errors = {
        "pure_error": _error_of_one_source(liquids),
        "pure_estimate_error": _error_of_estimates(liquids),
        "parachor_volume_error": volume_error,
    }
    return with_constants(database.replacing(liquids=rows), errors)


def _measured_liquid(liquid: Liquid, points: Sequence[Point]) -> _MeasuredLiquid | None:
    """Return a liquid with its fitted curve. None for a metal, or for one measured only near its critical point."""
    try:
        compound = None if "." in liquid.smiles else load_substance(liquid.key)
    except MissingProperty:
        return None
    Tc = compound.Tc if compound else None
    T_max = _MAX_REDUCED_T * Tc if Tc else np.inf
    kept = [point for point in points if T_max >= point.T]
    if not kept or max(point.sigma for point in kept) > _MAX_TENSION or not _atoms(liquid):
        return None
    return _MeasuredLiquid(liquid, compound, kept, _fit_curve(kept, Tc))


def _atoms(liquid: Liquid) -> Counter[str]:
    """Return a liquid's number of atoms of each element. It is empty if the SMILES cannot be read."""
    try:
        atoms = [atom for ion in liquid.smiles.split(".") for atom in read_smiles(ion)]
    except ValueError:
        return Counter()
    return Counter(atom.element for atom in atoms) + Counter(H=sum(atom.hydrogens for atom in atoms))


def _fit_curve(points: Sequence[Point], Tc: float | None) -> _Curve:
    """Return the power law through the points, with T0 as near to 25 C as they reach.

    The variables are the tension and the slope at T0. The objective is a soft L1 loss on the weighted relative errors,
    with the slope regularised towards a typical one. Without a critical point, the exponent is Guggenheim's.
    """
    T = np.array([point.T for point in points])
    sigma = np.array([point.sigma for point in points])
    T0 = round(float(np.clip(T_ROOM, T.min(), T.max())), 2)
    point_counts = Counter(point.source for point in points)
    weights = np.array([point_counts[point.source] ** _SOURCE_WEIGHT_EXPONENT for point in points]) / _POINT_SD
    typical_slope = GUGGENHEIM / (Tc - T0) if Tc else _IONIC_LIQUID_SLOPE

    def curve_of(x: Floats) -> _Curve:
        sigma0, ln_slope_change = x
        slope = typical_slope * np.exp(ln_slope_change)
        if Tc:
            return _Curve(sigma0, T0, T_zero=Tc, exponent=slope * (Tc - T0))
        return _Curve(sigma0, T0, T_zero=T0 + GUGGENHEIM / slope, exponent=GUGGENHEIM)

    def residuals(x: Floats) -> Floats:
        curve = curve_of(x)
        errors = np.array([curve.at(t) for t in T]) / sigma - 1
        return np.append(weights * errors, x[1] / _LN_SLOPE_SD)

    start = [float(sigma[np.abs(T - T0).argmin()]), 0.0]
    bounds = ([0, -_MAX_LN_SLOPE_CHANGE], [4, _MAX_LN_SLOPE_CHANGE])
    return curve_of(least_squares(residuals, start, loss="soft_l1", x_scale=[0.01, 1], bounds=bounds).x)


def _oliveira_pure_rows(database: Database) -> dict[str, Row]:
    """Return the rows of ``oliveira_mixtures`` for pure ionic liquids, by name. Only those state a density."""
    rows = {}
    for row in database.rows("oliveira_mixtures"):
        if row["rho"]:
            name = row["name2"] if row["x2"] == "1" else row["name1"]
            rows[name] = row
    return rows


def _through_oliveira_point(measured: _MeasuredLiquid, row: Row) -> _MeasuredLiquid:
    """Return an ionic liquid with its curve scaled to pass through the pure end of Oliveira's mixtures."""
    curve = measured.curve
    scale = float(row["sigma"]) * 1e-3 / curve.at(float(row["T"]))
    return measured._replace(curve=curve._replace(sigma=curve.sigma * scale))


def _known_volume(measured: _MeasuredLiquid, oliveira_row: Row | None) -> float | None:
    """Return a liquid's volume at T0 in cm^3/mol, from Oliveira's density or thermo's. None if that is an estimate."""
    T0 = measured.curve.T0
    if oliveira_row:
        at_room = molar_mass(_atoms(measured.liquid)) / float(oliveira_row["rho"]) * 1e3
        return float(at_room * np.exp(EXPANSION * (T0 - T_ROOM)))
    correlation = measured.compound.volume if measured.compound else None
    if correlation and not correlation.estimated:
        return correlation(T0) * 1e6
    return None


def _volumes_to_tabulate(
    liquids: Sequence[_MeasuredLiquid], known: Mapping[str, float]
) -> tuple[dict[str, _Volume], float]:
    """Return the volumes of the organic liquids that thermo lacks, and the relative standard error of an estimate.

    An unknown volume comes from the measured tension and the parachor, V sigma^(1/4), which is a sum over atoms.
    """
    organic = [measured for measured in liquids if _has_parachor(measured.liquid)]
    design = np.array([_parachor_features(measured.liquid) for measured in organic])
    tension_roots = np.array([(measured.curve.sigma * 1e3) ** 0.25 for measured in organic])
    parachors = np.array([known.get(measured.liquid.key, np.nan) for measured in organic]) * tension_roots
    is_known = np.isfinite(parachors)
    contributions, error = _fit_parachors(design[is_known], parachors[is_known])

    volumes = {}
    for measured, estimate in zip(organic, design @ contributions / tension_roots, strict=True):
        key = measured.liquid.key
        if key not in known:
            volumes[key] = _Volume(float(estimate), "parachor and measured tension")
        elif measured.compound is None:
            volumes[key] = _Volume(known[key], "measured")
    return volumes, error


def _has_parachor(liquid: Liquid) -> bool:
    elements = set(_atoms(liquid))
    return "C" in elements and elements <= set(_ROUGH_PARACHORS)


def _parachor_features(liquid: Liquid) -> list[float]:
    """Return the atoms of each element, then a constant, being ionic, and rough counts of rings and double bonds."""
    atoms = _atoms(liquid)
    is_ionic = "." in liquid.smiles
    rings = liquid.smiles.count("1") / 2
    double_bonds = liquid.smiles.count("=")
    return [*(atoms[element] for element in _ROUGH_PARACHORS), 1.0, is_ionic, rings, double_bonds]


def _fit_parachors(design: Floats, parachors: Floats) -> tuple[Floats, float]:
    """Return each feature's contribution to the parachor, and the leave-one-out relative standard error.

    This is a ridge regression on the relative errors, about the rough values for elements and about zero for the rest.
    """
    prior = np.zeros(design.shape[1])
    prior[: len(_ROUGH_PARACHORS)] = list(_ROUGH_PARACHORS.values())
    X = design / parachors[:, None] / _PARACHOR_SD
    covariance = np.linalg.inv(X.T @ X + np.eye(len(prior)) / _CONTRIBUTION_SD**2)
    contributions = prior + covariance @ X.T @ (1 / _PARACHOR_SD - X @ prior)

    errors = X @ contributions * _PARACHOR_SD - 1
    leverages = (X @ covariance * X).sum(axis=1)
    return contributions, robust_deviation(errors / (1 - leverages))


def _needs_own_tension(measured: _MeasuredLiquid, is_in_binaries: bool) -> bool:
    """Return whether thermo's tension is missing, only estimated, or shown to be wrong by the measurements.

    Several laboratories must agree that it is wrong. One is enough only for a liquid whose mixtures were measured.
    """
    correlation = measured.correlation
    difference = abs(measured.correlation_offset)
    if correlation is None or correlation.estimated or not np.isfinite(difference):
        return True

    offsets = measured.source_offsets
    source_count = len(offsets)
    agreement = float(np.mean(np.abs(offsets) < difference / 2))
    if correlation.method.startswith(STANDARD_METHODS):
        is_clear = difference > _MIN_DIFFERENCE_FROM_STANDARD and agreement > _MIN_AGREEMENT_AGAINST_STANDARD
        return bool(is_clear and source_count > 2)
    if source_count > 1:
        is_clear = difference > _MIN_DIFFERENCE and agreement > _MIN_AGREEMENT
        return bool(is_clear and (is_in_binaries or source_count > 2))
    least, most = _LONE_SOURCE_DIFFERENCES
    return bool(is_in_binaries and least < difference < most)


def _error_of_one_source(liquids: Sequence[_MeasuredLiquid]) -> float:
    """Return the relative standard error of one laboratory, from the differences between pairs of them."""
    differences = np.concatenate([np.abs(np.diff(measured.source_offsets)) for measured in liquids])
    return float(np.quantile(differences, ONE_SIGMA_QUANTILE) / 2**0.5)


def _error_of_estimates(liquids: Sequence[_MeasuredLiquid]) -> float:
    """Return the relative standard error of the tensions that thermo only estimates."""
    offsets = np.array([one.correlation_offset for one in liquids if one.correlation and one.correlation.estimated])
    return robust_deviation(offsets[np.isfinite(offsets)])


def _table_row(measured: _MeasuredLiquid, with_tension: bool, volume: _Volume | None) -> Row:
    liquid = measured.liquid
    curve = measured.curve
    temperatures = [point.T for point in measured.points]
    return {
        "name": liquid.name,
        "key": liquid.key,
        "smiles": liquid.smiles,
        "MW": f"{molar_mass(_atoms(liquid)):.3f}",
        "sigma": f"{curve.sigma * 1e3:.4f}" if with_tension else "",
        "T0": f"{curve.T0:.2f}",
        "T_zero": f"{curve.T_zero:.2f}",
        "exponent": f"{curve.exponent:.4f}",
        "replaces": measured.correlation.method if measured.correlation and with_tension else "",
        "Tmin": f"{min(temperatures):.2f}",
        "Tmax": f"{max(temperatures):.2f}",
        "volume": f"{volume.value:.2f}" if volume else "",
        "volume_basis": volume.basis if volume else "",
        "points": str(len(measured.points)),
        "residual": f"{np.mean(np.abs(measured.errors)):.4f}",
        "source": references(point.source for point in measured.points),
    }
