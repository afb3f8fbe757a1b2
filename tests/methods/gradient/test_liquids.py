"""DGT on activity models. Check values are an independent implementation's; the rest are identities."""

import pickle

import numpy as np
import pytest
from thermo import NRTL, RegularSolution

import thermo_ift as ift
from tests.thermo_setups import activity_flasher, dortmund
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.numerics.constants import R
from thermo_ift.parameters.database import SHIPPED

PROPANOL, BUTANOL = (["water", "butyl acetate", alcohol] for alcohol in ("1-propanol", "1-butanol"))
CHECKS = [  # components, T, feed, water in the organic liquid, mN/m
    (["water", "1-butanol"], 298.15, None, 0.545951, 1.6912),
    (["water", "1-butanol"], 350.0, None, 0.599208, 1.2001),
    (["water", "1-butanol"], 390.0, None, 0.806391, 0.0687),
    (["water", "butyl acetate"], 298.15, None, 0.064190, 12.8752),
    (["water", "butyl acetate"], 313.15, None, 0.069915, 11.9995),
    (PROPANOL, 303.15, [0.83, 0.145, 0.025], 0.099743, 8.044),
    (PROPANOL, 303.15, [0.749, 0.113, 0.138], 0.350908, 2.490),
    (PROPANOL, 303.15, [0.738, 0.063, 0.199], 0.529164, 1.002),
    (BUTANOL, 298.15, [0.90, 0.03, 0.07], 0.357164, 3.036),
    (BUTANOL, 298.15, [0.88, 0.071, 0.049], 0.186533, 5.182),
    (BUTANOL, 298.15, [0.86, 0.12, 0.02], 0.093842, 9.329),
]


@pytest.mark.parametrize(("names", "T", "zs", "water", "sigma"), CHECKS)
@pytest.mark.parametrize("step", [1, -1], ids=["as printed", "reversed"])
def test_hajjar_and_enders_check_values(names, T, zs, water, sigma, step, quiet):
    result = ift.LiquidLiquid(names[::step]).interface(T, zs=zs and zs[::step], method="DGT")
    assert result.sigma * 1e3 == pytest.approx(sigma, rel=1e-3)
    assert result.phases[1][::step][0] == pytest.approx(water, abs=2e-6)
    assert (result.method, result.tier) == ("DGT", "published")


def test_their_model_built_in_thermo_gets_their_recipe():
    places, coefficients, alphas = {name: i for i, name in enumerate(BUTANOL)}, np.zeros((4, 3, 3)), np.zeros((3, 3))
    for row in SHIPPED.rows("hajjar_enders"):
        if row["name2"] in places:
            i, j = places[row["name1"]], places[row["name2"]]
            coefficients[:, [i, j], [j, i]] = [[float(row[c + d]) for d in ("12", "21")] for c in "abcd"]
            alphas[[i, j], [j, i]] = float(row["alpha"])
    taus = dict(zip(("tau_as", "tau_bs", "tau_es", "tau_fs"), coefficients.tolist(), strict=True))
    model = NRTL(T=298.15, xs=[1 / 3] * 3, alpha_cs=alphas.tolist(), **taus)
    state = activity_flasher(*BUTANOL, model=model).flash(T=298.15, P=1e6, zs=[0.88, 0.071, 0.049])
    assert ift.interfacial_tension(state, method="DGT") * 1e3 == pytest.approx(5.182, rel=1e-3)


def test_the_solubiliser_is_enriched_most_when_dilute_and_not_near_the_plait_point():
    system = ift.LiquidLiquid(PROPANOL)
    feeds = [[0.8 - x / 4, 0.2 - 3 * x / 4, x] for x in (1e-6, 0.02, 0.06, 0.1)] + [[0.81, 0.017, 0.173]]
    profiles = [system.profile(303.15, zs=feed) for feed in feeds]
    peaks = [profile.enrichment[2] for profile in profiles]
    assert peaks == sorted(peaks, reverse=True)
    assert peaks[0] > 3
    assert peaks[-1] == pytest.approx(1, abs=1e-3)
    assert profiles[-1].sigma < 3e-4
    assert profiles[-1].thickness > 2 * profiles[0].thickness
    assert all(profile.enrichment[:2] == pytest.approx((1, 1), abs=1e-3) for profile in profiles)


