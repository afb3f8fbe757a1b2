"""The one-call functions."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, public_errors
from thermo_ift.api.flash_results import interface_of, surface_of
from thermo_ift.api.inputs import checked_parameters, listed
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.api.streams import compare_liquids, feed_of_liquids, feed_of_surface
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.methods.gradient.common import DGT
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift_adapters import activity
from thermo_ift_adapters.states import is_state
from thermo_ift_adapters.streams import is_stream


def interfacial_tension(
    IDs: Any,
    T: ArrayLike | None = None,
    P: ArrayLike | None = None,
    zs: ArrayLike | None = None,
    *,
    ws: ArrayLike | None = None,
    Vfls: ArrayLike | None = None,
    salts: Mapping[str, Any] | None = None,
    method: str | None = None,
    activity_model: Any = None,
    parameters: Parameters | None = None,
    anchor: bool = True,
    eos: Any = None,
    speciation: Speciation | str | None = None,
) -> Any:
    """The tension between two liquids, from their components' names or from a thermo flash.

    `LiquidLiquid.interface` gives the same with its uncertainty and sources. Any number may be a pint quantity.

    Parameters
    ----------
    IDs : list[str] or thermo state
        Names, CAS numbers or formulas. Or a flash result, stream, Mixture or list of two liquid phases,
        which bring their own T, P, composition and model. Or a BioSTEAM stream, whose liquids are split anew, [-]
    T : float or array
        Temperature, [K]
    P : float or array, optional
        Pressure; by default enough to stay liquid, [Pa]
    zs : list[float] or array, optional
        Mole fractions of the feed, both liquids together; a binary needs none, [-]
    ws : list[float] or array, optional
        Mass fractions, in place of `zs`, [-]
    Vfls : list[float] or array, optional
        Volume fractions of the pure liquids at `T`, in place of `zs`, [-]
    salts : dict, optional
        Such as {"NaCl": 1.0}, per kg of salt-free solvent in the more polar liquid unless a unit is given, [mol/kg]
    method : str, optional
        "WANG_ANDERKO", "DGT", "MONOLAYER", "LINEAR_MOLE" or "LINEAR_VOLUME"; by default the best that applies, [-]
    activity_model : thermo.GibbsExcess, optional
        Gives the tie lines in place of the shipped solubilities, [-]
    parameters : Parameters, optional
        Your own liquids and tensions, [-]
    anchor : bool, optional
        Calibrate each pair that splits on its best known tension; False gives the paper's bare equation, [-]
    eos : str or thermo cubic, optional
        An equation of state for "DGT", such as "PR", in place of an activity model, [-]
    speciation : Speciation or str, optional
        Your own model of the solutes' activities, or "mixed-solvent" for that model at every strength, [-]

    Returns
    -------
    sigma : float or array
        Interfacial tension; in an array, NaN where a state has no interface, [N/m]

    Raises
    ------
    InterfaceError
        `InputError`, `SinglePhaseError`, `ThreeLiquidsError`, `MissingDataError` or `ConvergenceError`.

    Examples
    --------
    >>> round(interfacial_tension(["water", "toluene"], T=298.15), 3)
    0.036
    """
    parameters = checked_parameters(parameters)
    if is_state(IDs):
        _refuse_conditions(
            T=T, P=P, zs=zs, ws=ws, Vfls=Vfls, activity_model=activity_model, eos=eos, speciation=speciation
        )
        return interface_of(IDs, method, database_of(parameters), anchor, salts).sigma
    if is_stream(IDs):
        _refuse_conditions(T=T, P=P, zs=zs, ws=ws, Vfls=Vfls, activity_model=activity_model, eos=eos)
        feed = feed_of_liquids(IDs, database_of(parameters))
        system = _cached(LiquidLiquid, feed.IDs, None, parameters, anchor, None, speciation)
        result = system.interface(feed.T, feed.P, ws=feed.ws, salts=salts, method=method)
        compare_liquids(feed, result, database_of(parameters))
        return result.sigma
    system = _cached(LiquidLiquid, IDs, activity_model, parameters, anchor, eos, speciation)
    return system.sigma(_required(T), P, zs, ws=ws, Vfls=Vfls, salts=salts, method=method)


def surface_tension(
    IDs: Any,
    T: ArrayLike | None = None,
    P: ArrayLike | None = None,
    zs: ArrayLike | None = None,
    *,
    ws: ArrayLike | None = None,
    Vfls: ArrayLike | None = None,
    salts: Mapping[str, Any] | None = None,
    method: str | None = None,
    activity_model: Any = None,
    parameters: Parameters | None = None,
    anchor: bool = True,
    eos: Any = None,
    speciation: Speciation | str | None = None,
) -> Any:
    """The tension of a liquid against its vapour or air.

    `LiquidVapor.interface` gives the same with its uncertainty and sources. Any number may be a pint quantity.

    Parameters
    ----------
    IDs : list[str] or thermo state
        Names, CAS numbers or formulas. Or a flash result, Mixture, phase, or thermo's or BioSTEAM's stream,
        with one liquid, [-]
    T : float or array
        Temperature, [K]
    P : float or array, optional
        Pressure; by default enough to stay liquid, [Pa]
    zs : list[float] or array, optional
        Mole fractions of the liquid; a pure liquid needs none, [-]
    ws, Vfls : list[float] or array, optional
        Mass fractions, or volume fractions of the pure liquids at `T`, in place of `zs`, [-]
    salts : dict, optional
        Such as {"NaCl": 1.0}, per kg of salt-free solvent unless a unit is given, [mol/kg]
    method : str, optional
        "WANG_ANDERKO", "BUTLER", "REDLICH_KISTER" or "DGT"; by default the best that applies, [-]
    activity_model, parameters, anchor, eos, speciation : optional
        As for `LiquidVapor`, [-]

    Returns
    -------
    sigma : float or array
        Surface tension, [N/m]

    Examples
    --------
    >>> round(surface_tension(["water", "ethanol"], T=298.15, zs=[0.9, 0.1]), 3)
    0.037
    """
    parameters = checked_parameters(parameters)
    if is_state(IDs):
        _refuse_conditions(
            T=T, P=P, zs=zs, ws=ws, Vfls=Vfls, activity_model=activity_model, eos=eos, speciation=speciation
        )
        return surface_of(IDs, method, database_of(parameters), anchor, salts).sigma
    if is_stream(IDs):
        _refuse_conditions(T=T, P=P, zs=zs, ws=ws, Vfls=Vfls, activity_model=activity_model, eos=eos)
        feed = feed_of_surface(IDs, database_of(parameters))
        system = _cached(LiquidVapor, feed.IDs, None, parameters, anchor, None, speciation)
        # Given a pressure, gradient theory would take the liquid for a feed, and flash it.
        return system.sigma(
            feed.T, None if str(method).upper() == DGT else feed.P, ws=feed.ws, salts=salts, method=method
        )
    system = _cached(LiquidVapor, IDs, activity_model, parameters, anchor, eos, speciation)
    return system.sigma(_required(T), P, zs, ws=ws, Vfls=Vfls, salts=salts, method=method)


def _refuse_conditions(**given: object) -> None:
    if extra := [name for name, value in given.items() if value is not None]:
        raise InputError(
            f"A thermo state or a stream brings its own conditions. Leave out {', '.join(extra)}, or pass names."
        )


def _required(T: ArrayLike | None) -> ArrayLike:
    if T is None:
        raise InputError("The temperature is missing. Pass T in kelvin.")
    return T


@dataclass(frozen=True)
class _Model:
    """A bulk model, equal to any other with the same parameters."""

    fingerprint: Hashable
    model: Any = field(compare=False)

    @classmethod
    @public_errors()
    def of(cls, model: Any, N: int) -> "_Model":
        if model is None:
            return cls(None, None)
        activity.require_activity_model(model, N)
        return cls(activity.fingerprint(model), model)


def _cached(kind: Any, IDs: object, model: Any, parameters: Parameters, anchor: bool, *others: Any) -> Any:
    names = listed(IDs)
    # The cache holds each object, so that its id is not reused.
    held = (_Model(other if isinstance(other, str) else id(other), other) for other in others)
    return _system(kind, names, _Model.of(model, len(names)), parameters, anchor, *held)


@lru_cache(maxsize=256)
def _system(
    kind: Any,
    IDs: tuple[str, ...],
    model: _Model,
    parameters: Parameters,
    anchor: bool,
    eos: _Model,
    speciation: _Model,
) -> Any:
    return kind(IDs, model.model, parameters, anchor=anchor, eos=eos.model, speciation=speciation.model)
