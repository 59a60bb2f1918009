import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight import InputError
from boresight.ranges.qualification.ripple import error_bounds_db, stray_level_db
from support.campaigns import reduce, write
from support.qualification import LIGHT, decibels, never_passes, polar, table

K = 2 * np.pi * 3e9 / LIGHT
X = np.linspace(-0.6, 0.6, 241)
ONE = 'method = "free-space-vswr"\nfrequency = "3 GHz"\n{}\n[[traverse]]\nfile = "a.csv"\n{}'


def across(level_db, angle_deg, x=X, direct_db=0.0, phase=0.0):
    """A plane stray on a direct wave with 1 dB of taper, from a source 5 m away."""
    direct = 10 ** ((direct_db - (x / 0.6) ** 2) / 20) * np.exp(-1j * K * np.hypot(5, x))
    turn = K * x * np.sin(np.radians(angle_deg)) + phase
    return direct + 10 ** (level_db / 20) * np.exp(1j * turn)


def hiss(size_db, count=X.size):
    return 10 ** (size_db / 20) * np.random.default_rng(1).normal(size=(count, 2)) @ [1, 1j]


def judge(field, x=X, top="", entry=""):
    table("a.csv", position_m=x, **polar(field))
    return reduce(ONE.format(top, entry))


def test_ripple_gives_the_published_stray_levels():
    assert stray_level_db([0.1, 0.5, 1, 3, 6]) == pytest.approx(
        [-44.80, -30.82, -24.81, -15.34, -9.57], abs=0.005
    )


def test_a_stray_30_db_down_errs_by_about_a_quarter_of_a_decibel():
    assert error_bounds_db(-50, -20) == pytest.approx((-0.279, 0.270), abs=0.001)
    assert error_bounds_db(-50, -50)[0] == -np.inf


@given(st.floats(-55, -25), st.floats(20, 70), st.sampled_from([-1, 1]), st.floats(0, 6.3))
def test_a_stray_is_recovered_within_1_db_and_1_degree(level, angle, side, phase):
    field = across(level, side * angle, direct_db=-12, phase=phase)
    result = judge(field, entry='boresight_level = "0 dB"')
    assert result["reflectivity_db"] == pytest.approx(level, abs=1)
    assert result["arrival_angle_deg"] == pytest.approx(side * angle, abs=1)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("angle", [45, 90, 160])
def test_a_longitudinal_traverse_gives_the_angle_whichever_way_it_ran(angle, sense):
    field = 5 / (5 - X) * np.exp(1j * K * X) + 0.01 * np.exp(1j * K * X * np.cos(np.radians(angle)))
    result = judge(field, sense * X, entry='direction = "longitudinal"')
    assert result["reflectivity_db"] == pytest.approx(-40, abs=0.5)
    assert result["arrival_angle_deg"] == pytest.approx(angle, abs=2)


def test_levels_alone_give_the_angle_without_its_side():
    table("a.csv", position_m=X, level_db=decibels(across(-35, -50)))
    result = reduce(ONE.format("", ""))
    assert result["reflectivity_db"] == pytest.approx(-35, abs=0.5)
    assert result["arrival_angle_deg"] == pytest.approx(50, abs=4)
    assert any("side cannot be told" in note for note in result.notes)


def test_a_stray_that_swamps_the_direct_wave_is_not_taken_for_it():
    table("turned.csv", position_m=X, **polar(across(-28, 50, direct_db=-45)))
    turned = 'aspect = "0 deg"\n[[traverse]]\nfile = "turned.csv"\naspect = "50 deg"'
    result = judge(across(-60, 50), entry=turned)
    assert result["reflectivity_db"] == pytest.approx(-28, abs=0.3)
    assert (result["worst_aspect_deg"], result.passed) == (pytest.approx(50), False)
    assert result["arrival_angle_deg"] == pytest.approx(50, abs=1)


def test_a_turned_probe_needs_a_boresight_level():
    with pytest.raises(InputError, match=r"traverse\[1\].boresight_level"):
        judge(across(-50, 40), entry='aspect = "30 deg"')


def test_a_good_traverse_passes_and_says_what_it_is():
    result = judge(across(-50, 40) + hiss(-75), top='instruments = "Analyzer 7"')
    assert (result.passed, result.warnings) == (True, ())
    notes = " ".join(result.notes)
    assert all(words in notes for words in ("free-space VSWR", "Analyzer 7", "no accredited"))


def test_a_margin_within_the_uncertainty_is_flagged():
    result = judge(across(-40.3, 40), top='accuracy.drift = "0.3 dB"')
    assert result.passed and result.verdicts[0].marginal
    assert "smaller than the uncertainty" in result.warnings[0]


@pytest.mark.parametrize(
    ("x", "top", "noise_db", "words"),
    [
        (X[100:140], "", -200, "too short"),
        (X, 'zone = "1.5 m"', -200, "too short"),
        (X[::6], "", -200, "too coarse"),
        (np.delete(X, range(50, 60)), "", -200, "missing"),
        (X, "", -48, "in the noise"),
    ],
)
def test_data_that_fall_short_never_pass(x, top, noise_db, words):
    result = judge(across(-60, 40, x) + hiss(noise_db, x.size), x, top)
    never_passes(result, words)
    assert not any(verdict.passed for verdict in result.verdicts)


def test_each_frequency_of_a_sweep_has_its_own_verdict():
    field = np.array([across(-50, 40), across(-35, 40)])
    table("a.csv", frequency_hz=np.array([[3e9], [3.001e9]]), position_m=X, **polar(field))
    result = reduce('method = "free-space-vswr"\n[[traverse]]\nfile = "a.csv"')
    assert [(v.frequency, v.passed) for v in result.verdicts] == [(3e9, True), (3.001e9, False)]
    assert result.spectrum["reflectivity_db"] == pytest.approx([-50, -35], abs=0.5)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,-3\n0,-4\n1,-3", "line 3.*occurs twice"),
        ("0,-3\n1,-4", "at least 8"),
        ("".join(f"{x},-3\n" for x in X), "same at every position"),
    ],
    ids=["twice", "few", "stuck"],
)
def test_a_table_that_is_no_traverse_is_refused(rows, words):
    write(f"position_m,level_db\n{rows}\n", "a.csv")
    with pytest.raises(InputError, match=words):
        reduce(ONE.format("", ""))


@pytest.mark.parametrize("angle", [-65, 35])
def test_a_weak_stray_s_angle_under_a_close_source(angle):
    direct = 10 ** (-1.5 * (X / 0.6) ** 2 / 20) * np.exp(-1j * K * np.hypot(3, X))
    field = direct + 10 ** (-55 / 20) * np.exp(1j * K * X * np.sin(np.radians(angle)) + 1j)
    assert judge(field)["arrival_angle_deg"] == pytest.approx(angle, abs=1)
    table("a.csv", position_m=X, level_db=decibels(field))
    assert reduce(ONE.format("", ""))["arrival_angle_deg"] == pytest.approx(abs(angle), abs=1)
