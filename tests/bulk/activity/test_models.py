"""Another program's values: the array forms against thermo's own methods."""

import numpy as np
import pytest
from thermo import NRTL, UNIFAC, UNIQUAC, Wilson

from tests.thermo_setups import dortmund, package
from thermo_ift.bulk.activity.models import liquid_model
from thermo_ift_adapters.activity import describe

NAMES = ("water", "toluene", "acetone")
STATE = {"T": 300.0, "xs": [0.3, 0.3, 0.4]}


def matrix(seed, size):
    return (np.random.default_rng(seed).uniform(-size, size, (3, 3)) * (1 - np.eye(3))).tolist()


MODELS = {
    "NRTL": lambda: NRTL(
        **STATE, tau_as=matrix(0, 1), tau_bs=matrix(1, 300), tau_es=matrix(2, 0.1), tau_fs=matrix(3, 1e-3),
        tau_gs=matrix(4, 1e4), tau_hs=matrix(5, 1e-6), alpha_cs=matrix(6, 0.4), alpha_ds=matrix(7, 1e-4),
    ),
    "UNIQUAC": lambda: UNIQUAC(
        **STATE, rs=[0.92, 3.9, 2.6], qs=[1.4, 3.0, 2.3], tau_as=matrix(0, 0.5), tau_bs=matrix(1, 200),
        tau_cs=matrix(2, 0.05), tau_ds=matrix(3, 1e-3), tau_es=matrix(4, 1e4), tau_fs=matrix(5, 1e-6),
    ),
    "Dortmund": lambda: dortmund(*NAMES),
    "original": lambda: UNIFAC.from_subgroups(**STATE, chemgroups=package(*NAMES)[0].UNIFAC_groups),
    "any other": lambda: Wilson(**STATE, lambda_as=matrix(0, 1), lambda_bs=matrix(1, 200)),
}  # fmt: skip


@pytest.mark.parametrize("name", MODELS)
def test_coefficients_and_slopes_match_thermo(name):
    model, rng = MODELS[name](), np.random.default_rng(1)
    T, xs = rng.uniform(280, 380, 5), rng.dirichlet(np.ones(3), (5, 2))
    liquid = liquid_model(describe(model)).at(T)
    ln_gammas, slopes = liquid.with_slopes(xs)
    assert liquid.ln_gammas(xs) == pytest.approx(ln_gammas, abs=1e-12)
    for state, k in np.ndindex(5, 2):
        theirs = model.to_T_xs(T[state], xs[state, k].tolist())
        assert ln_gammas[state, k] == pytest.approx(np.log(theirs.gammas()), abs=1e-10)
        expected = np.array(theirs.dgammas_dns()) / np.array(theirs.gammas())[:, None]
        assert slopes[state, k] == pytest.approx(expected, abs=1e-4 if name == "any other" else 1e-9)


@pytest.mark.parametrize("name", MODELS)
def test_a_subset_equals_the_whole_at_zero_fraction(name):
    """An identity."""
    model, T = liquid_model(describe(MODELS[name]())), np.array([310.0])
    whole = model.at(T).ln_gammas(np.array([[[0.3, 0.0, 0.7]]]))
    assert model.subset([2, 0]).at(T).ln_gammas(np.array([[[0.7, 0.3]]])) == pytest.approx(whole[..., [2, 0]])
