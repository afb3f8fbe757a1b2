"""The mutual solubility of any pair, as NRTL parameters: the user's, those of the tables, or else an estimate."""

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
from thermo_ift.estimates.solubility import nrtl_regression
from thermo_ift.estimates.solubility.mixing_correction import correction
from thermo_ift.estimates.solubility.water_affinity import Affinity, estimate_affinity
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats, binary_fractions
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import cited
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters import henry, unifac
from thermo_ift_adapters.errors import MissingProperty
from thermo_ift_adapters.identifiers import WATER

AMBIENT = (273.15, 373.15)  # K. Estimates are fitted over this range.
# The columns of the tables that hold tau = a + b / T + c ln T + d T.
COEFFICIENT_COLUMNS = ("a12", "b12", "c12", "d12", "a21", "b21", "c21", "d21")

# Assumed standard errors of ln x.
_GIVEN_ERROR = 0.1  # for a user's parameters
_IDEAL_ERROR = 1.0  # for a pair that is taken as ideal
_UNLIMITED_T = (1.0, 1e4)  # K. A user's parameters that come without a range are followed at any temperature.
_STRUCTURE_T_RANGE = (283.15, 333.15)  # K. Outside it, the estimate from structure counts as extrapolated; assumed.

_CORRECTION_SHARES = (1.0, 0.7, 0.4)  # These shares of the ternary correction are tried in turn.

# Renon and Prausnitz's values of alpha for a pair that mixes. The sums are those of the two limiting ln gamma.
_USUAL_ALPHA = 0.3
_NONIDEAL_ALPHA = 0.47
_NONIDEAL_LN_GAMMA_SUM = 3.5  # From this sum on, a pair is far from ideal; assumed.
_MAX_MISCIBLE_LN_GAMMA_SUM = 4.5  # A larger estimate is too high for a pair that is known to mix; assumed.
_AFFINITY_TIGHTENING = 5  # NRTL is to follow an affinity this many times closer than its standard errors; assumed.

# Where NRTL is fitted to another model: temperatures in K, and compositions ln(x1 / x2) between the dilute ends.
_FOLLOWED_T = np.array([273.15, T_ROOM, 323.15, 348.15, 373.15])
_ROOM_INDEX = 1
_FOLLOWED_COMPOSITIONS = np.array([-9.0, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 9.0])
# There, each ln gamma has the weight sqrt(x + floor) / tolerance. All five numbers are assumed.
_GRID_FLOOR = 0.05
_GRID_TOLERANCE = 0.05
_TIE_LINE_FLOOR = 0.1
_TIE_LINE_TOLERANCE = 0.01
_GRID_WEIGHT_BESIDE_TIE_LINE = 0.05  # Where the pair splits, its tie line matters far more than the grid.

# The variants of UNIFAC, in order of preference. PSRK is there for gases.
_UNIFAC_VARIANTS: tuple[unifac.Variant, ...] = ("Dortmund", "Dortmund 2.0", "original", "PSRK")
_MIN_UNIFAC_LN_GAMMA = -20.0  # Below it, UNIFAC's parameters are far outside what they were fitted to.


class Basis(NamedTuple):
    """A kind of evidence for a solubility: its tier, and its description in a result's sources."""

    tier: str
    wording: str


# What one side of a pair can rest on, best first.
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
    """A pair's mutual solubility, and what it rests on. Its two sides are component 1 dissolved in 2, and 2 in 1.

    Attributes
    ----------
    nrtl : NRTLPair
        The parameters.
    bases : tuple[str, str]
        Each side's evidence, as a key of `BASES`.
    deviations : tuple[float, float]
        Each side's standard error of ln x, [-]
    T_range : tuple[float, float]
        The range of the evidence, [K]
    references : str
        The sources of the evidence.
    miscible_by : str
        The source, if any, which says that the pair mixes in all proportions near room temperature.
    is_given : bool
        Whether the parameters are the user's own.
    """

    nrtl: NRTLPair
    bases: tuple[str, str]
    deviations: tuple[float, float]
    T_range: tuple[float, float]
    references: str = ""
    miscible_by: str = ""
    is_given: bool = False

    @property
    def tier(self) -> str:
        """The tier of the weaker side."""
        weaker = max(self.bases, key=list(BASES).index)
        return BASES[weaker].tier

    @property
    def has_measured_split(self) -> bool:
        """Whether either side rests on the measured compositions of two liquids of this pair."""
        return "lle" in self.bases or "edge" in self.bases

    def swapped(self) -> "Solubility":
        """Return the same solubility with the two components exchanged."""
        return replace(self, nrtl=self.nrtl.swapped(), bases=self.bases[::-1], deviations=self.deviations[::-1])

    def shifted(self, signs: tuple[float, float]) -> NRTLPair:
        """Return the parameters with each side's ln gamma raised by about so many standard errors."""
        ln_gamma_changes = np.array(signs) * self.deviations
        # The limiting ln gamma of component 1 moves with tau_21, and that of component 2 with tau_12.
        return self.nrtl.raised(ln_gamma_changes[::-1])


