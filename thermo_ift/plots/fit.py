"""A fit beside its measurements, with the residuals below."""

from typing import TYPE_CHECKING, NamedTuple

from thermo_ift.numerics.arrays import Floats
from thermo_ift.plots import canvas, labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SIZE = (6.4, 5.6)  # inches


class Points(NamedTuple):
    label: str
    along: Floats
    unit: str
    measured: Floats
    calculated: Floats


def draw(figure: "Figure | None", points: Points, title: str) -> "Figure":
    figure = canvas.new_figure(SIZE) if figure is None else figure
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    top.plot(points.along, points.measured, "o", markerfacecolor="none", label="measured")
    top.plot(points.along, points.calculated, "+", markersize=8, label="fitted")
    top.set_ylabel(labels.TENSION if points.unit == "mN/m" else points.unit)
    top.set_title(labels.wrapped(title[0].upper() + title[1:], 70), fontsize="medium")
    top.legend(fontsize="small")
    bottom.axhline(0, color="0.5", linewidth=0.8)
    bottom.plot(points.along, points.calculated - points.measured, "o", markersize=4)
    bottom.set(xlabel=points.label, ylabel=f"residual, {points.unit}")
    for ax in (top, bottom):
        ax.grid(color="0.92")
    return figure
