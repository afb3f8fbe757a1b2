"""Brines against air and oil. Check values are an independent prototype's; the rest are identities or the papers'."""

import json
import pickle

import numpy as np
import pytest
import thermo

import thermo_ift as ift
from tests.thermo_setups import activity_flasher, cubic_flasher
from thermo_ift.cli import main
from thermo_ift.estimates.electrolytes.pitzer import pitzer_brine
from thermo_ift.numerics.constants import WATER_MASS, R
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances import ions

T = 298.15


def rise(salts, names=("water",), T=T, **arguments):
    """In mN/m."""
    function = ift.surface_tension if names == ("water",) else ift.interfacial_tension
    return (function(names, T, salts=salts, **arguments) - function(names, T, **arguments)) * 1e3


@pytest.mark.parametrize("anchor", [True, False])
def test_the_printed_rows_that_hold(anchor):
    assert rise({"LiCl": [1, 3, 6]}, anchor=anchor) == pytest.approx([2.08, 5.49, 10.51], abs=0.01)
    assert rise({"MgCl2": [1, 3]}, anchor=anchor) == pytest.approx([3.33, 7.71], abs=0.04)


def test_potassium_hydroxide_is_refitted():
    assert rise({"KOH": [1, 3, 6]}, anchor=False, speciation=pitzer_brine(SHIPPED)) == pytest.approx(
        [2.65, 7.47, 15.32], abs=0.01
    )
    slopes = rise({"KOH": [1, 3, 6]}) / [1, 3, 6]
    assert ((slopes > 1.7) & (slopes < 2.2)).all()


def test_dodecane_against_one_molal_brines():
    oil = ("water", "dodecane")
    found = [rise({salt: 1.0}, oil) for salt in ("NaCl", "LiCl", "KCl", "Na2SO4")]
    assert found == pytest.approx([1.4, 1.6, 1.4, 2.3], abs=0.1)
    assert 0.3 < rise({"NaBr": 1.0}, oil, anchor=False) < 0.45  # no term is printed: salting out alone


@pytest.mark.parametrize(
    "row", SHIPPED.rows("salt_interfacial"), ids=lambda r: r["cation"] + r["anion"] + r["solvent2"]
)
@pytest.mark.parametrize("anchor", [True, False])
def test_every_row_of_table_4_has_the_papers_sign(row, anchor, quiet):
    salts = {ions.salt_name(row["cation"], row["anion"]): np.linspace(0, float(row["m_max"]), 5)}
    result = ift.LiquidLiquid(["water", row["solvent2"]], anchor=anchor).interface(float(row["Tmin"]), salts=salts)
    assert any("Table 4" in line and "[published]" in line for line in result.sources)
    assert (np.sign(np.diff(result.sigma)) == (-1 if result.names[1] == "o-xylene" else 1)).all()


def test_the_falling_row_is_warned_of():
    with pytest.warns(ift.AccuracyWarning, match="only row"):
        assert rise({"NaCl": 0.5}, ("water", "o-xylene")) < 0


@pytest.mark.parametrize("oil", ["hexane", "decane"])
def test_sodium_and_calcium_chloride_together(oil, quiet):
    """The paper has no term for CaCl2, and finds these brines well described; ours must stay near that."""
    salts, names = {"NaCl": 0.44, "CaCl2": 0.7}, ("water", oil)
    assert rise(salts, names) == pytest.approx(rise(salts, names, anchor=False), abs=0.8)
    assert rise(salts, names) > rise({"CaCl2": 0.7}, names) > rise({"NaCl": 0.44}, names) > 0
    assert rise(salts) == pytest.approx(rise({"NaCl": 0.44}) + rise({"CaCl2": 0.7}), abs=0.3)


def test_salting_out_gives_a_trend_without_parameters():
    system = ift.LiquidLiquid(["1-butanol", "water"], anchor=False)
    result = system.interface(T, salts={"Na2SO4": [0, 0.3, 0.6, 1.0]})
    assert (np.diff(result.sigma) > 0).all()
    assert (np.diff(result.phases[0][:, 0]) < 0).all()
    assert (np.diff(result.phases[1][:, 1]) < 0).all()
    assert (
        rise({"Na2SO4": 1}, ("water", "toluene"))
        > rise({"NaCl": 1}, ("water", "toluene"))
        > rise({"NaI": 1}, ("water", "toluene"))
        > 0
    )


