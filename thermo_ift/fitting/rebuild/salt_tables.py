"""The tables of salts: Langmuir terms against air, the ion-by-ion estimate, and the constants beside them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from thermo_ift._errors import InputError
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.api.salt_amounts import sea_salt
from thermo_ift.estimates.electrolytes.salt_terms import LINEAR, crowding
from thermo_ift.estimates.electrolytes.speciation import aqueous, reach
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.fitting.rebuild.salt_measurements import Series, salt_series, setschenow_constants, water_tension
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS, R
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.warning import quietly
from thermo_ift.substances import ions
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.brines import laliberte_densities
from thermo_ift_adapters.identifiers import WATER

Pair = tuple[str, str]
_PARAMETERS = ("Gamma1", "Gamma2", "K1")
_WEIGHT = 0.3  # of a point of a correlation, beside a measured one
_HOLDS, _HOLDS_RISE = 0.02, 0.3  # mean errors, of the tension and of its rise, with which a printed row is kept
_HELD_BELOW = {("Li+", "Cl-"): T_ROOM}  # its printed Gamma falls too fast in the cold: 2.4 % below Conde's at 10 C
_NOISE = {
    "measured": 0.08,
    "correlation": 0.08,
    "seawater": 0.2,
    "unverified": 0.2,
}  # of a slope, in mN/m per mol/kg of ion pairs
_PRIOR, _ADSORBING = 0.3, 0.8  # of an ion's slope about its class's


def is_plausible(series: Series) -> bool:
    """No salt of these ions lowers the tension by 4 mN/m at 1 mol/kg; a surfactant in the sample does."""
    return bool((series.rise > -0.004 * np.maximum(series.m, 1.0)).all())


def _activity(database: Database, pair: Pair, T: Floats, m: Floats) -> Floats:
    """Eq 16 for a single salt."""
    counts = ions.counts(*pair)
    found = aqueous(database).activities(T, {}, {ion: n * m for ion, n in zip(pair, counts, strict=True)})
    gamma = np.prod([(found[ion] / (n * m)) ** (n / sum(counts)) for ion, n in zip(pair, counts, strict=True)], axis=0)
    return np.asarray(WATER_MASS * gamma * m * np.prod(counts) ** 0.5)


class _Fit:
    """A salt's points, against a Langmuir term that goes on as a line beyond `m_max`. Tensions are in mN/m."""

    def __init__(self, database: Database, pair: Pair, series: Sequence[Series], m_max: float) -> None:
        self.T, self.m, rise = (np.concatenate(column) for column in list(zip(*series, strict=True))[:3])
        self.m_max, self.rise = min(m_max, self.m.max()), rise * 1e3
        self._weights = np.concatenate(
            [np.full(len(one.T), _WEIGHT if one.kind == "correlation" else 1.0) for one in series]
        )
        self._activity = _activity(database, pair, self.T, np.minimum(self.m, self.m_max))
        self._slope = float(self.rise @ self.m / (self.m @ self.m))

    def errors(self, Gamma1: float, Gamma2: float, K: float, beyond: float) -> Floats:
        line = beyond * np.maximum(self.m - self.m_max, 0.0) * self.T / T_ROOM
        return np.asarray(line - R * (Gamma1 * self.T + Gamma2) * np.log1p(K * self._activity) - self.rise)

    def best(self, printed: Sequence[float] = ()) -> tuple[float, list[float]]:
        """The cost, and the arguments of `errors`, of which the first may be `printed` and are then kept."""

        def unpacked(x: Floats) -> list[float]:
            """From the rise for a unit of the logarithm at 25 C, its trend, and ln K."""
            fitted = [-(x[0] + x[1]) / (R * T_ROOM), x[1] / R, float(np.exp(x[2])), float(x[3])]
            return [*printed, *fitted[len(printed) :]]

        start = np.array([3 * self._slope, 0.0, 3.0, self._slope])

        def residuals(x: Floats) -> Floats:
            return np.append(self.errors(*unpacked(x)) * self._weights, [1e-3, 0.02, 0.02, 0.02] * (x - start))

        fit = least_squares(residuals, start, loss="soft_l1", f_scale=0.3, xtol=1e-12, ftol=1e-12)
        return fit.cost, unpacked(fit.x)

    def upholds(self, printed: Row) -> bool:
        near = (self.m <= self.m_max) & (float(printed["Tmin"]) <= self.T) & (float(printed["Tmax"]) >= self.T)
        missed, rise = (
            np.abs(self.errors(*[*(float(printed[name]) for name in _PARAMETERS), 0.0]))[near],
            self.rise[near],
        )
        relative = missed / (1e3 * water_tension(self.T[near]) + rise)
        return bool(relative.mean() < _HOLDS and missed.sum() < _HOLDS_RISE * rise.sum())


