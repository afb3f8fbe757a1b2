"""A fit beside its measurements, with the residuals below."""

from typing import TYPE_CHECKING, NamedTuple

from thermo_ift.numerics.arrays import Floats
from thermo_ift.plots import canvas, labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SIZE = (6.4, 5.6)  # inches


class Points(NamedTuple):
    """Measured and calculated values in `unit`, against the variable `along`, which `label` names."""

    label: str
    along: Floats
    unit: str
    measured: Floats
    calculated: Floats


def draw(figure: "Figure | None", points: Points, title: str) -> "Figure":
    """Draw the fit on the figure, or on a new one, and return it."""
    if figure is None:
        figure = canvas.new_figure(SIZE)
    values_ax, residuals_ax = figure.subplots(2, sharex=True, height_ratios=[3, 1])

    values_ax.plot(points.along, points.measured, "o", markerfacecolor="none", label="measured")
    values_ax.plot(points.along, points.calculated, "+", markersize=8, label="fitted")
    values_ax.set_ylabel(labels.TENSION if points.unit == "mN/m" else points.unit)
    capitalised = title[0].upper() + title[1:]
    values_ax.set_title(labels.wrap(capitalised, labels.PANEL_WIDTH), fontsize="medium")
    values_ax.legend(fontsize="small")
    values_ax.grid(color=canvas.GRID_COLOUR)

    residuals_ax.axhline(0, color="0.5", linewidth=0.8)
    residuals_ax.plot(points.along, points.calculated - points.measured, "o", markersize=4)
    residuals_ax.set(xlabel=points.label, ylabel=f"residual, {points.unit}")
    residuals_ax.grid(color=canvas.GRID_COLOUR)
    return figure