def test_water_in_the_oil_follows_the_brines_activity_and_the_oil_setschenows_law():
    plain, salted = (ift.LiquidLiquid(["water", "benzene"]).interface(T, salts={"NaCl": m}).phases for m in (0, 1))
    assert salted[1][0] / plain[1][0] == pytest.approx(np.exp(-2 * 0.936 * WATER_MASS), rel=3e-3)  # phi is measured
    assert np.log10(plain[0][1] / salted[0][1]) == pytest.approx(0.2, abs=0.02)  # compiled for sea salt


def test_a_salt_may_part_two_liquids_that_mix():
    with pytest.warns(ift.AccuracyWarning, match="No two of these"):
        result = ift.LiquidLiquid(["water", "1-propanol"]).interface(T, salts={"NaCl": 3.0})
    assert result.phases[1][1] > 5 * result.phases[0][1]
    assert result.uncertainty > 0.9 * result.sigma
    with pytest.raises(ift.SinglePhaseError, match="Nor do the salts"):
        ift.interfacial_tension(["water", "methanol"], T, salts={"NaCl": 0.5})


@pytest.mark.parametrize(
    ("function", "names", "zs"),
    [
        (ift.surface_tension, ["water"], None),
        (ift.surface_tension, ["ethanol", "water"], [0.05, 0.95]),
        (ift.interfacial_tension, ["water", "hexane"], None),
        (ift.interfacial_tension, ["water", "toluene", "acetone"], [0.6, 0.3, 0.1]),
    ],
)
def test_no_salt_is_exactly_the_salt_free_result(function, names, zs):
    plain = function(names, T, zs=zs)
    assert function(names, T, zs=zs, salts={}) == function(names, T, zs=zs, salts={"NaCl": 0, "K+": 0.0}) == plain
    found = function(names, T, zs=zs, salts={"NaCl": [0, 1e-12, 1]})
    assert found[0] == plain
    assert found[1] == pytest.approx(plain, rel=1e-8)
    assert found[2] == pytest.approx(function(names, T, zs=zs, salts={"NaCl": 1}), rel=1e-6)


@pytest.mark.parametrize("names", [("water",), ("water", "hexane")])
def test_salts_or_their_ions_give_one_answer(names):
    expected = rise({"NaCl": 1.0, "MgSO4": 0.25}, names)
    for salts in (
        {"Na+": 1.0, "Mg+2": 0.25, "Cl-": 1.0, "SO4-2": 0.25},
        {"sulphate": 0.25, "chloride": 1.0, "Mg2+": 0.25, "Na": 1.0},
        {"Na2SO4": 0.25, "magnesium chloride": 0.25, "sodium chloride": 0.5},
        {"NaOH": 1.0, "HCl": 1.0, "MgSO4·7H2O": 0.25},
    ):
        assert rise(salts, names) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_random_brines_are_finite_and_continuous_in_a_trace(seed, quiet):
    rng = np.random.default_rng(seed)
    cations, anions = (
        "Li+ Na+ K+ NH4+ Mg+2 Ca+2 Sr+2 Ba+2 Al+3",
        "Cl- Br- I- OH- NO3- SO4-2 CO3-2 HCO3- H2PO4- HPO4-2 PO4-3",
    )
    names = {ions.salt_name(rng.choice(cations.split()), rng.choice(anions.split())) for _ in range(3)}
    salts, oil = {name: rng.uniform(0, 1) for name in sorted(names)}, ("water", str(rng.choice(["hexane", "toluene"])))
    for solvents in (("water",), oil):
        found = rise(salts, solvents, T=rng.uniform(280, 350))
        assert 0 < found < 40
        assert rise({"CsF": 1e-9} | salts, solvents) == pytest.approx(rise(salts, solvents), abs=1e-5)


def test_a_strong_brine_goes_on_without_a_jump():
    rises = rise({"LiCl": np.linspace(0, 19, 381)})
    assert (np.diff(rises) > 0.04).all()
    assert np.diff(rises)[3:].max() < 0.13


def test_two_oils_count_as_one():
    both = rise({"NaBr": 1}, ("water", "heptane", "nonane"), zs=[0.5, 0.25, 0.25])
    assert rise({"NaBr": 1}, ("water", "nonane")) < both < rise({"NaBr": 1}, ("water", "heptane"))


