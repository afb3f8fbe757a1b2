"""The acids against air: sulfuric acid fitted from dilute to pure, and estimates for nitric and phosphoric acid."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.estimates.electrolytes.salt_terms import estimated_slope
from thermo_ift.estimates.pure.tension import power_law
from thermo_ift.fitting.rebuild.activity_tables import SULFURIC
from thermo_ift.fitting.rebuild.salt_measurements import correlated_tension, salt_series, water_tension
from thermo_ift.io.package_data import Row
from thermo_ift.methods.salts.acids import AcidCurve, IonTerm, curve_of, speciated
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, R
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift.substances.substance import load_substance

_ASSUMED_RESIDUALS = {"HNO3": "0.04", "H3PO4": "0.05"}
_SULFURIC_TERMS = (("HSO4-", "water"), ("SO4-2", "water"), ("HSO4-", "acid"), ("SO4-2", "acid"))
_DILUTE, _DILUTE_K = 0.5, 500.0  # mol/kg, and an assumed K that leaves the strong acid nearly as printed


class Tensions(NamedTuple):
    T: Floats
    m: Floats
    sigma: Floats
    source: str


def molality(w: Floats) -> Floats:
    return np.asarray(w / np.maximum(1 - w, 1e-12) / ions.salt_named("H2SO4").mass)


def sulfuric_tensions(database: Database, folder: Path) -> list[Tensions]:
    """The measurements, then points from Vehkamaki's correlation, from Mills's and from the dilute acid's slope."""
    found = [
        Tensions(one.T, one.m, one.rise + water_tension(one.T), one.source)
        for one in salt_series(folder, database)[SULFURIC]
        if one.kind == "measured"
    ]
    rows = [row for row in database.rows("salt_correlations") if row["salt"] == "H2SO4"]
    smooth = next(row for row in rows if row["form"] == "Vehkamaki")
    T, w = (grid.ravel() for grid in np.meshgrid(np.linspace(248.0, 323.0, 6), np.linspace(0.025, 1.0, 40)))
    found.append(Tensions(T, molality(w), correlated_tension(smooth, T, molality(w)), smooth["source"]))
    lines = [row for row in rows if row["form"] == "Mills"]
    a, b, w = np.tile(np.array([[*row["coefficients"].split(), row["limit"]] for row in lines], float).T, 2)
    T = np.repeat([float(lines[0]["Tmin"]), float(lines[0]["Tmax"])], len(lines))
    dilute = next(row for row in rows if row["form"] == "slope")
    room, m = np.full(3, T_ROOM), np.array([0.1, 0.4, 1.0])
    slope = Tensions(room, m, correlated_tension(dilute, room, m), dilute["source"])
    return [*found, Tensions(T, molality(w), a + b * T, lines[0]["source"]), slope]


def _written(curve: AcidCurve) -> dict[str, str]:
    terms = (f"{t.anion} {t.solvent} {t.Gamma1 * 1e3:.6g} {t.Gamma2 * 1e3:.6g} {t.K:.6g}" for t in curve.terms)
    numbers = {"tau12": curve.taus[0], "tau21": curve.taus[1], "k": curve.k}
    return {name: f"{value:.6g}" for name, value in numbers.items()} | {"terms": "; ".join(terms)}


