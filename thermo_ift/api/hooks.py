"""The methods that `install` adds to thermo's classes."""

from collections.abc import Mapping
from typing import Any

from thermo_ift._errors import InterfaceError, SinglePhaseError
from thermo_ift._results import Interface, Number, Profile
from thermo_ift.api.flash_results import interface_of, interfacial_tension_of, profile_of
from thermo_ift.api.inputs import checked_parameters
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift_adapters.states import HOOKED_CLASSES


def interface(
    self: object,
    *,
    salts: Mapping[str, Any] | None = None,
    method: str | None = None,
    parameters: Parameters | None = None,
    anchor: bool = True,
) -> Interface | None:
    """The interface between this state's two liquids, from thermo_ift; None if it has no two liquids."""
    try:
        return interface_of(self, method, database_of(checked_parameters(parameters)), anchor, salts)
    except SinglePhaseError:
        return None


def interfacial_tension(
    self: object,
    *,
    salts: Mapping[str, Any] | None = None,
    method: str | None = None,
    parameters: Parameters | None = None,
    anchor: bool = True,
) -> Number | None:
    """The tension between this state's two liquids, from thermo_ift; None if it has no two liquids, [N/m]."""
    database = database_of(checked_parameters(parameters))
    try:
        return interfacial_tension_of(self, method, database, anchor, salts)
    except SinglePhaseError:
        return None


def interface_profile(self: object, *, parameters: Parameters | None = None, anchor: bool = True) -> Profile | None:
    """The profile between this state's two liquids, or else its liquid and vapour; None if it is one phase."""
    try:
        return profile_of(self, database_of(checked_parameters(parameters)), anchor)
    except SinglePhaseError:
        return None


_HOOKS = [(cls, method) for cls in HOOKED_CLASSES for method in (interface, interfacial_tension, interface_profile)]


def install() -> None:
    """Add ``interfacial_tension()``, ``interface()`` and ``interface_profile()`` to thermo's states and Mixture.

    No existing result changes. Calling it twice does no harm.
    """
    for cls, method in _HOOKS:
        if getattr(cls, method.__name__, method) is not method:
            raise InterfaceError(
                f"{cls.__name__}.{method.__name__} exists already and is left as it is. Call "
                "thermo_ift.interfacial_tension(state) instead."
            )
    for cls, method in _HOOKS:
        setattr(cls, method.__name__, method)


def uninstall() -> None:
    """Remove what `install` added."""
    for cls, method in _HOOKS:
        if vars(cls).get(method.__name__) is method:
            delattr(cls, method.__name__)