def test_butanols_tension_peaks_near_300_K():
    Ts = np.arange(280.0, 331.0, 2.0)
    assert 294 <= Ts[ift.interfacial_tension(["water", "1-butanol"], T=Ts, method="DGT").argmax()] <= 306


@pytest.mark.parametrize(("oil", "low", "high"), [("1-butanol", 380.0, 400.0), ("phenol", 320.0, 360.0)])
def test_mean_field_exponents_at_a_consolute_point(oil, low, high, quiet):
    system = ift.LiquidLiquid(["water", oil])
    model = system._calculator.tie_line_model("DGT")
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if miscibility_gap(model.at(np.array([middle])), 1).splits[0] else (low, middle)
    far, near = (system.profile(low - below) for below in (0.1, 0.01))
    assert np.log10(far.sigma / near.sigma) == pytest.approx(1.5, abs=0.01)
    assert np.log10(far.thickness / near.thickness) == pytest.approx(-0.5, abs=0.01)
    assert system.profile(low - 10).thickness < system.profile(low - 2).thickness < far.thickness
    with pytest.raises(ift.SinglePhaseError):
        system.profile(high + 0.01)


@pytest.mark.parametrize("oil", ["hexane", "toluene", "1-octanol", "phenol"])
def test_a_binary_has_its_best_known_tension_under_any_model(oil, quiet):
    best = ift.interfacial_tension(["water", oil], T=305.0)
    assert ift.interfacial_tension([oil, "water"], T=305.0, method="dgt") == pytest.approx(best, rel=1e-5)
    model = dortmund("water", oil)
    assert ift.interfacial_tension(["water", oil], 305.0, method="DGT", activity_model=model) == pytest.approx(
        best, 1e-5
    )


def test_a_model_that_is_known_only_through_its_methods(quiet):
    model = RegularSolution(T=298.15, xs=[0.5, 0.5], Vs=[4.07e-5, 1.31e-4], SPs=[25000.0, 14900.0])
    names = ["methanol", "hexane"]
    profile = ift.LiquidLiquid(names, model).profile(280.0)
    assert profile.sigma == pytest.approx(ift.interfacial_tension(names, T=280.0), rel=1e-4)


def test_kappa_is_held_without_a_jump_as_the_gap_closes(quiet):
    sigmas = ift.interfacial_tension(["water", "phenol"], T=np.arange(322.0, 339.0, 0.25), method="DGT")
    assert (np.diff(sigmas) < 0).all()
    assert np.abs(np.diff(np.log(-np.diff(sigmas)))).max() < 0.4  # the slope changes, but no step stands out


def test_the_users_tension_or_kappa_is_used():
    names = ["water", "butyl acetate"]
    mine = ift.Parameters().with_tension(names, 0.011, T=298.15)
    assert ift.interfacial_tension(names, T=298.15, method="DGT", parameters=mine) == pytest.approx(0.011, rel=1e-3)
    mine = ift.Parameters().with_influence(names, kappa=4 * (0.852e-6 - 2.001e-9 * 298.15))
    with pytest.warns(ift.AccuracyWarning, match="far from the default"):
        assert ift.interfacial_tension(names, 298.15, method="DGT", parameters=mine) == pytest.approx(0.0257504, 1e-4)


