"""`LiquidLiquid`: a set of components, built once and asked often."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._results import Interface, Number
from thermo_ift.api.gas_input import Gas
from thermo_ift.api.systems import FromNames
from thermo_ift.pipeline.system import InterfaceKind


class LiquidLiquid(FromNames):
    """The interface between two liquids made of the given components.

    Parameters
    ----------
    IDs : list[str]
        Names, CAS numbers or formulas, [-]
    activity_model : thermo.GibbsExcess, optional
        Gives the tie lines in place of the shipped solubilities; its components in the same order, [-]
    parameters : Parameters, optional
        Your own liquids and tensions, [-]
    anchor : bool, optional
        Calibrate each pair that splits on its best known tension; False gives the paper's bare equation, [-]
    eos : str or thermo cubic, optional
        For ``DGT`` at pressure, in place of an activity model: "PR", "SRK" or another of thermo's cubics by name, as
        a class, an instance or a phase; or "soft-SAFT", [-]
    speciation : Speciation or str, optional
        Your own model of the solutes' activities, or "mixed-solvent" for that model at every strength, [-]

    Attributes
    ----------
    names : tuple[str, ...]
        The compounds that the IDs were taken for, [-]

    Examples
    --------
    >>> system = LiquidLiquid(["water", "hexane"])
    >>> (system.sigma(T=[293.15, 323.15]) * 1e3).round().tolist()
    [50.0, 49.0]
    """

    _INTERFACE = InterfaceKind.LIQUID_LIQUID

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
        return calculator.sigma(request, method)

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
        """The tension with its uncertainty, the two liquids and the sources.

        Arrays broadcast, compositions along their last axis. A state in an array that has no interface
        is NaN, and the call warns once; a single such state raises an `InterfaceError`.

        Parameters
        ----------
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
            By formula, name or ion, such as {"NaCl": 1.0, "CaCl2": "2 wt%"} or {"seawater": 35}. An amount is a
            number or array per kg of salt-free solvent in the more polar liquid; or text, or a pair, with its
            unit, [mol/kg]
        method : str, optional
            "WANG_ANDERKO", "DGT", "MONOLAYER", "LINEAR_MOLE" or "LINEAR_VOLUME"; by default the best that applies, [-]
        gas : str or dict, optional
            A gas in excess, with which the liquids are saturated at `T` and `P`: a name, or the dry gas's mole
            fractions, such as {"methane": 0.9, "CO2": 0.1}. The composition stays free of it, [-]

        Returns
        -------
        result : Interface
            The interface, [-]
        """
        calculator, request = self._calculator.read(T, P, zs, ws=ws, Vfls=Vfls, salts=salts, gas=gas)
        return calculator.interface(request, method)
