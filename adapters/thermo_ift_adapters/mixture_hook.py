"""A stand-in for thermo's SurfaceTensionMixture that a plugin can add methods to."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, ClassVar

from chemicals.phase_change import Tm
from thermo import Mixture, PropertyCorrelationsPackage, serialize
from thermo.interface import SurfaceTensionMixture

from .compounds import Compound, compounds_of
from .errors import UnusableInput
from .states import is_unflashed_brine


class PluginSurfaceTension(SurfaceTensionMixture):  # type: ignore[misc]
    """Subclasses implement `plugin_methods`, `check_settings` and `build`. `settings` must suit JSON.

    thermo hashes, compares and stores all of `__dict__`, so what the plugin builds is kept in a slot, and is
    built again after a copy or a load.
    """

    __slots__ = ("_built",)

    RAISE_PROPERTY_CALCULATION_ERROR = True  # or thermo turns every error into None
    non_json_attributes: ClassVar[list[str]] = [*SurfaceTensionMixture.non_json_attributes, "_built"]
    settings: dict[str, Any]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        serialize.object_lookups[cls.__full_path__] = cls

    @classmethod
    def replace_in(cls, target: Any, settings: dict[str, Any], method: str) -> None:
        """Replace the SurfaceTensionMixture of a flasher, a correlations package or a Mixture, keeping its methods."""
        owner: Any = target
        if not isinstance(target, Mixture | PropertyCorrelationsPackage):
            owner = getattr(target, "correlations", None)
        if not isinstance(owner, Mixture | PropertyCorrelationsPackage):
            raise UnusableInput(f"Attach to a flasher, a PropertyCorrelationsPackage or a Mixture, not {target!r:.60}.")
        stock = getattr(owner, "SurfaceTensionMixture", None)
        if stock is None:
            raise UnusableInput(
                "This package was built with skip_missing=True, without surface tensions. Build it whole."
            )
        constants = getattr(owner, "constants", owner) if isinstance(owner, PropertyCorrelationsPackage) else owner
        new: Any = cls.__new__(cls)
        new.__dict__.update(vars(stock))
        new.all_methods = set(stock.all_methods) | set(cls.plugin_methods())
        new.names = list(constants.names or constants.CASs)
        new.settings = settings
        new.method = method
        owner.SurfaceTensionMixture = new
        if is_unflashed_brine(owner):  # Mixture.sigma reads the liquid's composition, which is then unset
            owner.xs = list(owner.zs)
            owner.wsl = list(owner.ws)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.check_settings()

    def _custom_from_json(self, *args: Any) -> None:
        super()._custom_from_json(*args)
        self.check_settings()

    def calculate(self, T: float, P: float, zs: Sequence[float], ws: Sequence[float], method: str) -> Any:
        if method in SurfaceTensionMixture.ranked_methods:
            return super().calculate(T, P, zs, ws, method)
        pure_methods = [pure._method for pure in self.SurfaceTensions]
        built_for, tension = getattr(self, "_built", None) or (None, None)
        if tension is None or built_for != pure_methods:  # the user may pick other pure methods at any time
            tension = self.build(self._compounds())
            self._built = (pure_methods, tension)
        return tension(T, zs, method)

    def test_method_validity(self, T: float, P: float, zs: Sequence[float], ws: Sequence[float], method: str) -> bool:
        is_thermos = method in SurfaceTensionMixture.ranked_methods
        return not is_thermos or bool(super().test_method_validity(T, P, zs, ws, method))

    def _compounds(self) -> tuple[Compound, ...]:
        Tms = [Tm(CAS) if CAS else None for CAS in self.CASs or ()] or None
        constants = SimpleNamespace(
            names=self.names,
            CASs=self.CASs,
            MWs=self.MWs,
            Tcs=self.Tcs or None,
            Tms=Tms,
            Pcs=[pure.Pc for pure in self.SurfaceTensions],
            omegas=[pure.omega for pure in self.SurfaceTensions],
        )
        return compounds_of(constants, self)

    @classmethod
    def plugin_methods(cls) -> tuple[str, ...]:
        """Return the names of the methods that the plugin adds."""
        raise NotImplementedError

    def check_settings(self) -> None:
        """Raise if stored settings cannot be understood."""
        raise NotImplementedError

    def build(self, compounds: Sequence[Compound]) -> Any:
        """Return a callable that gives the tension in N/m from (T, zs, method)."""
        raise NotImplementedError
