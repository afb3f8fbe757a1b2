"""Tension of liquid interfaces for thermo and chemicals, with its source and uncertainty.

The names below are the public interface. The modules behind them may change in any release.
"""

from thermo_ift._errors import (
    AccuracyWarning,
    ConvergenceError,
    InputError,
    InterfaceError,
    MissingDataError,
    SinglePhaseError,
    ThreeLiquidsError,
)
from thermo_ift._former_modules import register_former_modules as _register_former_modules
from thermo_ift._results import Interface, Interfaces, Profile
from thermo_ift.api.attach import AttachedSurfaceTension as AttachedSurfaceTension  # stored objects name it
from thermo_ift.api.attach import attach
from thermo_ift.api.batch import batch
from thermo_ift.api.functions import interfacial_tension, surface_tension
from thermo_ift.api.hooks import install, uninstall
from thermo_ift.api.interfaces import interfaces
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.fitting.fit import Fit, fit
from thermo_ift.fitting.redlich_kister import RedlichKisterFit, fit_redlich_kister
from thermo_ift.parameters.overlay import Parameters

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "ConvergenceError",
    "Fit",
    "InputError",
    "Interface",
    "InterfaceError",
    "Interfaces",
    "LiquidLiquid",
    "LiquidVapor",
    "MissingDataError",
    "Parameters",
    "Profile",
    "RedlichKisterFit",
    "SinglePhaseError",
    "Speciation",
    "ThreeLiquidsError",
    "attach",
    "batch",
    "fit",
    "fit_redlich_kister",
    "install",
    "interfaces",
    "interfacial_tension",
    "surface_tension",
    "uninstall",
]


# A pickle names an object by its module. This one stays, wherever the code behind it moves.
for _name in __all__:
    globals()[_name].__module__ = __name__
_register_former_modules(globals())
