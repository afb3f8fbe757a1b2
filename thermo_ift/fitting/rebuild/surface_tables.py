"""The table ``surface_fitted`` and the tuning of Butler's equation, from measured surface tensions of mixtures.

A pair's "parameters" are ln tau12, ln tau21 and k, of eqs 3 and 4 of Wang, Anderko & Young 2011.
"""

from collections.abc import Sequence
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
from thermo_ift.fitting.rebuild.constants import references, robust_deviation, with_constants
from thermo_ift.fitting.rebuild.surface_measurements import Systems, is_CAS_number
from thermo_ift.io.package_data import Row
from thermo_ift.methods.surface.dissolved_gas import with_dissolved_gas
from thermo_ift.methods.surface.mixture import SurfaceMixture
from thermo_ift.methods.surface.wang_anderko_young import mixed_tension
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.numerics.arrays import Floats, Ints
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.tabulated_liquids import tabulated_liquid
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.errors import MissingProperty

_MIN_COMPOSITIONS = 3  # of a binary, which has as many parameters
_SD_PER_MEAN_ERROR = 1.25  # For normally distributed errors this ratio is sqrt(pi / 2).

# The tuning of Butler's equation. All are assumed.
_TUNING_POINTS = 14  # of each system
_MIN_TENSION_SCALE = 0.01  # N/m. An error is relative to at least this, since a tension may be near zero.
_SMOOTHING = 0.015  # A relative error counts as its square below about this, and as its size above.
_AREA_TERM_COUNT = 6  # These come first in `Tuning`, and are followed by its bonding and contact.
_TUNING_START = [0.01] * _AREA_TERM_COUNT + [0.6, 0.1]
_TUNING_BOUNDS = ([-3] * _AREA_TERM_COUNT + [0, 0], [3] * _AREA_TERM_COUNT + [1.5, 0.9])
_MIN_MIXEDNESS = 0.1  # A nearly pure liquid says nothing of the error in mid-range.
_GAS_STRENGTH_BOUNDS = (0, 4)

# The fit of one pair. All are assumed.
_MAX_RESIDUAL = 0.06  # the mean relative error. A pair that is fitted worse gets no row.
_POINT_WEIGHT = 150  # the reciprocal of a point's relative standard error
_FULL_WEIGHT_POINTS = 15  # A system with more points than this weighs as if it had only so many.
_GUIDE_WEIGHT = 25.0
_MAX_UNGUIDED_GAP = 0.45  # in mole fraction. A wider stretch without data gets guide points.
_OTHER_STARTS = tuple(np.array([-ln_tau, ln_tau, 0.0]) for ln_tau in (-3.0, 0.0, 3.0))  # Langmuir isotherms
# The fit from the pair's own start is kept unless its residual exceeds the best one times this factor plus this margin.
_OWN_START_FACTOR = 1.3
_OWN_START_MARGIN = 5e-3


class Binary(NamedTuple):
    """A binary's measured points. `tensions` holds both pure liquids' at each point's temperature, in N/m."""

    keys: tuple[str, ...]
    liquids: list[PureLiquid]
    T: Floats
    xs: Floats
    sigma: Floats
    tensions: Floats
    sources: NDArray[np.str_]

    @property
    def compounds(self) -> list[Substance]:
        return [liquid.compound for liquid in self.liquids]

    @property
    def kind(self) -> str:
        """The class of mixture: "aqueous", "organic", "ionic" or "gas"."""
        return kind_of(self.compounds)

    @property
    def is_supercritical(self) -> bool:
        """Whether any point lies above a component's critical temperature."""
        return any(self.T.max() > (compound.Tc or np.inf) for compound in self.compounds)

    def without(self, source: str) -> "Binary":
        """Return the binary without one source's points."""
        kept = self.sources != source
        return self._replace(
            T=self.T[kept],
            xs=self.xs[kept],
            sigma=self.sigma[kept],
            tensions=self.tensions[kept],
            sources=self.sources[kept],
        )


def binaries(database: Database, systems: Systems) -> list[Binary]:
    """Return the binaries that have enough compositions, and whose pure tensions and volumes are known."""
    found = []
    for keys, points in systems.items():
        T = np.array([point.T for point in points])
        xs = np.array([point.xs for point in points])
        sigma = np.array([point.sigma for point in points])
        sources = np.array([point.source for point in points])
        if not _has_enough_compositions(xs):
            continue
        with suppress(MissingDataError, MissingProperty):
            liquids = [pure_liquid(database, _compound(database, key)) for key in keys]
            molar_volumes([liquid.compound for liquid in liquids], T)  # This raises if a volume is unknown.
            found.append(Binary(keys, liquids, T, xs, sigma, pure_tensions(liquids, T), sources))
    return found


def _has_enough_compositions(xs: Floats) -> bool:
    return len(np.unique(xs[:, 0].round(6))) >= _MIN_COMPOSITIONS


def _compound(database: Database, key: str) -> Substance:
    compound = load_substance(key) if is_CAS_number(key) else tabulated_liquid(database, key)
    if compound is None:
        raise MissingDataError(f"The pure tension of {key} has not been measured.")
    return compound