def canonical_order(CAS: str) -> tuple[bool, str]:
    """Return the key that sorts a pair into canonical order: by CAS number, but with water always as component 2."""
    return CAS == WATER, CAS


def canonical_places(compounds: Sequence[Substance]) -> list[tuple[int, int]]:
    """Return the indices of every pair of these compounds, each pair in canonical order."""
    order = sorted(range(len(compounds)), key=lambda i: canonical_order(compounds[i].CAS))
    return list(combinations(order, 2))


def solubility_of(database: Database, first: Substance, second: Substance) -> Solubility:
    """Return the solubility to use for tie lines, with `first` as component 1.

    It includes the adjustment to ternary tie lines. `MissingDataError` is raised if no estimate covers the pair.
    """
    if canonical_order(first.CAS) > canonical_order(second.CAS):
        return solubility_of(database, second, first).swapped()
    given = _given_solubility(database, first, second)
    if given:
        return given
    key = ("solubility", first.CAS, second.CAS, first.smiles, second.smiles)
    return database.derived(key, lambda: _adjusted_to_ternaries(database, first, second))


def from_binary_evidence(database: Database, first: Substance, second: Substance) -> Solubility:
    """Return the solubility of a pair in canonical order, without the adjustment to ternary tie lines."""
    given = _given_solubility(database, first, second)
    if given:
        return given
    key = ("binary", first.CAS, second.CAS, first.smiles, second.smiles)
    return database.derived(key, lambda: _tabulated_or_estimated(database, first, second))


def _given_solubility(database: Database, first: Substance, second: Substance) -> Solubility | None:
    entry = database.given_pair("nrtl", first, second)
    if entry is None:
        return None
    coefficients = np.array([(*terms, 0.0, 0.0, 0.0)[:4] for terms in (entry.forward, entry.back)])
    return Solubility(
        NRTLPair(coefficients, entry.shape, entry.T_range or _UNLIMITED_T),
        bases=("lle", "lle"),
        deviations=(_GIVEN_ERROR, _GIVEN_ERROR),
        T_range=entry.T_range or AMBIENT,
        references=cited(entry.source),
        is_given=True,
    )


def miscible_by(database: Database, CAS1: str, CAS2: str) -> str:
    """Return the source which says that a pair mixes in all proportions, or an empty string if there is none.

    A model-labelled entry is cited only if there is no other.
    """
    rows = [*database.of_pair("miscible", CAS1, CAS2), *database.of_pair("miscible_measured", CAS1, CAS2)]
    if not rows:
        return ""
    return min(rows, key=lambda row: row.get("kind") == "model-labelled")["source"]


def from_row(row: Row) -> Solubility:
    """Return the solubility in a row of the binary or the ternary table."""
    coefficients = np.array([float(row[column]) for column in COEFFICIENT_COLUMNS]).reshape(2, 4)
    curved = float(row["curved_from"]), float(row["curved_to"])
    return Solubility(
        NRTLPair(coefficients, float(row["alpha"]), curved),
        bases=(row["basis1"], row["basis2"]),
        deviations=(float(row["sd1"]), float(row["sd2"])),
        T_range=(float(row["Tmin"]), float(row["Tmax"])),
        references=row["source"],
    )


