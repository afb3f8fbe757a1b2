"""Mole fractions or densities across an interface."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from thermo_ift.numerics.arrays import Floats
from thermo_ift.plots import canvas, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FAINT = 0.05  # of the highest trace; anything lower is magnified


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
    ax = canvas.new_axes() if ax is None else ax
    z = profile.z / labels.NANO
    traces = profile.xs if profile.incompressible else profile.rhos * labels.MILLI
    highest = traces.max()
    for name, trace in zip(profile.names, traces.T, strict=True):
        power = _magnification(trace.max() / highest)
        label = labels.wrapped(name, 40) + (rf" $\times\,10^{{{power}}}$" if power else "")
        ax.plot(z, trace * 10.0**power, linestyle="--" if power else "-", label=label)
    for name, place, side in zip(profile.phase_names, (0.02, 0.98), ("left", "right"), strict=True):
        ax.text(place, 0.975, name, transform=ax.transAxes, ha=side, va="top", style="italic", color="0.35")
    ax.set_xlim(z[0], z[-1])
    ax.set_ylim(0, max(1.12 * highest, 0 if ax.get_autoscaley_on() else ax.get_ylim()[1]))
    ax.set_xlabel("position (nm)")
    ax.set_ylabel("mole fraction" if profile.incompressible else "molar density (mol/L)")
    ax.set_title(
        f"{labels.with_error(profile.sigma, profile.uncertainty)}{labels.conditions(profile.T, profile.P)}, "
        f"{profile.thickness / labels.NANO:.2f} nm thick",
        fontsize="medium",
    )
    ax.legend(fontsize="small")
    return ax


def _magnification(relative_height: float) -> int:
    """The power of ten that brings a faint trace to between a tenth of the highest and all of it."""
    return math.floor(-math.log10(relative_height)) if 1e-300 < relative_height < _FAINT else 0