def _surface_row(database: Database, pair: Pair, series: Sequence[Series]) -> Row:
    printed = next(
        (
            r
            for r in database.rows("salt_surface_published")
            if (r["solvent1"], r["cation"], r["anion"]) == (WATER, *pair)
        ),
        None,
    )
    tier, source, farthest = "fitted", "; ".join(one.source for one in series), reach(database, *pair)
    fit = _Fit(database, pair, series, farthest)
    if printed and fit.upholds(printed):
        tier, source = "published", f"{printed['source']}; checked against {source}"
        values = fit.best([float(printed[name]) for name in _PARAMETERS])[1]
    elif printed and fit.m.max() < float(printed["m_max"]) / 2:
        return _rescaled(database, pair, fit, printed, source)
    else:
        # A sulfate's activity rises too slowly for its tension, so that the line has to begin early.
        fits = [fit, *(_Fit(database, pair, series, farthest * share) for share in (0.5, 0.03))]
        results = [candidate.best() for candidate in fits]
        chosen = int(np.argmin([cost * bias for (cost, _), bias in zip(results, (1.0, 1.5, 2.0), strict=True)]))
        fit, values = fits[chosen], results[chosen][1]
    numbers = [*values, fit.m_max, fit.m.max(), _HELD_BELOW.get(pair, fit.T.min()), fit.T.max()]
    numbers.append(np.abs(fit.errors(*values)).mean())
    return _row(pair, numbers, tier, source)


def _rescaled(database: Database, pair: Pair, fit: _Fit, printed: Row, source: str) -> Row:
    """Where only the paper knows the strong brine, its Gamma stays, and K takes up the difference in activities."""
    values, m_max = fit.best([float(printed[name]) for name in _PARAMETERS[:2]])[1], float(printed["m_max"])
    deviation = abs(R * (values[0] * T_ROOM + values[1]) * np.log(values[2] / float(printed["K1"])))
    numbers = [*values, min(m_max, reach(database, *pair)), m_max, float(printed["Tmin"]), float(printed["Tmax"])]
    source = f"Gamma from {printed['source']}, on this project's activities; K fitted to {source}"
    return _row(pair, [*numbers, deviation], "published", source)


def _row(pair: Pair, numbers: Sequence[float], tier: str, source: str) -> Row:
    names = *_PARAMETERS, "beyond", "m_max", "m_known", "Tmin", "Tmax", "deviation"
    row = {"solvent1": WATER, "solvent2": WATER, "cation": pair[0], "anion": pair[1]}
    row |= {name: f"{round(value, 10) + 0.0:.6g}" for name, value in zip(names, numbers, strict=True)}
    return row | {"tier": tier, "source": source}


def surface_rows(database: Database, salts: Mapping[Pair, Sequence[Series]]) -> list[Row]:
    """A salt needs a correlation or ten points."""
    sound = {p: [s for s in series if s.kind != "unverified" and is_plausible(s)] for p, series in salts.items()}
    return [_surface_row(database, p, series) for p, series in sound.items() if sum(len(s.T) for s in series) >= 10]


def _all_ions() -> list[str]:
    return [*ions.table(), *(f"any{charge:+}" for charge in (-3, -2, -1, 1, 2, 3))]


def _class_features(ion: str) -> list[float]:
    """A cation goes by its charge, and an anion also by how much it salts out. Chloride is the reference."""
    charge, row = ions.charge(ion), ions.table().get(ion, {})
    if charge > 0:
        return [1.0, charge - 1.0, 0.0, 0.0]
    h = row.get("salting") if row.get("kind") != "adsorbing" else "0"
    return [0.0, 0.0, -charge - 1.0, (float(h) if h else -0.06 * charge) * 10 - 0.318]


