"""`Stream`: a state's gas and its true liquids, with the interfaces between the liquids."""

from dataclasses import dataclass

from thermo_ift._errors import InputError
from thermo_ift._results import Interface
from thermo_ift.api.calculator import Calculator
from thermo_ift.api.flash_results import request_of_surface
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.pipeline.liquid_range import LiquidRange
from thermo_ift.pipeline.outcome import Phases
from thermo_ift.pipeline.states import Request
from thermo_ift_adapters.states import State

_POLAR = 0.5  # A liquid with more water and glycol than this holds the salts.


@dataclass
class Stream:
    """`between` holds the interface of each two of the `liquids`, by their indices. `surfaces` calculates the rest."""

    state: State
    liquids: list[list[float]]
    between: dict[tuple[int, int], Interface]
    surfaces: Calculator
    salts: object
    may_freeze: bool = False  # No flash of thermo's has found these liquids to be liquid.
    warnings: tuple[str, ...] = ()  # on the phases, and so on every interface

    def is_aqueous(self, liquid: list[float]) -> bool:
        return self.surfaces.system.built(Roles).is_aqueous(liquid)

    def surface(self, i: int) -> Interface:
        """The interface between the gas and one liquid."""
        liquid = self.liquids[i]
        system = self.surfaces.system
        salts = self.salts if system.built(Roles).is_host @ liquid > _POLAR else None
        request = request_of_surface(self.surfaces, self.state.with_phases([liquid], [1.0], self.state.gas), salts)
        require_one_state(request)
        if self.may_freeze and not request.solutes:
            notes = LiquidRange(system.substances).check_freezing(self.state.T, liquid)
            Phases.refused(1, len(liquid), *notes).raise_if_refused()
            request = request._replace(notes=[*request.notes, *(note for note in notes if note.reason is None)])
        return self.surfaces.interface(request, None)


def require_one_state(request: Request) -> None:
    if request.shape:
        raise InputError(
            "interfaces() is for one state. Give one T, P, feed and amount of each salt, and loop for more."
        )


def liquids_of(interface: Interface) -> list[list[float]]:
    """The two liquids of a single state's interface, the more polar first."""
    return [list(map(float, xs)) for xs in interface.phases]
