import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.measurements.radiometry.extent import GAUSSIAN, UNIFORM, Extent, beam, true_beamwidth
from support.sky import airy


@pytest.mark.parametrize("ratio, factor", [(0.25, 1.0218), (0.5, 1.0891), (1, 1.3863), (2, 2.9574)])
def test_a_discs_size_factor_in_a_gaussian_beam(ratio, factor):
    assert Extent("disc", ratio).size_factor(1) == pytest.approx(factor, abs=1e-4)


@pytest.mark.parametrize("ratio, factor", [(1, 1.3766), (2, 3.146)])
def test_a_discs_size_factor_in_an_airy_beam(ratio, factor):
    received = Extent("disc", ratio).smoothed(np.zeros(1), 1, UNIFORM)[0]
    assert 1 / received == pytest.approx(factor, abs=1e-3)


def test_gaussian_sources_and_pairs_of_points():
    assert Extent("gaussian", 0.75, 4 / 3).size_factor(1) == pytest.approx(1.25 * 5 / 3)
    assert Extent("pair", 1).size_factor(1) == pytest.approx(2)


@given(st.sampled_from(["disc", "gaussian", "pair"]), st.floats(0.01, 1), st.floats(0, 1))
def test_each_closed_form_is_the_integral_over_its_source(kind, width, core):
    source = Extent(kind, width, core=core)
    integral = source.smoothed(np.zeros(1), 1, GAUSSIAN)[0]
    assert source.size_factor(1) * integral == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("ratio, broadening", [(1, 0.19), (0.5, 0.044), (0.25, 0.011)])
def test_a_disc_broadens_a_gaussian_beam(ratio, broadening):
    found = true_beamwidth(Extent("disc", ratio), 1 + broadening, GAUSSIAN)
    assert found == pytest.approx(1, abs=0.005 * ratio)


@given(st.floats(0, 1))
def test_every_shape_has_the_width_that_it_is_given(shape):
    assert beam(np.array([0, 0.5]), 1, shape) == pytest.approx([1, 0.5], abs=1e-6)


def test_the_uniform_shape_is_airys():
    offset = np.linspace(0, 4, 50)
    assert beam(offset, 1, UNIFORM) == pytest.approx(airy(offset, 1), abs=1e-5)


def test_a_scan_narrower_than_its_source_holds_no_beamwidth():
    assert true_beamwidth(Extent("disc", 1), 0.8, GAUSSIAN) is None
    assert math.isfinite(Extent("pair", 1).size_factor(1e-3))
