"""Ionic liquids' names, and the pure values that fill thermo's gaps."""

import numpy as np
import pytest
import thermo

import thermo_ift as ift
from thermo_ift.estimates.pure.tension import pure_liquid
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances.ionic_liquids import ionic_liquid
from thermo_ift.substances.substance import load_substance, substance_of
from thermo_ift_adapters.compounds import compounds_of


@pytest.mark.parametrize(
    "spelling",
    [
        "[C4mim][NTf2]", "[bmim][Tf2N]", "[BMIM][TFSI]", "[C4C1im]NTf2",
        "1-butyl-3-methylimidazolium bis(trifluoromethylsulfonyl)imide",
        "3-butyl-1-methyl-1H-imidazolium bis((trifluoromethyl)sulfonyl)amide",
        "1-Butyl-3-methyl-1H-imidazol-3-ium bis[(trifluoromethyl)sulfonyl]imide",
    ],
)  # fmt: skip
def test_an_ionic_liquid_by_any_spelling(spelling):
    """A measured value: Oliveira et al.'s Table 1."""
    assert ionic_liquid(spelling).name == "[C4mim][NTf2]"
    assert ift.surface_tension([spelling], T=298.2) == pytest.approx(0.03315, rel=1e-4)


@pytest.mark.parametrize(
    "other",
    [
        "1-butyl-2,3-dimethylimidazolium chloride",
        "1-butyl-4-methylpyridinium bromide",
        "[C4mim][XYZ]",
        "sodium chloride",
    ],
)
def test_similar_names_are_not_mistaken_for_it(other):
    assert ionic_liquid(other) is None


def test_an_unmeasured_ionic_liquid_needs_the_users_values():
    with pytest.raises(ift.MissingDataError, match="with_liquid"):
        ift.surface_tension(["[C15py][I]"], T=298.15)
    mine = ift.Parameters().with_liquid("[C15py][I]", MW=417, rho=1100).with_tension(["[C15py][I]"], 0.03)
    assert ift.surface_tension(["[C15py][I]"], T=298.15, parameters=mine) == 0.03


def test_an_estimated_volume_is_replaced():
    """thermo estimates 918 kg/m3; Yoon et al.'s blends imply about 973."""
    compound = pure_liquid(SHIPPED, load_substance("TBP")).compound
    assert compound.MW / 1e3 / compound.volume(298.15) == pytest.approx(973, rel=0.025)


def test_a_tension_that_thermo_only_estimates_is_replaced_and_a_standard_is_not():
    assert load_substance("octacosane").tension.estimated
    assert pure_liquid(SHIPPED, load_substance("octacosane")).tier == "fitted"
    assert pure_liquid(SHIPPED, load_substance("water")).source == "thermo's IAPWS_SIGMA"


def test_each_fitted_pair_has_range_source_and_residual():
    rows = SHIPPED.rows("surface_fitted")
    assert len({frozenset((row["CAS1"], row["CAS2"])) for row in rows}) == len(rows) > 500
    assert sum("[" in row["name1"] + row["name2"] for row in rows) > 80
    assert all(
        row["source"] and float(row["Tmin"]) <= float(row["Tmax"]) and float(row["residual"]) < 0.06 for row in rows
    )


@pytest.mark.parametrize(
    ("name", "T", "method"),
    [
        ("methanol", 503.8, "REFPROP"),
        ("ethanol", 501.0, "REFPROP"),
        ("propane", 363.0, "REFPROP"),
        ("ammonia", 401.0, "REFPROP"),
        ("tert-butanol", 375.0, "VDI_TABULAR"),
        ("2-hexanone", 273.15, "JASPER"),
        ("glycerol", 280.0, "VDI_PPDS"),
    ],
)
def test_an_unsound_stretch_of_thermos_default_gives_way_to_what_its_other_methods_say(name, T, method):
    liquid = pure_liquid(SHIPPED, load_substance(name))
    expected = thermo.Chemical(name).SurfaceTension.calculate(T, method)
    assert liquid.tension(T) == pytest.approx(expected, rel=0.1, abs=3e-4)  # ethanol's is 0.2 mN/m low beforehand
    assert "unsound" in liquid.source
    assert not liquid.T_range[0] <= T <= liquid.T_range[1]
    Ts = np.linspace(0.3, 1.0, 3000) * liquid.compound.Tc
    falls = -np.diff([liquid.tension(t) for t in Ts.tolist()])
    assert 0 <= falls.min() < falls.max() < 2e-4
    assert liquid.tension(310.0) == liquid.compound.tension(310.0)


@pytest.mark.parametrize(
    ("name", "T", "method"), [("tert-butanol", 375.0, "VDI_TABULAR"), ("ethanol", 501.0, "REFPROP")]
)
def test_the_uncertainty_covers_a_continued_stretch(name, T, method, quiet):
    result = ift.LiquidVapor([name]).interface(T)
    assert abs(result.sigma - thermo.Chemical(name).SurfaceTension.calculate(T, method)) < 2 * result.uncertainty
    assert result.uncertainty < 0.2 * result.sigma


def test_a_curve_that_the_user_chose_is_not_mended():
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(["hexane"])
    correlations.SurfaceTensions[0].add_method(lambda T: 1e-4 * T, Tmin=200.0, Tmax=400.0)
    assert pure_liquid(SHIPPED, substance_of(compounds_of(constants, correlations)[0])).tension(350.0) == pytest.approx(
        0.035
    )