def test_a_crude_oil_against_brine():
    mine = ift.Parameters().with_liquid("crude", MW=250.0, rho=860.0).with_tension(["water", "crude"], 0.025)
    assert 0.7 < rise({"NaCl": 1}, ("water", "crude"), parameters=mine) / rise({"NaCl": 1}) < 1


@pytest.mark.parametrize(
    ("salts", "molality", "tolerance"),
    [
        ({"CaCl2": "10 wt%"}, 0.1 / 0.9 / 0.110984, 1e-5),
        ({"calcium chloride": (0.1, "mass fraction")}, 0.1 / 0.9 / 0.110984, 1e-5),
        ({"10043-52-4": "100000ppm"}, 0.1 / 0.9 / 0.110984, 1e-5),
        ({"CaCl2.2H2O": "14.7015 wt %"}, 1 / 0.889016, 1e-5),
        ({"calcium chloride hexahydrate": 2.0}, 2.0, 1e-12),
        ({"CaCl₂": "500 mmol/kg"}, 0.5, 1e-12),
        ({"cacl2": "1 M"}, 1 / (1.0836 - 0.110984), 0.006),  # thermo's density of that solution
        ({"Ca": "40078 mg/L", "Cl": "70906 mg/L"}, 1 / (1.0836 - 0.110984), 0.006),
    ],
)
def test_amounts_as_people_have_them(salts, molality, tolerance):
    assert rise(salts) == pytest.approx(rise({"CaCl2": molality}), rel=tolerance)


@pytest.mark.parametrize(
    ("name", "formula", "water"),
    [
        ("caustic soda", "NaOH", 0),
        ("Epsom salt", "MgSO4", 7),
        ("ferric chloride", "FeCl3", 0),
        ("trisodium phosphate", "Na3PO4", 0),
        ("dipotassium hydrogen phosphate", "K2HPO4", 0),
        ("ammonium sulphate", "(NH4)2SO4", 0),
        ("sulfuric acid", "H2SO4", 0),
        ("sodium acetate", "CH3COONa", 0),
        ("Al2(SO4)3*18H2O", "Al2(SO4)3", 18),
    ],
)
def test_names(name, formula, water):
    assert ions.salt_named(name) == ions.salt_named(formula)._replace(water=water)


@pytest.mark.parametrize(
    ("salts", "message"),
    [
        ({"Na+": 1.0, "Cl-": 0.9}, "do not balance"),
        ({"Na+": 1.0}, "do not balance"),
        ({"Xx+": 1.0, "Cl-": 1.0}, "Unknown ion"),
        ({"Ag+": 1.0, "NO3-": 1.0}, "Unknown ion"),
        ({"NaCl": -0.1}, "negative"),
        ({"NaCl": [1.0, np.nan]}, "finite"),
        ({"NaCl": 35000}, "mol/kg"),
        ({"NaCl": "100 wt%"}, "no solvent"),
        ({"NaCl": "1 lb/gal"}, "Unknown unit"),
        ({"NaCl": "1,5"}, "Cannot read"),
        ({"NaCl": [1, 2], "KCl": [1, 2, 3]}, "broadcast"),
        ({"sucrose": 1.0}, "not a salt"),
        ({"thiourea": 1.0}, "not a salt"),
        ({"NaCl2": 1.0}, "Unknown salt"),
        ({"sodium phosphate": 1.0}, "three salts"),
        ({"seawater": 0.035}, "g/kg"),
        ([("NaCl", 1.0)], "dict"),
    ],
)
def test_bad_salts(salts, message):
    with pytest.raises(ift.InputError, match=message):
        ift.surface_tension(["water"], T, salts=salts)


@pytest.mark.parametrize(
    ("salts", "T", "message"),
    [
        ({"NaCl": 7.0}, T, "supersaturated in halite"),
        ({"CaCl2": 12.0}, T, "known up to"),
        ({"KBr": 1.0}, 420.0, "extrapolated"),
        ({"NaClO4": 4.0}, T, "weak estimate"),
        ({"AlPO4": 0.5}, T, "precipitate"),
        ({"NH4Cl": 1.0, "NaOH": 1.0}, T, "react"),
        ({"Na+": "1000 mg/L", "Cl-": "1650 mg/L"}, T, "scaled to the mean"),
        ({"NaCl": 0.5}, 258.0, "supercooled"),
    ],
)
def test_warnings(salts, T, message):
    with pytest.warns(ift.AccuracyWarning, match=message):
        ift.surface_tension(["water"], T, salts=salts)


