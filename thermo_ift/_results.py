"""The public results of a calculation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift._stored import PickledWithVersion
from thermo_ift.numerics.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Number = float | Floats  # a float for a single state, and an array of the caller's shape for many
Fractions = tuple[float, ...] | Floats  # one value for each component, along the last axis


@dataclass(frozen=True)
class Interface(PickledWithVersion):
    """An interface: its tension, how well that is known, and what it rests on.

    For an array of states every number is an array, with NaN
    where a state has no interface.

    Attributes
    ----------
    sigma : float
        Tension, [N/m]
    uncertainty : float
        One standard error of `sigma`, [N/m]
    method : str
        The method used, [-]
    tier : str
        The weakest kind of parameter behind it: "fitted", "published" or "estimated", [-]
    T : float
        Temperature, [K]
    names : tuple[str, ...]
        The compounds that the IDs were taken for, in the order given, and then those of any `gas`, [-]
    phases : tuple[tuple[float, ...], tuple[float, ...]]
        Mole fractions of the two phases, the more polar one or the liquid first. A vapour's are NaN if
        nothing evaporates, [-]
    sources : tuple[str, ...]
        Where each parameter came from, one line each, [-]
    warnings : tuple[str, ...]
        The text of each `AccuracyWarning` that the call raised, [-]
    surface : tuple[float, ...] or None
        Of a liquid against its vapour, like the next two: the surface layer's mole fractions, [-]
    adsorption : tuple[float, ...] or None
        Gibbs adsorption of each component, relative to the one of highest pure tension, [mol/m^2]
    deviation : float or None
        `sigma` less the mole-fraction mean of the pure tensions, [N/m]
    """

    sigma: Number
    uncertainty: Number
    method: str
    tier: str
    T: Number
    names: tuple[str, ...]
    phases: tuple[Fractions, Fractions]
    sources: tuple[str, ...]
    warnings: tuple[str, ...]
    surface: Fractions | None = None
    adsorption: Fractions | None = None
    deviation: Number | None = None


class Interfaces(Mapping[tuple[str, str], Interface], PickledWithVersion):
    """Every interface of a state, as a read-only mapping. A key is the labels of two phases, in either order."""

    def __init__(self, found: Mapping[tuple[str, str], Interface]) -> None:
        self._found = dict(found)

    def __getitem__(self, phases: tuple[str, str]) -> Interface:
        if isinstance(phases, tuple):
            for key in (phases, phases[::-1]):
                if key in self._found:
                    return self._found[key]
        raise KeyError(f"This state has no interface {phases!r}. It has {list(self._found) or 'one phase'}.")

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)

    def __repr__(self) -> str:
        each = [f"{first} | {second}: {one.sigma * 1e3:.3g} mN/m" for (first, second), one in self._found.items()]
        return f"Interfaces({', '.join(each)})"


@dataclass(frozen=True, eq=False)
class Profile(PickledWithVersion):
    """An interface by density gradient theory, from the first of its phases to the second.

    Attributes
    ----------
    z : array
        Distance from the middle of the interface, of shape (K,), [m]
    xs : array
        Mole fractions there, of shape (K, N), [-]
    rhos : array
        Molar densities of the components there, of shape (K, N), [mol/m^3]
    sigma : float
        Tension, [N/m]
    uncertainty : float
        One standard error of `sigma`, [N/m]
    thickness : float
        The distance in which the change from phase to phase goes from 10 to 90 %, [m]
    enrichment : tuple[float, ...]
        Each component's highest density (mole fraction, if `incompressible`) over its higher one in the two
        phases; 1 where it has no peak, and NaN if it is absent, [-]
    adsorption : tuple[float, ...]
        Gibbs adsorption of each component, relative to the one of highest pure tension, [mol/m^2]
    T : float
        Temperature, [K]
    P : float or None
        Pressure of the two phases under an equation of state, [Pa]
    phase_names : tuple[str, str]
        What the two phases are, [-]
    incompressible : bool
        Whether the bulk model is an activity model, [-]
    names, phases, method, tier, sources, warnings
        As in `Interface`, [-]
    """

    z: Floats = field(repr=False)
    xs: Floats = field(repr=False)
    rhos: Floats = field(repr=False)
    sigma: float
    uncertainty: float
    thickness: float
    enrichment: tuple[float, ...]
    adsorption: tuple[float, ...]
    T: float
    P: float | None
    names: tuple[str, ...]
    phases: tuple[tuple[float, ...], tuple[float, ...]]
    phase_names: tuple[str, str]
    incompressible: bool
    method: str
    tier: str
    sources: tuple[str, ...]
    warnings: tuple[str, ...]

    def relative_adsorption(self, reference: int | str) -> tuple[float, ...]:
        """`adsorption` relative to another component, given by its place or as in `names`, [mol/m^2]."""
        places: dict[object, int] = {key: i for i, name in enumerate(self.names) for key in (i, name)}
        change = self.rhos[0] - self.rhos[-1]
        if not isinstance(reference, int | np.integer | str) or reference not in places:
            raise InputError(f"The reference is one of {', '.join(self.names)}, or its place; not {reference!r}.")
        place = places[reference]
        if not change[place]:
            raise InputError(f"{self.names[place]} is the same in both phases, and cannot place a dividing surface.")
        return tuple((self.adsorption - self.adsorption[place] * (change / change[place])).tolist())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the profile against distance in nm. Needs matplotlib; returns the Axes, new unless given."""
        from thermo_ift.plots.profile import draw

        return draw(self, ax)
