"""thermo's UNIFAC traps. The solubilities are another program's values."""

import numpy as np
import pytest
from thermo import NRTL, UNIFAC, unifac

import thermo_ift as ift
from tests.thermo_setups import package
from thermo_ift.bulk.activity.models import liquid_model
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift_adapters.errors import MissingProperty
from thermo_ift_adapters.identifiers import identify
from thermo_ift_adapters.unifac import coefficients, groups_of


def model(variant, *names):
    return coefficients([groups_of(identify(name).CAS, variant) for name in names], variant)


def lle_unifac(groups):
    return UNIFAC.from_subgroups(298.15, [0.5, 0.5], groups, unifac.LLEUFSG, unifac.LLEUFIP, version=0)


@pytest.mark.parametrize(
    ("variant", "organic", "expected"),
    [
        ("LLE", "hexane", (5.47e-5, 7.69e-4)),
        ("LLE", "1-butanol", (0.0185, 0.534)),
        ("Dortmund", "toluene", (1.26e-4, 6.71e-3)),
        ("original", "hexadecane", (1.16e-9, 1.46e-3)),
    ],
)
def test_each_variant_uses_its_own_numbering(variant, organic, expected):
    phases = miscibility_gap(liquid_model(model(variant, organic, "water")).at(np.array([298.15])), 1).phases[0]
    assert (phases[0, 0], phases[1, 1]) == pytest.approx(expected, rel=5e-3)


def test_the_typo_is_mended_without_touching_thermos_table():
    before = unifac.LLEUFSG[30].R
    assert model("LLE", "THF", "water").rs[0] == pytest.approx(3 * 0.6744 + 0.9183)
    assert before == unifac.LLEUFSG[30].R


def test_missing_groups_and_group_pairs_raise():
    with pytest.raises(MissingProperty, match="no parameters for"):
        model("LLE", "DMSO", "water")
    with pytest.raises(MissingProperty, match="no LLE UNIFAC groups"):
        model("LLE", "triethylamine", "water")


def test_a_users_model_with_the_wrong_numbering_is_refused():
    wrong = lle_unifac(package("water", "hexane")[0].UNIFAC_groups)
    with pytest.raises(ift.InputError, match="water is 17"):
        ift.LiquidLiquid(["water", "hexane"], wrong)


def test_a_users_model_with_the_typo_is_refused(monkeypatch):
    monkeypatch.setattr(unifac.LLEUFSG[30], "R", 9183)
    with pytest.raises(ift.InputError, match=r"0\.9183"):
        ift.LiquidLiquid(["water", "THF"], lle_unifac([{17: 1}, {2: 3, 30: 1}]))


def test_a_users_model_with_a_missing_group_pair_warns():
    names, groups = ["water", "hexane", "DMSO"], [{17: 1}, {1: 2, 2: 4}, {57: 1}]
    users = UNIFAC.from_subgroups(298.15, [0.4, 0.3, 0.3], groups, unifac.LLEUFSG, unifac.LLEUFIP, version=0)
    with pytest.warns(ift.AccuracyWarning, match=r"lacks interaction parameters for water \+ dimethyl sulfoxide"):
        ift.interfacial_tension(names, T=298.15, zs=[0.5, 0.4, 0.1], activity_model=users)
    assert ift.interfacial_tension(names, T=298.15, zs=[0.5, 0.5, 0], activity_model=users) > 0.04


def test_a_users_nrtl_without_parameters_is_named_as_the_cause():
    with pytest.raises(ift.SinglePhaseError, match="has no parameters"):
        ift.interfacial_tension(["water", "hexane"], T=298.15, activity_model=NRTL(T=298.15, xs=[0.5, 0.5]))
