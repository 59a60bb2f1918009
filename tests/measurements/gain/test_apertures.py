import numpy as np
import pytest

from boresight.core import InputError
from boresight.measurements.gain.computed import HornGain
from boresight.measurements.gain.proximity import Mouth, NearDistance, proximity_db
from boresight.measurements.horns import Horn

C = 299_792_458.0

# Slayton, NRL Report 4433: width, height, H and E slants in inches; wavelength in cm; dB.
NRL = [
    (2.720, 2.231, 6.513, 6.197, 0.85, 24.7),
    (4.000, 3.281, 9.706, 9.113, 1.25, 24.7),
    (5.984, 4.908, 14.333, 13.633, 1.87, 24.7),
    (7.654, 5.669, 13.484, 12.598, 3.20, 22.1),
    (11.360, 8.415, 20.014, 18.700, 4.75, 22.1),
    (5.041, 3.733, 7.447, 6.555, 3.95, 18.0),
    (8.507, 6.300, 12.462, 11.062, 6.67, 18.0),
    (12.760, 9.450, 18.682, 16.593, 10.0, 18.0),
    (14.508, 10.747, 16.508, 14.107, 15.22, 15.5),
    (21.931, 16.245, 24.955, 21.325, 23.0, 15.5),
    (21.931, 16.245, 28.730, 24.000, 30.0, 13.7),
]


def horn(*inches):
    return Horn(
        **dict(
            zip(("width", "height", "h_slant", "e_slant"), 0.0254 * np.array(inches), strict=True)
        )
    )


@pytest.mark.parametrize("row", NRL)
def test_the_eleven_standard_horns(row):
    result = HornGain(horn=horn(*row[:4]), frequency=C / row[4] * 100).reduce()
    assert result["gain_dbi"] == pytest.approx(row[5], abs=0.1)


def test_the_formula_is_not_used_for_a_mouth_of_one_wavelength():
    with pytest.raises(InputError, match="leaves out"):
        HornGain(horn=horn(*NRL[3][:4]), band=(1.5e9, 9e9)).reduce()


@pytest.mark.parametrize("distance", [50, 100, 200])
def test_a_uniform_circle_loses_sin_x_over_x(distance):
    result = NearDistance(gain=20, frequency=C, distance=distance, antenna={"size": 10}).reduce()
    assert result["gain_dbi"] == pytest.approx(
        20 - 20 * np.log10(np.sinc(12.5 / distance)), abs=0.001
    )


def test_a_horn_seen_from_near_is_a_horn_of_shorter_flare():
    far, frequency = horn(*NRL[3][:4]), np.array([10e9])
    near = far.model_copy(
        update={k: 1 / (1 / getattr(far, k) + 1 / 2.0) for k in ("h_slant", "e_slant")}
    )
    mouth = Mouth(size=(far.width, far.height), slants=(far.h_slant, far.e_slant))
    lost = far.gain_dbi(frequency) - near.gain_dbi(frequency)
    assert proximity_db(mouth, None, 2.0, frequency) == pytest.approx(lost, abs=0.002)


def test_a_correction_too_large_to_trust_is_refused():
    with pytest.raises(InputError, match="Move the antennas apart"):
        NearDistance(gain=20, frequency=C, distance=15, antenna={"size": 10}).reduce()
