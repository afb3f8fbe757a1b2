"""The table ``acid_surface``: sulfuric acid fitted from dilute to pure, and nitric and phosphoric acid estimated."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.estimates.electrolytes.salt_terms import estimated_slope
from thermo_ift.estimates.pure.tension import power_law
from thermo_ift.fitting.rebuild.salts.salt_measurements import SULFURIC, correlated_tension, salt_series, water_tension
from thermo_ift.io.package_data import Row
from thermo_ift.methods.salts.acids import AcidCurve, IonTerm, curve_of, speciated
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, R
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift.substances.substance import Substance, load_substance

# Assumed mean relative errors, for the acids that are not compared with measurements.
_NITRIC_RESIDUAL = 0.04
_PHOSPHORIC_RESIDUAL = 0.05

_NITRIC_MATCHED_MOLALITY = 0.5  # mol/kg, at which dilute nitric acid is matched to the ion-by-ion estimate
_NITRIC_DILUTE_K = 500.0  # Assumed. It leaves the strong acid nearly as published.

# The starting values for sulfuric acid, towards which its fit is also regularised.
_START_MIXING = (-0.7, 0.5, 0.1)  # ln tau12, ln tau21 and k
_START_PURE = (52.0, 0.3)  # the pure acid's tension at 25 C in mN/m, and the exponent of its power law
_START_TERMS = {  # by anion and solvent: the rise for a unit of the logarithm at 25 C in mN/m, its trend, and ln K
    ("HSO4-", "water"): (0.0, -5.0, 2.0),
    ("SO4-2", "water"): (1.5, -8.0, 6.0),
    ("HSO4-", "acid"): (1.0, 0.0, 8.0),
    ("SO4-2", "acid"): (0.5, 0.0, 8.0),
}
_PRIOR_WEIGHT = 0.03
_POINT_WEIGHT = 100.0  # This turns a relative error into per cent.
_SLOPE_WEIGHT = 1500.0  # The dilute acid's slope weighs more, since it is free of its laboratory's offset.
_PURE_ACID_MOLALITY = 1e6  # mol/kg. A point beyond it is of the pure acid.


class Tensions(NamedTuple):
    """One source's points for sulfuric acid: T in K, molality in mol/kg, and surface tension in N/m."""

    T: Floats
    m: Floats
    sigma: Floats
    source: str


def with_acid_tables(database: Database, folder: Path) -> Database:
    """Return the database with ``acid_surface`` rebuilt, and pure sulfuric acid added to ``liquids``."""
    published_sulfuric, published_nitric = database.rows("acid_surface_published")
    sulfuric, pure_acid = _sulfuric_rows(database, published_sulfuric, sulfuric_tensions(database, folder))
    acids = [sulfuric, _nitric_row(database, published_nitric), _phosphoric_row(published_nitric)]
    other_liquids = [row for row in database.rows("liquids") if row["key"] != pure_acid["key"]]
    return database.replacing(acid_surface=acids, liquids=[*other_liquids, pure_acid])


def sulfuric_tensions(database: Database, folder: Path) -> list[Tensions]:
    """Return the measured series, then points from Vehkamaki's correlation, from Mills's and from the dilute slope."""
    measured = [
        Tensions(series.T, series.m, series.rise + water_tension(series.T), series.source)
        for series in salt_series(folder, database)[SULFURIC]
        if series.kind == "measured"
    ]

    def rows_of(form: str) -> list[Row]:
        return [row for row in database.rows("salt_correlations") if row["salt"] == "H2SO4" and row["form"] == form]

    return [
        *measured,
        _vehkamaki_points(rows_of("Vehkamaki")[0]),
        _mills_points(rows_of("Mills")),
        _dilute_points(rows_of("slope")[0]),
    ]


def _molality(w: Floats) -> Floats:
    """Return the molality of sulfuric acid from its mass fraction. It is large but finite for the pure acid."""
    return np.asarray(w / np.maximum(1 - w, 1e-12) / ions.salt_named("H2SO4").mass)


