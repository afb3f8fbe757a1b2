"""Identities: a method or a correction that is only entered in the registry works through every front end."""

import numpy as np
import pandas as pd
import pytest
from thermo import Mixture

import thermo_ift as ift
from tests.thermo_setups import activity_flasher
from thermo_ift._notes import Reason, equations, refusal, source, warning
from thermo_ift.methods.interfacial.liquid_split import TieLineMethod
from thermo_ift.methods.registry import REGISTRY
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Correction, Method, evaluate
from thermo_ift.pipeline.system import InterfaceKind

NAMES = ["water", "toluene", "acetone"]
FEED = [0.6, 0.3, 0.1]
ONE_LIQUID = [0.05, 0.05, 0.9]
PER_LENGTH = 0.04  # N/m
DIRTY_SHARE = 0.9


class Toy(TieLineMethod):
    """The tension goes with the length of the tie line."""

    name = "TOY"

    def tension(self, states, phases):
        sigma = toy_tension(phases.xs[:, 0], phases.xs[:, 1])
        notes = [
            equations("the toy rule", tier="estimated"),
            warning("The toy is weak when warm.", states.T > 310),
            refusal(Reason.NO_DATA, lambda state: f"The toy ends below {states.T[state]:g} K.", states.T > 330),
        ]
        return Outcome(phases, sigma, 0.1 * sigma, notes)


class ToySurface(Method):
    """The tension goes with the share of the first component, and turns negative when hot."""

    name = "TOY"
    interface = InterfaceKind.SURFACE

    def __init__(self, system):
        pass

    def phases(self, states):
        return Phases(np.stack([states.zs, np.full_like(states.zs, np.nan)], axis=1), [])

    def tension(self, states, phases):
        sigma = phases.xs[:, 0, 0] * (400 - states.T) * 1e-3
        return Outcome(phases, sigma, np.full_like(sigma, 1e-3), [equations("the toy rule", tier="published")])


class Dirt(Correction):
    """Dirt takes a tenth off any tension."""

    name = "dirt"

    @classmethod
    def applies(cls, system, method, solutes):
        return True

    def __init__(self, system, inner):
        self.inner = inner

    def phases(self, states):
        return self.inner.phases(states)

    def tension(self, states, phases):
        outcome = self.inner.tension(states, phases)
        outcome.sigma = DIRTY_SHARE * outcome.sigma
        outcome.add([source("Dirt", "a guess", tier="estimated"), warning("Dirt freezes.", states.T < 290)])
        return outcome


def toy_tension(first, second):
    return PER_LENGTH * np.abs(np.subtract(first, second)).max(axis=-1)


@pytest.fixture
def toys(monkeypatch):
    monkeypatch.setattr(REGISTRY, "methods", [*REGISTRY.methods, Toy, ToySurface])


@pytest.fixture
def add_dirt(monkeypatch):
    return lambda: monkeypatch.setattr(REGISTRY, "corrections", [*REGISTRY.corrections, Dirt])


@pytest.fixture(params=["clean", "dirty"])
def share(request, toys, add_dirt):
    """What the registered corrections leave of a tension."""
    if request.param == "clean":
        return 1.0
    add_dirt()
    return DIRTY_SHARE


def on_default_tie_line(T):
    return toy_tension(*ift.LiquidLiquid(NAMES).interface(T, zs=FEED).phases)


def test_through_the_functions(share):
    T = np.array([295.0, 305.0])
    assert ift.interfacial_tension(NAMES, T, zs=FEED, method="toy") == pytest.approx(share * on_default_tie_line(T))
    assert ift.surface_tension(["water", "ethanol"], 350, zs=[0.8, 0.2], method="TOY") == pytest.approx(share * 0.04)


def test_the_result_carries_their_notes(share):
    with pytest.warns(ift.AccuracyWarning, match="weak when warm"):
        result = ift.LiquidLiquid(NAMES).interface(320, zs=FEED, method="TOY")
    assert (result.method, result.tier, result.warnings) == ("TOY", "estimated", ("The toy is weak when warm.",))
    assert result.sources == ("Equations: the toy rule", "Dirt: a guess")[: 1 if share == 1 else 2]


def test_through_a_flash_result(share):
    state = activity_flasher(*NAMES).flash(T=300, P=1e5, zs=FEED)
    expected = share * toy_tension(state.liquid0.zs, state.liquid1.zs)
    assert ift.interfacial_tension(state, method="TOY") == pytest.approx(expected)
    liquid = activity_flasher("water", "ethanol", liquids=1).flash(T=300, P=1e5, zs=[0.8, 0.2])
    assert ift.surface_tension(liquid, method="TOY") == pytest.approx(share * 0.08)


