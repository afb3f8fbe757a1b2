"""The triangle of three liquids, with tie lines coloured by tension and the tension along them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.plots import canvas, labels
from thermo_ift.plots.regions import CRITICAL_STYLE, NO_TENSION_STYLE, TwoLiquids, add_boundaries, distinct_entries
from thermo_ift.plots.tension import Curve, add_curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.5, 3**0.5 / 2]])
_MEAN = "as the mean of the two liquids"
_TIE_LINE_SPACING = 0.028  # between their middles, in sides of the triangle


def draw(
    figure: "Figure",
    names: Sequence[str],
    regions: Sequence[TwoLiquids],
    triangles: Sequence[Floats],
    basis: str,
    title: str,
) -> None:
    """The components lie left, right and at the top. `triangles` are the corners (3, 3) of three liquids."""
    diagram, panel = figure.subplots(1, 2, width_ratios=(3, 2))
    _add_frame(diagram, names, basis)
    for triangle in triangles:
        diagram.fill(*(triangle @ CORNERS).T, facecolor="0.88", edgecolor="black", linewidth=0.8, label="three liquids")
    for region in regions:
        add_boundaries(diagram, region, lambda xs: xs @ CORNERS, "plait point")
    _add_tie_lines(figure, diagram, regions)

    measured = [region for region in regions if np.isfinite(region.sigma).any()]
    if len(measured) == 1:
        solute = _solute(measured[0])
        along, where = _rising(measured[0].tie_lines, solute, names)
        _add_tension(panel, measured[0], along, "C0", "")
        panel.set_xlabel(f"{basis} fraction of {labels.wrapped(names[solute], 36)}\n{labels.wrapped(where, 50)}")
    else:
        for number, region in enumerate(measured):
            middles, solute, letter = region.tie_lines.mean(axis=1), _solute(region), chr(ord("A") + number)
            _add_tension(panel, region, middles[:, solute], f"C{number}", f"{letter}: {names[solute]}")
            box = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": f"C{number}"}
            x, y = np.median(middles @ CORNERS, axis=0)
            diagram.text(x, y, letter, ha="center", va="center", fontsize="small", bbox=box, zorder=6)
        panel.set_xlabel(f"{basis} fraction of the component in the legend\n{_MEAN}")
    panel.set_xlim(left=0)
    panel.locator_params("x", nbins=5)
    panel.set_ylim(0, 1.05 * panel.dataLim.ymax)
    panel.set_ylabel(labels.TENSION)
    panel.legend(fontsize="small")
    figure.suptitle(labels.wrapped(title, 110), fontsize="medium")
    figure.legend(*distinct_entries([diagram]), loc="outside lower center", ncols=5, frameon=False)


def _add_tension(ax: "Axes", region: TwoLiquids, along: Floats, color: str, name: str) -> None:
    add_curve(ax, Curve(along, region.sigma, region.uncertainty), color, name)
    if region.critical.any():
        ax.plot(along[region.critical], region.sigma[region.critical], **CRITICAL_STYLE)


def _solute(region: TwoLiquids) -> int:
    """The component that grows along the tie lines: the last named of those absent from one, or the most variable."""
    middles = region.tie_lines.mean(axis=1)
    absent = np.flatnonzero((middles == 0).any(axis=0))
    return int(absent[-1] if len(absent) else middles.std(axis=0).argmax())


def _rising(tie_lines: Floats, solute: int, names: Sequence[str]) -> tuple[Floats, str]:
    """The solute's fraction in a liquid where it never turns back, so that the curve does not fold, and which."""
    fractions = tie_lines[..., solute]
    for side in np.argsort(-np.ptp(fractions, axis=0), kind="stable"):
        steps, excess = np.diff(fractions[:, side]), tie_lines[:, side] - tie_lines[:, 1 - side]
        contrast = np.where(_one_sign(excess), excess.sum(axis=0), 0.0)
        if _one_sign(steps) and contrast.any():
            telling = int(np.abs(contrast).argmax())
            richer = "richer" if contrast[telling] > 0 else "poorer"
            return fractions[:, side], f"in the liquid {richer} in {names[telling]}"
    return fractions.mean(axis=1), _MEAN


def _one_sign(values: Floats) -> Bools:
    return np.asarray((values >= 0).all(axis=0) | (values <= 0).all(axis=0))


def _add_frame(ax: "Axes", names: Sequence[str], basis: str) -> None:
    ax.fill(*CORNERS.T, facecolor="none", edgecolor="0.3", linewidth=0.9)
    # Each side is the scale of the corner that it runs to, anticlockwise.
    for corner, offset in enumerate([(-0.04, 0.015), (0.0, -0.035), (0.04, 0.015)]):
        own, after, before = np.roll(CORNERS, -corner, axis=0)
        for fraction in (0.2, 0.4, 0.6, 0.8):
            line = fraction * own + (1 - fraction) * np.array([before, after])
            ax.plot(*line.T, color="0.9", linewidth=0.7, zorder=0)
            x, y = line[0] + offset
            ax.text(x, y, f"{fraction:g}", ha="center", va="center", fontsize="x-small", color="0.35")
    for name, (x, y), side in zip(names, [(0, -0.06), (1, -0.06), (0.5, 0.89)], ("top", "top", "bottom"), strict=True):
        ax.text(x, y, labels.wrapped(name, 28), ha="center", va=side)
    ax.text(0.5, -0.07, f"{basis} fractions", ha="center", va="top", fontsize="small", color="0.35")
    ax.set(xlim=(-0.08, 1.08), ylim=(-0.1, 0.94), aspect="equal")
    ax.set_axis_off()


def _add_tie_lines(figure: "Figure", ax: "Axes", regions: Sequence[TwoLiquids]) -> None:
    segments, tensions = [], []
    for region in regions:
        ends = region.tie_lines @ CORNERS
        for row in _evenly_spaced(ends.mean(axis=1), np.isfinite(region.sigma) & ~region.critical):
            segments.append(ends[row])
            tensions.append(region.sigma[row] / labels.MILLI)
        for row in _evenly_spaced(ends.mean(axis=1), np.isnan(region.sigma)):
            ax.plot(*ends[row].T, **NO_TENSION_STYLE)
    lines = canvas.coloured_lines(segments, tensions)
    ax.add_collection(lines)
    figure.colorbar(lines, cax=ax.inset_axes((0.03, 0.55, 0.025, 0.4)), label=labels.TENSION)


def _evenly_spaced(middles: Floats, among: Bools) -> list[int]:
    """Some of the rows, with the first and the last."""
    rows = np.flatnonzero(among)
    if not len(rows):
        return []
    places = np.cumsum(np.linalg.norm(np.diff(middles, axis=0, prepend=middles[:1]), axis=1))[rows]
    targets = np.linspace(places[0], places[-1], round((places[-1] - places[0]) / _TIE_LINE_SPACING) + 2)
    return sorted(set(rows[np.abs(places - targets[:, None]).argmin(axis=1)].tolist()))
