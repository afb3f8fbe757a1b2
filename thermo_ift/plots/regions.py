"""A region of two liquids, as the binary and the ternary diagram both draw it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CRITICAL_STYLE: dict[str, Any] = {"marker": "o", "linestyle": "", "color": "C3", "zorder": 5, "clip_on": False}
NO_TENSION_STYLE: dict[str, Any] = {"color": "0.6", "linestyle": ":", "linewidth": 0.9, "label": "no tension"}


class TwoLiquids(NamedTuple):
    """Neighbouring tie lines and the spinodal on each, as fractions (K, 2, N), with their tensions in N/m.

    Rows of one liquid are NaN. So is the tension alone where the liquids freeze or boil, or the method has no value.
    """

    tie_lines: Floats
    spinodal: Floats
    critical: Bools
    sigma: Floats
    uncertainty: Floats


def add_boundaries(ax: "Axes", region: TwoLiquids, points_of: Callable[[Floats], Floats], critical_name: str) -> None:
    """`points_of` places fractions (K, 2, N) on the axes."""
    shown = np.isfinite(region.sigma)[:, None, None]
    ends, spinodal = (np.where(shown, points_of(xs), np.nan) for xs in (region.tie_lines, region.spinodal))
    for side in (0, 1) if shown.any() else ():
        ax.plot(*ends[:, side].T, color="black", linewidth=1.6, label="binodal", zorder=4, clip_on=False)
        ax.plot(*spinodal[:, side].T, color="0.3", linewidth=1.1, linestyle="--", label="spinodal", zorder=3)
    if region.critical.any():
        ax.plot(*ends[region.critical, 0].T, label=critical_name, **CRITICAL_STYLE)


def distinct_entries(axes: Sequence["Axes"]) -> tuple[list[Any], list[str]]:
    """Handles and labels for a legend, each label once."""
    entries = {label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    return list(entries.values()), list(entries)
