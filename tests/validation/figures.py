"""Draws the manual's comparisons with measurements: ``python -m tests.validation.figures``.

The points are those of the validation tests beside this file. It needs the measurements in ../shared/data.
"""

import io
import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import thermo_ift as ift
from tests.conftest import SHARED
from tests.validation.test_binary_tensions import antonow, measured_rows, predictions
from tests.validation.test_brines import measured_brines
from tests.validation.test_electrolytes import sulfuric_acid
from tests.validation.test_gradient_theory import peng_robinson
from tests.validation.test_surface_tensions import left_out
from tests.validation.thermo_default import thermo_mixture
from thermo_ift.estimates.solubility.mutual import canonical_order
from thermo_ift.fitting.rebuild.gradient_errors import hajjar_enders_ternaries
from thermo_ift.fitting.rebuild.surface_measurements import SurfaceMeasurements
from thermo_ift.parameters.database import SHIPPED

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "figures"
OURS, THEIRS = "#0072b2", "#d55e00"
THERMO = "thermo's default"
WATER, ETHANOL = "7732-18-5", "64-17-5"


def panels(columns, rows=1):
    figure = Figure(figsize=(3.5 * columns, 3.5 * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False)


def parity(axes, title, measured, calculated, colour, limits):
    """Tensions in N/m, limits in mN/m. The panel counts the points that have no value or lie beyond its limits."""
    x, y = np.asarray(measured) * 1e3, np.asarray(calculated) * 1e3
    found = np.isfinite(y)
    beyond = (np.maximum(x, y) > limits[1]) | (np.minimum(x, y) < limits[0])
    axes.plot(limits, limits, color="0.3", linewidth=0.8, zorder=3)
    size, alpha = (4, 0.35) if len(x) > 1000 else (16, 0.7)
    axes.scatter(x, y, s=size, color=colour, alpha=alpha, linewidths=0)
    notes = [f"{found.sum():,} points"]
    notes += [f"{n:,} {what}" for n, what in (((~found).sum(), "without a value"), (beyond.sum(), "off scale")) if n]
    axes.text(0.97, 0.03, "\n".join(notes), transform=axes.transAxes, ha="right", va="bottom", fontsize=9)
    axes.set(xlim=limits, ylim=limits, xlabel="Measured, mN/m", ylabel="Calculated, mN/m", aspect="equal")
    axes.set_title(title, fontsize=10)


def joined(systems, *fields):
    return (np.concatenate([getattr(system, field) for system in systems]) for field in fields)


def overview(surfaces):
    figure = Figure(figsize=(8.4, 3.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    T, x = 298.15, np.linspace(0, 1, 201) ** 2
    keys, xs = [WATER, ETHANOL], np.column_stack([1 - x, x])
    ordered = tuple(sorted(keys, key=canonical_order))
    points = [point for point in surfaces.systems[ordered] if abs(point.T - T) < 0.3]
    left.plot(x, thermo_mixture(keys, np.full(len(x), T), xs) * 1e3, "--", color=THEIRS, label=THERMO)
    left.plot(x, ift.surface_tension(keys, T, zs=xs) * 1e3, color=OURS, label="thermo_ift (a fitted pair)")
    measured = [(point.xs[ordered.index(ETHANOL)], point.sigma * 1e3) for point in points]
    left.plot(*zip(*measured, strict=True), "o", color="black", markersize=4, label="Measured")
    left.set(xlabel="Mole fraction of ethanol", ylabel="Surface tension, mN/m", xlim=(0, 1))
    left.set_title("Water + ethanol against air, 25 °C", fontsize=10)
    left.legend(frameon=False)

    z = np.linspace(0, 0.6, 121)
    feeds = np.column_stack([(1 - z) / 2, (1 - z) / 2, z])
    result = ift.LiquidLiquid(["water", "toluene", "acetone"]).interface(T, zs=feeds)
    sigma, error = result.sigma * 1e3, result.uncertainty * 1e3
    right.plot(z, sigma, color=OURS, label="thermo_ift (thermo has none)")
    right.fill_between(z, sigma - error, sigma + error, color=OURS, alpha=0.2, linewidth=0, label="One standard error")
    right.set(xlabel="Mole fraction of acetone in the feed", ylabel="Interfacial tension, mN/m")
    right.set(xlim=(0, z[-1]), ylim=(0, None))
    right.set_title("Water against toluene, with acetone, 25 °C", fontsize=10)
    right.legend(frameon=False)
    return figure


def liquids(data):
    rows = measured_rows(data)
    measured, ours = [sigma for _, _, sigma in rows], [result.sigma for result in predictions(rows)]
    figure, [[left, right]] = panels(2)
    parity(left, "thermo_ift, own tension left out", measured, ours, OURS, (0, 60))
    by_rule = [antonow(compound, T) for compound, T, _ in rows]
    parity(right, "Antonow's rule, on pure liquids", measured, by_rule, THEIRS, (0, 60))
    return figure


def surface(surfaces):
    results = left_out(surfaces)
    figure, axes = panels(3, 2)
    kinds = {"aqueous": "Aqueous", "organic": "Organic", "ionic": "With an ionic liquid"}
    for (upper, lower), (kind, title) in zip(axes.T, kinds.items(), strict=True):
        measured, ours, thermo = joined(results[kind], "measured", "ours", "thermo")
        parity(upper, f"{title}:\nthermo_ift, pair left out", measured, ours, OURS, (0, 85))
        if np.isfinite(thermo).any():
            parity(lower, f"{title}:\n{THERMO}", measured, thermo, THEIRS, (0, 85))
        else:
            lower.set_axis_off()
            lower.text(0.5, 0.5, f"{title}:\nthermo has no tension", ha="center", va="center")
    return figure


def brines(data):
    salts = [brine for brine in measured_brines(data) if (brine.label, brine.kind) == ("left out", "salt")]
    measured, ours, thermo = joined(salts, "measured", "ours", "thermo")
    figure, [[left, right]] = panels(2)
    parity(left, "thermo_ift, salt left out", measured, ours, OURS, (55, 125))
    parity(right, THERMO, measured, thermo, THEIRS, (55, 125))
    return figure


def acid(data):
    """The measurements alone, without the correlations that the curve is fitted to as well."""
    series, ours, thermo = next(sulfuric_acid(data))
    figure, [[left, right]] = panels(2)
    parity(left, "thermo_ift, fitted", series.sigma, ours, OURS, (60, 80))
    parity(right, THERMO, series.sigma, thermo, THEIRS, (60, 80))
    return figure


def gradient(surfaces):
    figure, [[left, middle, right]] = panels(3)
    compared, thermo = peng_robinson(surfaces)
    measured, ours = joined(compared, "measured", "calculated")
    theirs, found = np.concatenate([thermo[system.keys] for system in compared]), np.isfinite(ours)
    parity(left, "Surfaces on Peng-Robinson,\ncalibrated on pure liquids", measured, ours, OURS, (0, 70))
    parity(middle, f"{THERMO},\nwhere the cubic has a value", measured[found], theirs[found], THEIRS, (0, 70))
    ours, measured = hajjar_enders_ternaries(SHIPPED)
    parity(right, "Two liquids: Hajjar & Enders's\nternaries, with their parameters", measured, ours, OURS, (0, 11))
    return figure


def save(figure, name):
    """With a palette, which makes the file a third of the size."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=100)
    Image.open(buffer).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(FOLDER / name, optimize=True)
    print(FOLDER / name)


def main():
    data = SHARED / "data"
    if not data.is_dir():
        sys.exit(f"The figures need the measurements in {data}, which are not distributed.")
    warnings.simplefilter("ignore", ift.AccuracyWarning)
    surfaces = SurfaceMeasurements(data / "measured", SHIPPED)
    save(overview(surfaces), "overview.png")
    save(liquids(data), "parity-liquids.png")
    save(brines(data), "parity-brines.png")
    save(acid(data), "parity-acid.png")
    save(gradient(surfaces), "parity-gradient.png")
    save(surface(surfaces), "parity-surface.png")


if __name__ == "__main__":
    main()
