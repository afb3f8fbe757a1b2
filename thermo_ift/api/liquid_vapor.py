"""`LiquidVapor`: a liquid's components, built once and asked often."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._results import Interface, Number
from thermo_ift.api.gas_input import Gas
from thermo_ift.api.systems import FromNames
from thermo_ift.pipeline.system import InterfaceKind


class LiquidVapor(FromNames):
    """The surface of one liquid made of the given components, against its vapour or air.

    Parameters
    ----------
    IDs : list[str]
        Names, CAS numbers or formulas; ionic liquids also as ``"[C4mim][NTf2]"``, [-]
    activity_model : thermo.GibbsExcess, optional
        Used in Butler's equation, the adsorption and the test for two liquids, [-]
    parameters : Parameters, optional
        Your own liquids and tensions, [-]
    anchor : bool, optional
        False takes a pair's printed parameters, where there are any, over those fitted to measurements, [-]
    eos : str or thermo cubic, optional
        For ``DGT``: "PR", "SRK" or another of thermo's cubics by name, as a class, an instance or a phase; or
        "soft-SAFT". By default soft-SAFT for the fluids that have its parameters, and else Peng-Robinson, [-]
    speciation : Speciation or str, optional
        Your own model of the solutes' activities, or "mixed-solvent" for that model at every strength, [-]

    Attributes
    ----------
    names : tuple[str, ...]
        The compounds that the IDs were taken for, [-]

    Examples
    --------
    >>> system = LiquidVapor(["water", "methanol"])
    >>> (system.sigma(T=298.15, zs=[[1, 0], [0.8, 0.2], [0, 1]]) * 1e3).round().tolist()
    [72.0, 40.0, 22.0]
    """

    _INTERFACE = InterfaceKind.SURFACE

    def sigma(
        self,
        T: ArrayLike,
        P: ArrayLike | None = None,
        zs: ArrayLike | None = None,
        *,
        ws: ArrayLike | None = None,
        Vfls: ArrayLike | None = None,
        salts: Mapping[str, Any] | None = None,
        method: str | None = None,
        gas: Gas | None = None,
    ) -> Number:
        """The tension alone, [N/m]. The arguments are those of `interface`."""
        calculator, request = self._calculator.read(T, P, zs, ws=ws, Vfls=Vfls, salts=salts, gas=gas)
        return calculator.sigma(request, method or None)

    def interface(
        self,
        T: ArrayLike,
        P: ArrayLike | None = None,
        zs: ArrayLike | None = None,
        *,
        ws: ArrayLike | None = None,
        Vfls: ArrayLike | None = None,
        salts: Mapping[str, Any] | None = None,
        method: str | None = None,
        gas: Gas | None = None,
    ) -> Interface:
        """The tension with its uncertainty, tier and sources, the surface's composition and the adsorption.

        Arrays broadcast, compositions along their last axis.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        P : float or array, optional
            Pressure. With a gas among the components, or with ``DGT``, the composition is then a feed, which is
            flashed, and a binary needs none. Without any gas it only serves for warnings, [Pa]
        zs : list[float] or array, optional
            Mole fractions of the liquid; a pure liquid needs none, [-]
        ws : list[float] or array, optional
            Mass fractions, in place of `zs`, [-]
        Vfls : list[float] or array, optional
            Volume fractions of the pure liquids at `T`, in place of `zs`, [-]
        salts : dict, optional
            By formula, name or ion, such as {"NaCl": 1.0, "CaCl2": "2 wt%"} or {"seawater": 35}. An amount is a
            number or array per kg of salt-free solvent, or text or a pair with its unit, [mol/kg]
        method : str, optional
            "WANG_ANDERKO", "BUTLER", "REDLICH_KISTER", "DGT", "GAS_ADSORPTION" or "PARACHOR"; by default
            the best that applies, [-]
        gas : str or dict, optional
            A gas in excess, with which the liquid is saturated at `T` and `P`: a name, or the dry gas's mole
            fractions, such as {"methane": 0.9, "CO2": 0.1}. The composition stays free of it, [-]

        Returns
        -------
        result : Interface
            The surface, [-]
        """
        calculator, request = self._calculator.read(T, P, zs, ws=ws, Vfls=Vfls, salts=salts, gas=gas)
        return calculator.interface(request, method or None)
