"""What the public systems `LiquidLiquid` and `LiquidVapor` have in common."""

from collections.abc import Sequence
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from thermo_ift._results import Profile
from thermo_ift._stored import PICKLE_VERSION, require_readable
from thermo_ift.api.calculator import calculator_of_names
from thermo_ift.api.gas_input import Gas
from thermo_ift.api.inputs import checked_parameters, listed
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.system import InterfaceKind

_ARGUMENTS = ("IDs", "activity_model", "parameters", "anchor", "eos", "speciation")


class FromNames:
    """A public system. It is pickled as its arguments, and built again on loading."""

    _INTERFACE: ClassVar[InterfaceKind]

    def __init__(
        self,
        IDs: Sequence[str],
        activity_model: Any = None,
        parameters: Parameters | None = None,
        *,
        anchor: bool = True,
        eos: Any = None,
        speciation: Speciation | str | None = None,
    ) -> None:
        IDs = listed(IDs)
        parameters = checked_parameters(parameters)
        self._arguments = IDs, activity_model, parameters, anchor, eos, speciation
        self._calculator = calculator_of_names(
            self._INTERFACE, IDs, parameters, activity_model, anchor, eos, speciation
        )
        self.names = self._calculator.system.names

    def profile(
        self,
        T: ArrayLike,
        P: ArrayLike | None = None,
        zs: ArrayLike | None = None,
        *,
        ws: ArrayLike | None = None,
        Vfls: ArrayLike | None = None,
        gas: Gas | None = None,
    ) -> Profile:
        """The inside of the interface at one state, by density gradient theory. The arguments are `interface`'s."""
        calculator, request = self._calculator.read(T, P, zs, ws=ws, Vfls=Vfls, gas=gas)
        return calculator.profile(request)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self.names)!r})"

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, **dict(zip(_ARGUMENTS, self._arguments, strict=True))}

    def __setstate__(self, state: dict[str, Any] | tuple[Any, ...]) -> None:
        if isinstance(state, tuple):  # as the first release wrote it
            state = dict(zip(_ARGUMENTS, state, strict=False))
        require_readable(state.pop("version", 1), PICKLE_VERSION)
        type(self).__init__(self, **state)
