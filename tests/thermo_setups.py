"""thermo's objects, built as its users build them."""

from functools import cache
from itertools import combinations

from thermo import (
    PRMIX,
    UNIFAC,
    CEOSGas,
    CEOSLiquid,
    ChemicalConstantsPackage,
    FlashVLN,
    GibbsExcessLiquid,
    IdealGas,
)
from thermo.interaction_parameters import IPDB

import thermo_ift as ift


@cache
def package(*names):
    return ChemicalConstantsPackage.from_IDs(list(names))


def dortmund(*names):
    groups = package(*names)[0].UNIFAC_Dortmund_groups
    return UNIFAC.from_subgroups(298.15, [1 / len(names)] * len(names), groups, version=1)


def activity_flasher(*names, model=None, liquids=2, packages=None):
    constants, correlations = packages or package(*names)
    state = {"T": 298.15, "P": 1e5, "zs": [1 / constants.N] * constants.N}
    liquid = GibbsExcessLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        HeatCapacityGases=correlations.HeatCapacityGases,
        GibbsExcessModel=model or dortmund(*names),
        equilibrium_basis="Psat",
        **state,
    )
    gas = IdealGas(HeatCapacityGases=correlations.HeatCapacityGases, **state)
    return FlashVLN(constants, correlations, liquids=[liquid] * liquids, gas=gas)


def cubic_flasher(*names, liquids=2, with_kijs=False):
    constants, correlations = package(*names)
    eos = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
    if with_kijs:
        eos["kijs"] = IPDB.get_ip_asymmetric_matrix("ChemSep PR", constants.CASs, "kij")
    state = {"T": 298.15, "P": 1e5, "zs": [1 / len(names)] * len(names)}
    liquid, gas = (kind(PRMIX, eos, correlations.HeatCapacityGases, **state) for kind in (CEOSLiquid, CEOSGas))
    return FlashVLN(constants, correlations, liquids=[liquid] * liquids, gas=gas)


# Tc, Pc, omega and the influence parameter of the cases computed with phasepy.
PHASEPY_FLUIDS = {
    "methane": (190.564, 4.599e6, 0.011, 2.5e-20),
    "hexane": (507.6, 3.025e6, 0.301, 4.3e-19),
    "decane": (617.7, 2.11e6, 0.492, 1.2e-18),
}
# Components, T, the liquid's mole fractions, kij, beta, P, and sigma in mN/m with phasepy's R = 8.314.
PHASEPY_CASES = [
    (("methane",), 120.0, [1.0], 0.0, 0.0, 192853.4, 14.135003),
    (("hexane",), 298.15, [1.0], 0.0, 0.0, 20302.48, 18.195074),
    (("hexane",), 500.0, [1.0], 0.0, 0.0, 2716705, 0.167924),
    (("decane",), 344.15, [1.0], 0.0, 0.0, 2771.338, 18.273440),
    (("hexane", "decane"), 313.15, [0.5, 0.5], 0.0, 0.0, 18760.21, 18.800586),
    (("methane", "decane"), 310.93, [0.2, 0.8], 0.04, 0.0, 4851436, 14.516017),
    (("methane", "decane"), 310.93, [0.4, 0.6], 0.04, 0.0, 11492338, 8.414914),
    (("hexane", "decane"), 313.15, [0.5, 0.5], 0.0, 0.1, 18760.21, 18.3712),
    (("methane", "decane"), 310.93, [0.2, 0.8], 0.04, 0.1, 4851436, 14.6572),
    (("methane", "decane"), 310.93, [0.4, 0.6], 0.04, 0.1, 11492338, 8.6074),
]
EXACT_R = 0.99994436


def phasepy_system(names, kij=0.0, beta=0.0, kind=PRMIX):
    """The arguments of LiquidVapor for those fluids."""
    Tcs, Pcs, omegas, cs = map(list, zip(*(PHASEPY_FLUIDS[name] for name in names), strict=True))
    kijs = [[kij * (i != j) for j in names] for i in names]
    eos = kind(T=300.0, P=1e5, zs=[1 / len(names)] * len(names), Tcs=Tcs, Pcs=Pcs, omegas=omegas, kijs=kijs)
    parameters = ift.Parameters()
    for name, c in zip(names, cs, strict=True):
        parameters = parameters.with_influence([name], c=c)
    for pair in combinations(names, 2):
        parameters = parameters.with_influence(pair, beta=beta)
    return {"IDs": names, "eos": eos, "parameters": parameters}
