"""The triangular diagram of three components, with tie lines coloured by tension, and the tension along them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.plots import canvas, labels
from thermo_ift.plots.regions import CRITICAL_STYLE, NO_TENSION_STYLE, TwoLiquidRegion, add_boundaries, add_legend_below
from thermo_ift.plots.tension import Curve, add_curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The pure components lie left, right and at the top. Lengths here are in sides of this triangle.
CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.5, 3**0.5 / 2]])

_TIE_LINE_SPACING = 0.028  # between their midpoints
_GRID_FRACTIONS = (0.2, 0.4, 0.6, 0.8)
_TICK_OFFSETS = ((-0.04, 0.015), (0.0, -0.035), (0.04, 0.015))  # of the numbers on each component's scale
_NAME_POSITIONS = ((0, -0.06, "top"), (1, -0.06, "top"), (0.5, 0.89, "bottom"))  # x, y and vertical alignment
_COLOUR_BAR_BOUNDS = (0.03, 0.55, 0.025, 0.4)  # left, bottom, width and height, as fractions of the axes
_HEADROOM = 1.05  # The tension's axis reaches this multiple of the highest value.

# The characters that fit on a line.
_CORNER_NAME_WIDTH = 28
_AXIS_NAME_WIDTH = 36
_AXIS_LABEL_WIDTH = 50

_AS_THE_MEAN = "as the mean of the two liquids"


def draw(
    figure: "Figure",
    names: Sequence[str],
    regions: Sequence[TwoLiquidRegion],
    triangles: Sequence[Floats],
    basis: str,
    title: str,
) -> None:
    """Draw the two panels. Each of `triangles` holds the fractions of three coexisting liquids, of shape (3, 3)."""
    diagram_ax, tension_ax = figure.subplots(1, 2, width_ratios=(3, 2))
    _add_frame(diagram_ax, names, basis)
    for triangle in triangles:
        x, y = _to_xy(triangle).T
        diagram_ax.fill(x, y, facecolor="0.88", edgecolor="black", linewidth=0.8, label="three liquids")
    for region in regions:
        add_boundaries(diagram_ax, region, _to_xy, "plait point")
    _add_tie_lines(figure, diagram_ax, regions)

    with_tension = [region for region in regions if np.isfinite(region.sigma).any()]
    if len(with_tension) == 1:
        _add_single_curve(tension_ax, with_tension[0], names, basis)
    else:
        _add_lettered_curves(tension_ax, diagram_ax, with_tension, names, basis)
    tension_ax.set_xlim(left=0)
    tension_ax.locator_params("x", nbins=5)
    tension_ax.set_ylim(0, _HEADROOM * tension_ax.dataLim.ymax)
    tension_ax.set_ylabel(labels.TENSION)
    tension_ax.legend(fontsize="small")

    figure.suptitle(labels.wrap(title, labels.FIGURE_WIDTH), fontsize="medium")
    add_legend_below(figure, [diagram_ax], columns=5)


def _to_xy(fractions: Floats) -> Floats:
    """Return the points in the triangle for fractions along the last axis."""
    return np.asarray(fractions @ CORNERS)


def _add_frame(ax: "Axes", names: Sequence[str], basis: str) -> None:
    """Draw the empty triangle, with its grid, its scales and the components' names."""
    ax.fill(*CORNERS.T, facecolor="none", edgecolor="0.3", linewidth=0.9)
    # Each side is the scale of the corner that it runs to, anticlockwise.
    for component, offset in enumerate(_TICK_OFFSETS):
        corner, following, preceding = np.roll(CORNERS, -component, axis=0)
        for fraction in _GRID_FRACTIONS:
            grid_line = fraction * corner + (1 - fraction) * np.array([preceding, following])
            ax.plot(*grid_line.T, color="0.9", linewidth=0.7, zorder=0)
            x, y = grid_line[0] + offset
            ax.text(x, y, f"{fraction:g}", ha="center", va="center", fontsize="x-small", color="0.35")
    for name, (x, y, alignment) in zip(names, _NAME_POSITIONS, strict=True):
        ax.text(x, y, labels.wrap(name, _CORNER_NAME_WIDTH), ha="center", va=alignment)
    ax.text(0.5, -0.07, f"{basis} fractions", ha="center", va="top", fontsize="small", color="0.35")
    ax.set(xlim=(-0.08, 1.08), ylim=(-0.1, 0.94), aspect="equal")
    ax.set_axis_off()


