from dataclasses import replace

import numpy as np
import pytest

from boresight.core import InputError, Uncertain
from boresight.measurements import Network
from boresight.measurements.gain import (
    Extrapolation,
    GroundReflectionGain,
    Mirror,
    ThreeAntenna,
    TwoAntenna,
    TwoIdentical,
)
from boresight.measurements.gain.extrapolation import Traverse
from support import wires
from support.campaigns import reduce
from support.wires import FREQUENCY, gain_dbi, link, network, yagi

A, B, C = yagi(1, 0.49), yagi(2), yagi(4, 0.45)
FAR = 400.0


def test_three_mismatched_yagis():
    links = {"ab": link(A, B, FAR), "ac": link(A, C, FAR), "bc": link(B, C, FAR)}
    result = ThreeAntenna(distance=FAR, **links).reduce()
    true = np.array([gain_dbi(antenna) for antenna in (A, B, C)])
    accepted = [1 - abs(network(antenna).s.item()) ** 2 for antenna in (A, B, C)]
    assert result["gain_dbi"] == pytest.approx(true, abs=0.03)
    assert result["realized_gain_dbi"] == pytest.approx(true + 10 * np.log10(accepted), abs=0.03)
    assert not result.warnings


def test_antennas_on_the_wrong_ports_are_noticed():
    links = {"ab": link(B, A, FAR), "ac": link(A, C, FAR), "bc": link(B, C, FAR)}
    assert "which port" in ThreeAntenna(distance=FAR, **links).reduce().warnings[0]


def test_one_distance_enters_three_links_as_one_error():
    result = ThreeAntenna(
        frequency=FREQUENCY,
        distance=Uncertain(100, 1),
        **dict.fromkeys(("ab", "ac", "bc"), Uncertain(-40, 0.2)),
        accuracy={"linearity": 0.05, "drift": 0.1},
    ).reduce()
    terms = result.figure("a_gain_dbi").budget.terms
    assert terms["separation"] == pytest.approx(10 * np.log10(np.e) / 100)
    assert terms["linearity"] == pytest.approx(4 * 0.05 / 2)
    assert [terms["reading"], terms["drift"]] == pytest.approx(
        np.sqrt(3) / 2 * np.array([0.2, 0.1])
    )


def test_two_identical_yagis():
    result = TwoIdentical(link=link(B, B, FAR), distance=FAR).reduce()
    assert result["gain_dbi"] == pytest.approx(gain_dbi(B), abs=0.03)


def test_two_different_yagis():
    pair = {"link": link(A, C, FAR), "distance": FAR}
    known = TwoAntenna(source_gain=gain_dbi(A), **pair).reduce()
    more = 20 * np.log10(abs(link(B, C, FAR).s[0, 1, 0] / link(B, A, FAR).s[0, 1, 0]))
    compared = TwoAntenna(difference=more, **pair).reduce()
    assert [known["gain_dbi"], compared["gain_dbi"]] == pytest.approx([gain_dbi(C)] * 2, abs=0.04)
    assert compared["source_gain_dbi"] == pytest.approx(gain_dbi(A), abs=0.03)


def test_typed_levels_and_vswr():
    result = reduce("""
        method = "two-identical"
        frequency = "299.792458 MHz"
        distance = "100 m"
        link = "-42 ± 0.2 dB"
        matches.antenna = 2
    """)
    realized = 10 * np.log10(400 * np.pi) - 21
    assert result["gain_dbi"] == pytest.approx(realized + 10 * np.log10(9 / 8))
    assert result.figure("gain_dbi").budget.u == pytest.approx(0.1)


def test_too_short_a_range_warns():
    assert "too short" in TwoIdentical(link=link(C, C, 3.0), distance=3.0).reduce().warnings[0]


def test_mirror():
    # Metal's image is the antenna's twin, fed in opposition.
    pair = link(B, B, 2 * 150.0)
    facing = replace(pair, s=pair.s[:, :1, :1] - pair.s[:, 1:, :1])
    result = Mirror(free_space=network(B), facing_plate=facing, distance=150.0).reduce()
    assert result["gain_dbi"] == pytest.approx(gain_dbi(B), abs=0.03)


def test_a_mirror_echo_is_never_interpolated():
    free = network(B, (0.99 * FREQUENCY, 1.01 * FREQUENCY))
    with pytest.raises(InputError, match="same frequencies"):
        Mirror(free_space=free, facing_plate=network(B), distance=9, frequency=FREQUENCY).reduce()


@pytest.mark.parametrize("permittivity", [3, 15 - 2j, -1e9j])
def test_ground_reflection_need_not_know_the_ground(permittivity):
    def level(height):
        direct, bounced = np.hypot(200, 10 - height), np.hypot(200, 10 + height)
        sine = (10 + height) / bounced
        root = np.sqrt(permittivity - 1 + sine**2)
        ground = (sine - root) / (sine + root)  # Fresnel's, for horizontal polarization
        waves = (
            np.exp(-2j * np.pi * direct) / direct + ground * np.exp(-2j * np.pi * bounced) / bounced
        )
        return 20 * np.log10(10 * abs(waves) / (4 * np.pi))

    keys = {"frequency": FREQUENCY, "distance": 200, "antenna_height": 10, "identical": True}
    heights = {"maximum": 5.008, "minimum": 10.025}
    for name, height in heights.items():
        keys |= {name: level(height), f"{name}_height": height}
    result = GroundReflectionGain(**keys, matches={"antenna": 1}).reduce()
    assert result["gain_dbi"] == pytest.approx(10, abs=0.002)
    assert not result.warnings
    assert "no maximum" in GroundReflectionGain(**keys | {"maximum_height": 4}).reduce().warnings[0]


def traverse(antenna, distance, noise_db=0.0):
    level = [20 * np.log10(abs(link(antenna, antenna, d).s[0, 1, 0])) for d in distance]
    noise = noise_db * np.random.default_rng(2).normal(size=len(level))
    keys = {"frequency": FREQUENCY, "identical": True, "match": network(antenna)}
    return Extrapolation(traverse=Traverse(distance, level + noise), **keys).reduce()


@pytest.mark.parametrize("antenna", [A, C])
def test_extrapolation_from_where_friis_is_far_off(antenna):
    result = traverse(antenna, np.arange(5, 14, 0.15))
    assert result["gain_dbi"] == pytest.approx(gain_dbi(antenna), abs=0.03)


def test_a_noisy_extrapolation_covers_the_truth():
    figure = traverse(C, np.arange(5, 14, 0.15), 0.01).figure("gain_dbi")
    assert abs(figure.value - gain_dbi(C)) < figure.budget.expanded < 0.6


def test_steps_that_hide_the_ripple_warn():
    assert "hide the ripple" in traverse(A, np.arange(5, 14, 0.5)).warnings[0]


def test_sweeps_with_no_band_in_common_are_refused():
    one = wires.link(A, B, FAR)
    other = Network(one.frequency * 2, one.s)
    with pytest.raises(InputError, match="share no frequency"):
        ThreeAntenna(ab=one, ac=one, bc=other, distance=FAR).reduce()


def test_a_loss_typed_without_its_minus_sign_is_refused():
    with pytest.raises(InputError, match="negative level"):
        TwoIdentical(link=42, distance=FAR, frequency=FREQUENCY).reduce()
