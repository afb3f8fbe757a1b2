"""`attach`: thermo's own `sigma` answered by these models."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from thermo_ift._errors import public_errors
from thermo_ift._stored import require_readable
from thermo_ift.api.inputs import checked_method, checked_parameters
from thermo_ift.api.liquid_vapor import METHODS, SurfaceSystem
from thermo_ift.methods.surface.mixing_rule import WANG_ANDERKO
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.parameters.plain_form import FORMAT_VERSION, from_plain, to_plain
from thermo_ift.substances.substance import substance_of
from thermo_ift_adapters.compounds import Compound
from thermo_ift_adapters.mixture_hook import PluginSurfaceTension

BEST = "THERMO_IFT"
_Target = TypeVar("_Target")


class AttachedSurfaceTension(PluginSurfaceTension):
    """What `attach` puts in place of thermo's SurfaceTensionMixture.

    Stored pickles and JSON name this class as thermo_ift.AttachedSurfaceTension, which must stay valid.
    """

    __module__ = "thermo_ift"
    __slots__ = ()

    plugin_methods = (BEST, *METHODS)
    ranked_methods = [*plugin_methods, *PluginSurfaceTension.ranked_methods]  # noqa: RUF012

    def check_settings(self) -> None:
        require_readable(self.settings.get("version"), FORMAT_VERSION)

    @public_errors()
    def build(self, compounds: Sequence[Compound]) -> Callable[[float, Sequence[float], str], float]:
        system = SurfaceSystem(
            [substance_of(c) for c in compounds],
            SHIPPED.with_entries(from_plain(self.settings)),
            anchor=True,
            flashed=True,
        )
        everything, salts = tuple(range(len(compounds))), set(system.salts.components)

        def tension(T: float, zs: Sequence[float], method: str) -> float:
            if method in (BEST, WANG_ANDERKO) and len(zs) == len(everything):
                lowest = min(zs)
                present = everything if lowest > 0 else tuple(i for i in everything if zs[i] > 0)
                if lowest >= 0 and present and not (salts and salts.intersection(present)):
                    sigma = system.solver(present).shortcut(T, zs if lowest > 0 else [zs[i] for i in present])
                    if sigma is not None and 0.999999 < sum(zs) < 1.000001:
                        return sigma
            states = system.salts.states(T, None, None, True, zs=zs)
            return float(system.interface(states, None if method == BEST else method, in_full=False).sigma)

        return tension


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
    chosen = BEST if method is None else checked_method(method, METHODS, "surface")
    AttachedSurfaceTension.replace_in(target, settings, chosen)
    return target