@pytest.mark.parametrize(
    ("names", "feed"),
    [
        (["water", "toluene", "acetone"], [0.6, 0.3, 0.1]),
        (["water", "hexane", "toluene"], [0.5, 0.4, 0.1]),
        (["water", "benzene", "ethanol", "acetone"], [0.55, 0.3, 0.1, 0.05]),
    ],
)
def test_gibbs_adsorption(names, feed, quiet):
    system, T = ift.LiquidLiquid(names), 298.15
    liquid = system._calculator.tie_line_model("DGT").at(np.array([T]))
    step = np.zeros(len(feed))
    step[[1, -1]] = -1e-3, 1e-3
    before, here, after = (system.profile(T, zs=feed + sign * step) for sign in (-1, 0, 1))
    xs = np.array([[before.phases[1], after.phases[1]]])
    change = R * T * np.diff(np.log(xs) + liquid.ln_gammas(xs), axis=1)[0, 0]
    for reference in (0, 1):
        assert after.sigma - before.sigma == pytest.approx(-change @ here.relative_adsorption(reference), rel=2e-3)


def test_splitting_an_oil_in_two_changes_nothing(quiet):
    def model(size):
        tau = np.zeros((size, size))
        tau[0, 1:], tau[1:, 0] = 5.0, 3.0
        return NRTL(T=298.15, xs=[1 / size] * size, tau_as=tau.tolist(), alpha_cs=(0.2 + 0 * tau).tolist())

    names, mine = ["water", "hexane", "heptane", "octane"], ift.Parameters()
    for oil in names[1:]:
        mine = mine.with_influence(["water", oil], kappa=5e-7)
    one = ift.LiquidLiquid(names[:2], model(2), mine).sigma(298.15, method="DGT")
    three = ift.LiquidLiquid(names, model(4), mine).sigma(298.15, zs=[0.5, 0.1, 0.15, 0.25], method="DGT")
    assert three == pytest.approx(one, rel=1e-5)


@pytest.mark.parametrize("traces", [["ethanol"], ["toluene", "methanol", "decane"]])
def test_traces_leave_the_binary(traces, quiet):
    feed = [0.5, 0.5] + [1e-9] * len(traces)
    sigma = ift.interfacial_tension(["water", "hexane", *traces], T=298.15, zs=feed, method="DGT")
    assert sigma == pytest.approx(ift.interfacial_tension(["water", "hexane"], T=298.15), rel=1e-4)


def test_a_profile_is_whole_and_pickles():
    system = pickle.loads(pickle.dumps(ift.LiquidLiquid(["toluene", "acetone", "water"])))
    profile = pickle.loads(pickle.dumps(system.profile(298.15, zs=[0.5, 0.0, 0.5])))
    assert profile.sigma == system.sigma(298.15, zs=[0.5, 0.0, 0.5], method="DGT")
    assert (np.diff(profile.z) > 0).all()
    assert profile.xs[[0, -1]] == pytest.approx(np.array(profile.phases))
    assert profile.rhos[0].sum() == pytest.approx(55300, rel=0.01)
    assert np.isnan(profile.enrichment[1])
    assert any("kappa of toluene + water" in line for line in profile.sources)
    with pytest.raises(ift.InputError, match="same in both phases"):
        profile.relative_adsorption("acetone")
    with pytest.raises(ift.InputError, match="one of toluene"):
        profile.relative_adsorption("benzene")


def test_arrays_have_gaps_and_profiles_are_single():
    system = ift.LiquidLiquid(PROPANOL)
    feeds = [[0.83, 0.145, 0.025], [0.1, 0.1, 0.8], [1, 0, 0]]
    with pytest.warns(ift.AccuracyWarning, match="2 of 3 states"):
        sigmas = system.sigma(303.15, zs=feeds, method="DGT")
    assert sigmas == pytest.approx([8.044e-3, np.nan, np.nan], rel=1e-3, nan_ok=True)
    with pytest.raises(ift.InputError, match="one state"):
        system.profile(303.15, zs=feeds)
    with pytest.raises(ift.InputError, match="Pass zs"):
        system.profile(303.15)
    with pytest.raises(ift.SinglePhaseError, match="miscible"):
        ift.LiquidLiquid(["water", "ethanol"]).profile(298.15)