def test_a_brine_that_is_liquid_is_not_called_supercooled_or_boiling():
    assert ift.surface_tension(["water"], 258.0, salts={"NaCl": 5.0}) > 0.08
    assert ift.surface_tension(["water"], 378.0, 101325.0, salts={"NaCl": 5.5}) > 0.06


def test_an_estimate_is_labelled():
    result = ift.LiquidVapor(["water"]).interface(T, salts={"SrBr2": 1.0})
    assert result.tier == "estimated"
    assert "Effect of SrBr2 in water [estimated]: ion by ion" in result.sources


def test_what_has_no_salts():
    with pytest.raises(ift.InputError, match="DGT does not cover"):
        ift.surface_tension(["water"], T, salts={"NaCl": 1}, method="DGT")
    with pytest.raises(ift.InputError, match="not both ways"):
        ift.surface_tension(["water", "KCl"], T, zs=[0.99, 0.01], salts={"NaCl": 1})
    with pytest.raises(ift.InputError, match="all salt"):
        ift.surface_tension(["water", "KCl"], T, zs=[0, 1])
    state = cubic_flasher("water", "hexane").flash(T=T, P=1e6, zs=[0.5, 0.5])
    with pytest.raises(ift.InputError, match="equation of state"):
        ift.interfacial_tension(state, salts={"NaCl": 1}, method="DGT")


@pytest.mark.parametrize("salt", ["NaOH", "CaCl2", "Na2SO4"])
def test_a_salt_among_thermos_components(salt):
    expected = pytest.approx(ift.surface_tension(["water"], T, salts={salt: "10 wt%"}), rel=1e-6)
    mixture = thermo.Mixture(["water", salt], ws=[0.9, 0.1], T=T)
    assert ift.surface_tension(mixture) == expected
    assert ift.attach(mixture).sigma == expected
    package = ift.attach(thermo.ChemicalConstantsPackage.from_IDs([salt, "water"])[1])
    assert package.SurfaceTensionMixture(T, 1e5, ws=[0.1, 0.9]) == expected
    assert ift.LiquidVapor(["water", salt]).interface(T, ws=[0.9, 0.1]).phases[0] == pytest.approx(mixture.zs)


def test_ions_as_components():
    zs = np.array([1 / WATER_MASS, 1.0, 1.0])
    found = ift.surface_tension(["water", "Na+", "Cl-"], T, zs=zs / zs.sum())
    assert found == pytest.approx(ift.surface_tension(["water"], T, salts={"NaCl": 1.0}), rel=1e-7)


def test_a_salt_in_the_feed_goes_to_the_polar_liquid():
    names, zs = ["1-butanol", "water", "NaCl"], np.array([0.2, 0.79, 0.01])
    result = ift.LiquidLiquid(names).interface(T, zs=zs)
    polar, other = np.array(result.phases)
    share = zs[2] / polar[2]
    assert share * polar + (1 - share) * other == pytest.approx(zs, abs=1e-6)
    molality = polar[2] / (polar[:2] @ [0.0741216, WATER_MASS])
    assert result.sigma == pytest.approx(ift.interfacial_tension(names[:2], T, salts={"NaCl": molality}), rel=1e-5)


def test_salts_added_to_a_flash_result():
    state = activity_flasher("water", "toluene").flash(T=T, P=1e6, zs=[0.5, 0.5])
    assert (ift.interfacial_tension(state, salts={"NaCl": 1}) - ift.interfacial_tension(state)) * 1e3 == pytest.approx(
        rise({"NaCl": 1}, ("water", "toluene")), abs=0.15
    )


class Ideal:
    """Every activity is its molality, with a further species."""

    def activities(self, T, solvents, solutes):
        return {**solutes, "pair": 0.1 * next(iter(solutes.values()))}


def langmuir(Gamma, Ka, rivals=0.0):
    return R * T * Gamma * np.log(1 - Ka / (1 + Ka + rivals)) * 1e3