def _adjusted_to_ternaries(database: Database, first: Substance, second: Substance) -> Solubility:
    """Return the pair as the ternary regression left it, or else with the correction of the pairs like it."""
    rows = database.of_pair("lle_ternary", first.CAS, second.CAS)
    if rows:
        return replace(from_row(rows[0]), miscible_by=miscible_by(database, first.CAS, second.CAS))
    binary = from_binary_evidence(database, first, second)
    if not takes_correction(binary):
        return binary

    # As much of the correction is applied as opens no gap where the pair mixes.
    tau_shifts = correction(database, (first.smiles, second.smiles))
    T = np.linspace(*AMBIENT, 5)
    miscible_T = T[~miscibility_gap(binary.nrtl.at(T), len(T)).splits]
    for share in _CORRECTION_SHARES:
        corrected = binary.nrtl.raised(share * tau_shifts)
        if not miscibility_gap(corrected.at(miscible_T), len(miscible_T)).splits.any():
            return replace(binary, nrtl=corrected)
    return binary


def takes_correction(solubility: Solubility) -> bool:
    """Return whether a pair mixes at room temperature, and has no measured solubilities to keep."""
    splits = miscibility_gap(solubility.nrtl.at(np.array([T_ROOM])), 1).splits[0]
    return not splits and not solubility.has_measured_split


def _tabulated_or_estimated(database: Database, first: Substance, second: Substance) -> Solubility:
    """Return the binary table's row, else the estimate from structure, else an ideal pair, else UNIFAC's estimate."""
    miscible_source = miscible_by(database, first.CAS, second.CAS)
    is_miscible = bool(miscible_source)
    rows = database.of_pair("lle_binary", first.CAS, second.CAS)
    if rows:
        return replace(from_row(rows[0]), miscible_by=miscible_source)

    from_structure = affinity_of(database, first) if second.is_water else None
    if from_structure:
        affinity, basis = from_structure
        pair = pair_from_affinity(affinity, is_miscible)
        deviations = float(affinity.deviations[0, 0]), float(affinity.deviations[1, 0])
        return Solubility(pair, (basis, "structure"), deviations, _STRUCTURE_T_RANGE, miscible_by=miscible_source)

    if is_miscible and not any(unifac.groups_of(first.CAS, variant) for variant in _UNIFAC_VARIANTS):
        ideal = NRTLPair(np.zeros((2, 4)), _USUAL_ALPHA, AMBIENT)
        return Solubility(ideal, ("ideal", "ideal"), (_IDEAL_ERROR, _IDEAL_ERROR), AMBIENT, miscible_by=miscible_source)

    model, basis, variant = _unifac_model(first, second)
    deviation = database.constant(f"sd_{basis}")
    pair = pair_from_model(model, is_miscible)
    return Solubility(pair, (basis, basis), (deviation, deviation), AMBIENT, f"{variant} variant", miscible_source)


def affinity_of(database: Database, compound: Substance) -> tuple[Affinity, str] | None:
    """Return the estimate for a compound with water, and the basis of its solubility in water.

    A Henry constant, if one is known, is weighed against the estimate. The result is None without a structure.
    """
    if compound.structure is None:
        return None
    from_structure = estimate_affinity(database, compound.structure)
    henry_ln_gamma = henry.ln_gamma_in_water(compound)
    if henry_ln_gamma is None:
        return from_structure, "structure"
    combined = estimate_affinity(database, compound.structure, (henry_ln_gamma, database.constant("sd_henry")))
    henry_was_used = combined.deviations[0, 0] < from_structure.deviations[0, 0]
    return combined, "henry" if henry_was_used else "structure"


def miscible_alpha(ln_gammas: Floats) -> float:
    """Return NRTL's alpha for a pair that mixes, from its two limiting ln gamma.

    It is Renon and Prausnitz's 0.3, or their 0.47 for a pair that is far from ideal.
    """
    return _USUAL_ALPHA if ln_gammas.sum() < _NONIDEAL_LN_GAMMA_SUM else _NONIDEAL_ALPHA


def pair_from_affinity(affinity: Affinity, miscible: bool) -> NRTLPair:
    """Return the NRTL parameters that follow an affinity. If the pair is known to be `miscible`, they open no gap."""
    values = affinity.values
    if miscible:
        # An estimate that is too high for a miscible pair is scaled down first.
        values = values * _MAX_MISCIBLE_LN_GAMMA_SUM / max(values[:, 0].sum(), _MAX_MISCIBLE_LN_GAMMA_SUM)
    limiting = values[:, 0]
    alpha = miscible_alpha(limiting) if miscible else nrtl_regression.demixing_alpha(limiting.max())

    evidence = [nrtl_regression.near_affinity(Affinity(values, affinity.deviations / _AFFINITY_TIGHTENING))]
    if miscible:
        evidence.append(nrtl_regression.mixes_at(np.linspace(*AMBIENT, 6)))
    start = nrtl_regression.constant_pair(limiting, alpha, AMBIENT)
    return nrtl_regression.regress(start, evidence)[0]


