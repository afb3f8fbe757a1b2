"""What a user's `Parameters` hold for the compounds at hand."""

import math

from thermo_ift.estimates.electrolytes.salt_terms import Term
from thermo_ift.estimates.interfacial.pair import Pair, pair_of
from thermo_ift.estimates.interfacial.pair_k import Measured
from thermo_ift.estimates.pure.tension import key_of
from thermo_ift.estimates.solubility.mutual import canonical_order
from thermo_ift.parameters.checks import INFLUENCE_LIMITS, number_within
from thermo_ift.parameters.entries import ANY_T, Influence, cited
from thermo_ift.parameters.overlay import Parameters
from thermo_ift_adapters.compounds import Compound


def given_tensions(parameters: Parameters, *compounds: Compound) -> tuple[Measured, ...]:
    """The user's tensions of one liquid or a pair, by rising temperature."""
    keys = set(map(key_of, compounds))
    return tuple(sorted(value for key, value in parameters._tensions if key == keys))


def given_influence(parameters: Parameters, name: str, *compounds: Compound) -> Influence | None:
    keys = tuple(sorted(map(key_of, compounds)))
    return next((entry for entry in parameters._influences if entry[:2] == (keys, name)), None)


def influence_at(entry: Influence, T: float) -> float:
    """One that changes with temperature can be checked only now."""
    return number_within(f"Your {entry.name} at {T:g} K", entry.value + entry.slope * T, *INFLUENCE_LIMITS[entry.name])


def given_terms(parameters: Parameters, solvents: frozenset[str], surface: bool) -> list[Term]:
    return [
        Term(
            (term.species[0], term.species[1]),
            term.Gamma,
            term.K,
            "fitted",
            cited(term.source),
            m_known=term.m_max or math.inf,
            T_range=term.T_range or ANY_T,
        )
        for term in parameters._salt_terms
        if term.surface == surface and set(term.solvents) == solvents
    ]


def pair_in(parameters: Parameters, first: Compound, second: Compound) -> Pair:
    first, second = sorted((first, second), key=lambda compound: canonical_order(compound.CAS))
    return pair_of(parameters._tables, first, second, given_tensions(parameters, first, second))