def _vehkamaki_points(row: Row) -> Tensions:
    temperatures = np.linspace(248.0, 323.0, 6)
    mass_fractions = np.linspace(0.025, 1.0, 40)
    T, w = (grid.ravel() for grid in np.meshgrid(temperatures, mass_fractions))
    m = _molality(w)
    return Tensions(T, m, correlated_tension(row, T, m), row["source"])


def _mills_points(rows: Sequence[Row]) -> Tensions:
    """Return both ends of each of Mills's lines, sigma = a + b T, of which each is for one mass fraction."""
    points = []
    for T_end in (float(rows[0]["Tmin"]), float(rows[0]["Tmax"])):
        for row in rows:
            a, b = map(float, row["coefficients"].split())
            points.append((T_end, float(row["limit"]), a + b * T_end))
    T, w, sigma = np.array(points).T
    return Tensions(T, _molality(w), sigma, rows[0]["source"])


def _dilute_points(row: Row) -> Tensions:
    m = np.array([0.1, 0.4, 1.0])
    T = np.full(len(m), T_ROOM)
    return Tensions(T, m, correlated_tension(row, T, m), row["source"])


class _SulfuricModel(NamedTuple):
    """Sulfuric acid's curve, and the pure acid's power law: its tension at 25 C in mN/m, and the exponent."""

    curve: AcidCurve
    pure_sigma: float
    pure_exponent: float

    @classmethod
    def of(cls, x: Floats) -> "_SulfuricModel":
        """Return the model for the 17 fitted variables, which are in the order of the starting values."""
        terms = []
        for (anion, solvent), (amplitude, trend, ln_K) in zip(_START_TERMS, x[5:].reshape(-1, 3), strict=True):
            Gamma1 = -(amplitude + trend) * 1e-3 / (R * T_ROOM)
            Gamma2 = trend * 1e-3 / R
            terms.append(IonTerm(anion, solvent, Gamma1, Gamma2, np.exp(ln_K)))
        taus = np.exp(x[:2]).tolist()
        return cls(AcidCurve(taus, x[2], terms), pure_sigma=x[3], pure_exponent=x[4])


def _fit_sulfuric(
    database: Database, acid: Substance, points: Tensions, weights: Floats
) -> tuple[_SulfuricModel, Floats]:
    """Return the fitted model and its relative errors.

    The objective is the sum of the FOURTH powers of the weighted relative errors, plus a weak regularisation. It
    holds down the largest error, where the sources disagree. That error is thus close to what was minimised, and is
    no independent check of the fit.
    """
    speciation = speciated(database, "SO4-2", points.T, points.m)
    water = water_tension(points.T)
    Tc = acid.Tc or np.nan
    start = np.concatenate([_START_MIXING, _START_PURE, *_START_TERMS.values()])

    def relative_errors(x: Floats) -> Floats:
        model = _SulfuricModel.of(x)
        pure = [power_law(model.pure_sigma * 1e-3, T_ROOM, Tc, model.pure_exponent, T) for T in points.T]
        rise = model.curve.rise(points.T, speciation, np.column_stack([water, pure]))
        return np.asarray((water + rise) / points.sigma - 1)

    def residuals(x: Floats) -> Floats:
        return np.append((weights * relative_errors(x)) ** 2, _PRIOR_WEIGHT * (x - start))

    fitted = least_squares(residuals, start, xtol=1e-12, ftol=1e-12).x
    return _SulfuricModel.of(fitted), relative_errors(fitted)


