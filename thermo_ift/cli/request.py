"""The mixture, the state and the model that a command line asks for."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, SinglePhaseError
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

    `temperatures` holds no value, one, or the two ends of a range. `is_kind_assumed` means that the user could have
    named the kind of interface and did not.
    """

    kind: TensionKind
    is_kind_assumed: bool
    names: list[str]
    fractions: list[float] | None
    basis: str
    temperatures: tuple[float, ...]
    P: float | None
    method: str | None
    eos: str | None
    vary: str | None
    salts: dict[str, str] | None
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
        return cls(
            kind=kind or INTERFACIAL,
            is_kind_assumed=kind is None,
            names=names,
            fractions=fractions,
            basis=arguments.basis,
            temperatures=() if arguments.temperature is None else quantities.temperatures(arguments.temperature),
            P=None if arguments.pressure is None else quantities.pressure(arguments.pressure),
            method=arguments.method,
            eos=arguments.eos,
            vary=arguments.vary,
            salts=None if arguments.salt is None else quantities.salts(arguments.salt),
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

    def composition(self, fractions: ArrayLike | None = None) -> dict[str, Any]:
        """Return the keyword argument, such as `{"ws": ...}`, for these fractions or else for those typed."""
        if fractions is None:
            fractions = self.fractions
        N = len(self.names)
        # The pressure can fix the liquid of a binary. Whether it does depends on the method, which the library checks.
        may_be_fixed_by_pressure = self.kind is SURFACE and N == 2 and self.P is not None
        if fractions is None and self.kind.max_without_fractions < N and not may_be_fixed_by_pressure:
            raise InputError(f"With {N} components the tension depends on their amounts. Write each as NAME=FRACTION.")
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
