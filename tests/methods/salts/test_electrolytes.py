"""Acids, organic solvents, ionic liquids and polymers from names: identities, and the papers' trends."""

import numpy as np
import pytest
from thermo import Mixture

import thermo_ift as ift
from thermo_ift.estimates.electrolytes.speciation import handover
from thermo_ift.parameters.database import SHIPPED

T = 298.15
W = np.linspace(0, 1, 201)
PEG_SALTS = {"(NH4)2SO4": 132.14, "K2HPO4": 174.18}


def binary(x):
    return np.column_stack([1 - np.asarray(x), x])


def acid(name, w=W, **options):
    return ift.surface_tension(["water", name], T, ws=binary(w), **options)


def test_sulfuric_acid_passes_through_its_maximum():
    sigma = acid("sulfuric acid")
    assert 0.4 < W[sigma.argmax()] < 0.6
    assert (np.diff(sigma[W > 0.6]) < 0).all()
    assert (np.diff(sigma[(W > 0.01) & (W < 0.4)]) > 0).all()


@pytest.mark.parametrize(("name", "sign", "most"), [("HNO3", -1, 1), ("HCl", -1, 0.37), ("H3PO4", 1, 1)])
def test_the_other_acids_rise_or_fall(name, sign, most, quiet):
    assert (sign * np.diff(acid(name, W * most)) > 0).all()


@pytest.mark.parametrize("name", ["H2SO4", "HNO3", "H3PO4"])
def test_an_acid_ends_in_its_pure_liquids_however_it_is_given(name, quiet):
    ends = [ift.surface_tension([pure], T) for pure in ("water", name)]
    assert acid(name, [0, 1e-12, 1 - 1e-9, 1]) == pytest.approx(np.repeat(ends, 2), rel=1e-5)
    assert ift.surface_tension(["water"], T, salts={name: (W, "mass fraction")}) == pytest.approx(acid(name), rel=1e-7)
    assert ift.surface_tension([name, "water"], T, ws=binary(W)[:, ::-1]) == pytest.approx(acid(name), rel=1e-12)


def test_a_trace_of_anything_leaves_an_acid_as_it_is(quiet):
    for w in (0.1, 0.6, 0.98):
        alone = acid("H2SO4", [w])[0]
        assert acid("H2SO4", [w], salts={"NaCl": 1e-9})[0] == pytest.approx(alone, rel=1e-6)
        for third in ("ethanol", "HNO3", "Na2SO4"):
            mixed = ift.surface_tension(["water", "H2SO4", third], T, ws=[1 - w - 1e-10, w, 1e-10])
            assert mixed == pytest.approx(alone, rel=1e-5)


def test_an_attached_mixture_knows_its_acid():
    mixture = ift.attach(Mixture(["water", "sulfuric acid"], ws=[0.5, 0.5], T=T))
    assert mixture.sigma == pytest.approx(acid("H2SO4", [0.5])[0], rel=1e-6)


def test_a_users_tension_of_the_pure_acid_is_its_end(quiet):
    mine = ift.Parameters().with_tension(["H3PO4"], 0.078)
    assert acid("H3PO4", [1.0], parameters=mine)[0] == pytest.approx(0.078, rel=1e-5)


def test_benzene_against_sulfuric_acid():
    system = ift.LiquidLiquid(["water", "benzene"])
    assert (np.diff(system.sigma(T, salts={"H2SO4": [0, 0.2, 0.6]})) > 0).all()
    result = ift.LiquidLiquid(["water", "benzene", "H2SO4"]).interface(T, zs=[0.5, 0.496, 0.004])
    water, benzene, sulfuric = result.phases[0]
    m = sulfuric / (water * 0.01801528 + benzene * 0.07811184)
    assert result.sigma == pytest.approx(system.sigma(T, salts={"H2SO4": m}), rel=1e-6)
    with pytest.raises(ift.MissingDataError, match="Add water"):
        system.sigma(T, salts={"H2SO4": "96 wt%"})
    with pytest.raises(ift.MissingDataError, match="Add water"):
        ift.interfacial_tension(["water", "hexane", "H2SO4"], T, ws=[0.02, 0.5, 0.48])


def test_an_organic_solute_leaves_a_strong_acid_between_the_two(quiet):
    x = np.array([0, 1e-4, 1e-3, 0.01, 0.1])
    sigma = ift.surface_tension(["water", "ethanol", "H2SO4"], T, ws=np.column_stack([0.02 + 0 * x, x, 0.98 - x]))
    assert (np.diff(sigma) < 0).all()
    assert sigma[1] > 0.99 * sigma[0]
    assert sigma[-1] > ift.surface_tension(["ethanol"], T)


