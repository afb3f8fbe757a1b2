"""The mixed-solvent model and its tensions against measurements and published correlations."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.validation.thermo_default import thermo_solution
from thermo_ift.estimates.electrolytes.polymers import PEG, estimated_terms
from thermo_ift.fitting.rebuild import activity_tables as activities
from thermo_ift.fitting.rebuild.acid_tables import sulfuric_tensions
from thermo_ift.fitting.rebuild.ionic_liquid_tables import ionic_solubilities
from thermo_ift.fitting.rebuild.polymer_tables import REFERENCE, misses, polymer_tie_lines
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances import ions

pytestmark = pytest.mark.usefixtures("quiet")


def test_activities(shared_data, figure):
    """They are what the terms are fitted to."""
    rows = {(row["solvent"], row["cation"], row["anion"]): row for row in SHIPPED.rows("ion_pairs")}
    for label, aqueous in (("water", True), ("alcohols", False)):
        deviations = [
            float(row["deviation"]) for key, row in rows.items() if (key[0] == "H2O") == aqueous and "HSO4-" not in key
        ]
        figure(
            f"Mixed-solvent model in {label}: {len(deviations)} salts, "
            f"median {np.median(deviations):.3f}, worst {max(deviations):.3f}"
        )
    folder, water = shared_data / "measured", activities.load_substance("water")
    for (solvent, pair), points in activities.tabulated_coefficients(folder).items():
        if solvent == "water":
            model = activities.with_pairs(SHIPPED, [activities.molecule_of(water)], pair)
            assert np.abs(activities.calculated(model, water, pair, points) - [p.value for p in points]).mean() < 0.04
    points = list(activities.sulfate_points(folder))
    model = activities.with_pairs(SHIPPED, [activities.molecule_of(water)], activities.SULFURIC)
    errors = np.abs(activities.calculated(model, water, activities.SULFURIC, points) - [p.value for p in points])
    figure(f"Share of SO4-2 in sulfuric acid: mean error {errors.mean():.2f}, worst {errors.max():.2f}")
    assert errors.mean() < 0.03
    mismatches = np.abs(activities.salt_mismatches(SHIPPED, list(activities.salt_tie_lines(folder))))
    figure(
        f"ln of a salt's mean activity across {len(mismatches)} tie lines with alcohols: mean {mismatches.mean():.2f}"
    )


def sulfuric_acid(data):
    """Each source's points, the measurements first, with our tensions and thermo's."""
    for series in sulfuric_tensions(SHIPPED, data / "measured"):
        ours = ift.surface_tension(["water"], series.T, salts={"H2SO4": series.m.clip(max=1e9)})
        yield series, ours, thermo_solution(activities.SULFURIC, series.T, series.m)


def test_sulfuric_acid(shared_data, figure):
    """The curve is fitted to all of them."""
    for series, *found in sulfuric_acid(shared_data):
        errors, thermo = (np.abs(sigma / series.sigma - 1) for sigma in found)
        figure(
            f"H2SO4 against {series.source[:22]}: {len(errors)} points, "
            f"mean {errors.mean():.1%}, worst {errors.max():.1%}; thermo on {np.isfinite(thermo).sum()}: "
            f"mean {np.nanmean(thermo):.1%}, worst {np.nanmax(thermo):.1%}"
        )
        assert errors.max() < 0.02


@pytest.mark.parametrize("name", ["[C2mim][NTf2]", "[C4mim][NTf2]"])
def test_solubilities_of_ionic_liquids(name, shared_data, figure):
    """The laboratories differ by a factor of two on the aqueous side, where they give one digit."""
    points = [p for p in ionic_solubilities(shared_data / "measured")[name].points if 293 <= p.T <= 324]
    T, sides, x = (np.array(column) for column in list(zip(*points, strict=True))[:3])
    aqueous, ionic = ift.LiquidLiquid(["water", name]).interface(T).phases
    errors = np.abs(np.where(sides, ionic[:, 0], aqueous[:, 1]) / x - 1)
    for side, label in enumerate((f"{name} in water", f"Water in {name}")):
        own = errors[sides == side]
        figure(f"{label}: {len(own)} points, mean {own.mean():.0%}, median {np.median(own):.0%}, worst {own.max():.0%}")
    assert errors.mean() < 0.15


def test_tie_lines_of_peg(shared_data, figure):
    systems = polymer_tie_lines(shared_data / "measured")
    (lines,) = (one for one in systems[REFERENCE] if one.polymer.MW == 4000)
    found = ift.LiquidLiquid(["water", "PEG4000", "(NH4)2SO4"]).interface(lines.T, ws=lines.ws.mean(axis=1)).phases
    ws = np.stack(found, axis=1) * lines.masses
    errors = np.abs(ws / ws.sum(axis=-1, keepdims=True) - lines.ws)[..., 1:] * 100
    figure(f"PEG4000 + (NH4)2SO4: {len(errors)} tie lines, mean {errors.mean():.1f} wt %, worst {errors.max():.2f}")
    assert errors.max() < 3

    rows, left_out = [row for row in SHIPPED.rows("polymer_salts") if row["polymer"] == PEG], {}
    for row in rows:
        pair = row["cation"], row["anion"]
        terms = estimated_terms([other for other in rows if other is not row], *pair)
        if long := [one for one in systems[pair] if one.polymer.MW >= 2000]:
            left_out[ions.salt_name(*pair)] = (
                100 * np.abs(np.concatenate([misses(SHIPPED, one, terms) for one in long])).mean()
            )
    figure("PEG2000 and longer, the salt left out, wt %: " + ", ".join(f"{k} {v:.1f}" for k, v in left_out.items()))
    assert np.mean(list(left_out.values())) < 3