def _sulfuric_rows(database: Database, published: Row, all_series: Sequence[Tensions]) -> tuple[Row, Row]:
    """Return sulfuric acid's row of ``acid_surface``, and the pure acid's row of ``liquids``.

    The pure acid is fitted too, since thermo's tension lies 4 % above the end of the correlation.
    """
    *_, vehkamaki, mills, dilute = all_series
    points = Tensions(
        T=np.concatenate([series.T for series in all_series]),
        m=np.concatenate([series.m for series in all_series]),
        sigma=np.concatenate([series.sigma for series in all_series]),
        source="; ".join(series.source for series in all_series),
    )
    weights = np.where(np.isin(points.m, dilute.m), _SLOPE_WEIGHT, _POINT_WEIGHT)
    acid = load_substance(published["CAS"])
    assert acid.tension
    model, errors = _fit_sulfuric(database, acid, points, weights)

    validity = {
        "Tmin": f"{points.T.min():.2f}",
        "Tmax": f"{points.T.max():.2f}",
        "residual": f"{np.abs(errors).mean():.4f}",
    }
    curve_row = {**published, **_curve_cells(model.curve), **validity, "tier": "fitted", "source": points.source}
    liquid_row = {
        **dict.fromkeys(database.rows("liquids")[0], ""),
        **validity,
        "name": acid.name,
        "key": acid.CAS,
        "smiles": acid.smiles,
        "MW": f"{acid.MW:.3f}",
        "sigma": f"{model.pure_sigma:.4f}",
        "T0": f"{T_ROOM}",
        "T_zero": f"{acid.Tc or np.nan:.2f}",
        "exponent": f"{model.pure_exponent:.4f}",
        "replaces": acid.tension.method,
        "points": str((points.m > _PURE_ACID_MOLALITY).sum()),
        "source": f"{vehkamaki.source}; {mills.source}",
    }
    return curve_row, liquid_row


def _nitric_row(database: Database, published: Row) -> Row:
    """Return nitric acid's published row, with one more Langmuir term for the dilute acid.

    On this project's activities the published curve rises by 0.1 mN/m before it falls. The added term corrects
    that: its Gamma makes the dilute acid's tension equal to the ion-by-ion estimate.
    """
    T = np.array([T_ROOM])
    acid_tension = load_substance(published["CAS"]).tension
    assert acid_tension
    speciation = speciated(database, "NO3-", T, np.array([_NITRIC_MATCHED_MOLALITY]))
    pure_tensions = np.array([[water_tension(T)[0], acid_tension(T_ROOM)]])
    published_curve = curve_of(published)

    def with_dilute_term(Gamma: float) -> AcidCurve:
        term = IonTerm("NO3-", "water", Gamma, 0.0, _NITRIC_DILUTE_K)
        return published_curve._replace(terms=[*published_curve.terms, term])

    # The rise is linear in Gamma, so that two values of it give the solution.
    rise_at_zero = with_dilute_term(0.0).rise(T, speciation, pure_tensions)[0]
    rise_at_one = with_dilute_term(1.0).rise(T, speciation, pure_tensions)[0]
    target = estimated_slope(database, "H+", "NO3-")[0] * _NITRIC_MATCHED_MOLALITY
    curve = with_dilute_term((target - rise_at_zero) / (rise_at_one - rise_at_zero))

    source = (
        f"{published['source']}, on this project's speciation, and an estimated term for the dilute acid; not compared "
        "with measurements"
    )
    return {**published, **_curve_cells(curve), "residual": str(_NITRIC_RESIDUAL), "source": source}


def _phosphoric_row(published_nitric: Row) -> Row:
    """Return phosphoric acid's row, which has no ion terms and borrows nitric acid's range of temperature."""
    return {
        **published_nitric,
        **_curve_cells(AcidCurve((1.0, 1.0), 0.0, [])),
        "acid": "H3PO4",
        "CAS": "7664-38-2",
        "anion": "H2PO4-",
        "residual": str(_PHOSPHORIC_RESIDUAL),
        "tier": "estimated",
        "source": "a line between water and the acid, by their molecules; not compared with measurements",
    }


def _curve_cells(curve: AcidCurve) -> Row:
    """Return the cells of a row that hold its curve, with the Gammas in mmol/m^2."""
    terms = [
        f"{term.anion} {term.solvent} {term.Gamma1 * 1e3:.6g} {term.Gamma2 * 1e3:.6g} {term.K:.6g}"
        for term in curve.terms
    ]
    return {
        "tau12": f"{curve.taus[0]:.6g}",
        "tau21": f"{curve.taus[1]:.6g}",
        "k": f"{curve.k:.6g}",
        "terms": "; ".join(terms),
    }
