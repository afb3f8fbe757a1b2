"""`Calculator`: where every public call enters the pipeline."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, public_errors
from thermo_ift._results import Interface, Number, Profile
from thermo_ift.api.gas_input import dry_gas, gases_beside, under_gas
from thermo_ift.api.inputs import checked_speciation, compounds_of
from thermo_ift.api.salt_input import RequestReader
from thermo_ift.bulk.activity.models import LiquidModel, liquid_model
from thermo_ift.estimates.gradient.eos import check_eos
from thermo_ift.methods.gradient.liquids import LiquidsGradient
from thermo_ift.methods.interfacial.liquid_split import LiquidSplit
from thermo_ift.methods.names import DGT
from thermo_ift.methods.registry import REGISTRY
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.pipeline.run import Pipeline
from thermo_ift.pipeline.states import Detail, Request
from thermo_ift.pipeline.system import GivenModel, InterfaceKind, Options, System
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters import activity, cubic

_MOST_GASES = 32  # A system keeps its set-up for so many different gases.


class Calculator:
    """One system, with the `reader` that makes its requests and the `pipeline` that answers them."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.reader = RequestReader(system)
        self.pipeline = Pipeline(system, REGISTRY)
        self._under_gases = lru_cache(maxsize=_MOST_GASES)(self._under)

    def read(
        self,
        T: ArrayLike,
        P: ArrayLike | None,
        zs: ArrayLike | None,
        *,
        ws: ArrayLike | None = None,
        Vfls: ArrayLike | None = None,
        salts: object = None,
        gas: object = None,
    ) -> tuple["Calculator", Request]:
        """The request of a public call, and its calculator. With a gas, that is one with the gas's components too."""
        if gas is None:
            return self, self.reader.read(T, P, zs, ws=ws, Vfls=Vfls, salts=salts)
        dry = dry_gas(gas)
        request = self.reader.read(T, P, zs, ws=ws, Vfls=Vfls, salts=salts, gas_shape=dry.fractions.shape[:-1])
        return self._under_gases(dry.IDs), under_gas(request, dry, len(self.system.substances))

    @public_errors()
    def _under(self, IDs: tuple[str, ...]) -> "Calculator":
        gases = gases_beside(self.system, IDs)
        if cubic.instance_of(self.system.eos) is not None:
            raise InputError("Your eos does not know the components of gas=. Name them among the IDs, as eos has them.")
        return Calculator(replace(self.system, substances=self.system.substances + gases, excess_gas=gases))

    @public_errors()
    def sigma(self, request: Request, method: object) -> Number:
        """The tension of a request, by the named method or else by the default."""
        return self.pipeline.run(request, method, Detail.TENSION).sigma()

    @public_errors()
    def interface(self, request: Request, method: object) -> Interface:
        """The same tension with its uncertainty, phases and sources."""
        return self.pipeline.run(request, method).interface()

    @public_errors()
    def profile(self, request: Request) -> Profile:
        """The inside of the interface, which only gradient theory knows."""
        if request.shape:
            raise InputError("A profile is of one state. Give one T, P and composition, and loop for more.")
        return self.pipeline.run(request, DGT, Detail.PROFILE).profile()

    @public_errors()
    def tie_line_model(self, method: str | None) -> LiquidModel:
        """The liquid model from which a method takes its two liquids, for a phase diagram."""
        if self.pipeline.method_for(method) is LiquidsGradient:
            return self.system.built(LiquidsGradient).split.model
        return self.system.built(LiquidSplit).model


@public_errors()
def calculator_of_names(
    interface: InterfaceKind,
    IDs: Sequence[str],
    parameters: Parameters,
    activity_model: Any = None,
    anchor: bool = True,
    eos: object = None,
    speciation: object = None,
) -> Calculator:
    """The calculator for the arguments of `LiquidLiquid` or `LiquidVapor`."""
    database = database_of(parameters)
    speciation = checked_speciation(speciation)
    substances = compounds_of(IDs, database, fewest=1 if interface is InterfaceKind.SURFACE else 2)
    if eos is not None:
        if activity_model is not None:
            raise InputError("Give one bulk model: an activity_model or an eos, not both.")
        check_eos(eos, substances)
    model = None
    if activity_model is not None:
        activity.require_activity_model(activity_model, len(substances))
        model = given_model(activity.describe(activity_model), activity.label(activity_model), substances)
    return Calculator(System(interface, substances, database, Options.from_anchor(anchor), model, eos, speciation))


def given_model(description: activity.Description, name: str, substances: Sequence[Substance]) -> GivenModel:
    """One of thermo's liquid models, with whatever it lacks for these substances."""
    return GivenModel(liquid_model(description), name, activity.review(description, substances))
