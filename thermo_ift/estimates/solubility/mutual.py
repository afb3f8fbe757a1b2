"""The mutual solubility of any pair, as NRTL parameters: from the table, or else estimated."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.activity.models import LiquidModel, liquid_model
from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.solubility import nrtl_regression as nrtl
from thermo_ift.estimates.solubility.mixing_correction import correction
from thermo_ift.estimates.solubility.water_affinity import Affinity, estimate_affinity
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats, binary_fractions
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import cited
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters import henry, unifac
from thermo_ift_adapters.errors import MissingProperty
from thermo_ift_adapters.identifiers import WATER

AMBIENT = (273.15, 373.15)
COEFFICIENT_COLUMNS = tuple(f"{letter}{direction}" for direction in ("12", "21") for letter in "abcd")
_GIVEN_ERROR = 0.1  # of ln x; assumed
_VARIANTS: tuple[unifac.Variant, ...] = ("Dortmund", "Dortmund 2.0", "original", "PSRK")
_LEAST_LN_GAMMA = -20.0  # below it, UNIFAC's parameters are far outside what they were fitted to


class Basis(NamedTuple):
    tier: str
    wording: str


# What one side of a pair can rest on, best first. A pair's tier is that of its weaker side.
BASES: Mapping[str, Basis] = {
    "lle": Basis("fitted", "fitted to measured solubilities"),
    "gamma": Basis("limiting", "fitted to limiting activity coefficients"),
    "henry": Basis("limiting", "from a Henry constant, weighed against the estimate from structure"),
    "edge": Basis("ternary", "fitted to the solute-free ends of ternary tie lines"),
    "ternary": Basis("ternary", "fitted to ternary tie lines"),
    "structure": Basis("estimated", "estimated from structure and the trend of similar compounds"),
    "unifac": Basis("estimated", "estimated by UNIFAC"),
    "analogy": Basis("estimated", "estimated by UNIFAC with similar groups in place of missing ones"),
    "ideal": Basis("estimated", "taken as ideal, since all that is known is that they mix"),
}


@dataclass(frozen=True, eq=False)
class Solubility:
    """Each two-tuple is for component 1 dissolved in 2, then for 2 in 1."""

    nrtl: NRTLPair
    bases: tuple[str, str]
    deviations: tuple[float, float]  # one standard error of ln x
    T_range: tuple[float, float]
    references: str = ""
    miscible_by: str = ""  # who says that the pair mixes in all proportions near room temperature
    is_given: bool = False  # by the user

    @property
    def tier(self) -> str:
        return BASES[max(self.bases, key=list(BASES).index)].tier

    def swapped(self) -> "Solubility":
        return replace(self, nrtl=self.nrtl.swapped(), bases=self.bases[::-1], deviations=self.deviations[::-1])

    def shifted(self, signs: tuple[float, float]) -> NRTLPair:
        """The pair with each side's ln gamma moved by about so many standard errors."""
        return self.nrtl.raised((np.array(signs) * self.deviations)[::-1])


def canonical_order(CAS: str) -> tuple[bool, str]:
    """Sorts water last, so that it is always component 2."""
    return CAS == WATER, CAS


def canonical_places(compounds: Sequence[Substance]) -> list[tuple[int, int]]:
    """The places of every pair, each in the pair's own order."""
    order = sorted(range(len(compounds)), key=lambda i: canonical_order(compounds[i].CAS))
    return list(combinations(order, 2))


def solubility_of(database: Database, first: Substance, second: Substance) -> Solubility:
    if canonical_order(first.CAS) > canonical_order(second.CAS):
        return solubility_of(database, second, first).swapped()
    return _given(database, first, second) or database.derived(
        ("solubility", first.CAS, second.CAS, first.smiles, second.smiles),
        lambda: _find(database, first, second),
    )


def _given(database: Database, first: Substance, second: Substance) -> Solubility | None:
    if (entry := database.given_pair("nrtl", first, second)) is None:
        return None
    coefficients = np.array([(*terms, 0.0, 0.0, 0.0)[:4] for terms in (entry.forward, entry.back)])
    low, high = entry.T_range or (1.0, 1e4)
    pair = NRTLPair(coefficients, entry.shape, (low, high))
    return Solubility(
        pair, ("lle", "lle"), (_GIVEN_ERROR, _GIVEN_ERROR), entry.T_range or AMBIENT, cited(entry.source), is_given=True
    )