def _add_tie_lines(figure: "Figure", ax: "Axes", regions: Sequence[TwoLiquidRegion]) -> None:
    """Draw evenly spaced tie lines, coloured by their tension or dotted if they have none, and the colour bar."""
    segments = []
    tensions = []
    for region in regions:
        ends = _to_xy(region.tie_lines)
        midpoints = ends.mean(axis=1)
        for row in _evenly_spaced_rows(midpoints, among=np.isfinite(region.sigma) & ~region.critical):
            segments.append(ends[row])
            tensions.append(region.sigma[row] / labels.MILLI)
        for row in _evenly_spaced_rows(midpoints, among=np.isnan(region.sigma)):
            ax.plot(*ends[row].T, **NO_TENSION_STYLE)
    lines = canvas.coloured_lines(segments, tensions)
    ax.add_collection(lines)
    figure.colorbar(lines, cax=ax.inset_axes(_COLOUR_BAR_BOUNDS), label=labels.TENSION)


def _evenly_spaced_rows(midpoints: Floats, among: Bools) -> list[int]:
    """Return rows whose midpoints lie about `_TIE_LINE_SPACING` apart, with the first and the last of those allowed."""
    rows = np.flatnonzero(among)
    if not len(rows):
        return []
    steps = np.linalg.norm(np.diff(midpoints, axis=0, prepend=midpoints[:1]), axis=1)
    arc_lengths = np.cumsum(steps)[rows]
    count = round((arc_lengths[-1] - arc_lengths[0]) / _TIE_LINE_SPACING) + 2
    targets = np.linspace(arc_lengths[0], arc_lengths[-1], count)
    nearest = np.abs(arc_lengths - targets[:, None]).argmin(axis=1)
    return sorted(set(rows[nearest].tolist()))


def _add_single_curve(ax: "Axes", region: TwoLiquidRegion, names: Sequence[str], basis: str) -> None:
    """Draw the tension of the only region against the fraction of its solute."""
    solute = _solute_index(region)
    fractions, liquid = _monotonic_fractions(region.tie_lines, solute, names)
    _add_tension(ax, region, fractions, color="C0", name="")
    name = labels.wrap(names[solute], _AXIS_NAME_WIDTH)
    ax.set_xlabel(f"{basis} fraction of {name}\n{labels.wrap(liquid, _AXIS_LABEL_WIDTH)}")


def _add_lettered_curves(
    tension_ax: "Axes", diagram_ax: "Axes", regions: Sequence[TwoLiquidRegion], names: Sequence[str], basis: str
) -> None:
    """Draw the tension of each region against the fraction of its own solute, and mark the region with a letter."""
    for index, region in enumerate(regions):
        letter = chr(ord("A") + index)
        color = f"C{index}"
        solute = _solute_index(region)
        midpoints = region.tie_lines.mean(axis=1)
        _add_tension(tension_ax, region, midpoints[:, solute], color, f"{letter}: {names[solute]}")
        x, y = np.median(_to_xy(midpoints), axis=0)
        circle = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": color}
        diagram_ax.text(x, y, letter, ha="center", va="center", fontsize="small", bbox=circle, zorder=6)
    tension_ax.set_xlabel(f"{basis} fraction of the component in the legend\n{_AS_THE_MEAN}")


def _add_tension(ax: "Axes", region: TwoLiquidRegion, fractions: Floats, color: str, name: str) -> None:
    add_curve(ax, Curve(fractions, region.sigma, region.uncertainty), color, name)
    if region.critical.any():
        ax.plot(fractions[region.critical], region.sigma[region.critical], **CRITICAL_STYLE)


def _solute_index(region: TwoLiquidRegion) -> int:
    """Return the component that increases from one tie line to the next.

    It is the last named of those that are absent from some tie line, or else the one that varies most.
    """
    midpoints = region.tie_lines.mean(axis=1)
    absent = np.flatnonzero((midpoints == 0).any(axis=0))
    if len(absent):
        return int(absent[-1])
    return int(midpoints.std(axis=0).argmax())


def _monotonic_fractions(tie_lines: Floats, solute: int, names: Sequence[str]) -> tuple[Floats, str]:
    """Return the solute's fractions in a liquid where they never turn back, and the words that name that liquid.

    Otherwise the curve would fold over. The liquid with the wider range is preferred, and if neither serves, the
    mean of the two is returned.
    """
    fractions = tie_lines[..., solute]
    widest_first = np.argsort(-np.ptp(fractions, axis=0), kind="stable")
    for side in widest_first:
        # The liquid is named by a component in which it is richer, or poorer, than the other on every tie line.
        excess = tie_lines[:, side] - tie_lines[:, 1 - side]
        contrast = np.where(_keeps_its_sign(excess), excess.sum(axis=0), 0.0)
        if _keeps_its_sign(np.diff(fractions[:, side])) and contrast.any():
            component = int(np.abs(contrast).argmax())
            comparison = "richer" if contrast[component] > 0 else "poorer"
            return fractions[:, side], f"in the liquid {comparison} in {names[component]}"
    return fractions.mean(axis=1), _AS_THE_MEAN


def _keeps_its_sign(values: Floats) -> Bools:
    """Return whether each column has the same sign throughout, counting zero as either."""
    return np.asarray((values >= 0).all(axis=0) | (values <= 0).all(axis=0))
