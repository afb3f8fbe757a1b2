"""Measured: hot MgCl2 brines under CO2, to which no salt's term is fitted."""

import csv

import numpy as np
import pytest

import thermo_ift as ift


@pytest.mark.parametrize("m", [2.5, 5])
def test_magnesium_chloride_beside_calcium_chloride(m, shared_data, figure, quiet):
    """The difference between two brines of one paper, at the same state, is nearly free of the gas's effect."""
    with (shared_data / "measured" / "tension_gas_water.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["paper"] == "Li et al. (2012)"]
    measured = {(row["salts_mol_kg"], float(row["T_K"]), row["P_Pa"]): float(row["sigma_N_m"]) for row in rows}
    errors, as_printed = [], []
    for (salts, T, P), sigma in measured.items():
        with_calcium = measured.get((f"CaCl2={m}", T, P))
        if salts == f"MgCl2={m}" and with_calcium:
            magnesium, calcium = (ift.surface_tension(["water"], T, salts={salt: m}) for salt in ("MgCl2", "CaCl2"))
            errors.append(1e3 * (magnesium - calcium - (sigma - with_calcium)))
            printed = ift.surface_tension(["water"], T, salts={"MgCl2": m}, anchor=False)
            as_printed.append(errors[-1] + 1e3 * (printed - magnesium))
    figure(f"MgCl2 less CaCl2 at {m} mol/kg, {len(errors)} states of Li's: bias {np.mean(errors):.1f} mN/m")
    figure(f"The same with the printed term: {np.mean(as_printed):.1f} mN/m")
    assert np.abs(errors).mean() < np.abs(as_printed).mean() / 2