def miscible_by(database: Database, CAS1: str, CAS2: str) -> str:
    rows = [*database.of_pair("miscible", CAS1, CAS2), *database.of_pair("miscible_measured", CAS1, CAS2)]
    return min((row["source"] for row in rows), key=lambda source: "model-labelled" in source, default="")


def from_row(row: Row) -> Solubility:
    coefficients = np.array([float(row[column]) for column in COEFFICIENT_COLUMNS]).reshape(2, 4)
    return Solubility(
        NRTLPair(coefficients, float(row["alpha"]), (float(row["curved_from"]), float(row["curved_to"]))),
        (row["basis1"], row["basis2"]),
        (float(row["sd1"]), float(row["sd2"])),
        (float(row["Tmin"]), float(row["Tmax"])),
        row["source"],
    )


def _find(database: Database, first: Substance, second: Substance) -> Solubility:
    for row in database.of_pair("lle_ternary", first.CAS, second.CAS):
        return replace(from_row(row), miscible_by=miscible_by(database, first.CAS, second.CAS))
    binary = from_binary_evidence(database, first, second)
    if not takes_correction(binary):
        return binary
    change = correction(database, (first.smiles, second.smiles))
    T = np.linspace(*AMBIENT, 5)
    mixing = T[~miscibility_gap(binary.nrtl.at(T), len(T)).splits]
    for share in (1.0, 0.7, 0.4):  # as much of it as opens no gap
        corrected = binary.nrtl.raised(share * change)
        if not miscibility_gap(corrected.at(mixing), len(mixing)).splits.any():
            return replace(binary, nrtl=corrected)
    return binary


def takes_correction(solubility: Solubility) -> bool:
    """Whether a pair mixes at room temperature, and has no measured solubilities to keep."""
    splits = miscibility_gap(solubility.nrtl.at(np.array([T_ROOM])), 1).splits[0]
    return not splits and not {"lle", "edge"} & set(solubility.bases)


def from_binary_evidence(database: Database, first: Substance, second: Substance) -> Solubility:
    """A pair in canonical order as it is by itself, before the ternaries move it."""
    key = ("binary", first.CAS, second.CAS, first.smiles, second.smiles)
    return _given(database, first, second) or database.derived(
        key, lambda: _tabulated_or_estimated(database, first, second)
    )


def _tabulated_or_estimated(database: Database, first: Substance, second: Substance) -> Solubility:
    miscible = miscible_by(database, first.CAS, second.CAS)
    for row in database.of_pair("lle_binary", first.CAS, second.CAS):
        return replace(from_row(row), miscible_by=miscible)
    if second.CAS == WATER and (found := affinity_of(database, first)):
        affinity, basis = found
        deviations = float(affinity.deviations[0, 0]), float(affinity.deviations[1, 0])
        pair = pair_from_affinity(affinity, bool(miscible))
        return Solubility(pair, (basis, "structure"), deviations, (283.15, 333.15), miscible_by=miscible)
    if miscible and not any(unifac.groups_of(first.CAS, variant) for variant in _VARIANTS):
        ideal = NRTLPair(np.zeros((2, 4)), 0.3, AMBIENT)
        return Solubility(ideal, ("ideal", "ideal"), (1.0, 1.0), AMBIENT, miscible_by=miscible)
    model, basis, variant = _unifac_model(first, second)
    deviation = database.constant(f"sd_{basis}")
    pair = pair_from_model(model, bool(miscible))
    return Solubility(pair, (basis, basis), (deviation, deviation), AMBIENT, f"{variant} variant", miscible)


def affinity_of(database: Database, compound: Substance) -> tuple[Affinity, str] | None:
    """The estimate for a compound with water, and what its solubility in water rests on."""
    structure = structure_of(compound.smiles)
    if structure is None:
        return None
    alone = estimate_affinity(database, structure)
    known = henry.ln_gamma_in_water(compound)
    if known is None:
        return alone, "structure"
    weighed = estimate_affinity(database, structure, (known, database.constant("sd_henry")))
    return weighed, "henry" if weighed.deviations[0, 0] < alone.deviations[0, 0] else "structure"


