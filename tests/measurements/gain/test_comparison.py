from dataclasses import replace

import numpy as np
import pytest

from boresight.core import InputError, Uncertain
from boresight.measurements import Network
from boresight.measurements.gain import GainComparison, PartialGains
from support.campaigns import reduce, write
from support.wires import FREQUENCY, Wire, facing, gain_dbi, link, network, yagi

SOURCE, STANDARD, ANTENNA = yagi(1), yagi(2), yagi(4, 0.45)
FAR = 400.0


def compare(**keys):
    given = {
        "standard": link(SOURCE, STANDARD, FAR),
        "antenna": link(SOURCE, ANTENNA, FAR),
        "standard_gain": gain_dbi(STANDARD),
    }
    return GainComparison(**given | keys).reduce()


def sweep(gigahertz, level_db, name="sweep.s2p"):
    s = np.full((len(gigahertz), 2, 2), 0.1 + 0j)
    s[:, 1, 0] = s[:, 0, 1] = 10 ** (np.asarray(level_db) / 20) * np.exp(
        -700j * np.asarray(gigahertz)
    )
    return Network(np.asarray(gigahertz) * 1e9, s, name=name)


def test_mismatched_yagis():
    result = compare()
    assert result["gain_dbi"] == pytest.approx(gain_dbi(ANTENNA), abs=0.02)
    loss = -10 * np.log10(1 - abs(network(ANTENNA).s.item()) ** 2)
    assert result["realized_gain_dbi"] == pytest.approx(gain_dbi(ANTENNA) - loss, abs=0.02)


def test_the_antenna_may_transmit_from_port_1():
    result = compare(
        standard=link(STANDARD, SOURCE, FAR), antenna=link(ANTENNA, SOURCE, FAR), port=1
    )
    assert result["gain_dbi"] == pytest.approx(gain_dbi(ANTENNA), abs=0.02)


def test_the_budget_has_every_term():
    accuracy = {"linearity": 0.1, "drift": 0.02, "cable_flex": 0.03, "alignment": 0.04}
    accuracy |= {"reflection": 0.01, "reflectivity": -40, "distance": 0.05}
    keys = {"standard": sweep([1], [-50]), "antenna": sweep([1], [-45]), "accuracy": accuracy}
    budget = compare(standard_gain=Uncertain(10, 0.2), **keys).figure("gain_dbi").budget
    mismatch = 8.686 * 0.1 * 0.01 / 0.99
    assert budget.terms == pytest.approx(
        {
            "standard_gain": 0.2,
            "standard_mismatch": mismatch,
            "antenna_mismatch": mismatch,
            "linearity": 0.05,
            "drift": 0.02,
            "cable_flex": 0.03,
            "alignment": 0.04 * np.sqrt(2),
            "echoes": 0.08686,
            "distance": 0.05,
        },
        rel=1e-3,
    )
    assert budget.not_stated == ("noise",)


@pytest.mark.parametrize("filler", ["copy", 1e-10, 0, np.nan])
def test_a_reflection_that_was_never_measured_is_not_used(filler):
    measured = link(SOURCE, ANTENNA, FAR)
    s = measured.s.copy()
    s[:, 1, 1] = s[:, 1, 0] if filler == "copy" else filler
    result = compare(antenna=replace(measured, s=s))
    assert "No mismatch correction" in result.warnings[0]
    assert result["gain_dbi"] == result["realized_gain_dbi"]
    assert "antenna_mismatch" in result.figure("gain_dbi").budget.not_stated
    assert result["mismatch_loss_db"] is None
    cured = compare(antenna=replace(measured, s=s), matches={"antenna": network(ANTENNA)})
    assert cured["gain_dbi"] == pytest.approx(gain_dbi(ANTENNA), abs=0.02)


def test_different_grids_are_interpolated_in_magnitude():
    fine, coarse = np.linspace(0.9, 2, 57), np.linspace(1, 2.2, 13)
    keys = {"standard": sweep(fine, -50 - 3 * fine), "antenna": sweep(coarse, -40 - 3 * coarse)}
    result = compare(standard_gain="dipole", **keys)
    np.testing.assert_allclose(result.spectrum.frequency, coarse[:11] * 1e9)
    np.testing.assert_allclose(result.spectrum["gain_dbi"], 12.15, atol=0.002)
    assert "different bands" in result.warnings[0]
    assert "interpolated" in result.warnings[1]


