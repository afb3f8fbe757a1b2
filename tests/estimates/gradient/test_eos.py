"""Which equation of state is chosen, and what is refused."""

import pytest

import thermo_ift as ift
from tests.thermo_setups import phasepy_system
from thermo_ift.estimates.gradient.eos import check_eos, equation_of_state
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.overlay import database_of
from thermo_ift.parameters.resolve import compound_of

IONIC_LIQUIDS = ["[C4mim][NTf2]", "[C8mim][NTf2]"]


def compounds(names):
    return [compound_of(SHIPPED, name) for name in names]


def default_model(names, database=SHIPPED):
    return equation_of_state(None, compounds(names), range(len(names)), database)


def test_the_default_is_soft_saft_where_it_has_parameters_and_else_peng_robinson():
    assert default_model(IONIC_LIQUIDS).family == "soft-SAFT"
    assert default_model(["methane", "hexane"]).family == "PR"


def test_an_absent_component_does_not_affect_the_choice():
    mixture = compounds(["hexane", IONIC_LIQUIDS[0]])
    assert equation_of_state(None, mixture, [0], SHIPPED).family == "PR"
    with pytest.raises(ift.MissingDataError, match="hexane has no soft-SAFT parameters"):
        equation_of_state(None, mixture, [0, 1], SHIPPED)


def test_published_terms_are_not_combined_with_a_users_molecule():
    published = default_model(IONIC_LIQUIDS)
    assert published.is_tuned(1, 0)
    assert published.published_influence(0)

    mine = ift.Parameters().with_soft_saft(IONIC_LIQUIDS[0], m=6.2, sigma=4.2e-10, epsilon=400.0)
    changed = default_model(IONIC_LIQUIDS, database_of(mine))
    assert not changed.is_tuned(1, 0)
    assert changed.published_influence(0) is None


def test_soft_saft_warns_and_then_refuses_as_the_liquid_cools():
    """The published segment energy is 399.4 K, so that T* = 0.7 at 280 K and 0.6 at 240 K."""
    model = default_model(IONIC_LIQUIDS[:1])
    assert [len(list(model.warnings(T, [1.0]))) for T in (290.0, 260.0)] == [0, 1]
    with pytest.raises(ift.MissingDataError, match="below 240 K"):
        list(model.warnings(230.0, [1.0]))


def test_a_users_cubic_must_have_the_same_components_in_the_same_order():
    eos = phasepy_system(["methane", "hexane"])["eos"]
    check_eos(eos, compounds(["methane", "hexane"]))
    with pytest.raises(ift.InputError, match="another order"):
        check_eos(eos, compounds(["hexane", "methane"]))
    with pytest.raises(ift.InputError, match="2 components but 1"):
        check_eos(eos, compounds(["hexane"]))
