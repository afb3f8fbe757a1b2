"""Measured tensions against water, each compound predicted without its own."""

import csv

import numpy as np
import pytest
from chemicals.interface import Meybodi_Daryasafar_Karimi

import thermo_ift as ift
from thermo_ift.fitting.rebuild.tension_constants import with_binary_constants
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters import henry

DECALINS = {"493-01-6", "493-02-7"}  # the paper does not say which it had

pytestmark = pytest.mark.usefixtures("quiet")


def measured_rows(data):
    with (data / "published" / "interfacial_tension_against_water.csv").open(encoding="utf-8") as file:
        found = [row for row in csv.DictReader(file) if "conflict" not in row["note"]]
    return [(load_substance(row["cas"]), float(row["T_K"] or 298.15), float(row["ift_N_per_m"])) for row in found]


@pytest.fixture(scope="module")
def rows(shared_data):
    return measured_rows(shared_data)


def antonow(compound, T):
    return abs(load_substance("water").tension(T) - compound.tension(T))


def without(CAS, *names):
    """The tables less one compound's rows, with the estimate of k and every standard error refitted."""
    gone = DECALINS if CAS in DECALINS else {CAS}

    def kept(names):
        return {
            n: [r for r in SHIPPED.rows(n) if not gone & {r.get("CAS"), r.get("CAS1"), r.get("CAS2")}] for n in names
        }

    database = with_binary_constants(SHIPPED.replacing(**kept(["measured_tensions", "interfacial_binaries"])))
    return ift.Parameters(database.replacing(**kept(names)))


def predictions(rows, *names):
    """The result for each row, its liquid left out of the tensions and of these tables; None where it is refused."""
    parameters = {CAS: without(CAS, *names) for CAS in {compound.CAS for compound, _, _ in rows}}
    for compound, T, _ in rows:
        try:
            yield ift.LiquidLiquid(["water", compound.CAS], parameters=parameters[compound.CAS]).interface(T)
        except (ift.SinglePhaseError, ift.MissingDataError):
            yield None


def errors_left_out(rows, *names):
    errors, refused = [], []
    for (compound, _, measured), result in zip(rows, predictions(rows, *names), strict=True):
        if result is None:
            refused.append(compound.name)
        else:
            errors.append((abs(result.sigma - measured) * 1e3, result.uncertainty * 1e3, compound.name))
    return errors, refused


def summary(errors):
    covered = np.mean([error <= 2 * uncertainty for error, uncertainty, _ in errors])
    mean, (worst, _, name) = np.mean([error for error, _, _ in errors]), max(errors)
    return (
        mean,
        covered,
        f"{len(errors)} rows, mean {mean:.2f} mN/m, {covered:.0%} within 2 u, worst {worst:.1f} ({name})",
    )


def test_own_tension_left_out(rows, figure):
    errors, refused = errors_left_out(rows)
    mean, covered, text = summary(errors)
    figure(f"Tension against water, own tension left out: {text}")
    assert not refused
    assert mean <= 3
    assert covered >= 0.9


def test_own_solubilities_left_out_too(rows, figure, monkeypatch):
    monkeypatch.setattr(henry, "ln_gamma_in_water", lambda compound: None)
    errors, refused = errors_left_out(rows, "lle_binary", "lle_ternary", "water_affinity", "mixing_correction")
    mean, covered, text = summary(errors)
    figure(f"Tension against water, own solubilities left out too: {text}; no value for {refused}")
    assert len(refused) <= 6
    assert mean <= 5  # no target applies here; this guards the figure in the docs
    assert covered >= 0.85


def test_the_rules_that_engineers_have_now(rows, figure):
    water = load_substance("water")

    def density(compound, T):
        return compound.MW / 1e3 / compound.volume(T)

    by_rule = [abs(antonow(c, T) - sigma) * 1e3 for c, T, sigma in rows]
    meybodi = [
        abs(Meybodi_Daryasafar_Karimi(density(water, T), density(c, T), T, c.Tc) - sigma) * 1e3 for c, T, sigma in rows
    ]
    plain = [e for e, (c, _, _) in zip(meybodi, rows, strict=True) if not set(c.smiles) & set("ONSFBl")]
    figure(
        f"The same rows: Antonow {np.mean(by_rule):.1f} mN/m; Meybodi {np.mean(meybodi):.1f} "
        f"(median {np.median(meybodi):.1f}), on the {len(plain)} hydrocarbon rows {np.mean(plain):.1f}"
    )
    assert min(np.mean(by_rule), np.mean(meybodi)) > 3
