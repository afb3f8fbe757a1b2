"""Butler's tuning and the table of surface pairs, from measured binaries."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares, minimize_scalar

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.estimates.pure.tension import PureLiquid, pure_liquid, pure_tensions
from thermo_ift.estimates.surface.butler_layer import Tuning, binary_liquid, kind_of, traits
from thermo_ift.estimates.surface.pair import butler_tension, fit_binary, following_butler, mixedness, tabulated_pair
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.fitting.rebuild.constants import references
from thermo_ift.fitting.rebuild.surface_measurements import Point
from thermo_ift.io.package_data import Row
from thermo_ift.methods.surface.dissolved_gas import with_dissolved_gas
from thermo_ift.methods.surface.wang_anderko_young import SurfaceMixture
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.tabulated_liquids import tabulated_liquid
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.errors import MissingProperty

_WORST_RESIDUAL = 0.06
_TUNING_POINTS = 14  # of each system


class Binary(NamedTuple):
    keys: tuple[str, ...]
    liquids: list[PureLiquid]
    T: Floats
    xs: Floats
    sigma: Floats
    tensions: Floats
    sources: NDArray[np.str_]

    @property
    def kind(self) -> str:
        return kind_of([liquid.compound for liquid in self.liquids])

    @property
    def is_supercritical(self) -> bool:
        return any(self.T.max() > (liquid.compound.Tc or np.inf) for liquid in self.liquids)

    def without(self, source: str) -> "Binary":
        kept = self.sources != source
        return Binary(self.keys, self.liquids, *(column[kept] for column in self[2:]))


def binaries(database: Database, systems: Mapping[tuple[str, ...], Sequence[Point]]) -> list[Binary]:
    """Those whose two pure tensions are known, and that have three or more compositions."""
    found = []
    for keys, points in systems.items():
        T, sigma = np.array([(point.T, point.sigma) for point in points]).T
        xs = np.array([point.xs for point in points])
        if len(np.unique(xs[:, 0].round(6))) < 3:
            continue
        with suppress(MissingDataError, MissingProperty):
            liquids = [pure_liquid(database, _compound(database, key)) for key in keys]
            molar_volumes([liquid.compound for liquid in liquids], T)
            found.append(
                Binary(keys, liquids, T, xs, sigma, pure_tensions(liquids, T), np.array([p.source for p in points]))
            )
    return found


def _compound(database: Database, key: str) -> Substance:
    compound = load_substance(key) if key.replace("-", "").isdigit() else tabulated_liquid(database, key)
    if compound is None:
        raise MissingDataError(f"The pure tension of {key} has not been measured.")
    return compound


class _Sample:
    """Points from many binaries in one set of arrays, so that one call solves them all."""

    def __init__(self, database: Database, systems: Sequence[Binary]) -> None:
        parts = []
        for number, system in enumerate(systems):
            rows = np.unique(np.linspace(0, len(system.T) - 1, _TUNING_POINTS).astype(int))
            rows = np.lexsort((system.T, system.xs[:, 0]))[rows]
            compounds, T = [liquid.compound for liquid in system.liquids], system.T[rows]
            liquid = binary_liquid(database, compounds).at(T)
            kinds = np.tile(traits(database, compounds), (len(T), 1, 1))
            own = (system.xs[rows], system.tensions[rows], molar_volumes(compounds, T), kinds, system.sigma[rows])
            parts.append((liquid.tau, liquid.G, T, *own, np.full(len(T), number)))
        tau, G, *self._arguments, self.sigma, self.system = map(np.concatenate, zip(*parts, strict=True))
        self._liquid = NRTLIsotherms(tau, G)
        self.xs = self._arguments[1]

    def errors(self, tuning: Tuning) -> tuple[Floats, Floats]:
        sigma, surface = tuning.solve(self._liquid, *self._arguments)
        return np.nan_to_num((sigma - self.sigma) / np.maximum(self.sigma, 0.01)), surface


def with_butler_tuning(database: Database, systems: Sequence[Binary]) -> Database:
    """Each system counts once. Eight numbers on hundreds of systems: their errors are as good as left out."""
    systems = [system for system in systems if all(liquid.tier != "estimated" for liquid in system.liquids)]
    tunable = [system for system in systems if not system.is_supercritical]
    sample = _Sample(database, tunable)
    weights = np.bincount(sample.system)[sample.system] ** -0.5

    def residuals(x: Floats) -> Floats:
        errors = sample.errors(Tuning(*x))[0]
        return np.asarray(weights * errors / (errors**2 + 0.015**2) ** 0.25)  # nearly the mean absolute error

    start, bounds = [0.01] * 6 + [0.6, 0.1], ([-3] * 6 + [0, 0], [3] * 6 + [1.5, 0.9])
    tuning = Tuning(*least_squares(residuals, start, bounds=bounds, diff_step=1e-3, x_scale=0.3, ftol=1e-4).x)
    values = {f"butler_{name}": value for name, value in tuning._asdict().items()}
    errors, surface = sample.errors(tuning)
    mixed, kinds = mixedness(*sample.xs.T, *surface.T), np.array([system.kind for system in tunable])[sample.system]
    for kind in ("aqueous", "organic", "ionic"):
        values[f"butler_error_{kind}"] = robust_deviation((errors / mixed)[(kinds == kind) & (mixed > 0.1)])
    return _with_gas_strength(
        with_constants(database, values), [system for system in systems if system.is_supercritical]
    )


def _with_gas_strength(database: Database, systems: Sequence[Binary]) -> Database:
    def errors(strength: float) -> list[Floats]:
        found = []
        for system in systems:
            compounds = [liquid.compound for liquid in system.liquids]
            core = partial(butler_tension, database, system.liquids, binary_liquid(database, compounds))
            sigma = with_dissolved_gas(core, compounds, strength, system.T, system.xs)[0]
            found.append(np.nan_to_num((sigma - system.sigma) / np.maximum(system.sigma, 0.01)))
        return found

    strength = minimize_scalar(lambda x: sum(np.abs(error).mean() for error in errors(x)), bounds=(0, 4)).x
    error = robust_deviation(np.concatenate(errors(strength)))
    return with_constants(database, {"surface_gas": strength, "butler_error_gas": error})


def surface_rows(database: Database, systems: Sequence[Binary]) -> list[Row]:
    """Each pair starts from its published parameters, or else from Butler's curve.

    Where no curve follows the data, the source furthest from that start is dropped, if there is another.
    """
    database, rows = database.replacing(surface_fitted=[]), []
    for system in systems:
        if system.is_supercritical:
            continue
        first, second = system.liquids
        model = binary_liquid(database, [first.compound, second.compound])
        published = tabulated_pair(database, first, second, prefer_published=True)
        start = (
            published.values(0.0)
            if published
            else following_butler(database, system.liquids, model, float(np.median(system.T)))
        )
        values, used = _fit(system, start), system
        if _residual(system, values) >= _WORST_RESIDUAL and len(set(system.sources)) > 1:
            misses = np.abs(_errors(system, start))
            rest = system.without(max(sorted(set(system.sources)), key=lambda s: misses[system.sources == s].mean()))
            if len(np.unique(rest.xs[:, 0].round(6))) >= 3:
                values, used = _fit(rest, start), rest
        if _residual(used, values) < _WORST_RESIDUAL:
            rows.append(_row(used, values, _residual(used, values)))
    return rows


def _fit(system: Binary, start: Floats) -> Floats:
    data = _with_guide_points(system, 150 * min(1.0, (15 / len(system.T)) ** 0.5), start)
    fits = [fit_binary(*data, guess) for guess in (start, *(np.array([-a, a, 0.0]) for a in (-3.0, 0.0, 3.0)))]
    residuals = [_residual(system, values) for values in fits]
    return fits[0 if residuals[0] < 1.3 * min(residuals) + 5e-3 else int(np.argmin(residuals))]


def _unmeasured(system: Binary) -> tuple[float, float]:
    x = np.unique([0.0, *system.xs[:, 0], 1.0])
    widest = np.diff(x).argmax()
    return x[widest], x[widest + 1]


def _with_guide_points(system: Binary, weight: float, start: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Across a wide stretch with no data, the starting curve holds the fit, lightly."""
    low, high = _unmeasured(system)
    x = np.linspace(low, high, 6)[2:-1] if high - low > 0.45 else np.empty(0)
    tensions = np.tile(np.median(system.tensions, axis=0), (len(x), 1))
    guide = wang.binary_tension(x, list(tensions.T), np.exp(start[:2]), start[2])
    weights = np.append(np.full(len(system.T), weight), np.full(len(x), 25.0))
    return (
        np.append(system.xs[:, 0], x),
        np.vstack([system.tensions, tensions]),
        np.append(system.sigma, guide),
        weights,
    )


