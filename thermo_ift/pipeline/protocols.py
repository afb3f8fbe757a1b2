"""What a method and a correction must offer, and the `Registry` that lists them.

docs/architecture.md works through an example of each.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, TypeVar

from thermo_ift._errors import InputError
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.states import Solutes, States
from thermo_ift.pipeline.system import InterfaceKind, System

QuickSigma = Callable[[float, Sequence[float]], float | None]
_Phases = TypeVar("_Phases", bound=Phases)


class Calculation(Protocol[_Phases]):
    """The two steps of a method, with or without corrections around it."""

    def phases(self, states: States) -> _Phases:
        """The two phases of each state. A state that has none gets a refusal among the notes."""

    def tension(self, states: States, phases: _Phases) -> Outcome:
        """The tension between those phases. What it computes for a refused state is discarded."""


def evaluate(calculation: Calculation[Any], states: States) -> Outcome:
    """The outcome of both steps, with NaN for every refused state."""
    outcome = calculation.tension(states, calculation.phases(states))
    if outcome.refusals:
        outcome.discard(~outcome.found)
    return outcome


class Method(Calculation[_Phases], Protocol[_Phases]):
    """A model of one kind of interface. It is built once for each set of components present.

    A class that names `Method` as its base gets the defaults below, and writes only `name`, `interface`, `__init__`,
    `phases` and `tension`.
    """

    name: ClassVar[str]  # in capitals. Several classes may share a name, each for the systems that it applies to.
    interface: ClassVar[InterfaceKind]
    splits_feed: ClassVar[bool] = False  # Its liquids come from a liquid model, on which `States.salting` acts.
    is_against_water: ClassVar[bool] = False  # Water counts as present, however little of it the feed lists.
    takes_equation_of_state: ClassVar[bool] = False
    one_state_at_a_time: ClassVar[bool] = False  # It may then raise an error in place of returning a refusal.
    own_corrections: ClassVar[frozenset[str]] = frozenset()  # the names of those that it models or refuses itself

    def __init__(self, system: System) -> None: ...

    @classmethod
    def applies(cls, system: System) -> bool:
        """Whether this class, among those of its name, is the one for these components."""
        return True

    @classmethod
    def check_input(cls, system: System, states: States) -> None:
        """Raise an `InputError` if the call lacks something that the method needs, or holds what it cannot take."""
        count = len(system.substances)
        if states.zs is None and count > 2:
            raise InputError(f"With {count} components the tension depends on the feed. Pass zs, ws or Vfls.")

    def quick_sigma(self) -> QuickSigma | None:
        """Optionally, a function of one state in plain floats that returns None where there is anything to note."""
        return None


class Correction(Calculation[_Phases], Protocol[_Phases]):
    """An effect that is laid over any method, such as that of dissolved salts.

    It has a method's two steps, and calls those of `inner` from them. In `phases` it acts on the bulk, by changing
    the states that it hands on; it must then hand the same states to `inner.tension`. In `tension` it acts on the
    tension. A flash result's liquids are ready-made, and a change of its feed does not move them.
    """

    name: ClassVar[str]

    def __init__(self, system: System, inner: Calculation[Any]) -> None: ...

    @classmethod
    def applies(cls, system: System, method: type[Method[Any]], solutes: Solutes) -> bool:
        """Whether it has any effect on this system, under this method and with these solutes."""


@dataclass
class Registry:
    """The methods, the corrections from the innermost outwards, and the rule that names the default method."""

    methods: list[type[Method[Any]]]
    corrections: list[type[Correction[Any]]]
    default_method: Callable[[System], str]

    def names(self, interface: InterfaceKind) -> tuple[str, ...]:
        """What `method=` may be for this kind of interface."""
        return tuple(dict.fromkeys(method.name for method in self.methods if method.interface is interface))

    def checked_name(self, interface: InterfaceKind, name: object) -> str | None:
        """The name as the registry spells it; None stands for the default."""
        return None if name is None else checked_method(name, self.names(interface), interface.value)

    def method_for(self, system: System, name: str | None) -> type[Method[Any]]:
        """The first method of this name, or of the default's, that applies to the system."""
        name = name or self.default_method(system)
        for method in self.methods:
            if method.name == name and method.interface is system.interface and method.applies(system):
                return method
        raise InputError(f"{name} does not apply to {system.name}. Leave the method out, or choose another.")

    def corrections_for(
        self, system: System, method: type[Method[Any]], solutes: Solutes
    ) -> list[type[Correction[Any]]]:
        """Those that apply, and that the method does not deal with itself."""
        return [
            correction
            for correction in self.corrections
            if correction.applies(system, method, solutes) and correction.name not in method.own_corrections
        ]


def checked_method(method: object, methods: Sequence[str], kind: str) -> str:
    """The name of a method in capitals, if it is one of `methods`."""
    if not isinstance(method, str) or method.upper() not in methods:
        raise InputError(f"There is no {kind} method {method!r}. Choose from {', '.join(methods)}.")
    return method.upper()
