"""Mole fractions or molar densities across an interface."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from thermo_ift.numerics.arrays import TINY, Floats
from thermo_ift.plots import canvas, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAGNIFY_BELOW = 0.05  # of the highest curve. A lower one would be hard to see.
_HEADROOM = 1.12  # The axis reaches this multiple of the highest curve, which leaves room for the phases' names.
_LEGEND_WIDTH = 40  # characters


class ProfileData(Protocol):
    """The fields of `thermo_ift.Profile` that are drawn."""

    @property
    def z(self) -> Floats: ...
    @property
    def xs(self) -> Floats: ...
    @property
    def rhos(self) -> Floats: ...
    @property
    def sigma(self) -> float: ...
    @property
    def uncertainty(self) -> float: ...
    @property
    def thickness(self) -> float: ...
    @property
    def T(self) -> float: ...
    @property
    def P(self) -> float | None: ...
    @property
    def names(self) -> Sequence[str]: ...
    @property
    def phase_names(self) -> Sequence[str]: ...
    @property
    def incompressible(self) -> bool: ...


def draw(profile: ProfileData, ax: "Axes | None" = None) -> "Axes":
    """Draw the profile on the axes, or on new ones, and return them.

    Incompressible liquids are drawn as mole fractions, and other fluids as molar densities.
    """
    if ax is None:
        ax = canvas.new_axes()
    z = profile.z / labels.NANO
    if profile.incompressible:
        curves = profile.xs
        ax.set_ylabel("mole fraction")
    else:
        curves = profile.rhos * labels.MILLI
        ax.set_ylabel("molar density (mol/L)")
    _add_curves(ax, z, curves, profile.names)
    _add_phase_names(ax, profile.phase_names)

    top = _HEADROOM * curves.max()
    if not ax.get_autoscaley_on():  # An earlier profile on these axes has to stay in view.
        top = max(top, ax.get_ylim()[1])
    ax.set_xlim(z[0], z[-1])
    ax.set_ylim(0, top)
    ax.set_xlabel("position (nm)")
    ax.set_title(_title(profile), fontsize="medium")
    ax.legend(fontsize="small")
    return ax


def _add_curves(ax: "Axes", z: Floats, curves: Floats, names: Sequence[str]) -> None:
    """Draw a curve for each component. A low one is magnified and dashed, and the legend gives its factor."""
    highest = curves.max()
    for name, curve in zip(names, curves.T, strict=True):
        label = labels.wrap(name, _LEGEND_WIDTH)
        power = _magnifying_power(curve.max() / highest)
        if power:
            label += rf" $\times\,10^{{{power}}}$"
        ax.plot(z, curve * 10.0**power, linestyle="--" if power else "-", label=label)


def _magnifying_power(relative_height: float) -> int:
    """Return the power of ten that brings a low curve to between a tenth of the highest and all of it, or else 0."""
    if TINY < relative_height < _MAGNIFY_BELOW:
        return math.floor(-math.log10(relative_height))
    return 0


def _add_phase_names(ax: "Axes", phase_names: Sequence[str]) -> None:
    """Name the two phases in the upper corners."""
    for name, x, alignment in zip(phase_names, (0.02, 0.98), ("left", "right"), strict=True):
        ax.text(x, 0.975, name, transform=ax.transAxes, ha=alignment, va="top", style="italic", color="0.35")


def _title(profile: ProfileData) -> str:
    tension = labels.tension_with_error(profile.sigma, profile.uncertainty)
    return f"{tension}{labels.conditions(profile.T, profile.P)}, {profile.thickness / labels.NANO:.2f} nm thick"
