"""The components for which there is no liquid model of molecules to split a feed with."""

from thermo_ift.pipeline.system import System
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.identifiers import WATER


def electrolytic_components(system: System) -> list[Substance]:
    """The polymers and ionic liquids that need the electrolyte model, since the user gave no other."""
    return [
        substance
        for substance in system.substances
        if (substance.is_polymer or substance.is_ionic_liquid) and not _is_described(system, substance)
    ]


def holds_undefined_oil(system: System) -> bool:
    """Whether an oil of unknown solubility is present, in a system that has water to set it against."""
    if system.whole.water is None:
        return False
    return any(
        substance.is_undefined_oil and not substance.is_water and not _is_described(system, substance)
        for substance in system.substances
    )


def _is_described(system: System, substance: Substance) -> bool:
    """Whether the user gave a liquid model, or the substance's solubility with water."""
    return system.model is not None or system.database.given_pair("nrtl", substance, load_substance(WATER)) is not None
