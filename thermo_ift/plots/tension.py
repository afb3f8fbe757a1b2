"""Tension along one variable, with its uncertainty band."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.plots import labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Curve(NamedTuple):
    """`sigma` and its standard error in N/m, NaN where there is no interface."""

    along: Floats
    sigma: Floats
    uncertainty: Floats


def draw(ax: "Axes", curve: Curve, label: str, title: str) -> None:
    add_curve(ax, curve)
    margin = 0.015 * np.ptp(curve.along)  # a steep dilute end would hide behind the axis
    ax.set_xlim(curve.along[0] - margin, curve.along[-1] + margin)
    ax.set_ylim(bottom=max(ax.get_ylim()[0], 0.0))
    ax.set_xlabel(labels.wrapped(label, 70))
    ax.set_ylabel(labels.TENSION)
    ax.set_title(labels.wrapped(title, 70), fontsize="medium")
    ax.legend(fontsize="small")


def add_curve(ax: "Axes", curve: Curve, color: str = "C0", name: str = "", upright: bool = False) -> None:
    """An `upright` curve has the tension on the horizontal axis."""
    sigma, error = curve.sigma / labels.MILLI, curve.uncertainty / labels.MILLI
    known = np.pad(np.isfinite(sigma), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]  # a line would not show a state between two gaps
    points = (sigma, curve.along) if upright else (curve.along, sigma)
    fill, band = ax.fill_betweenx if upright else ax.fill_between, "" if ax.lines else labels.BAND
    fill(curve.along, np.maximum(sigma - error, 0.0), sigma + error, color=color, alpha=0.2, linewidth=0, label=band)
    ax.plot(*points, color=color, label=name, marker="." if alone.any() else "", markevery=alone.tolist())
    ax.grid(color="0.92")
    ax.set_axisbelow(True)
