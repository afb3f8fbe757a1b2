"""The tension along one variable, with a band for its uncertainty."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.plots import canvas, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_X_MARGIN = 0.015  # of the variable's range. Without it, a steep dilute end would hide behind the axis.


class Curve(NamedTuple):
    """The tension and its standard error in N/m at each value of `along`. They are NaN where there is no interface."""

    along: Floats
    sigma: Floats
    uncertainty: Floats


def draw(ax: "Axes", curve: Curve, label: str, title: str) -> None:
    """Draw a whole panel for one curve. `label` names its variable."""
    add_curve(ax, curve)
    margin = _X_MARGIN * np.ptp(curve.along)
    ax.set_xlim(curve.along[0] - margin, curve.along[-1] + margin)
    ax.set_ylim(bottom=max(ax.get_ylim()[0], 0.0))
    ax.set_xlabel(labels.wrap(label, labels.PANEL_WIDTH))
    ax.set_ylabel(labels.TENSION)
    ax.set_title(labels.wrap(title, labels.PANEL_WIDTH), fontsize="medium")
    ax.legend(fontsize="small")


def add_curve(ax: "Axes", curve: Curve, color: str = "C0", name: str = "", upright: bool = False) -> None:
    """Draw a curve and its band, in mN/m. An `upright` curve has the tension on the horizontal axis."""
    sigma = curve.sigma / labels.MILLI
    error = curve.uncertainty / labels.MILLI
    lower = np.maximum(sigma - error, 0.0)
    upper = sigma + error
    band_label = "" if ax.lines else labels.ERROR_BAND  # Only the first band goes into the legend.
    fill = ax.fill_betweenx if upright else ax.fill_between
    fill(curve.along, lower, upper, color=color, alpha=0.2, linewidth=0, label=band_label)

    x, y = (sigma, curve.along) if upright else (curve.along, sigma)
    isolated = _is_isolated(sigma)
    ax.plot(x, y, color=color, label=name, marker="." if isolated.any() else "", markevery=isolated.tolist())
    ax.grid(color=canvas.GRID_COLOUR)
    ax.set_axisbelow(True)


def _is_isolated(values: Floats) -> Bools:
    """Return which values lie between two gaps. They need a marker, since a line would not show them."""
    is_known = np.pad(np.isfinite(values), 1)
    return np.asarray(is_known[1:-1] & ~is_known[:-2] & ~is_known[2:])
