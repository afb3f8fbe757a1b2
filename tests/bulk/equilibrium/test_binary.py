"""Identities of the miscibility gap of two components."""

import numpy as np
import pytest

from tests.bulk.equilibrium.test_split import ordered, random_case
from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, split


def test_the_gap_of_a_binary_is_the_split_of_any_feed_in_it():
    liquid, zs = random_case(2)
    gap, (count, phases, _) = miscibility_gap(liquid, len(zs)), split(liquid, zs)
    inside = gap.splits & (gap.phases[:, 0, 0] < zs[:, 0]) & (zs[:, 0] < gap.phases[:, 1, 0])
    assert gap.sound.mean() > 0.97
    assert (inside == (count == Liquids.TWO))[gap.sound].all()
    assert ordered(phases)[inside & gap.sound] == pytest.approx(gap.phases[inside & gap.sound], rel=1e-7)


def test_a_second_gap_is_noticed():
    two_gaps = NRTLIsotherms.of(np.array([[[0.0, 3.5], [3.5, 0.0]]]), 0.47)
    assert not miscibility_gap(two_gaps, 1).sound[0]