def pair_from_model(model: LiquidModel, miscible: bool) -> NRTLPair:
    """Return the NRTL parameters that follow another model of a pair.

    They give its tie lines where it splits, and no false gap where it does not. If the pair is known to be `miscible`,
    they open no gap at all.
    """
    T = _FOLLOWED_T
    liquid = model.at(T)
    gap = miscibility_gap(liquid, len(T))
    splits = gap.splits & (not miscible)

    # The last two compositions are the ends of the tie line, or else equimolar.
    tie_line_ends = gap.middle[:, None] + np.sqrt(np.abs(gap.width2))[:, None] * np.array([-1.0, 1.0])
    u = np.hstack([np.tile(_FOLLOWED_COMPOSITIONS, (len(T), 1)), np.where(splits[:, None], tie_line_ends, 0)])
    xs = binary_fractions(u)
    ln_gammas = liquid.ln_gammas(xs)
    weights = np.sqrt(xs + _GRID_FLOOR) / _GRID_TOLERANCE
    weights[splits, :-2] *= _GRID_WEIGHT_BESIDE_TIE_LINE
    weights[splits, -2:] = np.sqrt(xs[splits, -2:] + _TIE_LINE_FLOOR) / _TIE_LINE_TOLERANCE

    evidence = [nrtl_regression.near_ln_gammas(T, u, ln_gammas, weights)]
    if not splits.all():
        evidence.append(nrtl_regression.mixes_at(T[~splits]))

    on_grid = ln_gammas[_ROOM_INDEX, :-2]
    limiting = np.array([on_grid[0, 0], on_grid[-1, 1]])
    alpha = nrtl_regression.demixing_alpha(limiting.max()) if splits[_ROOM_INDEX] else miscible_alpha(limiting)
    start = nrtl_regression.constant_pair(limiting, alpha, AMBIENT)
    return nrtl_regression.regress(start, evidence)[0]


def _unifac_model(first: Substance, second: Substance) -> tuple[LiquidModel, str, str]:
    """Return a UNIFAC model of a pair, its key in `BASES`, and the name of its variant."""
    with suppress(MissingProperty):
        model, variant = own_unifac((first, second))
        return model, "unifac", variant
    with suppress(MissingProperty):
        return similar_unifac((first, second)), "analogy", "Dortmund 2.0"
    uncovered = [compound.name for compound in (first, second) if not compound.is_water and compound.structure is None]
    raise MissingDataError(
        f"There are no solubility data for {first.name} + {second.name}, and no estimate: the structure of "
        f"{' and '.join(uncovered) or 'one of them'} is unknown or not covered (salts, inorganic and "
        "water-reactive compounds are not). Give the pair with Parameters().with_nrtl(), or pass an activity_model."
    )


def own_unifac(compounds: Sequence[Substance]) -> tuple[LiquidModel, str]:
    """Return UNIFAC on the compounds' own groups, and the name of its variant.

    That is the first variant which has every group and every pair of groups, and gives plausible limiting values.
    """
    T = np.array(AMBIENT)
    pure_liquids = np.tile(np.eye(len(compounds)), (len(T), 1, 1))
    for variant in _UNIFAC_VARIANTS:
        with suppress(MissingProperty):
            groups = [unifac.groups_of(compound.CAS, variant) for compound in compounds]
            model = liquid_model(unifac.coefficients(groups, variant))
            if model.at(T).ln_gammas(pure_liquids).min() > _MIN_UNIFAC_LN_GAMMA:
                return model, variant
    raise MissingProperty("No UNIFAC variant covers the pair.")


def similar_unifac(compounds: Sequence[Substance], replace_all: bool = False) -> LiquidModel:
    """Return UNIFAC with similar groups for any compound that has none of its own.

    With `replace_all`, every compound takes similar groups, which serves to measure the error of doing so.
    """
    molecules = []
    for compound in compounds:
        groups: Mapping[int, float] = {} if replace_all else unifac.groups_of(compound.CAS, "Dortmund")
        if not groups and compound.structure:
            groups = compound.structure.similar_unifac_groups()
        molecules.append(groups)
    return liquid_model(unifac.coefficients(molecules, "Dortmund 2.0"))
