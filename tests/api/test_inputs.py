"""Each kind of bad input gets its own error, with the cause and the way out."""

import math

import pytest

import thermo_ift as ift
from tests.thermo_setups import dortmund

PAIR, THREE = ["water", "toluene"], ["water", "toluene", "acetone"]


@pytest.mark.parametrize(
    ("IDs", "arguments", "message"),
    [
        (["water", "tolune"], {}, "Unknown compound 'tolune'. Did you mean 'toluene'"),
        (["water", "PEG"], {}, "polymer"),
        (["water", ""], {}, "empty"),
        (["water", None], {}, "as text"),
        ("water toluene", {}, "as a list"),
        (42, {}, "as a list"),
        (["water"], {}, "two or more"),
        (["water", "toluene", "H2O"], {"zs": [0.3, 0.4, 0.3]}, "same compound.*Remove"),
        (PAIR, {"T": 25}, "kelvin.*pass 298.15"),
        (PAIR, {"T": [300, -5]}, "not positive"),
        (PAIR, {"T": None}, "Pass T"),
        (PAIR, {"T": math.nan}, "T must be finite"),
        (PAIR, {"T": "25C"}, "T must be a number"),
        (PAIR, {"T": 101325, "P": 298}, "swapped"),
        (PAIR, {"P": -1}, "absolute pressure"),
        (PAIR, {"P": math.inf}, "P must be finite"),
        (PAIR, {"zs": [0.2, 0.3, 0.5]}, "length 3, but there are 2"),
        (PAIR, {"zs": 0.5}, "length 1"),
        (PAIR, {"zs": [[0.5, 0.5], [1]]}, "regular array"),
        (PAIR, {"zs": [1.5, -0.5]}, "negative"),
        (PAIR, {"zs": [0.5, math.nan]}, "zs must be finite"),
        (PAIR, {"zs": [0.5, None]}, "zs must be"),
        (PAIR, {"zs": [0.5, 0.6]}, "sum to 1.1, not 1. Divide"),
        (PAIR, {"ws": [60, 40]}, "percentages"),
        (PAIR, {"zs": [0.5, 0.5], "ws": [0.5, 0.5]}, "once"),
        (PAIR, {"T": [300, 310, 320], "zs": [[0.5, 0.5]] * 2}, "broadcast"),
        (THREE, {}, "Pass zs"),
        (PAIR, {"method": "GUESS"}, "Choose from WANG_ANDERKO"),
        (PAIR, {"activity_model": "UNIFAC"}, "GibbsExcess"),
        (PAIR, {"parameters": {}}, "Parameters"),
    ],
)
def test_input_errors(IDs, arguments, message):
    with pytest.raises(ift.InputError, match=message) as caught:
        ift.interfacial_tension(IDs, **{"T": 298.15} | arguments)
    assert isinstance(caught.value, ValueError)


def test_a_model_for_other_components():
    with pytest.raises(ift.InputError, match="3 components but 2"):
        ift.LiquidLiquid(PAIR, dortmund(*THREE))


@pytest.mark.parametrize(
    ("IDs", "arguments", "message"),
    [
        (["water", "ethanol"], {}, "miscible.*Add a liquid"),
        (["hexane", "toluene"], {}, "miscible"),
        (["water", "1-butanol"], {"zs": [0.995, 0.005]}, "outside the miscibility gap.*between 0.51"),
        (THREE, {"zs": [0.05, 0.05, 0.9]}, "outside the miscibility gap.*richer in toluene . water"),
        (PAIR, {"zs": [1, 0]}, "pure water"),
        (PAIR, {"T": 370, "P": 101325}, "boils.*Raise P"),
        (PAIR, {"T": 200}, "water is solid"),
        (["water", "anthracene"], {}, "anthracene is solid"),
        (["water", "methane"], {}, "is a gas"),
    ],
)
def test_states_without_two_liquids(IDs, arguments, message):
    with pytest.raises(ift.SinglePhaseError, match=message):
        ift.interfacial_tension(IDs, **{"T": 298.15} | arguments)


def test_mixing_at_room_temperature_is_not_assumed_far_above_it():
    with pytest.raises(ift.MissingDataError, match="only just"):
        ift.interfacial_tension(["water", "2,6-lutidine"], T=340)
    with pytest.raises(ift.SinglePhaseError, match=r"no interface\. Add"):
        ift.interfacial_tension(["water", "1-propanol"], T=340)
    with pytest.raises(ift.SinglePhaseError, match="extrapolated"):
        ift.interfacial_tension(["water", "2-butoxyethanol"], T=358)


def test_three_liquids_are_not_passed_off_as_two():
    with pytest.raises(ift.ThreeLiquidsError, match="three liquids"):
        ift.interfacial_tension(["water", "nitromethane", "dodecane"], T=298.15, zs=[0.4, 0.3, 0.3])


def test_every_error_is_an_interface_error():
    errors = [getattr(ift, name) for name in ift.__all__ if name.endswith("Error")]
    assert len(errors) == 6
    assert all(issubclass(error, ift.InterfaceError) for error in errors)


def test_an_empty_array_still_needs_its_composition():
    assert ift.surface_tension(["water", "ethanol"], [], zs=[0.5, 0.5]).shape == (0,)
    with pytest.raises(ift.InputError, match="Pass zs"):
        ift.surface_tension(["water", "ethanol"], [])
