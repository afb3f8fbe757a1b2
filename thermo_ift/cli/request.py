"""The mixture, the state and the model that a command line asks for."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, SinglePhaseError
from thermo_ift._results import Interface
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.cli import quantities
from thermo_ift.cli.options import (
    INTERFACIAL,
    KEYWORD_OF_BASIS,
    KINDS,
    SURFACE,
    System,
    TensionKind,
    load_parameters,
)
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.substances.ions import Salt
from thermo_ift.substances.substance import Substance


@dataclass(frozen=True)
class Request:
    """The arguments that `add_state_options` defines, with T in K and P in Pa.

    `temperatures` and `pressures` each hold no value, one, or the two ends of a range. `is_kind_assumed` means that the
    user could have named the kind of interface and did not.
    """

    kind: TensionKind
    is_kind_assumed: bool
    names: list[str]
    fractions: list[float] | None
    basis: str
    temperatures: tuple[float, ...]
    pressures: tuple[float, ...]
    method: str | None
    eos: str | None
    vary: str | None
    salts: dict[str, str] | None
    gas: dict[str, float] | None
    parameters: Parameters

    @classmethod
    def from_arguments(cls, arguments: argparse.Namespace) -> "Request":
        """Return the request for a parsed command line."""
        kind = arguments.kind
        words = arguments.components
        if kind is None and words[0] in KINDS:
            kind = KINDS[words[0]]
            words = words[1:]
        names, fractions = quantities.components(words)
        if arguments.gas is not None and arguments.pressure is None:
            raise InputError("A gas acts through its pressure. Give that too, such as -P 10MPa or -P 1atm.")
        if kind is None and arguments.gas is not None and len(names) == 1:
            kind = SURFACE  # One liquid under a gas has no other interface.
        return cls(
            kind=kind or INTERFACIAL,
            is_kind_assumed=kind is None,
            names=names,
            fractions=fractions,
            basis=arguments.basis,
            temperatures=() if arguments.temperature is None else quantities.temperatures(arguments.temperature),
            pressures=() if arguments.pressure is None else quantities.pressures(arguments.pressure),
            method=arguments.method,
            eos=arguments.eos,
            vary=arguments.vary,
            salts=None if arguments.salt is None else quantities.salts(arguments.salt),
            gas=None if arguments.gas is None else quantities.gas(arguments.gas),
            parameters=load_parameters(arguments),
        )

    @cached_property
    def system(self) -> System:
        """The library's object for these components."""
        return self.kind.system_class(self.names, parameters=self.parameters, eos=self.eos)

    @property
    def compounds(self) -> Sequence[Substance]:
        """The components, in the order in which they were named."""
        return self.system._calculator.system.substances

    def component_salt(self, index: int) -> Salt | None:
        """Return the salt or acid as which a component dissolves, or None if it is a solvent."""
        return self.system._calculator.reader.salt_components.get(index)

    def liquid_model(self) -> LiquidModel:
        """Return the activity model with which the chosen method splits the feed into two liquids."""
        return self.system._calculator.tie_line_model(self.method)

    @property
    def T(self) -> float:
        """The one temperature, in K. It is an error if a range was given."""
        if len(self.temperatures) > 1:
            raise InputError("This takes one temperature, not a range. 'thermo-ift plot tension' takes a range.")
        return self.temperatures[0] if self.temperatures else T_ROOM

    @property
    def P(self) -> float | None:
        """The one pressure in Pa, or None if there is none. It is an error if a range was given."""
        if len(self.pressures) > 1:
            raise InputError("This takes one pressure, not a range. 'thermo-ift plot tension' takes a range.")
        return self.pressures[0] if self.pressures else None

    @property
    def has_gas_component(self) -> bool:
        """Whether a gas is among several components."""
        return len(self.names) > 1 and any(compound.is_light_gas for compound in self.compounds)

    def interface(self, T: ArrayLike, P: ArrayLike | None, fractions: ArrayLike | None = None) -> Interface:
        """Return the interface at these states, with the fractions that were typed unless others are given."""
        composition = self.composition(fractions)
        return self.system.interface(T, P, salts=self.salts, method=self.method, gas=self.gas, **composition)

    def composition(self, fractions: ArrayLike | None = None) -> dict[str, Any]:
        """Return the keyword argument, such as `{"ws": ...}`, for these fractions or else for those typed."""
        if fractions is None:
            fractions = self.fractions
        N = len(self.names)
        # The pressure can fix the liquid of a binary. Whether it does depends on the method, which the library checks.
        may_be_fixed_by_pressure = self.kind is SURFACE and N == 2 and bool(self.pressures) and self.gas is None
        if fractions is None and self.kind.max_without_fractions < N and not may_be_fixed_by_pressure:
            remedy = "Write each as NAME=FRACTION."
            if self.kind is SURFACE and N == 2 and self.gas is None and self.has_gas_component:
                remedy = "Give the gas's pressure with -P, or write each as NAME=FRACTION."
            raise InputError(f"With {N} components the tension depends on their amounts. {remedy}")
        return {KEYWORD_OF_BASIS[self.basis]: fractions}

    @contextmanager
    def suggesting_surface(self, command: str) -> Iterator[None]:
        """Add a hint to the error if there are no two liquids, since a user who named no kind may mean a surface."""
        hint = f"For a liquid against its vapour, use 'thermo-ift {command} surface'."
        if self.is_kind_assumed and len(self.names) == 1:
            raise InputError(f"An interface between liquids needs two or more components. {hint}")
        try:
            yield
        except SinglePhaseError as error:
            if not self.is_kind_assumed:
                raise
            raise SinglePhaseError(f"{error} {hint}") from None