def test_hot_sulfuric_acid_goes_on_falling():
    with pytest.warns(ift.AccuracyWarning, match="extrapolated"):
        sigma = ift.surface_tension(["water", "H2SO4"], [323.0, 350, 373, 450], ws=[0.2, 0.8])
    assert (np.diff(sigma) < 0).all()


def test_an_attached_mixture_knows_its_solvents_permittivity():
    names, ws = ["methanol", "lithium chloride"], [0.97, 0.03]
    assert ift.attach(Mixture(names, ws=ws, T=T)).sigma == pytest.approx(ift.surface_tension(names, T, ws=ws), rel=1e-6)


def test_a_users_term_for_two_aqueous_liquids():
    def sigma(Gamma):
        mine = ift.Parameters().with_salt_term(["NH4+", "SO4-2"], Gamma=Gamma, K=0.0144652, against="PEG4000")
        return ift.interfacial_tension(["water", "PEG4000", "(NH4)2SO4"], T, ws=[0.77, 0.12, 0.11], parameters=mine)

    shipped = ift.interfacial_tension(["water", "PEG4000", "(NH4)2SO4"], T, ws=[0.77, 0.12, 0.11])
    assert sigma(-8.59217e-3) == pytest.approx(shipped)
    assert sigma(0.0) < 0.5 * shipped


def test_a_neutral_solute_adsorbs_from_an_acid():
    mine = ift.Parameters().with_salt_term(["formaldehyde"] * 2, Gamma=2e-6, K=500.0)
    dilute = acid("H2SO4", [0.02], parameters=mine, salts={"formaldehyde": [[0], [0.1]]})[:, 0]
    assert np.diff(dilute)[0] == pytest.approx(-8.314463 * T * 2e-6 * np.log1p(500 * 0.1 * 0.018015), rel=0.03)
    strong = acid("H2SO4", [0.6], parameters=mine, salts={"formaldehyde": [[0], [0.01], [0.1]]})[:, 0]
    assert strong[0] == pytest.approx(acid("H2SO4", [0.6])[0], rel=1e-12)
    assert (np.diff(strong) < 0).all()


@pytest.mark.parametrize(
    ("salt", "most", "Ts"),
    [("LiCl", 20.2, (283.15, 373.15)), ("KOH", 17.5, (289.15, 440.15)), ("MgCl2", 4.0, (283.15, 343.15))],
)
def test_the_papers_whole_range(salt, most, Ts):
    """With no warning, and near the printed row, which for KOH is known to be too high.

    MgCl2 is compared at 25 C only, since its printed rise falls with T, against Gibbs's equation.
    """
    at = {"T": np.linspace(*Ts, 7)[:, None], "salts": {salt: np.linspace(0, most, 40)}}
    sigma = ift.surface_tension(["water"], **at)
    assert (np.diff(sigma) > 0).all()
    if salt == "MgCl2":
        at["T"] = T
        sigma = ift.surface_tension(["water"], **at)
    assert sigma == pytest.approx(ift.surface_tension(["water"], **at, anchor=False), rel=0.06)


@pytest.mark.parametrize(
    ("salt", "pair"), [("LiCl", ("Li+", "Cl-")), ("KOH", ("K+", "OH-")), ("CaCl2", ("Ca+2", "Cl-"))]
)
def test_the_two_models_meet_without_a_jump(salt, pair):
    m = handover(SHIPPED, *pair) * np.array([0.98, 1 - 1e-9, 1 + 1e-9, 1.02])
    sigma = ift.surface_tension(["water"], T, salts={salt: m})
    below, jump, above = np.diff(sigma)
    assert abs(jump) < 1e-10
    assert above == pytest.approx(below, rel=0.25)
    assert ift.surface_tension(["water"], T, salts={salt: m}, speciation="mixed-solvent") == pytest.approx(
        sigma, rel=0.01
    )


@pytest.mark.parametrize(
    ("solvent", "m", "tier"),
    [
        ("methanol", 0.9, "published"),
        ("ethanol", 2.2, "published"),
        ("formic acid", 1.6, "published"),
        ("acetone", 0.13, "estimated"),
    ],
)
def test_lithium_chloride_in_organic_solvents(solvent, m, tier):
    result = ift.LiquidVapor([solvent]).interface(T, salts={"LiCl": np.linspace(0, m, 9)})
    assert result.sigma[0] == ift.surface_tension([solvent], T)
    assert (np.diff(result.sigma) > 0).all()
    assert result.sigma[-1] - result.sigma[0] < 0.003 * m
    assert result.tier == tier
    assert any("not compared with measurements" in line for line in result.sources)