def _butler_errors(calculated: Floats, measured: Floats) -> Floats:
    """Return the relative errors of Butler's tensions. A point at which the equation has no solution counts as zero."""
    return np.asarray(np.nan_to_num((calculated - measured) / np.maximum(measured, _MIN_TENSION_SCALE)))


class _Sample(NamedTuple):
    """Points of many binaries in one set of arrays, so that one call of Butler's equation solves them all."""

    system_index: Ints
    tau: Floats
    G: Floats
    T: Floats
    xs: Floats
    tensions: Floats
    volumes: Floats
    traits: Floats
    sigma: Floats

    @classmethod
    def of(cls, database: Database, systems: Sequence[Binary]) -> "_Sample":
        """Return a few points of each system, spread evenly over the order of composition and then temperature."""
        parts = []
        for index, system in enumerate(systems):
            ranks = np.unique(np.linspace(0, len(system.T) - 1, _TUNING_POINTS).astype(int))
            chosen = np.lexsort((system.T, system.xs[:, 0]))[ranks]
            T = system.T[chosen]
            liquid = binary_liquid(database, system.compounds).at(T)
            part = cls(
                system_index=np.full(len(T), index),
                tau=liquid.tau,
                G=liquid.G,
                T=T,
                xs=system.xs[chosen],
                tensions=system.tensions[chosen],
                volumes=molar_volumes(system.compounds, T),
                traits=np.tile(traits(database, system.compounds), (len(T), 1, 1)),
                sigma=system.sigma[chosen],
            )
            parts.append(part)
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def solve(self, tuning: Tuning) -> tuple[Floats, Floats]:
        """Return each point's relative error, and the composition of its surface."""
        liquid = NRTLIsotherms(self.tau, self.G)
        sigma, surface = tuning.solve(liquid, self.T, self.xs, self.tensions, self.volumes, self.traits)
        return _butler_errors(sigma, self.sigma), surface


def with_butler_tuning(database: Database, systems: Sequence[Binary]) -> Database:
    """Return the database with Butler's equation tuned, and its standard error for each class of mixture.

    The objective is nearly the sum of the systems' mean absolute relative errors. Eight numbers are fitted to
    hundreds of systems, so that the errors are close to those of a prediction.
    """
    systems = [system for system in systems if all(liquid.tier != "estimated" for liquid in system.liquids)]
    subcritical = [system for system in systems if not system.is_supercritical]
    supercritical = [system for system in systems if system.is_supercritical]
    sample = _Sample.of(database, subcritical)
    weights = np.bincount(sample.system_index)[sample.system_index] ** -0.5

    def residuals(x: Floats) -> Floats:
        errors, _ = sample.solve(Tuning(*x))
        return np.asarray(weights * errors / (errors**2 + _SMOOTHING**2) ** 0.25)

    result = least_squares(residuals, _TUNING_START, bounds=_TUNING_BOUNDS, diff_step=1e-3, x_scale=0.3, ftol=1e-4)
    tuning = Tuning(*result.x)
    values = {f"butler_{name}": value for name, value in tuning._asdict().items()}

    errors, surface = sample.solve(tuning)
    mixed = mixedness(*sample.xs.T, *surface.T)
    kinds = np.array([system.kind for system in subcritical])[sample.system_index]
    for kind in ("aqueous", "organic", "ionic"):
        counted = (kinds == kind) & (mixed > _MIN_MIXEDNESS)
        values[f"butler_error_{kind}"] = robust_deviation(errors[counted] / mixed[counted])
    return _with_gas_strength(with_constants(database, values), supercritical)


def _with_gas_strength(database: Database, systems: Sequence[Binary]) -> Database:
    """Return the database with how strongly a dissolved gas lowers the tension, and the standard error with a gas."""

    def errors_of(system: Binary, strength: float) -> Floats:
        without_gas = partial(butler_tension, database, system.liquids, binary_liquid(database, system.compounds))
        sigma, _ = with_dissolved_gas(without_gas, system.compounds, strength, system.T, system.xs)
        return _butler_errors(sigma, system.sigma)

    def objective(strength: float) -> float:
        return float(sum(np.abs(errors_of(system, strength)).mean() for system in systems))

    strength = minimize_scalar(objective, bounds=_GAS_STRENGTH_BOUNDS).x
    errors = np.concatenate([errors_of(system, strength) for system in systems])
    return with_constants(database, {"surface_gas": strength, "butler_error_gas": robust_deviation(errors)})


def surface_rows(database: Database, systems: Sequence[Binary]) -> list[Row]:
    """Return a row of ``surface_fitted`` for each subcritical binary that the equations can follow.

    Where no curve follows all the points, the source furthest from the starting curve is dropped, if there is another.
    """
    database = database.replacing(surface_fitted=[])
    rows = []
    for system in systems:
        if system.is_supercritical:
            continue
        start = _starting_parameters(database, system)
        parameters = _fit(system, start)
        if _residual(system, parameters) >= _MAX_RESIDUAL and len(set(system.sources)) > 1:
            rest = system.without(_furthest_source(system, start))
            if _has_enough_compositions(rest.xs):
                system = rest
                parameters = _fit(rest, start)
        if _residual(system, parameters) < _MAX_RESIDUAL:
            rows.append(_table_row(system, parameters))
    return rows