def _sulfuric(database: Database, printed: Row, series: Sequence[Tensions]) -> tuple[Row, Row]:
    """Its curve, and the pure acid's row, since thermo's tension lies 4 % above the correlation's end."""
    T, m, sigma = (np.concatenate(column) for column in list(zip(*series, strict=True))[:3])
    found, water, acid = speciated(database, "SO4-2", T, m), water_tension(T), load_substance(printed["CAS"])
    assert acid.tension
    critical = acid.Tc or np.nan

    def curve(x: Floats) -> AcidCurve:
        """Each term from its rise for a unit of the logarithm at 25 C in mN/m, its trend, and ln K."""
        terms = [
            IonTerm(*kind, -(a + b) * 1e-3 / (R * T_ROOM), b * 1e-3 / R, np.exp(ln_K))
            for kind, (a, b, ln_K) in zip(_SULFURIC_TERMS, x[5:].reshape(-1, 3), strict=True)
        ]
        return AcidCurve(np.exp(x[:2]).tolist(), x[2], terms)

    def errors(x: Floats) -> Floats:
        pure = [power_law(x[3] * 1e-3, T_ROOM, critical, x[4], t) for t in T]
        return np.asarray((water + curve(x).rise(T, found, np.column_stack([water, pure]))) / sigma - 1)

    start = np.array([-0.7, 0.5, 0.1, 52.0, 0.3, 0.0, -5.0, 2.0, 1.5, -8.0, 6.0, 1.0, 0.0, 8.0, 0.5, 0.0, 8.0])
    weights = np.where(np.isin(m, series[-1].m), 1500.0, 100.0)  # a slope is free of its laboratory's offset
    # The fourth power holds down the largest error, where the three sources part.
    fit = least_squares(
        lambda x: np.append((weights * errors(x)) ** 2, 0.03 * (x - start)), start, xtol=1e-12, ftol=1e-12
    )
    shared = {"Tmin": f"{T.min():.2f}", "Tmax": f"{T.max():.2f}", "residual": f"{np.abs(errors(fit.x)).mean():.4f}"}
    shared["source"] = "; ".join(one.source for one in series)
    pure = dict.fromkeys(database.rows("liquids")[0], "") | shared
    pure |= {
        "name": acid.name,
        "key": acid.CAS,
        "smiles": acid.smiles,
        "MW": f"{acid.MW:.3f}",
        "points": str((m > 1e6).sum()),
    }
    pure |= {"sigma": f"{fit.x[3]:.4f}", "T0": f"{T_ROOM}", "T_zero": f"{critical:.2f}", "exponent": f"{fit.x[4]:.4f}"}
    pure |= {"replaces": acid.tension.method, "source": "; ".join(one.source for one in series[-3:-1])}
    return dict(printed) | _written(curve(fit.x)) | shared | {"tier": "fitted"}, pure


def _nitric(database: Database, printed: Row) -> Row:
    """On these activities the printed row rises by 0.1 mN/m before it falls. A term for the dilute acid mends that."""
    T, m, tension = np.array([T_ROOM]), np.array([_DILUTE]), load_substance(printed["CAS"]).tension
    assert tension
    found, tensions = speciated(database, "NO3-", T, m), np.array([[water_tension(T)[0], tension(T_ROOM)]])

    def curve(Gamma: float) -> AcidCurve:
        whole = curve_of(printed)
        return whole._replace(terms=[*whole.terms, IonTerm("NO3-", "water", Gamma, 0.0, _DILUTE_K)])

    bare, unit = (curve(Gamma).rise(T, found, tensions)[0] for Gamma in (0.0, 1.0))
    mended = curve((estimated_slope(database, "H+", "NO3-")[0] * _DILUTE - bare) / (unit - bare))
    source = (
        f"{printed['source']}, on this project's speciation, and an estimated term for the dilute acid; not compared "
        "with measurements"
    )
    return dict(printed) | _written(mended) | {"residual": _ASSUMED_RESIDUALS["HNO3"], "source": source}


def with_acid_tables(database: Database, folder: Path) -> Database:
    sulfuric, nitric = database.rows("acid_surface_published")
    fitted, pure = _sulfuric(database, sulfuric, sulfuric_tensions(database, folder))
    phosphoric = dict(nitric) | _written(AcidCurve((1.0, 1.0), 0.0, [])) | {"acid": "H3PO4", "CAS": "7664-38-2"}
    phosphoric |= {"anion": "H2PO4-", "residual": _ASSUMED_RESIDUALS["H3PO4"], "tier": "estimated"}
    phosphoric["source"] = "a line between water and the acid, by their molecules; not compared with measurements"
    liquids = [*(row for row in database.rows("liquids") if row["key"] != pure["key"]), pure]
    return database.replacing(acid_surface=[fitted, _nitric(database, nitric), phosphoric], liquids=liquids)
