"""Identities of the ``with_`` methods: what a new entry replaces, what it leaves, and what is refused."""

import pytest

import thermo_ift as ift
from thermo_ift.parameters.overlay import database_of
from thermo_ift.substances.substance import load_substance

EMPTY = ift.Parameters()
PAIR = ["water", "hexane"]
SEGMENTS = {"m": 6.2, "sigma": 4.2e-10, "epsilon": 400.0}


@pytest.mark.parametrize(
    ("method", "old", "new"),
    [
        ("with_tension", {"sigma": 0.04}, {"sigma": 0.05}),
        ("with_nrtl", {"tau12": 1.0, "tau21": 2.0}, {"tau12": 3.0, "tau21": 4.0}),
        ("with_interaction", {"k12": 0.1, "k21": 0.2}, {"k12": 0.3, "k21": 0.4}),
        ("with_surface_pair", {"tau12": 1.0, "tau21": 2.0}, {"tau12": 3.0, "tau21": 4.0}),
        ("with_curve", {"Vfls": [0, 1], "sigmas": [0.01, 0.02]}, {"Vfls": [0, 1], "sigmas": [0.03, 0.04]}),
        ("with_redlich_kister", {"coefficients": [1e-3]}, {"coefficients": [2e-3]}),
        ("with_influence", {"beta": 0.2}, {"beta": 0.4}),
        ("with_soft_saft_pair", {"xi": 1.1}, {"xi": 0.9}),
    ],
)
def test_a_new_entry_replaces_one_for_the_same_pair_in_either_order(method, old, new):
    earlier = getattr(EMPTY, method)(PAIR[::-1], **old)
    assert getattr(earlier, method)(PAIR, **new) == getattr(EMPTY, method)(PAIR, **new) != earlier


def test_a_liquid_whose_smiles_is_none_has_no_structure(tmp_path):
    ift.Parameters().with_liquid("crude", MW=250, rho=870, smiles=None).save(tmp_path / "mine.toml")
    assert ift.Parameters.load(tmp_path / "mine.toml") == ift.Parameters().with_liquid("crude", MW=250, rho=870)


def test_tensions_at_other_temperatures_stay():
    parameters = EMPTY.with_tension(PAIR, 0.048, T=320.0).with_tension(PAIR, 0.051, T=290.0)
    tensions = database_of(parameters).given_tensions(*map(load_substance, PAIR))
    assert [(measured.T, measured.sigma) for measured in tensions] == [(290.0, 0.051), (320.0, 0.048)]


def test_a_pair_is_read_with_either_component_first():
    database = database_of(EMPTY.with_interaction(PAIR, k12=0.1, k21=0.2))
    entry = database.given_pair("interaction", load_substance("hexane"), load_substance("water"))
    assert (entry.forward, entry.back) == ((0.2,), (0.1,))


def test_a_setting_of_the_monolayer_that_is_left_out_keeps_its_value():
    in_turn = EMPTY.with_monolayer(coverage=2e-6, source="blends").with_monolayer(ideal=False)
    assert in_turn == EMPTY.with_monolayer(coverage=2e-6, ideal=False, source="blends")


def test_a_users_fluid_keeps_its_molecular_weight():
    first = EMPTY.with_soft_saft("my fluid", MW=420.0, **SEGMENTS)
    assert first.with_soft_saft("my fluid", **SEGMENTS) == first


def test_the_ions_of_a_salt_term_may_be_in_any_order_and_spelling():
    term = {"Gamma": -3e-6, "K": 14.0}
    assert EMPTY.with_salt_term(["chloride", "sodium"], **term) == EMPTY.with_salt_term(["Na+", "Cl-"], **term)


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("with_tension", {"IDs": PAIR, "sigma": 50.0}, "N/m"),
        ("with_tension", {"IDs": ["water", "7732-18-5"], "sigma": 0.05}, "two different liquids"),
        ("with_nrtl", {"IDs": PAIR, "tau12": [0.0, 3e4], "tau21": 1.0, "T_range": [290, 310]}, "tau12 at 300 K"),
        ("with_curve", {"IDs": PAIR, "Vfls": [0.5, 0.5], "sigmas": [0.01, 0.02]}, "one volume fraction"),
        ("with_influence", {"IDs": PAIR, "c": 4e-19}, "c for one fluid"),
        ("with_influence", {"IDs": PAIR, "kappa": 1e-6, "eos": "PR"}, "Leave out eos"),
        ("with_soft_saft", {"name": "hexane", "sites": (1, 1), **SEGMENTS}, "all three, or none"),
        ("with_salt_term", {"species": ["Na+", "Cl-"], "Gamma": -3e-3, "K": 14.0}, "over 100 mN/m"),
    ],
)
def test_a_mistaken_entry_is_refused(method, arguments, message):
    with pytest.raises(ift.InputError, match=message):
        getattr(EMPTY, method)(**arguments)