def test_through_batch(share, quiet):
    rows = [(300, *FEED), (320, *FEED), (340, *FEED), (335, *FEED), (300, *ONE_LIQUID), (285, *FEED)]
    result = ift.batch("interfacial", pd.DataFrame(rows, columns=["T (K)", *NAMES]), method="TOY")
    statuses = result["status"].tolist()
    assert statuses[:2] == ["ok", "warning: The toy is weak when warm."]
    assert statuses[2:4] == ["failed: The toy ends below 340 K.", "failed: The toy ends below 335 K."]
    assert "one liquid" in statuses[4]
    assert statuses[5] == ("ok" if share == 1 else "warning: Dirt freezes.")
    expected = 1e3 * share * on_default_tie_line(np.array([300.0, 320.0, 285.0]))
    assert result["sigma (mN/m)"].dropna().tolist() == pytest.approx(expected)
    assert set(result["method"]) == {"TOY", ""}


def test_a_new_method_takes_the_shipped_corrections(toys):
    toy, default = (
        ift.surface_tension(["water"], 300, zs=[1], method=method, salts={"NaCl": np.array([0.0, 2.0])})
        for method in ("TOY", None)
    )
    assert np.diff(toy) == pytest.approx(np.diff(default))
    salted = ift.LiquidLiquid(NAMES).interface(300, zs=FEED, method="TOY", salts={"NaCl": 1.0})
    assert salted.sigma > toy_tension(*salted.phases) > on_default_tie_line(300)


@pytest.mark.parametrize(("method", "salts"), [(None, {"NaCl": 1.0}), ("MONOLAYER", {"NaCl": 1.0}), ("DGT", None)])
def test_a_new_correction_takes_the_shipped_methods(method, salts, add_dirt):
    def tension():
        return ift.interfacial_tension(["water", "hexane"], 300, method=method, salts=salts)

    clean = tension()
    add_dirt()
    assert tension() == pytest.approx(DIRTY_SHARE * clean)


def test_an_attached_package_takes_a_new_correction(add_dirt):
    clean = ift.surface_tension(["water", "ethanol"], 300, zs=[0.8, 0.2])
    add_dirt()
    assert ift.attach(Mixture(["water", "ethanol"], T=300, zs=[0.8, 0.2])).sigma == pytest.approx(DIRTY_SHARE * clean)


def test_an_attached_package_takes_a_new_method(toys):
    mixture = ift.attach(Mixture(["water", "ethanol"], T=300, zs=[0.8, 0.2]), method="TOY")
    assert mixture.sigma == pytest.approx(0.08)


def test_a_new_method_can_be_the_default(toys, monkeypatch):
    monkeypatch.setattr(REGISTRY, "default_method", lambda system: "TOY")
    assert ift.LiquidLiquid(NAMES).interface(300, zs=FEED).method == "TOY"


def test_a_refused_state_has_no_value_whatever_was_written_there(toys, monkeypatch):
    seen = []

    class Overwriting(Toy):
        def tension(self, states, phases):
            outcome = super().tension(states, phases)
            outcome.sigma = np.full(len(states.T), 0.01)
            return outcome

    class Looking(Dirt):
        def tension(self, states, phases):
            seen.extend(evaluate(self.inner, states).sigma)
            return super().tension(states, phases)

    monkeypatch.setattr(REGISTRY, "methods", [Overwriting])
    monkeypatch.setattr(REGISTRY, "corrections", [Looking])
    with pytest.warns(ift.AccuracyWarning, match=r"1 of 2 states .*\(1 too little data\)"):
        sigma = ift.LiquidLiquid(NAMES).sigma([300, 340], zs=FEED, method="TOY")
    assert seen == pytest.approx([0.01, np.nan], nan_ok=True)
    assert sigma == pytest.approx([0.009, np.nan], nan_ok=True)


def test_a_negative_tension_never_reaches_the_user(toys):
    with pytest.raises(ift.ConvergenceError, match="TOY gives no valid tension"):
        ift.surface_tension(["water", "ethanol"], 450, zs=[0.8, 0.2], method="TOY")


def test_a_method_that_is_not_registered_is_unknown():
    with pytest.raises(ift.InputError, match="no liquid-liquid method 'TOY'"):
        ift.interfacial_tension(NAMES, 300, zs=FEED, method="TOY")