@pytest.mark.parametrize("names", [("water", "methanol"), ("water", "ethanol"), ("methanol", "acetone")])
def test_mixed_solvents_are_continuous_between_their_limits(names, quiet):
    x = np.concatenate([[0, 1e-12], np.geomspace(1e-6, 0.999, 400), [1 - 1e-12, 1]])
    sigma = ift.surface_tension(names, T, zs=binary(x), salts={"LiCl": 0.1})
    ends = [ift.surface_tension([name], T, salts={"LiCl": 0.1}) for name in names]
    assert sigma[[0, 1, -2, -1]] == pytest.approx(np.repeat(ends, 2), rel=1e-6)
    assert np.abs(np.diff(sigma - ift.surface_tension(names, T, zs=binary(x)))).max() < 2e-5


@pytest.mark.parametrize("name", ["[C2mim][NTf2]", "[C4mim][NTf2]"])
def test_ionic_liquids_against_water(name):
    Ts = np.linspace(293.15, 323.15, 7)
    result = ift.LiquidLiquid(["water", name]).interface(Ts)
    assert (np.diff(result.sigma) < 0).all()
    assert ((result.sigma > 0.005) & (result.sigma < 0.02)).all()
    assert (result.uncertainty > 0.1 * result.sigma).all()
    assert any("not compared with measurements" in line for line in result.sources)
    other = ift.LiquidLiquid([name, "water"]).interface(Ts, zs=[0.1, 0.9])
    assert other.sigma == pytest.approx(result.sigma)
    assert other.phases[0][:, ::-1] == pytest.approx(result.phases[0])


def test_every_tabulated_ionic_liquid_runs(quiet):
    rows = SHIPPED.rows("ionic_lle")
    assert len(rows) > 80
    for row in rows:
        result = ift.LiquidLiquid(["water", row["name"]]).interface((float(row["Tmin"]) + float(row["Tmax"])) / 2)
        assert 0 < result.sigma < 0.04
        assert result.tier == ("published" if row["name"] == "[C4mim][NTf2]" else "estimated")


def test_a_users_tension_scales_an_ionic_liquid():
    mine = ift.Parameters().with_tension(["water", "[bmim][PF6]"], 0.0098)
    assert ift.interfacial_tension(["[C4mim][PF6]", "water"], T, parameters=mine) == pytest.approx(0.0098)


def test_hexane_against_aqueous_ionic_liquids(quiet):
    """It falls steeply and then levels off, and more so with the longer chain."""
    x = np.array([0, 1e-10, 0.01, 0.05, 0.5, 1 - 1e-10, 1])
    ethyl, butyl = (
        ift.interfacial_tension(["water", name, "hexane"], T, zs=np.column_stack([1 - x, x, x**0]) / 2)
        for name in ("[C2mim][BF4]", "[C4mim][BF4]")
    )
    for sigma in (ethyl, butyl):
        assert sigma[:2] == pytest.approx(ift.interfacial_tension(["water", "hexane"], T), rel=1e-6)
        assert sigma[-2] == pytest.approx(sigma[-1], rel=1e-6)
        assert sigma[0] - sigma[3] > 3 * (sigma[3] - sigma[-1]) > 0
    assert (butyl[2:] < ethyl[2:]).all()


@pytest.mark.parametrize("salt", PEG_SALTS)
def test_two_aqueous_liquids_up_to_their_plait_point(salt, quiet):
    system, masses = ift.LiquidLiquid(["water", "PEG4000", salt]), np.array([18.01528, 4000, PEG_SALTS[salt]])
    feed, sigmas, length = np.array([0.76, 0.125, 0.115]), [], 1.0
    while length > 0.04:
        result = system.interface(T, ws=feed)
        bottom, top = (np.multiply(xs, masses) / np.dot(xs, masses) for xs in result.phases)
        assert np.cross(top - bottom, feed - bottom) == pytest.approx(0, abs=1e-5)
        assert (top[1] > bottom[1], top[2] < bottom[2]) == (True, True)
        length, sigmas = np.linalg.norm(top - bottom), [*sigmas, result.sigma]
        feed = (top + bottom) / 2 + np.array([1, 0, -1]) * 0.04 * length**2
    assert 5e-5 < sigmas[0] < 4e-4
    assert (np.diff(sigmas) < 0).all()
    assert sigmas[-1] < 0.02 * sigmas[0]