def ion_slopes(salts: Mapping[Pair, Sequence[Series]]) -> dict[str, tuple[float, float]]:
    """Each ion's share of a salt's slope in mN/m per mol/kg, with its standard error: a Gaussian regression."""
    names = _all_ions()
    features = np.array([_class_features(ion) for ion in names])
    wide = [ion == "H+" or ions.table().get(ion, {}).get("kind", "adsorbing") == "adsorbing" for ion in names]
    own = np.where(wide, _ADSORBING, _PRIOR) * (np.array(names) != "Cl-") * np.where(np.array(names) == "H+", 3, 1)
    prior = 4.0 * features @ features.T + np.diag(own**2)
    design, slopes, noises = [], [], []
    for pair, series in salts.items():
        counts = ions.counts(*pair)
        for one in filter(is_plausible, series):
            used = (one.m <= LINEAR / counts[0] / ions.charge(pair[0])) & (one.T < 335.0)
            scaled = (one.m * one.T / T_ROOM)[used]
            # Sulfuric acid is mostly H+ and HSO4-, which the totals do not show.
            if pair != ("H+", "SO4-2"):
                design.append([dict(zip(pair, counts, strict=True)).get(ion, 0) for ion in names])
                slopes.append(1e3 * one.rise[used] @ scaled / (scaled @ scaled))
                noises.append((_NOISE[one.kind] * (1 if len(one.T) >= 10 else 4) * sum(counts) / 2) ** 2)
    X = np.array(design, float)
    gain = prior @ X.T @ np.linalg.inv(X @ prior @ X.T + np.diag(noises))
    errors = np.sqrt(np.maximum((prior - gain @ X @ prior).diagonal(), 0.0))
    return dict(zip(names, zip((gain @ slopes).tolist(), errors.tolist(), strict=True), strict=True))


def _ion_volumes() -> tuple[dict[str, float], float]:
    """In cm3/mol, from the densities of thermo's Laliberte correlation at 25 C; and the slope of `crowding`."""
    names, design, volumes = _all_ions(), [], []
    for formula, ws, densities in laliberte_densities(T_ROOM):
        with suppress(InputError):
            salt = ions.salt_named(formula)
            for w, density in (
                list(zip(ws, densities, strict=True))[1:] if "H+" not in salt.ions or len(salt.ions) == 2 else ()
            ):
                m = w / (1 - w) / salt.mass
                strength = sum(0.5 * ions.charge(ion) ** 2 * n * m for ion, n in salt.ions.items())
                design.append([*(salt.ions.get(ion, 0) for ion in names), crowding(strength) / m])
                volumes.append((1 / (density * (1 - w)) - 1 / densities[0]) * 1e6 / m)
    # An ion without data keeps a rough volume by its mass and charge.
    masses = [ions.salt_named(ion).mass if ion in ions.table() else 0.06 for ion in names]
    rough = np.array(
        [
            *(
                {1: 180, -1: 400}.get(ions.charge(i), 0) * mass - 8 * (abs(ions.charge(i)) - 1)
                for i, mass in zip(names, masses, strict=True)
            ),
            2.0,
        ]
    )
    X = np.array(design)
    fit = least_squares(lambda x: np.append(X @ x - volumes, 0.02 * (x - rough)), rough, loss="soft_l1").x
    return dict(zip(names, fit[:-1].tolist(), strict=True)), float(fit[-1])


def with_estimate(database: Database, salts: Mapping[Pair, Sequence[Series]], volumes: Mapping[str, float]) -> Database:
    rows = [
        {"ion": ion, "slope": f"{slope + 0.0:.3f}", "slope_error": f"{error:.3f}", "volume": f"{volumes[ion]:.2f}"}
        for ion, (slope, error) in ion_slopes(salts).items()
    ]
    return database.replacing(ion_estimates=rows)


def calculated(database: Database, pair: Pair, series: Series) -> tuple[Floats, Floats]:
    """The rise at a source's points, and the standard error of the tension."""
    system = LiquidVapor(["water"], parameters=Parameters(database))
    with quietly():
        result = system.interface(series.T, salts={ions.salt_name(*pair): series.m})
    return result.sigma - water_tension(series.T), result.uncertainty


