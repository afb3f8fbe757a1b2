"""Wang, Anderko & Young's eqs 1-5 with their Table 1."""

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.parameters.database import SHIPPED

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.mark.parametrize(
    ("alcohol", "pure", "x", "expected"),
    [("methanol", 22.51, 0.194, 40.76), ("ethanol", 21.82, 0.144, 32.93), ("1-propanol", 23.28, 0.032, 33.57)],
)
def test_check_values(alcohol, pure, x, expected):
    """Another program's values."""
    given = ift.Parameters().with_tension(["water"], 0.07201).with_tension([alcohol], pure / 1e3)
    sigma = ift.surface_tension([alcohol, "water"], T=298.15, zs=[x, 1 - x], parameters=given, anchor=False)
    assert sigma * 1e3 == pytest.approx(expected, abs=0.006)


def test_table_1_is_whole_and_its_misprints_are_mended():
    """As printed, three rows enrich the surface in the liquid of higher tension."""
    rows = SHIPPED.rows("surface_published")
    mended = [row for row in rows if "misprints" in row["note"]]
    assert (len(rows), len(mended)) == (24, 3)
    for row in mended:
        names = [row["CAS1"], row["CAS2"]]
        result = ift.LiquidVapor(names, anchor=False).interface(298.15, zs=[0.5, 0.5])
        lower = np.argmin([ift.surface_tension([name], T=298.15) for name in names])
        assert result.tier == "published"
        assert result.surface[lower] > 0.6


def test_the_short_form_is_eqs_2_to_5_as_printed():
    """An identity."""
    rng = np.random.default_rng(0)
    xs, tensions = rng.dirichlet(np.ones(4)), rng.uniform(20, 70, 4)
    tau, k = np.exp(rng.normal(size=(4, 4)) * (1 - np.eye(4))), np.triu(rng.normal(0, 0.1, (4, 4)), 1)
    surface = wang.surface_fractions(list(xs), tau.tolist())
    assert surface == pytest.approx(
        [xs[i] * sum(xs[j] * tau[j, i] / (xs @ tau[j]) for j in range(4)) for i in range(4)]
    )
    assert sum(surface) == pytest.approx(1)
    pairwise = (tensions[:, None] + tensions) / 2 * (1 + k + k.T)
    listed = [(i, j, k[i, j]) for i, j in zip(*np.triu_indices(4, 1), strict=True)]
    assert wang.tension(surface, list(tensions), listed) == pytest.approx(surface @ pairwise @ surface)
