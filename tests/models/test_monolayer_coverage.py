"""An identity of the monolayer's coverage."""

import numpy as np
import pytest

from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.models.monolayer_coverage import scaled_coverage


def test_molecules_of_any_size_cover_the_same_share_of_the_interface():
    volumes = np.array([50e-6, 290e-6, 900e-6])
    covered = scaled_coverage(2e-6, 290e-6, volumes) * wang.molar_area(volumes)
    assert covered == pytest.approx(2e-6 * wang.molar_area(290e-6))
