"""The one-call functions."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, public_errors
from thermo_ift._results import Number
from thermo_ift.api.calculator import Calculator, calculator_of_names
from thermo_ift.api.flash_results import interfacial_tension_of, surface_tension_of
from thermo_ift.api.gas_input import Gas
from thermo_ift.api.inputs import checked_parameters, listed
from thermo_ift.api.streams import compare_liquids, feed_of_liquids, feed_of_surface
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.pipeline.system import InterfaceKind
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
    gas: Gas | None = None,
) -> Number:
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
    gas : str or dict, optional
        A gas in excess, with which the liquids are saturated at `T` and `P`: a name, or the dry gas's mole
        fractions, such as {"methane": 0.9, "CO2": 0.1}. The composition stays free of it, [-]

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
            T=T, P=P, zs=zs, ws=ws, Vfls=Vfls, activity_model=activity_model, eos=eos, speciation=speciation, gas=gas
        )
        return interfacial_tension_of(IDs, method, database_of(parameters), anchor, salts)
    if is_stream(IDs):
        _refuse_conditions(T=T, P=P, zs=zs, ws=ws, Vfls=Vfls, activity_model=activity_model, eos=eos, gas=gas)
        feed = feed_of_liquids(IDs, database_of(parameters))
        calculator = _calculator(InterfaceKind.LIQUID_LIQUID, feed.IDs, parameters, None, anchor, None, speciation)
        request = calculator.reader.read(feed.T, feed.P, ws=feed.ws, salts=salts)
        result = calculator.interface(request, method)
        compare_liquids(feed, result, calculator.system.substances)
        return result.sigma
    calculator = _calculator(InterfaceKind.LIQUID_LIQUID, IDs, parameters, activity_model, anchor, eos, speciation)
    calculator, request = calculator.read(_required(T), P, zs, ws=ws, Vfls=Vfls, salts=salts, gas=gas)
    return calculator.sigma(request, method)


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
    gas: Gas | None = None,
) -> Number:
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
        "WANG_ANDERKO", "BUTLER", "REDLICH_KISTER", "DGT", "GAS_ADSORPTION" or "PARACHOR"; by default
        the best that applies, [-]
    activity_model, parameters, anchor, eos, speciation : optional
        As for `LiquidVapor`, [-]
    gas : str or dict, optional
        A gas in excess, with which the liquid is saturated at `T` and `P`: a name, or the dry gas's mole
        fractions, such as {"methane": 0.9, "CO2": 0.1}. The composition stays free of it, [-]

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
            T=T, P=P, zs=zs, ws=ws, Vfls=Vfls, activity_model=activity_model, eos=eos, speciation=speciation, gas=gas
        )
        return surface_tension_of(IDs, method, database_of(parameters), anchor, salts)
    if is_stream(IDs):
        _refuse_conditions(T=T, P=P, zs=zs, ws=ws, Vfls=Vfls, activity_model=activity_model, eos=eos, gas=gas)
        feed = feed_of_surface(IDs, database_of(parameters))
        calculator = _calculator(InterfaceKind.SURFACE, feed.IDs, parameters, None, anchor, None, speciation)
        # Given a pressure, a method on an equation of state would take the liquid for a feed, and flash it.
        would_flash = method and calculator.pipeline.method_for(method).takes_equation_of_state
        request = calculator.reader.read(feed.T, None if would_flash else feed.P, ws=feed.ws, salts=salts)
    else:
        calculator = _calculator(InterfaceKind.SURFACE, IDs, parameters, activity_model, anchor, eos, speciation)
        calculator, request = calculator.read(_required(T), P, zs, ws=ws, Vfls=Vfls, salts=salts, gas=gas)
    return calculator.sigma(request, method or None)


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
class _Keyed:
    """An argument that is cached under a key of its own. Holding it keeps an id in that key from being reused."""

    key: Hashable
    value: Any = field(compare=False)


_NOT_GIVEN = _Keyed(None, None)


def _by_identity(value: object) -> _Keyed:
    if value is None:
        return _NOT_GIVEN
    return _Keyed(value if isinstance(value, str) else id(value), value)


@public_errors()
def _by_parameters(activity_model: Any, N: int) -> _Keyed:
    """thermo makes a new model object for every state, and so one is known by its parameters."""
    activity.require_activity_model(activity_model, N)
    return _Keyed(activity.fingerprint(activity_model), activity_model)


def _calculator(
    interface: InterfaceKind,
    IDs: object,
    parameters: Parameters,
    activity_model: Any,
    anchor: bool,
    eos: object,
    speciation: object,
) -> Calculator:
    """The calculator for these arguments, which is kept for the next call with the same."""
    names = listed(IDs)
    model = _NOT_GIVEN if activity_model is None else _by_parameters(activity_model, len(names))
    return _kept_calculator(interface, names, parameters, model, anchor, _by_identity(eos), _by_identity(speciation))


@lru_cache(maxsize=256)
def _kept_calculator(
    interface: InterfaceKind,
    IDs: tuple[str, ...],
    parameters: Parameters,
    model: _Keyed,
    anchor: bool,
    eos: _Keyed,
    speciation: _Keyed,
) -> Calculator:
    return calculator_of_names(interface, IDs, parameters, model.value, anchor, eos.value, speciation.value)