def with_ternary_error(database: Database, systems: Mapping[tuple[str, ...], Sequence[Point]]) -> Database:
    """What the mixing rule misses of measured ternaries whose three pairs are fitted."""
    errors = []
    for keys, points in systems.items():
        if all(database.of_pair("surface_fitted", *pair) for pair in combinations(keys, 2)):
            mixture = SurfaceMixture([_compound(database, key) for key in keys], database, None, False)
            T, sigma = np.array([(point.T, point.sigma) for point in points]).T
            errors.append(
                np.abs(mixture.wang_anderko(T, np.array([point.xs for point in points]))[0] / sigma - 1).mean()
            )
    return with_constants(database, {"surface_ternary_error": 1.25 * float(np.median(errors))})


def _errors(system: Binary, values: Floats) -> Floats:
    modelled = wang.binary_tension(system.xs[:, 0], list(system.tensions.T), np.exp(values[:2]), values[2])
    return np.asarray(modelled / system.sigma - 1)


def _residual(system: Binary, values: Floats) -> float:
    return float(np.abs(_errors(system, values)).mean())


def _row(system: Binary, values: Floats, residual: float) -> Row:
    low, high = _unmeasured(system)
    names = [liquid.compound.name for liquid in system.liquids]
    return {
        "name1": names[0], "CAS1": system.keys[0], "name2": names[1], "CAS2": system.keys[1],
        "tau12": f"{np.exp(values[0]):.6g}", "tau21": f"{np.exp(values[1]):.6g}", "k": f"{values[2]:.5f}",
        "Tmin": f"{system.T.min():.2f}", "Tmax": f"{system.T.max():.2f}",
        "unmeasured_from": f"{low:.5g}", "unmeasured_to": f"{high:.5g}",
        "points": str(len(system.T)), "residual": f"{residual:.4f}", "source": references(system.sources.tolist()),
    }  # fmt: skip
