"""Plain tables of cuts, spheres and sweeps: long or wide, with or without headings."""

import numpy as np
import pytest

from boresight.core import InputError
from support import campaigns, files
from support.files import db, read, rows

ANGLE = np.arange(0.0, 360, 10)


def level(angle, aim=20):
    return -40 + 15 * np.cos(np.radians(angle - aim))


def assert_cut(cut, aim=20):
    assert cut.closed and cut.angle.size == 36
    np.testing.assert_allclose(cut.level_db, level(np.degrees(cut.angle), aim), atol=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "Theta [deg.],Mag dB\n" + rows(ANGLE, level(ANGLE), between=","),
        "Azimuth\tRSSI (dBm)\n" + rows(ANGLE, level(ANGLE), between="\t"),
        "phi_rad;S21 re;S21 im\n"
        + rows(np.radians(ANGLE), 1j * 10 ** (level(ANGLE) / 20), between=";"),
        "Angle (°),Horn 7 (dB)\n" + rows(ANGLE, level(ANGLE), between=","),
        "angle level\n" + rows(np.radians(ANGLE), level(ANGLE)),
        "Angle (deg),Power (mW)\n" + rows(ANGLE, 10 ** (level(ANGLE) / 10), between=","),
        rows(np.append(ANGLE, 360)[::-1], level(np.append(ANGLE, 360))[::-1], between=","),
        "theta_deg,phi_deg,level_db\n" + rows(ANGLE, 0 * ANGLE + 90, level(ANGLE), between=","),
        "角度(°),电平(dB)\n".encode("gb18030") + rows(ANGLE, level(ANGLE), between=",").encode(),
    ],
    ids=range(9),
)
def test_a_cut_however_it_is_headed(text):
    contents, _, warnings = read(text)
    ((cut,),) = contents.cuts.values()
    assert_cut(cut)
    assert not warnings and not cut.absolute


@pytest.mark.parametrize(
    ("headings", "options"),
    [
        ("Angle (deg),900 MHz,1.8 GHz", {}),
        ("angle,900000000,1800000000", {}),
        ("Azimuth,Level 0.9GHz (dB),Level 1.8GHz (dB)", {}),
        ("Angle,900,1800", {"frequency_unit": "MHz"}),
        (
            "Theta [deg],dB(GainTotal) [] - Freq='0.9GHz' Phi='0deg',"
            "dB(GainTotal) [] - Freq='1.8GHz' Phi='0deg'",
            {},
        ),
    ],
)
def test_a_column_for_each_frequency(headings, options):
    text = f"{headings}\n" + rows(ANGLE, level(ANGLE), level(ANGLE, 50), between=",")
    ((low, high),) = read(text, **options)[0].cuts.values()
    assert (low.frequency, high.frequency) == (9e8, 1.8e9)
    assert_cut(low)
    assert_cut(high, 50)


def test_a_row_for_each_frequency():
    text = "Freq (GHz)," + ",".join(map(str, ANGLE)) + "\n"
    text += rows(np.array([1, 2]), *np.array([level(ANGLE), level(ANGLE, 50)]).T, between=",")
    ((low, high),) = read(text)[0].cuts.values()
    assert (low.frequency, high.frequency) == (1e9, 2e9)
    assert_cut(high, 50)


def test_a_column_for_each_plane():
    text = "Angle,E plane (dB),H plane (dB)\n" + rows(
        ANGLE, level(ANGLE), level(ANGLE, 50), between=","
    )
    assert_cut(read(text + "5,,\n")[0].cuts["H plane (dB)"][0], 50)
    assert_cut(read(text, level="h plane (db)")[0].cuts[""][0], 50)
    campaigns.write(text, "planes.csv")
    with pytest.raises(InputError, match="several planes"):
        campaigns.reduce('method = "pattern"\ncuts = "planes.csv"')


THETA, PHI, E_THETA, E_PHI = files.grid(phi=(0, 345), theta_fastest=False)
GAIN = db(np.hypot(np.abs(E_THETA), np.abs(E_PHI)))
MATRIX = GAIN.reshape(13, 24)
ACROSS = ",".join(f"{phi:g}" for phi in PHI[:24])


@pytest.mark.parametrize(
    "text",
    [
        "Phi[deg],Theta[deg],dB(GainTotal)\n" + rows(PHI, THETA, GAIN, between=","),
        "Az (°);El (°);Gain (dBi)\n" + rows(PHI, 90 - THETA, GAIN, between=";"),
        "azimuth_deg,roll_deg,level_db\n" + rows(THETA, PHI, GAIN, between=","),
        "theta phi GainTheta(dB) GainPhi(dB)\n" + rows(THETA, PHI, db(E_THETA), db(E_PHI)),
        rows(PHI, THETA, GAIN),
        rows(THETA, PHI, GAIN),
        f"theta\\phi,{ACROSS}\n" + rows(THETA[::24], *MATRIX.T, between=","),
        f",{ACROSS}\n" + rows(THETA[::24], *MATRIX.T, between=","),
        "Phi,"
        + ",".join(f"Theta={t:g} (dB)" for t in THETA[::24])
        + "\n"
        + rows(PHI[:24], *MATRIX, between=","),
    ],
    ids=range(9),
)
def test_a_sphere_however_it_is_laid_out(text):
    contents, _, warnings = read(text)
    np.testing.assert_allclose(contents.patterns[0].power, 10 ** (MATRIX / 10), atol=1e-7)
    assert not warnings


