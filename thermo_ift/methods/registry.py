"""Every method and correction, and the choice of the default method. A new one needs only its entry here."""

from thermo_ift.methods.gas.compression import Compression
from thermo_ift.methods.gas.live_oil import LiveOil
from thermo_ift.methods.gas.live_profile import LiveLiquidsGradient
from thermo_ift.methods.gas.parachor import Parachor
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gas.under_gas import UnderGas, is_under_gas
from thermo_ift.methods.gradient.fluids import FluidLiquidsGradient, FluidSurfaceGradient
from thermo_ift.methods.gradient.liquids import LiquidsGradient
from thermo_ift.methods.interfacial.ionic_liquid_alkane import IonicLiquidAlkane
from thermo_ift.methods.interfacial.ionic_liquid_water import IonicLiquidWater
from thermo_ift.methods.interfacial.linear_volume import LinearVolume
from thermo_ift.methods.interfacial.oil_blend import LinearMole, Monolayer
from thermo_ift.methods.interfacial.unsplittable import holds_undefined_oil
from thermo_ift.methods.interfacial.wang_anderko import WangAnderko
from thermo_ift.methods.names import BUTLER, DGT, GAS_ADSORPTION, MONOLAYER, WANG_ANDERKO
from thermo_ift.methods.salts.aqueous_two_phase import AqueousTwoPhase
from thermo_ift.methods.salts.at_surface import SaltsAtSurface
from thermo_ift.methods.salts.between_liquids import SaltsAgainstBlend, SaltsBetweenLiquids
from thermo_ift.methods.surface.butler import Butler
from thermo_ift.methods.surface.mixture import is_unmeasured_binary
from thermo_ift.methods.surface.redlich_kister import RedlichKister
from thermo_ift.methods.surface.wang_anderko_young import WangAnderkoYoung
from thermo_ift.pipeline.protocols import Registry
from thermo_ift.pipeline.system import InterfaceKind, System


def default_method(system: System) -> str:
    """The name of the method that answers when the user names none, for the components that are present."""
    if system.eos is not None and not system.is_flashed:
        return DGT
    if system.interface is InterfaceKind.SURFACE:
        if is_under_gas(system):
            return GAS_ADSORPTION if system.built(Roles).is_host.any() else DGT
        return BUTLER if is_unmeasured_binary(system) else WANG_ANDERKO
    return MONOLAYER if holds_undefined_oil(system) else WANG_ANDERKO


REGISTRY = Registry(
    # Of several classes with one name, the first that applies to the components is taken.
    methods=[
        # Between two liquids
        LiveOil,
        AqueousTwoPhase,
        IonicLiquidAlkane,
        IonicLiquidWater,
        WangAnderko,
        Monolayer,
        LinearMole,
        LinearVolume,
        LiveLiquidsGradient,
        FluidLiquidsGradient,
        LiquidsGradient,
        # At a liquid's surface
        WangAnderkoYoung,
        Butler,
        RedlichKister,
        UnderGas,
        FluidSurfaceGradient,
        Parachor,
    ],
    corrections=[SaltsBetweenLiquids, SaltsAgainstBlend, SaltsAtSurface, Compression],
    default_method=default_method,
)
