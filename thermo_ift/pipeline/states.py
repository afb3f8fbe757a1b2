"""The states of a call: all of them in a `Request`, and a group of them in the `States` that a method sees."""

from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from thermo_ift._notes import Note
from thermo_ift.bulk.activity.salting import Salted
from thermo_ift.numerics.arrays import Bools, Floats, Ints
from thermo_ift.pipeline.system import Places
from thermo_ift_adapters.states import State

Solutes = Mapping[str, Floats]  # molalities by ion or molecule, [mol/kg]
NO_SOLUTES: Solutes = MappingProxyType({})

_LARGEST_ARRAY = 2e5  # The stability test's largest array holds this many numbers, which bounds the working memory.
_EXTRA_TRIAL_PHASES = 6  # The stability test starts about this many more trial phases than there are components.
_SMALLEST_GROUP = 16


class Detail(IntEnum):
    """How much the caller asks for. A method may leave out what is not needed."""

    TENSION = 0  # the tension and its warnings
    RESULT = 1  # everything in an `Interface`
    PROFILE = 2  # also the inside of the interface


class States(NamedTuple):
    """S states of N components that are all present."""

    T: Floats  # (S,), [K]
    P: Floats | None = None  # (S,), [Pa]; None stands for enough to stay liquid
    zs: Floats | None = None  # (S, N), mole fractions without the salts; None if no feed was given
    solutes: Solutes = NO_SOLUTES  # for each kg of the more polar liquid's solvent
    solutes_are_per_feed: bool = False  # They came as components, and so are for each kg of all the solvent.
    flash: State | None = None  # the phases that thermo has already found, for a single state
    detail: Detail = Detail.RESULT
    gas: Floats | None = None  # (S, N), the mole fractions of a dry gas in excess. `zs` is then free of it.
    # A correction sets the next two, to act on the bulk.
    salting: Salted | None = None  # the liquid model of a split, with the salts' effect on it
    activity_factors: Floats | None = None  # (S, N), on the activities by which a surface's liquid freezes

    def take(self, rows: Ints) -> "States":
        """The states at these indices."""
        return self._replace(
            T=self.T[rows],
            P=None if self.P is None else self.P[rows],
            zs=None if self.zs is None else self.zs[rows],
            solutes={name: molality[rows] for name, molality in self.solutes.items()},
            gas=None if self.gas is None else self.gas[rows],
            salting=self.salting and self.salting.take(rows),
            activity_factors=None if self.activity_factors is None else self.activity_factors[rows],
        )


class Request(NamedTuple):
    """Every state of one call, checked and flattened. The fields that it shares with `States` mean the same."""

    T: Floats
    P: Floats | None
    zs: Floats | None
    shape: tuple[int, ...]  # what the caller's arrays broadcast to; empty for a single state
    solutes: Solutes = NO_SOLUTES
    salt_components: Floats | None = None  # (S, N), the salts that were components, in moles per mole of solvent
    notes: Sequence[Note] = ()  # on the input itself
    flash: State | None = None
    gas: Floats | None = None

    def present(self, component_count: int, gas_count: int) -> Bools:
        """Which components each state holds. The last `gas_count` are those of the gas in excess."""
        present = np.ones((len(self.T), component_count), bool) if self.zs is None else self.zs > 0
        if self.gas is not None:
            present[:, -gas_count:] = self.gas[:, -gas_count:] > 0
        return present

    def groups(self, component_count: int, gas_count: int = 0) -> Iterator[tuple[Places, Ints]]:
        """The components present and the indices of each group of like states.

        States with solutes are kept apart from those without. A group is small enough to bound the working memory.
        """
        N = component_count
        present = self.present(N, gas_count)
        if self.solutes:
            present = np.column_stack([present, sum(self.solutes.values()) > 0])
        size = max(int(_LARGEST_ARRAY / ((N + _EXTRA_TRIAL_PHASES) * N * N)), _SMALLEST_GROUP)
        for rows in like_rows(present):
            places = tuple(np.flatnonzero(present[rows[0], :N]).tolist())
            for start in range(0, len(rows), size):
                yield places, rows[start : start + size]

    def states(self, rows: Ints, places: Places, detail: Detail) -> States:
        """Some of the states, with some of the components and with the solutes that they hold."""
        T, P, zs, solutes = self.T, self.P, self.zs, self.solutes
        gas = None if self.gas is None else self.gas[rows][:, places]
        if len(rows) < len(T):
            T = T[rows]
            P = None if P is None else P[rows]
            zs = None if zs is None else zs[rows]
            solutes = {name: molality[rows] for name, molality in solutes.items() if molality[rows].any()}
        if zs is not None and len(places) < zs.shape[1]:
            zs = zs[:, places]
        return States(T, P, zs, solutes, self.salt_components is not None, self.flash, detail, gas)


def like_rows(present: Bools) -> list[Ints]:
    """The ascending indices of each set of equal rows in a table of booleans."""
    if not len(present):
        return []
    if present.all():
        return [np.arange(len(present))]
    packed = np.ascontiguousarray(np.packbits(present, axis=1))
    patterns = packed.view(f"V{packed.shape[1]}").ravel()
    _, groups, counts = np.unique(patterns, return_inverse=True, return_counts=True)
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(counts)[:-1])
