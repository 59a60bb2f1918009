import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.ranges.ground import Ground, fresnel_zone
from boresight.ranges.source import SourceBeam
from boresight.ranges.wavefront import TwoRayWave
from support import peers
from support.designs import LIGHT

SOIL = Ground(permittivity=15, conductivity=0.035)


@pytest.mark.parametrize(
    ("degrees", "horizontal", "vertical"), [(2, 0.982, 0.754), (10, 0.911, 0.180)]
)
def test_reflection_from_soil_at_1_ghz(degrees, horizontal, vertical):
    sizes = [
        abs(SOIL.reflection(1e9, math.radians(degrees), p)) for p in ("horizontal", "vertical")
    ]
    assert sizes == pytest.approx([horizontal, vertical], abs=0.001)


def test_a_vertical_wave_is_not_reflected_at_brewsters_angle():
    dry = Ground(permittivity=4, conductivity=1e-9)
    assert abs(dry.reflection(1e9, math.atan(1 / 2), "vertical")) < 1e-6


@given(
    st.floats(0.003, 3),
    st.floats(5, 2000),
    st.floats(0.1, 40),
    st.floats(0.1, 40),
    st.integers(1, 20),
)
def test_every_point_of_a_zones_rim_is_its_order_of_half_waves_longer(wave, length, a, b, order):
    x, y = fresnel_zone(wave, length, a, b, order).outline(13).T
    path = np.sqrt(x**2 + y**2 + a**2) + np.sqrt((length - x) ** 2 + y**2 + b**2)
    assert (path - math.hypot(length, a + b)) / (wave / 2) == pytest.approx(order, rel=1e-5)


def nec_field(frequency, source_height, length, heights, vertical, ground):
    """|E| up the test tower, from a short dipole with one ampere, by Sommerfeld's integrals."""
    context = peers.module("PyNEC").nec_context()
    half = 0.05 * LIGHT / frequency * np.array([0, not vertical, vertical])
    centre = np.array([0, 0, source_height])
    context.get_geometry().wire(1, 5, *(centre - half), *(centre + half), 1e-4, 1, 1)
    context.geometry_complete(0)
    if ground:
        context.gn_card(2, 0, ground.permittivity, ground.conductivity, 0, 0, 0, 0)
    context.ex_card(0, 1, 3, 0, 1, 0, 0, 0, 0, 0)
    context.fr_card(0, 1, frequency / 1e6, 0)
    context.ne_card(
        0,
        1,
        1,
        len(heights),
        length,
        0,
        heights[0],
        0,
        0,
        np.diff(heights).sum() / max(len(heights) - 1, 1),
    )
    near = context.get_near_field_pattern(0)
    current = abs(context.get_input_parameters(0).get_current()[0])
    return np.abs(near.get_field_z() if vertical else near.get_field_y()) / current


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
@pytest.mark.parametrize(
    ("frequency", "length", "height", "ground"),
    [(1e9, 100, 5, SOIL), (300e6, 120, 8, Ground(permittivity=4, conductivity=0.001))],
)
def test_field_over_real_ground_agrees_with_nec2(frequency, length, height, ground, polarization):
    wavelength, vertical = LIGHT / frequency, polarization == "vertical"
    source = wavelength * length / (4 * height)
    y = np.linspace(-0.5, 0.5, 11) * height
    free = nec_field(frequency, height, length, [height], vertical, None)
    nec = nec_field(frequency, source, length, height + y, vertical, ground) / free
    wave = TwoRayWave(SourceBeam(0, wavelength), length, source, height, 0, ground, polarization)
    assert 20 * np.log10(np.abs(wave.field(0 * y, y)) / nec) == pytest.approx(0, abs=0.3)
