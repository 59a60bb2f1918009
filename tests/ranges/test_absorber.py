import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.core import InputError
from boresight.core.files import DataFile
from boresight.ranges.absorber import Absorber, VendorTable, pyramid_db, pyramid_wavelengths

SHEET = "frequency_ghz,incidence_deg,reflectivity_db\n4,0,-50\n1,0,-30\n1,60,-20\n4,60,-30\n"


def vendor(text):
    return Absorber(table=VendorTable.read(DataFile("maker.csv", text.encode())))


def test_typical_pyramids():
    assert pyramid_db([0.5, 1, 2, 4, 8, 100]) == pytest.approx(
        [-17.2, -26.5, -35.8, -45.1, -54.3, -55], abs=0.06
    )
    oblique = [pyramid_db(4, math.radians(degrees)) for degrees in (45, 60, 70, 80)]
    assert oblique == pytest.approx([-41, -33, -23, -11], abs=0.3)


@given(st.floats(0, 100), st.floats(0, math.pi / 2), st.floats(1, 3))
def test_thicker_is_never_worse_and_nothing_reflects_more_than_metal(thickness, angle, times):
    assert pyramid_db(thickness * times, angle) <= pyramid_db(thickness, angle) <= 0


@given(st.floats(-25, -1), st.floats(0, 1.2))
def test_the_thickness_advised_gives_the_level_asked_for(level, angle):
    assert pyramid_db(pyramid_wavelengths(level, angle), angle) == pytest.approx(level)


def test_a_vendors_table_is_interpolated_in_log_frequency_and_in_angle():
    assert vendor(SHEET).reflectivity_db([1e9, 2e9, 9e9]) == pytest.approx([-30, -40, -50])
    assert vendor(SHEET).reflectivity_db(2e9, math.radians(30)) == pytest.approx(-32.5)


def test_beyond_a_table_the_absorber_only_gets_worse():
    assert -30 < vendor(SHEET).reflectivity_db(0.5e9) < 0
    assert -20 < vendor(SHEET).reflectivity_db(1e9, math.radians(75)) < 0


def test_a_table_of_losses_without_signs_means_the_same():
    unsigned = vendor("\ufeffFrequency (MHz);Reflectivity (dB)\r\n1000;30,0\r\n4000;50,0\r\n")
    assert unsigned.reflectivity_db(2e9) == pytest.approx(-40)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("4,0,-45", "listed already"),
        ("2,0,40", "minus sign"),
        ("2,90,-5", "below 90"),
        ("0,0,-5", "above zero"),
    ],
)
def test_a_wrong_row_is_named(row, words):
    with pytest.raises(InputError, match=f"maker.csv, line 6: .*{words}"):
        vendor(SHEET + row)
