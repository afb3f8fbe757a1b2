"""`attach`: thermo's own `sigma` answered by these models."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from thermo_ift._errors import public_errors
from thermo_ift._stored import require_readable
from thermo_ift.api.calculator import Calculator
from thermo_ift.api.inputs import checked_parameters
from thermo_ift.methods.registry import REGISTRY
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.parameters.plain_form import FORMAT_VERSION, from_plain, to_plain
from thermo_ift.pipeline.protocols import QuickSigma
from thermo_ift.pipeline.system import InterfaceKind, Places, System
from thermo_ift.substances.substance import substance_of
from thermo_ift_adapters.compounds import Compound
from thermo_ift_adapters.mixture_hook import PluginSurfaceTension

BEST = "THERMO_IFT"  # thermo's name for our default method
_NORMALISED = 1e-6  # Fractions whose sum is this close to one need no further check.
_Target = TypeVar("_Target")


class _AttachedMixture:
    """The surface tension of one package's liquids. thermo asks state by state, so that speed matters most."""

    def __init__(self, system: System) -> None:
        self._calculator = Calculator(system)
        self._places = system.places
        self._quick: dict[tuple[Places, str], QuickSigma | None] = {}

    def sigma(self, T: float, zs: Sequence[float], method: str) -> float:
        if len(zs) == len(self._places) and abs(sum(zs) - 1) < _NORMALISED and (lowest := min(zs)) >= 0:
            present = self._places if lowest > 0 else tuple(i for i in self._places if zs[i] > 0)
            try:
                quick_sigma = self._quick[present, method]
            except KeyError:
                quick_sigma = self._quick[present, method] = self._quick_sigma(present, method)
            sigma = quick_sigma(T, zs if lowest > 0 else [zs[i] for i in present]) if quick_sigma else None
            if sigma is not None:
                return sigma
        request = self._calculator.reader.read(T, zs=zs)
        return float(self._calculator.sigma(request, None if method == BEST else method))

    @public_errors()
    def _quick_sigma(self, present: Places, method: str) -> QuickSigma | None:
        if any(i in self._calculator.reader.salt_components for i in present):
            return None
        return self._calculator.pipeline.quick_sigma(present, None if method == BEST else method)


class AttachedSurfaceTension(PluginSurfaceTension):
    """What `attach` puts in place of thermo's SurfaceTensionMixture.

    Stored pickles and JSON name this class as thermo_ift.AttachedSurfaceTension, which must stay valid.
    """

    __module__ = "thermo_ift"
    __slots__ = ()

    ranked_methods = [BEST, *REGISTRY.names(InterfaceKind.SURFACE), *PluginSurfaceTension.ranked_methods]  # noqa: RUF012

    @classmethod
    def plugin_methods(cls) -> tuple[str, ...]:
        return BEST, *REGISTRY.names(InterfaceKind.SURFACE)

    def check_settings(self) -> None:
        require_readable(self.settings.get("version"), FORMAT_VERSION)

    @public_errors()
    def build(self, compounds: Sequence[Compound]) -> Callable[[float, Sequence[float], str], float]:
        substances = tuple(substance_of(compound) for compound in compounds)
        database = SHIPPED.with_entries(from_plain(self.settings))
        return _AttachedMixture(System(InterfaceKind.SURFACE, substances, database, is_flashed=True)).sigma


@public_errors()
def attach(target: _Target, *, method: str | None = None, parameters: Parameters | None = None) -> _Target:
    """Make a flasher, a correlations package or a Mixture answer ``sigma`` with thermo_ift.

    A flasher is changed through its correlations package, and so is every flasher that shares it. thermo's own
    methods stay selectable: ``correlations.SurfaceTensionMixture.method = "LINEAR"``. Objects that thermo
    builds anew, by ``subset()``, by adding packages or by adding Streams, need attaching again.

    Parameters
    ----------
    target : Flash, PropertyCorrelationsPackage or Mixture
        Changed in place, [-]
    method : str, optional
        "WANG_ANDERKO", "BUTLER", "REDLICH_KISTER" or "DGT"; by default the best that applies, [-]
    parameters : Parameters, optional
        Your own tensions and coefficients, [-]

    Returns
    -------
    target : Flash, PropertyCorrelationsPackage or Mixture
        The same object, [-]

    Examples
    --------
    >>> from thermo import Mixture
    >>> round(attach(Mixture(["water", "methanol"], zs=[0.8, 0.2])).sigma, 3)
    0.04
    """
    settings: dict[str, Any] = to_plain(database_of(checked_parameters(parameters)).entries)
    chosen = REGISTRY.checked_name(InterfaceKind.SURFACE, method) or BEST
    AttachedSurfaceTension.replace_in(target, settings, chosen)
    return target
