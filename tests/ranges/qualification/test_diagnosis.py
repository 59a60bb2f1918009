"""Point sources written out by hand. The virtual chamber's are in the procedure's tests."""

import numpy as np
import pytest

from boresight import InputError
from boresight.core.charts import Callout
from boresight.ranges.qualification import EchoDiagnosis
from boresight.ranges.qualification.samples import Samples
from support.campaigns import reduce
from support.qualification import LIGHT, never_passes, table

ROOM = {"length": 5, "room": [8, 4.4, 4], "antenna_height": 2, "absorber": 0.3}
BAND = np.linspace(4e9, 6e9, 81)
LEFT, FLOOR, BACK = np.array([[-3.8, 0, 5], [0, -3.4, 5], [0, 0, -8]])  # the source's images
LINE = np.linspace(-0.4, 0.4, 61)[:, None] * [1, 0, 0]
PLANE = np.stack(np.meshgrid(*[np.linspace(-0.4, 0.4, 19)] * 2, [0.0]), -1).reshape(-1, 3)
CLOUD = np.random.default_rng(1).uniform(-0.2, 0.2, (90, 3))


def sweeps(places, images, band=BAND, noise=1e-4, source=(0, 0, 5), jitter=0.0):
    """Each image has the stated level at the origin. The cables add 30 ns and a slope."""
    random = np.random.default_rng(2)
    true = places + jitter * random.normal(size=places.shape)
    field = noise * random.normal(size=(len(places), band.size, 2)) @ [1, 1j]
    for image, level_db in [(source, 0), *images]:
        path = np.linalg.norm(true - image, axis=1)[:, None]
        size = 10 ** (level_db / 20) * np.linalg.norm(image) / path
        field += size * np.exp(-2j * np.pi * band * path / LIGHT)
    return Samples(places, band, field * 1e7 / band * np.exp(-2j * np.pi * band * 30e-9))


def diagnose(*args, keys=None, **options):
    return EchoDiagnosis(file=sweeps(*args, **options), range=ROOM, **keys or {}).reduce()


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def test_each_wall_gets_its_level_and_the_strongest_its_place():
    result = diagnose(CLOUD, [(LEFT, -34), (FLOOR, -45), (BACK, -55)])
    assert result["finding"] == "-34 dB from the left wall, 2.5 m from the source"
    walls = [result[f"{wall}_echo_db"] for wall in ("left", "floor", "back", "right", "ceiling")]
    assert walls == pytest.approx([-34, -45, -55, None, None], abs=0.3)
    assert result["delay_s"] == pytest.approx((np.hypot(3.8, 5) - 5) / LIGHT, abs=2e-11)
    assert result["arrival_angle_deg"] == pytest.approx(np.degrees(np.arctan2(3.8, 5)), abs=0.3)
    marks = {s.text: s.at for s in result.charts[0].shapes if isinstance(s, Callout)}
    assert marks["1: -34 dB"] == pytest.approx((2.5, 1.9), abs=0.05)


def test_a_misplaced_source_and_a_rough_positioner_make_no_echo():
    result = diagnose(CLOUD, [(LEFT, -45)], source=(0.2, -0.1, 5.3), jitter=3e-4)
    assert (result["strays"], result["stray_level_db"]) == (1, pytest.approx(-45, abs=0.3))


def test_an_echo_nearly_as_strong_as_the_direct_wave_hides_no_other():
    result = diagnose(CLOUD, [(LEFT, -6), (BACK, -40)])
    assert (result["left_echo_db"], result["back_echo_db"]) == pytest.approx((-6, -40), abs=0.5)
    assert result["strays"] == 2


def test_a_second_bounce_is_told_by_its_delay():
    result = diagnose(CLOUD, [(np.array([-7.6, 0, 5]), -40)])
    assert result["finding"].endswith("after another bounce")


def test_a_plane_finds_the_wall_and_says_what_it_cannot_tell():
    result = diagnose(PLANE, [(FLOOR, -40)])
    assert result["finding"] == "-40 dB from the floor, 2.5 m from the source"
    assert warns(result, "either side of a plane")


def test_a_line_says_that_it_cannot_place_an_echo_from_the_floor():
    result = diagnose(LINE, [(LEFT, -45), (FLOOR, -35)])
    assert result["finding"] == "-45 dB from the left wall, 2.5 m from the source"
    assert warns(result, "cone") and warns(result, "An echo of -35 dB, 3.")


def test_two_echoes_in_one_cell_are_said_to_be_unresolved():
    result = diagnose(CLOUD, [(LEFT, -35), (LEFT + np.array([0, 0.75, 0.1]), -36)])
    assert warns(result, "cannot be resolved into one point")


def test_a_faint_echo_two_cells_from_a_strong_one_is_kept():
    result = diagnose(CLOUD, [(LEFT, -25), (LEFT + np.array([0, 1.6, 0]), -55)])
    assert [row[1] for row in result.tables[0].rows] == pytest.approx([-25, -55], abs=1)


def test_a_narrow_band_is_said_to_give_no_delay():
    assert warns(diagnose(CLOUD, [(LEFT, -35)], np.linspace(5e9, 5.1e9, 21)), "too narrow")


def test_an_empty_room_has_no_echo_and_passes():
    result = diagnose(CLOUD, [], keys={"limit": -50})
    assert (result["strays"], result["finding"], result.passed) == (0, None, True)


def test_scans_that_fall_short_never_pass():
    keys = {"limit": -45}
    never_passes(diagnose(CLOUD, [], keys=keys, noise=0.1), "in the noise")
    never_passes(diagnose(CLOUD / 4, [], keys=keys), "too short")
    never_passes(diagnose(CLOUD, [], BAND[::5], keys=keys), "Frequency step")


def test_a_file_without_a_room_gives_coordinates():
    scan = sweeps(LINE, [(LEFT, -34)])
    where = {"position_m": LINE[:, :1], "frequency_hz": BAND}
    table("a.csv", **where, s21_re=scan.values.real, s21_im=scan.values.imag)
    text = 'method = "echo-diagnosis"\nfile = "a.csv"\ndistance = "5 m"'
    assert "2.5 m before the zone, 1.9 m left of the axis" in reduce(text)["finding"]
    table("a.csv", **where, level_db=-40)
    with pytest.raises(InputError, match="need the phase"):
        reduce(text)
