"""The choice of what to fit, and the doubts about data that a fit can follow."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import CRUDE, table
from thermo_ift.api.inputs import compounds_of
from thermo_ift.fitting.choice import default_method
from thermo_ift.parameters.overlay import database_of

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.mark.parametrize(
    ("kind", "names", "eos", "expected"),
    [
        ("surface", ["water", "ethanol"], None, "WANG_ANDERKO"),
        ("surface", ["hexane"], "PR", "DGT"),
        ("interfacial", ["water", "toluene", "acetone"], None, "WANG_ANDERKO"),
        ("interfacial", ["water", "crude"], None, "WANG_ANDERKO"),
        ("interfacial", ["water", "decane", "crude"], None, "MONOLAYER"),
    ],
)
def test_the_default_method(kind, names, eos, expected):
    compounds = compounds_of(names, database_of(CRUDE), 1)
    assert default_method(kind, compounds, eos) == expected


def test_the_kind_follows_from_whether_the_mixtures_split():
    x = np.array([0.3, 0.6])
    splitting = table(298.15, np.array([0.0355, 0.0356]), water=x, toluene=1 - x)
    mixing = table(298.15, np.array([0.0215, 0.0199]), hexane=x, decane=1 - x)
    assert ift.fit(splitting).title == "interfacial k of water + toluene"
    assert ift.fit(mixing).title == "surface pair of hexane + decane"


@pytest.mark.parametrize(
    ("data", "names", "doubt"),
    [
        (table([293, 303, 313], np.array([36.1, 35.6, 35.0]) * 1e-6), ["water", "toluene"], "0.001 times"),
        (table([341, 350, 359], np.array([28.5, 27.9, 27.3]) * 1e-3), ["toluene"], "Check their units"),
        (
            table([293, 313], np.array([0.037, 0.036]), header="IFT (mN/m)", **{"P (MPa)": 40}),
            ["water", "toluene"],
            "effect of pressure",
        ),
    ],
    ids=["N/m for mN/m", "Fahrenheit for Celsius", "high pressure"],
)
def test_points_that_a_fit_follows_may_still_be_doubted(data, names, doubt):
    assert doubt in ift.fit(data, names).warnings[0]
