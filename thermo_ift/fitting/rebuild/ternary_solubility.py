"""The tables ``lle_ternary`` and ``mixing_correction``: the pairs that binary data leave open, from ternary tie lines.

One regression takes in every system, so that a pair such as water + ethanol gets one set of parameters. Each pair
starts from its estimate, and moves only as far as the tie lines demand. `ternary_regression` holds the objective.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.estimates.solubility.mixing_correction import directed_positions, likeness
from thermo_ift.estimates.solubility.mutual import Solubility, solubility_of, takes_correction
from thermo_ift.fitting.binary_solubility import is_well_behaved
from thermo_ift.fitting.measurements import PairKey, TieLine
from thermo_ift.fitting.rebuild.solubility_tables import pair_row
from thermo_ift.fitting.rebuild.ternary_regression import (
    CHANGES_PER_PAIR,
    EXPECTED_CHANGES,
    TernaryRegression,
    changed_pair,
    pairs_in,
    splits_at,
)
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import load_substance

_MAX_T = 380  # K. Hotter tie lines are left out.
_WELL_BEHAVED_RANGE = (T_ROOM, T_ROOM + 30)  # K. A pair with a spurious gap in or near this range gets no row.

# For a miscible pair, the change to each tau has two parts, with these assumed standard deviations.
_SHARED_TAU_SD = 1.0  # of the part that it shares with similar pairs
_OWN_TAU_SD = 0.3


def with_ternaries(database: Database, tie_lines: Sequence[TieLine]) -> Database:
    """Return the database with the pairs that these tie lines determine, and the correction for similar pairs."""
    database = database.replacing(lle_ternary=[], mixing_correction=[])
    pairs = _starting_pairs(database, tie_lines)
    lines = _usable_lines(tie_lines, pairs)
    used = {key for line in lines for key in pairs_in(line)}
    free = sorted(key for key in used if _is_free(database, key, pairs[key]))

    regression = TernaryRegression(lines, {key: pair.nrtl for key, pair in pairs.items()}, free)
    precision = _prior_precision(free, pairs)
    changes = regression.fit(precision)

    errors = regression.mean_errors(changes)
    indices_by_pair = defaultdict(list)
    for index, line in enumerate(lines):
        for key in pairs_in(line):
            indices_by_pair[key].append(index)
    rows = []
    for key, change in zip(free, changes, strict=True):
        fitted = replace(pairs[key], nrtl=changed_pair(pairs[key].nrtl, change))
        if is_well_behaved(fitted.nrtl, *_WELL_BEHAVED_RANGE):
            indices = indices_by_pair[key]
            rows.append(_ternary_row(key, fitted, [lines[index] for index in indices], errors[indices]))

    # These are the weights of a Gaussian process, which predicts the shared part of the change for any other pair.
    weights = _SHARED_TAU_SD**2 * (precision @ changes.ravel()).reshape(changes.shape)[:, :2]
    corrections = [
        _correction_row(key, own_weights)
        for key, own_weights in zip(free, weights, strict=True)
        if takes_correction(pairs[key])
    ]
    return database.replacing(lle_ternary=rows, mixing_correction=corrections)


def _starting_pairs(database: Database, lines: Sequence[TieLine]) -> dict[PairKey, Solubility]:
    """Return the pairs in these tie lines as binary data or estimates give them. One with neither is left out."""
    pairs = {}
    for key in {key for line in lines for key in pairs_in(line)}:
        with suppress(MissingDataError):
            pairs[key] = solubility_of(database, *map(load_substance, key))
    return pairs


def _usable_lines(lines: Sequence[TieLine], pairs: Mapping[PairKey, Solubility]) -> list[TieLine]:
    """Return the tie lines that hold three components, of the systems in which some pair splits by itself.

    Any other system could be fitted only by bending a pair that must mix.
    """
    by_system = defaultdict(list)
    for line in lines:
        has_all_three = line.phases.sum(axis=0).all()
        if has_all_three and line.T < _MAX_T and all(key in pairs for key in pairs_in(line)):
            by_system[line.CASs].append(line)

    usable = []
    for system in by_system.values():
        lowest_T = np.array([min(line.T for line in system)])
        if any(splits_at(pairs[key].nrtl, lowest_T)[0] for key in pairs_in(system[0])):
            usable += system
    return usable


def _is_free(database: Database, key: PairKey, solubility: Solubility) -> bool:
    """Return whether the tie lines may move a pair. One that has its own measured solubilities keeps them."""
    return takes_correction(solubility) or not database.of_pair("lle_binary", *key)


def _prior_precision(free: Sequence[PairKey], pairs: Mapping[PairKey, Solubility]) -> Floats:
    """Return the inverse of the changes' prior covariance. Only the taus of similar miscible pairs are correlated."""
    precision = np.diag(np.tile(EXPECTED_CHANGES**-2, len(free)))

    miscible = np.array([i for i, key in enumerate(free) if takes_correction(pairs[key])], int)
    positions = directed_positions([_smiles(free[i]) for i in miscible])
    covariance = _SHARED_TAU_SD**2 * likeness(positions, positions) + _OWN_TAU_SD**2 * np.eye(len(positions))
    tau_indices = (CHANGES_PER_PAIR * miscible[:, None] + np.arange(2)).ravel()
    precision[np.ix_(tau_indices, tau_indices)] = np.linalg.inv(covariance)
    return precision


def _smiles(key: PairKey) -> tuple[str, str]:
    return load_substance(key[0]).smiles, load_substance(key[1]).smiles


def _ternary_row(key: PairKey, fitted: Solubility, lines: Sequence[TieLine], errors: Floats) -> Row:
    """Return a pair's row, from the tie lines that hold it and their mean errors in mole fraction."""
    temperatures = [line.T for line in lines]
    solubility = replace(fitted, bases=("ternary", "ternary"), T_range=(min(temperatures), max(temperatures)))
    return pair_row(key, solubility, len(lines), float(errors.mean()), [line.source for line in lines])


def _correction_row(key: PairKey, weights: Floats) -> Row:
    smiles1, smiles2 = _smiles(key)
    return {
        "CAS1": key[0],
        "CAS2": key[1],
        "smiles1": smiles1,
        "smiles2": smiles2,
        "weight12": f"{weights[0]:.5f}",
        "weight21": f"{weights[1]:.5f}",
    }
