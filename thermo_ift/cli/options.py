"""The arguments that the computing commands share, and the system and state that they ask for."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from thermo_ift._errors import InputError, SinglePhaseError
from thermo_ift.api import liquid_liquid as _liquid_liquid
from thermo_ift.api import liquid_vapor as _liquid_vapor
from thermo_ift.cli import quantities
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.overlay import Parameters

_BASES = {"mole": "zs", "mass": "ws", "volume": "Vfls"}


class Kind(NamedTuple):
    name: str
    system: Any
    methods: Sequence[str]
    without_fractions: int  # how many components need none


INTERFACIAL = Kind("interfacial", _liquid_liquid.LiquidLiquid, _liquid_liquid.METHODS, 2)
SURFACE = Kind("surface", _liquid_vapor.LiquidVapor, _liquid_vapor.METHODS, 1)
_KINDS = {kind.name: kind for kind in (INTERFACIAL, SURFACE)}
ALL_METHODS = tuple(dict.fromkeys([*INTERFACIAL.methods, *SURFACE.methods]))


def add_state(
    parser: argparse.ArgumentParser,
    kind: Kind | None,
    methods: Sequence[str],
    temperature: str = "298.15, 25C or 77F (default: 25C)",
    salts: bool = False,
) -> None:
    """Without a `kind`, the user may name one before the components."""
    first = "" if kind else "first 'interfacial' (the default) or 'surface', then "
    parser.add_argument("components", nargs="+", metavar="NAME[=FRACTION]", help=f"{first}the components of the whole")
    parser.add_argument("-T", "--temperature", help=temperature)
    parser.add_argument("-P", "--pressure", help="101325, 2bar or 1MPa (default: enough to stay liquid)")
    parser.add_argument("--basis", choices=_BASES, default="mole", help="what the fractions are (default: mole)")
    if salts:
        parser.add_argument(
            "--salt",
            action="append",
            metavar="NAME=AMOUNT",
            help="NaCl=1 (mol/kg), CaCl2=10wt%%, Na+=500mg/L or seawater=35; repeat it for more",
        )
    if methods:
        parser.add_argument("--method", help=f"one of {', '.join(methods)} (default: the best that applies)")
    parser.add_argument("--eos", metavar="NAME", help="gradient theory with this equation of state: PR, SRK, soft-SAFT")
    add_parameters(parser)
    parser.set_defaults(kind=kind, method=None, vary=None, salt=None)


def add_parameters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--parameters", metavar="FILE", help="your own values, as saved by 'thermo-ift fit -o'")


def add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sheet", metavar="NAME", help="the sheet to read, where several hold a table")
    parser.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1251 (default: detected)")


def parameters_of(arguments: argparse.Namespace) -> Parameters:
    return Parameters() if arguments.parameters is None else Parameters.load(arguments.parameters)


@dataclass(frozen=True)
class Request:
    """What was asked for. `temperatures` holds none, one, or the two ends of a range."""

    kind: Kind
    kind_assumed: bool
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
    def of(cls, arguments: argparse.Namespace) -> "Request":
        kind, words = arguments.kind, arguments.components
        if kind is None and words[0] in _KINDS:
            kind, words = _KINDS[words[0]], words[1:]
        return cls(
            kind or INTERFACIAL,
            kind is None,
            *quantities.components(words),
            arguments.basis,
            () if arguments.temperature is None else quantities.temperatures(arguments.temperature),
            None if arguments.pressure is None else quantities.pressure(arguments.pressure),
            arguments.method,
            arguments.eos,
            arguments.vary,
            arguments.salt and quantities.salts(arguments.salt),
            parameters_of(arguments),
        )

    @cached_property
    def system(self) -> Any:
        return self.kind.system(self.names, parameters=self.parameters, eos=self.eos)

    @property
    def T(self) -> float:
        if len(self.temperatures) > 1:
            raise InputError("This takes one temperature, not a range. 'thermo-ift plot tension' takes a range.")
        return self.temperatures[0] if self.temperatures else T_ROOM

    def composition(self, fractions: Any = None) -> dict[str, Any]:
        """The keyword argument for these fractions, or else for those typed."""
        fractions, N = self.fractions if fractions is None else fractions, len(self.names)
        fixed_by_pressure = self.kind is SURFACE and N == 2 and self.P is not None  # the library knows when it is
        if fractions is None and self.kind.without_fractions < N and not fixed_by_pressure:
            raise InputError(f"With {N} components the tension depends on their amounts. Write each as NAME=FRACTION.")
        return {_BASES[self.basis]: fractions}

    @contextmanager
    def suggesting_surface(self, command: str) -> Iterator[None]:
        """Someone who named no kind of interface may have meant the other."""
        hint = f"For a liquid against its vapour, use 'thermo-ift {command} surface'."
        if self.kind_assumed and len(self.names) == 1:
            raise InputError(f"An interface between liquids needs two or more components. {hint}")
        try:
            yield
        except SinglePhaseError as error:
            if not self.kind_assumed:
                raise
            raise SinglePhaseError(f"{error} {hint}") from None