def test_ones_own_speciation_and_terms_follow_the_printed_equations():
    mine = ift.Parameters().with_salt_term(["Cl-", "Na+"], Gamma=[-1e-6, -3e-4], K=40.0)
    mine = mine.with_salt_term(["K+", "Cl-"], Gamma=-3e-6, K=[10.0, 0.0, 0.01])
    own = {"parameters": mine, "speciation": Ideal()}
    sodium, potassium = -1e-6 - 3e-4 / T, 10 + 0.01 * T
    assert rise({"NaCl": 2}, **own) == pytest.approx(langmuir(sodium, 80 * WATER_MASS))
    first, second = 40 * WATER_MASS * 3**0.5, potassium * WATER_MASS * 6**0.5
    competing = langmuir(sodium, first, second) + langmuir(-3e-6, second, first)
    assert rise({"NaCl": 1, "KCl": 2}, anchor=False, **own) == pytest.approx(competing)
    by_shares = langmuir(sodium, 120 * WATER_MASS) / 3 + 2 * langmuir(-3e-6, 3 * potassium * WATER_MASS) / 3
    assert rise({"NaCl": 1, "KCl": 2}, **own) == pytest.approx(by_shares)
    own["parameters"] = mine.with_salt_term(["Na+", "K+"], Gamma=2e-6, K=5.0)
    like = langmuir(2e-6, 5 * WATER_MASS * 2**0.5)
    assert rise({"NaCl": 1, "KCl": 2}, **own) == pytest.approx(by_shares + like)
    system = pickle.loads(pickle.dumps(ift.LiquidVapor(["water"], **own)))
    assert "Activities of the solutes: your speciation" in system.interface(T, salts={"NaCl": 1}).sources


def test_terms_for_mixed_solvents_and_for_oils(quiet):
    def surface(parameters):
        return ift.surface_tension(
            ["water", "methanol"], T, zs=[0.8, 0.2], salts={"LiCl": 1}, parameters=parameters, speciation=Ideal()
        )

    mine = ift.Parameters().with_salt_term(["Li+", "Cl-"], Gamma=-1e-6, K=30.0, solvents=["methanol", "water"])
    assert (surface(mine) - surface(None)) * 1e3 == pytest.approx(2 * 0.4 * langmuir(-1e-6, 30 * WATER_MASS))
    none, some = (
        ift.Parameters().with_salt_term(["Ca+2", "Cl-"], Gamma=G, K=30.0, against="hexane") for G in (0, -1e-6)
    )
    changes = [rise({"CaCl2": 1}, ("water", "hexane"), parameters=p, speciation=Ideal()) for p in (none, some)]
    assert changes[1] - changes[0] == pytest.approx(langmuir(-1e-6, 30 * WATER_MASS * 4 ** (1 / 3)), rel=2e-3)


def test_a_bad_speciation_is_named():
    class Wrong:
        def __init__(self, answer):
            self.answer = answer

        def activities(self, T, solvents, solutes):
            return self.answer

    for answer, message in (
        ({"Na+": 1.0}, "no activity of Cl-"),
        ({"Na+": -1.0, "Cl-": 1.0}, "negative"),
        (3, "must return"),
    ):
        with pytest.raises(ift.InputError, match=message):
            ift.surface_tension(["water"], T, salts={"NaCl": 1}, speciation=Wrong(answer))
    with pytest.raises(ift.InputError, match="must have a method"):
        ift.LiquidVapor(["water"], speciation=print)


def test_salt_terms_are_stored_with_an_attached_package():
    mine = ift.Parameters().with_salt_term(["Na+", "Cl-"], Gamma=[-1e-6, -3e-4], K=40.0)
    package = ift.attach(thermo.ChemicalConstantsPackage.from_IDs(["water", "NaCl"])[1], parameters=mine)
    loaded = ift.AttachedSurfaceTension.from_json(json.loads(json.dumps(package.SurfaceTensionMixture.as_json())))
    assert loaded(T, 1e5, ws=[0.9, 0.1]) == pytest.approx(
        ift.surface_tension(["water"], T, salts={"NaCl": "10wt%"}, parameters=mine)
    )


def test_the_command_line(capsys):
    assert (
        main(["surface", "water", "--salt", "NaCl=1", "--salt", "Ca+2=400mg/L", "--salt", "Cl-=708mg/L", "--json"]) == 0
    )
    expected = ift.surface_tension(["water"], T, salts={"NaCl": 1, "Ca+2": "400 mg/L", "Cl-": "708 mg/L"})
    assert json.loads(capsys.readouterr().out)["sigma"] == expected
    assert main(["interfacial", "water", "decane", "--salt", "seawater=35"]) == 0
    assert "not compared with measurements" in capsys.readouterr().out
    assert main(["surface", "water", "--salt", "NaCl"]) == 2
    assert "NaCl=1" in capsys.readouterr().err