def miscible_alpha(ln_gammas: Floats) -> float:
    """Renon and Prausnitz's 0.3, or their 0.47 for a pair that is far from ideal and yet mixes."""
    return 0.3 if ln_gammas.sum() < 3.5 else 0.47


def pair_from_affinity(affinity: Affinity, miscible: bool) -> NRTLPair:
    if miscible:  # an estimate that is too high for that is scaled down first
        affinity = affinity._replace(values=affinity.values * 4.5 / max(affinity.values[:, 0].sum(), 4.5))
    levels = affinity.values[:, 0]
    alpha = miscible_alpha(levels) if miscible else nrtl.demixing_alpha(levels.max())
    evidence = [nrtl.near_affinity(Affinity(affinity.values, affinity.deviations / 5))]
    evidence += [nrtl.mixes_at(np.linspace(*AMBIENT, 6))] if miscible else []
    return nrtl.regress(nrtl.constant_pair(levels, alpha, AMBIENT), evidence)[0]


def pair_from_model(model: LiquidModel, miscible: bool) -> NRTLPair:
    """NRTL that follows another model: its tie lines where it splits, and no false gap where it does not."""
    T = np.array([273.15, T_ROOM, 323.15, 348.15, 373.15])
    liquid = model.at(T)
    gap = miscibility_gap(liquid, len(T))
    splits = gap.splits & (not miscible)
    ends = gap.middle[:, None] + np.sqrt(np.abs(gap.width2))[:, None] * np.array([-1.0, 1.0])
    u = np.hstack([np.tile([-9, -3, -2, -1, 0, 1, 2, 3, 9.0], (len(T), 1)), np.where(splits[:, None], ends, 0)])
    xs = binary_fractions(u)
    ln_gammas = liquid.ln_gammas(xs)
    weights = np.sqrt(xs + 0.05) / 0.05
    weights[splits, :-2] *= 0.05
    weights[splits, -2:] = np.sqrt(xs[splits, -2:] + 0.1) / 0.01
    limits = ln_gammas[1, [0, 8], [0, 1]]
    alpha = nrtl.demixing_alpha(limits.max()) if splits[1] else miscible_alpha(limits)
    evidence = [nrtl.near_ln_gammas(T, u, ln_gammas, weights)]
    evidence += [] if splits.all() else [nrtl.mixes_at(T[~splits])]
    return nrtl.regress(nrtl.constant_pair(limits, alpha, AMBIENT), evidence)[0]


def _unifac_model(first: Substance, second: Substance) -> tuple[LiquidModel, str, str]:
    with suppress(MissingProperty):
        model, variant = own_unifac((first, second))
        return model, "unifac", variant
    with suppress(MissingProperty):
        return similar_unifac((first, second)), "analogy", "Dortmund 2.0"
    culprits = [c.name for c in (first, second) if c.CAS != WATER and structure_of(c.smiles) is None]
    raise MissingDataError(
        f"There are no solubility data for {first.name} + {second.name}, and no estimate: the structure of "
        f"{' and '.join(culprits) or 'one of them'} is unknown or not covered (salts, inorganic and "
        "water-reactive compounds are not). Give the pair with Parameters().with_nrtl(), or pass an activity_model."
    )


def own_unifac(compounds: Sequence[Substance]) -> tuple[LiquidModel, str]:
    """The first variant that has these compounds' groups and all their pairs, and is sound. PSRK is there for gases."""
    T, pures = np.array(AMBIENT), np.tile(np.eye(len(compounds)), (2, 1, 1))
    for variant in _VARIANTS:
        with suppress(MissingProperty):
            groups = [unifac.groups_of(compound.CAS, variant) for compound in compounds]
            model = liquid_model(unifac.coefficients(groups, variant))
            if model.at(T).ln_gammas(pures).min() > _LEAST_LN_GAMMA:
                return model, variant
    raise MissingProperty("No UNIFAC variant covers the pair.")


def similar_unifac(compounds: Sequence[Substance], replace_all: bool = False) -> LiquidModel:
    """UNIFAC with similar groups for a compound that has none; for all, to measure what that costs."""
    molecules = []
    for compound in compounds:
        own = {} if replace_all else unifac.groups_of(compound.CAS, "Dortmund")
        structure = structure_of(compound.smiles)
        molecules.append(own or (structure.similar_unifac_groups() if structure else {}))
    return liquid_model(unifac.coefficients(molecules, "Dortmund 2.0"))
