"""The miscibility gap of two liquids against temperature, with the tension beside it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.plots import labels
from thermo_ift.plots.regions import CRITICAL_STYLE, NO_TENSION_STYLE, TwoLiquidRegion, add_boundaries, add_legend_below
from thermo_ift.plots.tension import Curve, add_curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TIE_LINE_COUNT = 11
_TIE_LINE_STYLE: dict[str, Any] = {"color": "C0", "alpha": 0.6, "linewidth": 0.9, "label": "tie line"}
_LABEL_WIDTH = 60  # characters
# Where the temperature of a critical point is written, in points from its marker.
_OFFSET_ABOVE = (7, 5)
_OFFSET_BELOW = (7, -12)


def draw(figure: "Figure", T: Floats, gap: TwoLiquidRegion, label: str, title: str) -> None:
    """Draw the two panels. `T` is that of each row of `gap`, in K; `label` names the second component's fraction."""
    diagram_ax, tension_ax = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))

    def to_xy(fractions: Floats) -> Floats:
        return np.stack([fractions[..., 1], np.column_stack([T, T])], axis=-1)

    add_boundaries(diagram_ax, gap, to_xy, "critical point")
    _add_tie_lines(diagram_ax, T, gap)
    _add_critical_temperatures(diagram_ax, T, gap)
    diagram_ax.set(xlim=(0, 1), ylim=(T[0], T[-1]), xlabel=labels.wrap(label, _LABEL_WIDTH), ylabel=labels.TEMPERATURE)

    add_curve(tension_ax, Curve(T, gap.sigma, gap.uncertainty), upright=True)
    if gap.critical.any():
        tension_ax.plot(gap.sigma[gap.critical], T[gap.critical], **CRITICAL_STYLE)
    tension_ax.set_xlim(left=0)
    tension_ax.set_xlabel(labels.TENSION)

    figure.suptitle(labels.wrap(title, labels.FIGURE_WIDTH), fontsize="medium")
    add_legend_below(figure, [diagram_ax, tension_ax], columns=6)


def _add_tie_lines(ax: "Axes", T: Floats, gap: TwoLiquidRegion) -> None:
    """Draw tie lines at evenly spaced temperatures, dotted where they have no tension."""
    inner_temperatures = np.linspace(T[0], T[-1], _TIE_LINE_COUNT + 2)[1:-1]
    for level in inner_temperatures:
        ends = [np.interp(level, T, gap.tie_lines[:, side, 1]) for side in (0, 1)]
        if not np.isfinite(ends).all():
            continue
        has_tension = np.isfinite(np.interp(level, T, gap.sigma))
        style = _TIE_LINE_STYLE if has_tension else NO_TENSION_STYLE
        ax.plot(ends, [level, level], **style)


def _add_critical_temperatures(ax: "Axes", T: Floats, gap: TwoLiquidRegion) -> None:
    """Write the temperature of each critical point beside it, outside the gap."""
    for fraction, T_critical in zip(gap.tie_lines[gap.critical, 0, 1], T[gap.critical], strict=True):
        row = np.searchsorted(T, T_critical)
        has_gap_below = row > 0 and np.isfinite(gap.sigma[row - 1])
        offset = _OFFSET_ABOVE if has_gap_below else _OFFSET_BELOW
        ax.annotate(f"{T_critical:.1f} K", (fraction, T_critical), offset, textcoords="offset points", color="C3")
