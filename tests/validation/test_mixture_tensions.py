"""Tensions of mixtures against published curves and measurements."""

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.fitting.rebuild.tension_constants import fit_monolayer, solute_coefficients, ternary_cases, yoon_blends
from thermo_ift.parameters.database import SHIPPED

pytestmark = pytest.mark.usefixtures("quiet")


def test_table_3_with_each_systems_own_k_left_out(figure):
    """The curves are model output: the published k on the shipped tie lines."""
    cases, rows = ternary_cases(SHIPPED), SHIPPED.rows("interfacial_solutes")
    errors, without_k = {}, []
    for case, row in zip(cases, rows, strict=True):
        names, feeds = [row["CAS1"], row["CAS2"], "water"], case.phases.mean(axis=1)
        published = ift.interfacial_tension(names, T=case.T, zs=feeds)
        others = SHIPPED.replacing(interfacial_solutes=[other for other in rows if other is not row])
        coefficients = solute_coefficients([other for other in cases if other is not case])
        estimated = ift.interfacial_tension(
            names, T=case.T, zs=feeds, parameters=with_coefficients(others, coefficients)
        )
        errors[case.name] = np.abs(estimated - published).mean() * 1e3
        without_k.append(np.abs(case.errors(np.array([-50.0, 0, 0]))).mean())
    worst, mean = max(errors, key=errors.get), np.mean(list(errors.values()))
    figure(
        f"Table 3, own k left out: {len(errors)} systems, mean {mean:.2f} mN/m, worst {errors[worst]:.1f} ({worst}); "
        f"with k = 0, {np.mean(without_k):.1f}"
    )
    assert len(errors) == 20
    assert mean <= 2


def with_coefficients(database, coefficients):
    from thermo_ift.estimates.interfacial.solute_k import COEFFICIENTS
    from thermo_ift.fitting.rebuild.constants import with_constants

    return ift.Parameters(with_constants(database, dict(zip(COEFFICIENTS, coefficients, strict=True))))


def test_hajjar_and_enders_ternaries(figure):
    """Their Tables 4 and 5, measured; nothing is fitted to them."""
    errors = []
    for row in SHIPPED.rows("hajjar_enders_tensions"):
        T, water, ester, measured = (float(row[column]) for column in ("T", "water", "ester", "sigma"))
        system = ift.LiquidLiquid(["water", "butyl acetate", row["alcohol"]])
        result = system.interface(T, zs=[water, ester, 1 - water - ester])
        errors.append(abs(result.sigma * 1e3 - measured))
        assert errors[-1] < 2e3 * result.uncertainty
    figure(f"Hajjar & Enders's ternaries: 6 points, mean {np.mean(errors):.2f} mN/m, worst {max(errors):.1f}")
    assert np.mean(errors) < 1


def test_yoons_table_s1(figure):
    """Measured tensions; the volume fractions are inferred from the densities."""
    xs, measured = yoon_blends(SHIPPED)
    additives, blends = SHIPPED.rows("yoon_additives"), SHIPPED.rows("yoon_blends")
    names = ["water", "CCl4", *(row["name"] for row in additives)]
    V = np.array([float(row["Vfl_CCl4"]) for row in blends])
    Vfls = np.column_stack([0 * V, V, np.outer(1 - V, [float(row["Vfl"]) for row in additives])])

    def errors(coverage, tension, method="MONOLAYER"):
        mine = ift.Parameters().with_monolayer(coverage=coverage).with_tension(["water", "CCl4"], measured[-1])
        for row in additives:
            mine = mine.with_liquid(row["name"], MW=float(row["MW"]), rho=float(row["rho"]))
            mine = mine.with_tension(["water", row["name"]], tension)
        return (
            np.abs(ift.interfacial_tension(names, T=298.15, Vfls=Vfls, method=method, parameters=mine) - measured) * 1e3
        )

    coverage, tension = fit_monolayer(xs, measured, measured[-1])
    fitted = errors(coverage, tension).mean()
    left_out = [errors(*fit_monolayer(np.delete(xs, i, 0), np.delete(measured, i), measured[-1]))[i] for i in range(9)]
    figure(
        f"Yoon's Table S1, monolayer with {coverage * 1e6:.2f} umol/m2 and {tension * 1e3:.1f} mN/m fitted: "
        f"{fitted:.2f} mN/m; each blend left out, {np.mean(left_out):.2f}; mole-fraction line, "
        f"{errors(coverage, measured[0], 'LINEAR_MOLE').mean():.1f}"
    )
    assert fitted <= 1