def test_fields_as_decibels_and_phases_or_as_rows_for_each_polarization():
    polar = [part for field in (E_THETA, E_PHI) for part in (db(field), np.angle(field, True))]
    text = "Theta,Phi,Etheta (dBi),Phase,Ephi (dBi),Phase\n" + rows(THETA, PHI, *polar, between=",")
    files.assert_is_the_antenna(read(text)[0].patterns[0])
    text = "pol,theta,phi,re,im\n" + "".join(
        f"{name},{line}\n"
        for name, field in (("Phi", E_PHI), ("Theta", E_THETA))
        for line in rows(THETA, PHI, field, between=",").split()
    )
    files.assert_is_the_antenna(read(text)[0].patterns[0], "relative")


def test_missing_and_disagreeing_directions_are_doubted():
    text = "theta,phi,gain_dbi\n" + rows(THETA, PHI, GAIN, between=",")
    lines = text.splitlines(keepends=True)
    assert "5 of the 312 directions" in read("".join(lines[:50] + lines[55:]))[2]
    assert "values that disagree" in read(text + "15,360,-20\n")[2]


@pytest.mark.parametrize(
    ("text", "phased"),
    [
        ("Freq (GHz),S11 (dB),S11 (deg)\n2,-20,90\n1,-6.0206,0\n", True),
        ('"Freq [GHz]","mag(S(1,1)) []","ang_deg(S(1,1)) []"\n1,0.5,0\n2,0.1,90\n', True),
        (
            "!CSV A.01.01\nBEGIN CH1_DATA\nFreq(Hz),S11(REAL),S11(IMAG)\n1e9,.5,0\n2e9,0,.1\nEND\n",
            True,
        ),
        ("Frequency / MHz;VSWR\n1000;3\n2000;1,2222222\n", False),
        ("f (GHz)\tReturn loss (dB)\n1\t6.0206\n2\t20\n", False),
    ],
)
def test_a_sweep_however_it_is_headed(text, phased):
    contents, _, warnings = read(text)
    network = contents.network
    np.testing.assert_allclose(network.s[:, 0, 0], [0.5, 0.1j if phased else 0.1], atol=1e-6)
    assert list(network.frequency) == [1e9, 2e9] and network.phased == phased and not warnings


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        ("angle,level_db\n0.5,-3\n1,-1\n1.5,-4\n", "--angle-unit", {"angle_unit": "rad"}),
        ("Freq,S11 (dB)\n900,-3\n950,-12\n", "--frequency-unit", {"frequency_unit": "MHz"}),
        (
            "Angle,900,1800\n0,-1,-2\n10,-2,-3\n20,-3,-4\n",
            "--frequency-unit",
            {"frequency_unit": "MHz"},
        ),
        ("0,0.5\n10,0.7\n20,0.2\n", "--level-unit", {"level_unit": "field"}),
        ("0,-1,30\n10,-2,35\n20,-3,50\n", "--columns", {"columns": "angle_deg,level_db,-"}),
        (
            "angle_deg\tlevel_db\n1,500\t-1,250\n2,500\t-2,125\n3,500\t-3,375\n",
            "--decimal",
            {"decimal": "comma"},
        ),
        (
            "theta,phi,A (dB),B (dB)\n" + rows(THETA, PHI, GAIN, GAIN, between=","),
            "--level",
            {"level": "B (dB)"},
        ),
    ],
    ids=range(7),
)
def test_an_ambiguity_names_the_option_that_settles_it(text, option, answer):
    with pytest.raises(InputError, match=option):
        read(text)
    contents = read(text, **answer)[0]
    assert contents.network or contents.cuts or contents.patterns


def test_a_key_takes_the_options_and_the_result_takes_the_notes():
    campaigns.write(rows(np.radians(ANGLE[:20]), level(ANGLE[:20]), between=","), "cut.csv")
    with pytest.raises(InputError, match=r"input\.toml, cuts.*angle-unit"):
        campaigns.reduce('method = "pattern"\ncuts = "cut.csv"')
    result = campaigns.reduce('method = "pattern"\ncuts = { file = "cut.csv", angle_unit = "rad" }')
    assert result["peak_angle_deg"] == pytest.approx(20, abs=0.01)
    assert any("cut.csv: it has no known headings" in note for note in result.notes)


def test_components_in_different_units_are_put_on_one_scale():
    head = "Theta [deg],Phi [deg],re(rETheta) [mV],im(rETheta) [V],"
    head += "mag(rEPhi) [uV],ang_deg(rEPhi) [deg]\n"
    parts = 1e3 * E_THETA.real, E_THETA.imag, 1e6 * np.abs(E_PHI), np.angle(E_PHI, True)
    (pattern,) = read(head + rows(THETA, PHI, *parts, between=","))[0].patterns
    files.assert_is_the_antenna(pattern, "relative")


@pytest.mark.parametrize("resolution", [1e-6, 0.1])
def test_a_sphere_logged_with_read_back_angles_lies_on_its_grid(resolution):
    theta, phi, *fields = files.grid(theta=(-180, 180), phi=(0, 180))
    errors = np.random.default_rng(1).normal(0, 0.05, (2, theta.size))
    logged = [theta, phi] + np.round(errors / resolution) * resolution
    head = "theta phi e_theta_re e_theta_im e_phi_re e_phi_im\n"
    contents, notes, warnings = read(head + rows(*logged, *fields))
    files.assert_is_the_antenna(contents.patterns[0], "relative")
    assert contents.patterns[0].power.shape == (13, 24)
    assert "steps of 15" in notes and not warnings


def test_fine_steps_near_the_axis_are_not_taken_for_read_back():
    steps = np.append(np.arange(0, 0.4, 0.01), np.arange(10, 181, 10))
    theta, phi = (a.ravel() for a in np.meshgrid(steps, np.arange(0, 360, 30)))
    (pattern,) = read("theta phi level_db\n" + rows(theta, phi, -theta / 9))[0].patterns
    np.testing.assert_allclose(np.degrees(pattern.theta), steps)
