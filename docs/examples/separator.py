"""A three-phase separator: every interface between its gas, its condensate and its produced water, in one call."""

from thermo import PRMIX, CEOSGas, CEOSLiquid, ChemicalConstantsPackage, FlashVLN

import thermo_ift as ift

IDs = ["water", "methane", "propane", "hexane", "decane"]
well = {"T": 323.15, "P": 20e5, "zs": [0.5, 0.25, 0.03, 0.07, 0.15]}
analysis = {"Na": "23000 mg/L", "Ca": "4000 mg/L", "Cl": "42400 mg/L", "SO4": "150 mg/L"}  # illustrative

constants, correlations = ChemicalConstantsPackage.from_IDs(IDs)
eos = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
liquid, gas = (kind(PRMIX, eos, correlations.HeatCapacityGases, **well) for kind in (CEOSLiquid, CEOSGas))
state = FlashVLN(constants, correlations, liquids=[liquid, liquid], gas=gas).flash(**well)

print(f"{state.phase} at {state.T:g} K and {state.P / 1e5:g} bar")
for (first, second), interface in ift.interfaces(state, salts=analysis).items():
    print(f"{first:>7} | {second:8} {interface.sigma * 1e3:4.1f} +/- {interface.uncertainty * 1e3:.1f} mN/m")
print("These are clean liquids. The acids and asphaltenes of a crude oil lower its tension against water a great deal.")
