"""What the liquid-liquid and liquid-vapour systems have in common."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, public_errors
from thermo_ift._results import Profile
from thermo_ift._stored import PICKLE_VERSION, require_readable
from thermo_ift.api.inputs import States, checked_parameters, checked_speciation, compounds_of, listed
from thermo_ift.api.salt_input import Salts, SaltyStates
from thermo_ift.bulk.activity.models import LiquidModel, liquid_model
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.estimates.gradient.eos import check_eos, equation_of_state
from thermo_ift.methods.gradient.common import DGT, GradientSystem, Solver
from thermo_ift.methods.gradient.fluids import FluidGradient
from thermo_ift.methods.salts.between_liquids import BrineTension
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters import activity

_ARGUMENTS = ("IDs", "activity_model", "parameters", "anchor", "eos", "speciation")


class Components:
    """Compounds, and the user's activity model or equation of state for them if there is one."""

    def __init__(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        anchor: bool,
        model: activity.Description | None,
        eos: Any,
        speciation: Speciation | str | None,
    ) -> None:
        self._parameters, self._anchor, self._eos, self._speciation = parameters, anchor, eos, speciation
        self.salts = Salts(compounds, parameters)
        self._brines: dict[tuple[int, ...], BrineTension] = {}
        self._fluids: dict[tuple[tuple[int, ...], bool], FluidGradient] = {}
        self.gradient = GradientSystem(compounds, parameters, self.gradient_solver)
        self.compounds, self.names = compounds, tuple(compound.name for compound in compounds)
        self._findings = activity.review(model, compounds) if model else {}
        self._model = liquid_model(model) if model else None

    def subset(self, present: tuple[int, ...]) -> tuple[list[Substance], LiquidModel | None]:
        return [self.compounds[i] for i in present], self._model and self._model.subset(present)

    def brine(self, present: tuple[int, ...]) -> BrineTension:
        if present not in self._brines:
            compounds = self.subset(present)[0]
            self._brines[present] = BrineTension(compounds, self._parameters, self._speciation, self._anchor)
        return self._brines[present]

    @staticmethod
    def salt_free(salty: SaltyStates) -> States:
        if salty.solutes:
            raise InputError("DGT does not cover salts. Leave out the method, or the salts.")
        return salty.states

    def gradient_solver(self, present: tuple[int, ...]) -> Solver:
        raise NotImplementedError

    def fluid(self, present: tuple[int, ...], liquids: bool) -> FluidGradient:
        if (present, liquids) not in self._fluids:
            eos = equation_of_state(self._eos, self.compounds, present, self._parameters)
            compounds = self.subset(present)[0]
            self._fluids[present, liquids] = FluidGradient(compounds, self._parameters, eos, self._anchor, liquids)
        return self._fluids[present, liquids]

    def findings(self, present: Sequence[int]) -> list[str]:
        """What is amiss in the user's model for these components."""
        return [text for (i, j), text in self._findings.items() if i in present and j in present]


class FromNames:
    """A public system. It is pickled as its arguments, and built again on loading."""

    _FEWEST: int  # components
    _system: Components

    @public_errors()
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
        IDs, parameters = listed(IDs), checked_parameters(parameters)
        self._arguments = IDs, activity_model, parameters, anchor, eos, speciation
        self._eos, self._speciation = eos, checked_speciation(speciation)
        compounds = compounds_of(IDs, database_of(parameters), self._FEWEST)
        self.names = tuple(compound.name for compound in compounds)
        description, label = None, ""
        if eos is not None:
            if activity_model is not None:
                raise InputError("Give one bulk model: an activity_model or an eos, not both.")
            check_eos(eos, compounds)
        if activity_model is not None:
            activity.require_activity_model(activity_model, len(compounds))
            description, label = activity.describe(activity_model), activity.label(activity_model)
        self._build(compounds, database_of(parameters), anchor, description, label)

    def _build(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        anchor: bool,
        model: activity.Description | None,
        model_name: str,
    ) -> None:
        raise NotImplementedError

    def profile(
        self,
        T: ArrayLike,
        P: ArrayLike | None = None,
        zs: ArrayLike | None = None,
        *,
        ws: ArrayLike | None = None,
        Vfls: ArrayLike | None = None,
    ) -> Profile:
        """The inside of the interface at one state, by density gradient theory. The arguments are `interface`'s."""
        with public_errors():
            salty = self._system.salts.states(T, P, None, False, zs=zs, ws=ws, Vfls=Vfls)
            return self._system.gradient.profile(self._system.salt_free(salty))

    def _method(self, method: str | None) -> str | None:
        if self._eos is None:
            return method
        if method is not None and str(method).upper() != DGT:
            raise InputError(f"Only DGT uses an equation of state. Leave out eos, or method={method!r}.")
        return DGT

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self.names)!r})"

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, **dict(zip(_ARGUMENTS, self._arguments, strict=True))}

    def __setstate__(self, state: dict[str, Any] | tuple[Any, ...]) -> None:
        if isinstance(state, tuple):  # as the first release wrote it
            state = dict(zip(_ARGUMENTS, state, strict=False))
        require_readable(state.pop("version", 1), PICKLE_VERSION)
        type(self).__init__(self, **state)
