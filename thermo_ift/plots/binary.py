"""The miscibility gap of two liquids against temperature, with the tension beside it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.plots import labels
from thermo_ift.plots.regions import CRITICAL_STYLE, NO_TENSION_STYLE, TwoLiquids, add_boundaries, distinct_entries
from thermo_ift.plots.tension import Curve, add_curve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TIE_LINES = 11
_TIE_LINE_STYLE: dict[str, Any] = {"color": "C0", "alpha": 0.6, "linewidth": 0.9, "label": "tie line"}


def draw(figure: "Figure", T: Floats, gap: TwoLiquids, label: str, title: str) -> None:
    """The horizontal axis is the fraction of the second component, which `label` names."""
    diagram, panel = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    heights = np.column_stack([T, T])
    add_boundaries(diagram, gap, lambda xs: np.stack([xs[..., 1], heights], axis=-1), "critical point")
    for level in np.linspace(T[0], T[-1], _TIE_LINES + 2)[1:-1]:
        ends = [np.interp(level, T, xs) for xs in gap.tie_lines[..., 1].T]
        if np.isfinite(ends).all():
            style = _TIE_LINE_STYLE if np.isfinite(np.interp(level, T, gap.sigma)) else NO_TENSION_STYLE
            diagram.plot(ends, [level, level], **style)
    for point in zip(gap.tie_lines[gap.critical, 0, 1], T[gap.critical], strict=True):
        upper = np.isfinite(gap.sigma[: np.searchsorted(T, point[1])][-1:]).any()
        offset = (7, 5) if upper else (7, -12)
        diagram.annotate(f"{point[1]:.1f} K", point, offset, textcoords="offset points", color="C3")
    diagram.set(xlim=(0, 1), ylim=(T[0], T[-1]), xlabel=labels.wrapped(label, 60), ylabel=labels.TEMPERATURE)

    add_curve(panel, Curve(T, gap.sigma, gap.uncertainty), upright=True)
    if gap.critical.any():
        panel.plot(gap.sigma[gap.critical], T[gap.critical], **CRITICAL_STYLE)
    panel.set_xlim(left=0)
    panel.set_xlabel(labels.TENSION)
    figure.suptitle(labels.wrapped(title, 110), fontsize="medium")
    figure.legend(*distinct_entries([diagram, panel]), loc="outside lower center", ncols=6, frameon=False)
