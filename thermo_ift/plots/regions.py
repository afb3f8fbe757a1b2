"""A region of two liquids, as both the binary and the ternary diagram draw it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CRITICAL_STYLE: dict[str, Any] = {"marker": "o", "linestyle": "", "color": "C3", "zorder": 5, "clip_on": False}
NO_TENSION_STYLE: dict[str, Any] = {"color": "0.6", "linestyle": ":", "linewidth": 0.9, "label": "no tension"}


class TwoLiquidRegion(NamedTuple):
    """A series of neighbouring tie lines, one a row.

    Attributes
    ----------
    tie_lines, spinodal
        The two ends of each tie line and the two spinodal points on it, as fractions of shape (rows, 2, components).
        They are NaN where there is one liquid.
    critical
        Whether the row is a critical point.
    sigma, uncertainty
        The tension and its standard error, in N/m. They are NaN too where the liquids freeze or boil, or the method
        has no value.
    """

    tie_lines: Floats
    spinodal: Floats
    critical: Bools
    sigma: Floats
    uncertainty: Floats


def add_boundaries(ax: "Axes", region: TwoLiquidRegion, to_xy: Callable[[Floats], Floats], critical_label: str) -> None:
    """Draw the binodal, the spinodal and the critical points, wherever there is a tension.

    `to_xy` converts fractions of shape (rows, 2, components) to points on the axes, of shape (rows, 2, 2).
    """
    has_tension = np.isfinite(region.sigma)[:, None, None]
    binodal = np.where(has_tension, to_xy(region.tie_lines), np.nan)
    spinodal = np.where(has_tension, to_xy(region.spinodal), np.nan)
    if has_tension.any():
        for side in (0, 1):
            ax.plot(*binodal[:, side].T, color="black", linewidth=1.6, label="binodal", zorder=4, clip_on=False)
            ax.plot(*spinodal[:, side].T, color="0.3", linewidth=1.1, linestyle="--", label="spinodal", zorder=3)
    if region.critical.any():
        ax.plot(*binodal[region.critical, 0].T, label=critical_label, **CRITICAL_STYLE)


def add_legend_below(figure: "Figure", axes: Sequence["Axes"], columns: int) -> None:
    """Add one legend for these axes under the figure, with each label once."""
    handle_of_label: dict[str, Artist] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        handle_of_label.update(zip(labels, handles, strict=True))
    figure.legend(
        list(handle_of_label.values()), list(handle_of_label), loc="outside lower center", ncols=columns, frameon=False
    )
