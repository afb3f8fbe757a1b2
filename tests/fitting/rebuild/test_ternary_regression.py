"""Identities: the Jacobian is that of the residuals, and made-up tie lines are recovered."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.pairwise import PairwiseNRTL
from thermo_ift.bulk.equilibrium.split import split
from thermo_ift.estimates.solubility.mutual import solubility_of
from thermo_ift.fitting.measurements import TieLine
from thermo_ift.fitting.rebuild.ternary_regression import EXPECTED_CHANGES, TernaryRegression, changed_pair
from thermo_ift.fitting.rebuild.ternary_solubility import with_ternaries
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances.substance import load_substance

TOLUENE, ACETONE, WATER = CASS = ("108-88-3", "67-64-1", "7732-18-5")
FREE = (TOLUENE, ACETONE)


@pytest.fixture(scope="module")
def pairs():
    keys = [FREE, (TOLUENE, WATER), (ACETONE, WATER)]
    return {key: solubility_of(SHIPPED, *map(load_substance, key)).nrtl for key in keys}


def tie_lines(pairs):
    liquid = PairwiseNRTL.of(3, {(CASS.index(a), CASS.index(b)): pair for (a, b), pair in pairs.items()})
    acetone = np.linspace(0.05, 0.4, 6)
    feeds = np.column_stack([(1 - acetone) / 2, acetone, (1 - acetone) / 2])
    T = np.linspace(288.0, 318.0, 6)
    phases = split(liquid.at(T), feeds)[1]
    return [TieLine(CASS, t, both, "made up") for t, both in zip(T, phases, strict=True)]


def test_the_jacobian_agrees_with_differences_of_the_solved_split(pairs):
    regression = TernaryRegression(tie_lines(pairs), pairs, [FREE])
    changes = np.array([[0.1, -0.05, 0.2, 0.1, 0.01]])
    _, jacobian = regression.linearised(changes)
    for column, step in zip(jacobian.toarray().T, 1e-4 * np.eye(5), strict=True):
        ahead, _ = regression.linearised(changes + step)
        behind, _ = regression.linearised(changes - step)
        assert column == pytest.approx((ahead - behind) / 2e-4, rel=1e-2, abs=1e-3)


def test_tie_lines_of_a_changed_pair_are_recovered(pairs):
    true_change = np.array([-0.3, -0.2, 0.0, 0.0, 0.0])
    lines = tie_lines(pairs | {FREE: changed_pair(pairs[FREE], true_change)})
    regression = TernaryRegression(lines, pairs, [FREE])
    assert regression.mean_errors(true_change[None]).max() < 1e-6

    fitted = regression.fit(np.diag(EXPECTED_CHANGES**-2))
    assert regression.mean_errors(fitted).mean() < 0.1 * regression.mean_errors(np.zeros((1, 5))).mean()


def test_only_the_pairs_without_measured_solubilities_get_rows(pairs):
    rows = with_ternaries(SHIPPED, tie_lines(pairs)).rows("lle_ternary")
    assert {(row["CAS1"], row["CAS2"]) for row in rows} == {FREE, (ACETONE, WATER)}
    assert all(float(row["residual"]) < 0.01 and row["points"] == "6" for row in rows)