def test_a_polymer_by_any_name_and_order():
    expected = ift.interfacial_tension(["water", "PEG4000", "(NH4)2SO4"], T, ws=[0.76, 0.13, 0.11])
    names = ["ammonium sulfate", "Poly(ethylene glycol) 4000", "water"]
    assert ift.interfacial_tension(names, T, ws=[0.11, 0.13, 0.76]) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("names", "arguments", "error", "message"),
    [
        (["water", "PEG4000"], {}, ift.SinglePhaseError, "more of a salt"),
        (["water", "PEG4000", "(NH4)2SO4"], {"ws": [0.9, 0.05, 0.05]}, ift.SinglePhaseError, "one liquid"),
        (["water", "PEG4000", "(NH4)2SO4"], {"ws": [0.4, 0.35, 0.25]}, ift.MissingDataError, "add water"),
        (["water", "PEG4000", "NaCl"], {"ws": [0.7, 0.15, 0.15]}, ift.MissingDataError, "NaCl"),
        (["water", "PEG400", "Na2SO4"], {"ws": [0.7, 0.15, 0.15]}, ift.MissingDataError, "PEG1000"),
        (["water", "PEG4000"], {"salts": {"Na2SO4": 1}}, ift.InputError, "as a component"),
        (["water", "[C4mim][BF4]"], {}, ift.SinglePhaseError, "miscible"),
        (["water", "[C4mim][NTf2]"], {"zs": [0.1, 0.9]}, ift.SinglePhaseError, "between"),
        (["water", "[C4mim][NTf2]"], {"salts": {"NaCl": 1}}, ift.MissingDataError, "exchange ions"),
        (["water", "[C4mim][NTf2]", "hexane"], {"zs": [0.4, 0.3, 0.3]}, ift.MissingDataError, "not covered"),
        (["water", "[C4mim][BF4]", "toluene"], {"zs": [0.4, 0.3, 0.3]}, ift.MissingDataError, "alkane"),
        (["methanol", "hexane"], {"salts": {"LiCl": 1}}, ift.MissingDataError, "aqueous"),
    ],
)
def test_errors_between_two_liquids(names, arguments, error, message):
    with pytest.raises(error, match=message):
        ift.interfacial_tension(names, T, **arguments)


@pytest.mark.parametrize(
    ("names", "arguments", "phrase"),
    [
        (["ethanol"], {"salts": {"KCl": 1}}, "not even that so much dissolves"),
        (["ethanol"], {"salts": {"NaBr": 1}}, "known up to"),
        (["acetone"], {"salts": {"LiCl": 0.1}, "anchor": False}, "doubtful"),
        (["water", "H3PO4"], {"ws": [0.15, 0.85]}, "weak estimate"),
        (["water", "H2SO4", "ethanol"], {"ws": [0.1, 0.88, 0.02]}, "may well react"),
        (["water", "acetic acid"], {"ws": [0.95, 0.05], "salts": {"NaOH": 0.8}}, "into a salt"),
        (["water", "triethylamine"], {"ws": [0.99, 0.01], "salts": {"HCl": 0.1}}, "into a salt"),
    ],
)
def test_warnings_at_a_surface(names, arguments, phrase):
    with pytest.warns(ift.AccuracyWarning, match=phrase):
        ift.surface_tension(names, T, **arguments)


def test_errors_at_a_surface():
    with pytest.raises(ift.MissingDataError, match="permittivity"):
        ift.surface_tension(["hexane"], T, salts={"LiCl": 0.1})
    with pytest.raises(ift.InputError, match="'ammonia'"):
        ift.surface_tension(["water", "ammonium hydroxide"], T, ws=[0.75, 0.25])
    with pytest.raises(ift.InputError, match="thousandth"):
        ift.Parameters().with_salt_term(["Na+", "Cl-"], Gamma=-3e-3, K=14)


def test_a_brine_stays_liquid_below_the_ice_point(quiet):
    assert ift.surface_tension(["water"], 235.0, salts={"CaCl2": "30 wt%"}) > 0.085
    with pytest.raises(ift.SinglePhaseError, match="solid"):
        ift.surface_tension(["water"], 235.0, salts={"CaCl2": "1 wt%"})


def test_two_aqueous_liquids_boil_in_a_vacuum(quiet):
    system, feed = ift.LiquidLiquid(["water", "PEG4000", "Na2SO4"]), [0.75, 0.15, 0.1]
    assert system.sigma(298.15, 1e5, ws=feed) == system.sigma(298.15, ws=feed)
    with pytest.raises(ift.SinglePhaseError, match="boils"):
        system.sigma(298.15, 100.0, ws=feed)