@pytest.mark.parametrize(
    ("standard", "words"),
    [
        (sweep([0.5, 1.5], [-50, -50]), "too far apart"),
        (sweep([0.85, 0.95, 1.05, 1.15], [-50, -58, -49, -57]), "too far apart"),
        (sweep([1.1, 1.2], [-50, -50]), "leaves out"),
        (replace(sweep([1], [-50]), reference=75), "one reference impedance"),
    ],
)
def test_what_cannot_be_interpolated_safely_is_refused(standard, words):
    with pytest.raises(InputError, match=words):
        compare(standard=standard, antenna=sweep([1], [-40]), frequency=1e9)


TYPED = (
    'method = "gain-comparison"\nstandard = "-50 dB"\nantenna = "-47 dB"\nfrequency = "10 GHz"\n'
)


def test_a_calibration_table_is_never_extrapolated():
    write("frequency_ghz,gain_dbi,u_db\n9,15,0.1\n11,17,0.3\n", "horn.csv")
    figure = reduce(TYPED + 'standard_gain = "horn.csv"').figure("gain_dbi")
    assert (figure.value, figure.budget.u) == pytest.approx((19, 0.2))
    with pytest.raises(InputError, match=r"horn\.csv.*leaves out 12 GHz"):
        reduce(TYPED.replace("10 GHz", "12 GHz") + 'standard_gain = "horn.csv"')


def test_a_computed_horn_is_a_standard():
    horn = 'width = "7.654 in", height = "5.669 in", h_slant = "13.484 in", e_slant = "12.598 in"'
    assert reduce(TYPED + f"standard_gain = {{ {horn} }}")["gain_dbi"] == pytest.approx(
        25.39, abs=0.01
    )
    with pytest.raises(InputError, match=r"standard_gain\.widht.*Did you mean"):
        reduce(TYPED + f"standard_gain = {{ {horn.replace('width', 'widht')} }}")


def test_limits_give_verdicts():
    text = TYPED + 'standard_gain = "15 ± 0.2 dBi"\n'
    assert reduce(text + "limits.gain_dbi = { min = 17.9, max = 19 }").passed
    assert not reduce(text + "limits.gain_dbi = { min = 18.1 }").passed
    assert not reduce(text + "limits.mismatch_loss_db = { max = 1 }").passed  # it is not known
    with pytest.raises(InputError, match='Did you mean "gain_dbi"'):
        reduce(text + "limits.gain_db = { min = 1 }")


def test_partial_gains_sum_to_the_total_of_a_slanted_antenna():
    dipole = (Wire(0.47, fed=True),)
    along, across = (
        network(dipole + facing(ANTENNA, FAR, roll)) for roll in (0.6, 0.6 - np.pi / 2)
    )
    result = PartialGains(
        standard=link(dipole, STANDARD, FAR),
        antenna=along,
        crossed=across,
        standard_gain=Uncertain(gain_dbi(STANDARD), 0.2),
        frequency=FREQUENCY,
    ).reduce()
    assert result["gain_dbi"] == pytest.approx(gain_dbi(ANTENNA), abs=0.02)
    assert result.figure("gain_dbi").budget.u == pytest.approx(0.2)
    loss = -20 * np.log10(np.cos(0.6))
    corrected = compare(standard=link(dipole, STANDARD, FAR), antenna=along, polarization_loss=loss)
    assert corrected["gain_dbi"] == pytest.approx(gain_dbi(ANTENNA), abs=0.02)


@pytest.mark.parametrize(("row", "cause"), [("9,16", "occurs twice"), ("0,16", "above zero")])
def test_a_bad_frequency_in_a_calibration_table_is_named_by_its_line(row, cause):
    write(f"frequency_ghz,gain_dbi\n9,15\n11,17\n{row}\n", "horn.csv")
    with pytest.raises(InputError, match=rf"horn\.csv, line 4.*{cause}"):
        reduce(TYPED + 'standard_gain = "horn.csv"')
