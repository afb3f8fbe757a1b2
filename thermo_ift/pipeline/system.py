"""`System`: everything that stays the same from one state to the next."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Any, TypeVar

from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.numerics.arrays import Bools
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance

Places = tuple[int, ...]  # the indices of some components
_Built = TypeVar("_Built")


class InterfaceKind(Enum):
    LIQUID_LIQUID = "liquid-liquid"
    SURFACE = "surface"


@dataclass(frozen=True)
class Options:
    """Where this project departs from the papers. The public keyword `anchor` sets them all together."""

    anchor_on_binaries: bool = True  # Scale a tension to the binaries' best known ones, and bound a blend of oils.
    calibrate_interactions: bool = True  # Take k from measured tensions, where there are any, over the printed k.
    calibrate_influence: bool = True  # Take gradient theory's kappa and beta from the best known tensions.
    prefer_fitted_surface_pairs: bool = True  # Take a pair's fitted surface parameters over its printed ones.
    mix_salts_by_charge: bool = True  # Weight each salt by its share of the charge, where the papers add terms up.
    fade_salts_at_plait_point: bool = True  # Let a salt's term vanish as the two liquids become one.
    correct_for_gas_and_pressure: bool = True  # Between liquids, add their effects to the tension of the dead liquids.

    @classmethod
    def from_anchor(cls, anchor: bool) -> "Options":
        """The project's defaults if `anchor` is true, and otherwise the papers' bare equations."""
        anchor = bool(anchor)
        return cls(
            anchor_on_binaries=anchor,
            calibrate_interactions=anchor,
            calibrate_influence=anchor,
            prefer_fitted_surface_pairs=anchor,
            mix_salts_by_charge=anchor,
            fade_salts_at_plait_point=anchor,
            correct_for_gas_and_pressure=anchor,
        )


@dataclass(frozen=True)
class GivenModel:
    """A liquid model that takes the place of the shipped solubilities: the user's, a flash's or a paper's."""

    liquid: LiquidModel
    name: str
    faults: Mapping[tuple[int, int], str] = field(default_factory=dict)  # what it lacks, by pair of components
    owner: str = "your model"  # how a message refers to it

    def subset(self, places: Places) -> "GivenModel":
        faults = {
            (places.index(i), places.index(j)): text
            for (i, j), text in self.faults.items()
            if i in places and j in places
        }
        return replace(self, liquid=self.liquid.subset(places), faults=faults)


@dataclass(frozen=True, eq=False)
class System:
    """The substances, the parameters and the bulk model of one kind of interface.

    A method gets the `subset` of the components that are present in its states, so that absent ones need no data.
    """

    interface: InterfaceKind
    substances: tuple[Substance, ...]
    database: Database
    options: Options = field(default_factory=Options)
    model: GivenModel | None = None
    eos: object = None  # as the user or the flash gave it, for the components of `whole`
    speciation: Speciation | str | None = None
    is_flashed: bool = False  # The states come from thermo, which has found their liquids to be liquid.
    excess_gas: tuple[Substance, ...] = ()  # the components of `gas=`, which are the last ones of `whole`
    _origin: tuple["System", Places] | None = field(default=None, repr=False)
    _built: dict[tuple[object, ...], Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def whole(self) -> "System":
        """The system of all the components that the user named."""
        return self._origin[0] if self._origin else self

    @cached_property
    def places(self) -> Places:
        """Where these components stand in `whole`."""
        return self._origin[1] if self._origin else tuple(range(len(self.substances)))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(substance.name for substance in self.substances)

    @property
    def name(self) -> str:
        """The mixture as messages name it, such as "water + toluene"."""
        return " + ".join(self.names)

    @cached_property
    def water(self) -> int | None:
        """The index of water, if it is a component."""
        return next((i for i, substance in enumerate(self.substances) if substance.is_water), None)

    @cached_property
    def has_excess_gas(self) -> bool:
        return any(substance in self.excess_gas for substance in self.substances)

    @property
    def liquid_model(self) -> LiquidModel | None:
        """The given liquid model, or None for the shipped solubilities."""
        return self.model.liquid if self.model else None

    def subset(self, places: Places) -> "System":
        """The system of some components of `whole`."""
        return self.whole.built(_subset, places)

    def only(self, kept: Bools) -> "System":
        """The system of those of these components that a mask marks."""
        return self.subset(tuple(place for place, is_kept in zip(self.places, kept, strict=True) if is_kept))

    def built(self, build: Callable[..., _Built], *arguments: object) -> _Built:
        """The value of `build(self, *arguments)`, made once. Methods share their set-up through it."""
        key = (build, *arguments)
        if key not in self._built:
            self._built[key] = build(self, *arguments)
        value: _Built = self._built[key]
        return value


def _subset(whole: System, places: Places) -> System:
    substances = tuple(whole.substances[i] for i in places)
    in_model = tuple(i for i in places if whole.substances[i] not in whole.excess_gas)
    model = whole.model and whole.model.subset(in_model)
    return replace(whole, substances=substances, model=model, _origin=(whole, places))