def _starting_parameters(database: Database, system: Binary) -> Floats:
    """Return a pair's published parameters, or else those that follow Butler's curve."""
    first, second = system.liquids
    if published := tabulated_pair(database, first, second, prefer_published=True):
        return published.values(0.0)
    model = binary_liquid(database, system.compounds)
    return following_butler(database, system.liquids, model, float(np.median(system.T)))


def _furthest_source(system: Binary, parameters: Floats) -> str:
    """Return the source whose points lie furthest, on average, from the curve of these parameters."""
    sizes = np.abs(_relative_errors(system, parameters))
    sources: list[str] = sorted(set(system.sources))
    return max(sources, key=lambda source: sizes[system.sources == source].mean())


def _tension(x1: Floats, pure: Floats, parameters: Floats) -> Floats:
    """Return a binary's tension, given both pure liquids' at each point."""
    return np.asarray(wang.binary_tension(x1, list(pure.T), np.exp(parameters[:2]), parameters[2]))


def _relative_errors(system: Binary, parameters: Floats) -> Floats:
    return _tension(system.xs[:, 0], system.tensions, parameters) / system.sigma - 1


def _residual(system: Binary, parameters: Floats) -> float:
    """Return the mean absolute relative error."""
    return float(np.abs(_relative_errors(system, parameters)).mean())


def _fit(system: Binary, start: Floats) -> Floats:
    """Return the parameters fitted from `start`, unless one of the other starts leads to a clearly better fit."""
    points = _weighted_points(system, start)
    own_fit = fit_binary(*points, start)
    other_fits = [fit_binary(*points, other) for other in _OTHER_STARTS]
    best_fit = min([own_fit, *other_fits], key=partial(_residual, system))
    tolerated = _OWN_START_FACTOR * _residual(system, best_fit) + _OWN_START_MARGIN
    return own_fit if _residual(system, own_fit) < tolerated else best_fit


def _weighted_points(system: Binary, start: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return x1, the pure tensions, the tension and the weight of each point to be fitted.

    Across a wide stretch without data, three lightly weighted guide points hold the fit near the starting curve.
    """
    low, high = _widest_gap(system)
    guide_x1 = np.linspace(low, high, 6)[2:-1] if high - low > _MAX_UNGUIDED_GAP else np.empty(0)
    guide_pure = np.tile(np.median(system.tensions, axis=0), (len(guide_x1), 1))
    guide_sigma = _tension(guide_x1, guide_pure, start)

    weight = _POINT_WEIGHT * min(1.0, (_FULL_WEIGHT_POINTS / len(system.T)) ** 0.5)
    return (
        np.append(system.xs[:, 0], guide_x1),
        np.vstack([system.tensions, guide_pure]),
        np.append(system.sigma, guide_sigma),
        np.repeat([weight, _GUIDE_WEIGHT], [len(system.T), len(guide_x1)]),
    )


def _widest_gap(system: Binary) -> tuple[float, float]:
    """Return the ends of the widest stretch of x1 that has no data. The pure liquids count as data."""
    x1 = np.unique([0.0, *system.xs[:, 0], 1.0])
    widest = np.diff(x1).argmax()
    return x1[widest], x1[widest + 1]


def _table_row(system: Binary, parameters: Floats) -> Row:
    ln_tau12, ln_tau21, k = parameters
    low, high = _widest_gap(system)
    return {
        "name1": system.compounds[0].name,
        "CAS1": system.keys[0],
        "name2": system.compounds[1].name,
        "CAS2": system.keys[1],
        "tau12": f"{np.exp(ln_tau12):.6g}",
        "tau21": f"{np.exp(ln_tau21):.6g}",
        "k": f"{k:.5f}",
        "Tmin": f"{system.T.min():.2f}",
        "Tmax": f"{system.T.max():.2f}",
        "unmeasured_from": f"{low:.5g}",
        "unmeasured_to": f"{high:.5g}",
        "points": str(len(system.T)),
        "residual": f"{_residual(system, parameters):.4f}",
        "source": references(system.sources.tolist()),
    }


def with_ternary_error(database: Database, systems: Systems) -> Database:
    """Return the database with the mixing rule's relative standard error, on ternaries whose three pairs are fitted."""
    mean_errors = []
    for keys, points in systems.items():
        if not all(database.of_pair("surface_fitted", *pair) for pair in combinations(keys, 2)):
            continue
        compounds = [_compound(database, key) for key in keys]
        mixture = SurfaceMixture(compounds, database)
        T = np.array([point.T for point in points])
        xs = np.array([point.xs for point in points])
        measured = np.array([point.sigma for point in points])
        calculated, _ = mixed_tension(mixture, T, xs)
        mean_errors.append(np.abs(calculated / measured - 1).mean())
    return with_constants(database, {"surface_ternary_error": _SD_PER_MEAN_ERROR * float(np.median(mean_errors))})