def _less_minor_salts(database: Database, seawater: Series) -> Series:
    """Less what its other salts add beyond NaCl of their charge."""
    salt = sea_salt()
    moles = seawater.m / sum(n * max(ions.charge(ion), 0) for ion, n in salt.ions.items())
    with quietly():
        system = LiquidVapor(["water"], parameters=Parameters(database))
        sea, plain = (
            system.sigma(seawater.T, salts=s) for s in ({"seawater": (moles, "mol/kg")}, {"NaCl": seawater.m})
        )
    return seawater._replace(rise=seawater.rise - sea + plain)


def without(database: Database, salts: Mapping[Pair, Sequence[Series]], pair: Pair) -> Database:
    """With no term of this salt, and the estimate fitted without any of its values."""
    volumes = {row["ion"]: float(row["volume"]) for row in database.rows("ion_estimates")}
    database = with_estimate(database, {other: series for other, series in salts.items() if other != pair}, volumes)
    return database.replacing(
        salt_surface=[r for r in database.rows("salt_surface") if (r["cation"], r["anion"]) != pair]
    )


def _with_errors(database: Database, salts: Mapping[Pair, Sequence[Series]]) -> Database:
    relative, slopes = [], []
    for row in database.rows("salt_surface"):
        pair = row["cation"], row["anion"]
        for one in salts[pair] if pair[0] != "H+" else ():
            rise, estimate = (calculated(t, pair, one)[0] for t in (database, without(database, salts, pair)))
            relative.append((one.rise - rise) @ rise / (rise @ rise))
            slopes.append(1e3 * (one.rise - estimate) @ one.m / (one.m @ one.m) * 2 / sum(ions.counts(*pair)))
    values = {
        "salt_error": robust_deviation(np.array(relative)),
        "salt_estimate_error": robust_deviation(np.array(slopes)),
    }
    return with_constants(database, values)


def oil_ratios(database: Database) -> Floats:
    """Table 4's terms, and its whole rises, over the rises against air; acids and the row that falls left out."""
    ratios = []
    for row in database.rows("salt_interfacial"):
        if row["cation"] != "H+" and float(row["Gamma1"]) < 0:
            T, salts = float(row["Tmin"]), {ions.salt_name(row["cation"], row["anion"]): [0.0, float(row["m_max"])]}
            with quietly():
                air = np.ptp(LiquidVapor(["water"], parameters=Parameters(database)).sigma(T, salts=salts))
                whole, salting = (
                    np.ptp(LiquidLiquid(["water", row["solvent2"]], parameters=Parameters(t)).sigma(T, salts=salts))
                    for t in (database, with_constants(database.replacing(salt_interfacial=[]), {"salt_at_oil": 0.0}))
                )
            ratios.append([(whole - salting) / air, whole / air])
    return np.array(ratios)


def with_salt_tables(database: Database, folder: Path) -> Database:
    salts, (volumes, volume_slope) = salt_series(folder, database), _ion_volumes()
    sizes, constants = np.array(
        [(molar_volume(load_substance(CAS), T_ROOM) * 1e6, k) for CAS, k in setschenow_constants(folder)]
    ).T
    per_volume, constant = np.polyfit(sizes, constants, 1)
    values = {"salt_volume_slope": volume_slope, "setschenow_constant": constant, "setschenow_per_volume": per_volume}
    later = ("salt_error", "salt_estimate_error", "salt_at_oil", "salt_at_oil_whole", "salt_at_oil_error")
    database = with_estimate(with_constants(database, values | dict.fromkeys(later, 0.0)), salts, volumes)
    first = database.replacing(salt_surface=surface_rows(database, salts))
    sodium = [_less_minor_salts(first, one) if one.kind == "seawater" else one for one in salts["Na+", "Cl-"]]
    database = _with_errors(
        database.replacing(salt_surface=surface_rows(database, salts | {("Na+", "Cl-"): sodium})), salts
    )
    ratios = oil_ratios(database)
    term, whole = np.median(ratios, axis=0)
    scatter = robust_deviation(ratios[:, 0] - term)
    return with_constants(database, {"salt_at_oil": term, "salt_at_oil_whole": whole, "salt_at_oil_error": scatter})
