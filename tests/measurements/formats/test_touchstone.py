"""Touchstone, with scikit-rf as the other party."""

from pathlib import Path

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st

from boresight.core import InputError
from boresight.measurements import Network
from boresight.measurements.formats import touchstone
from support.files import read


def scattering(ports, seed=0, count=4):
    random = np.random.default_rng(seed)
    return (random.normal(size=(count, ports, ports, 2)) @ [1, 1j]) / (4 * ports)


FREQUENCY = np.array([1e9, 1.5e9, 2e9, 2.25e9])


@given(st.integers(1, 6), st.integers(0, 999), st.sampled_from([1, 2]), st.booleans())
def test_scikit_rf_and_we_read_what_we_write(ports, seed, version, mixed):
    references = tuple(50.0 + 25 * port for port in range(ports)) if mixed and ports > 1 else ()
    ours = Network(
        FREQUENCY, scattering(ports, seed), 50.0 if references else 75.0, references=references
    )
    text = touchstone.write(ours, ["two\nlines"], version)
    path = Path("a.ts" if "[Version]" in text else f"a.s{ports}p")
    path.write_text(text)
    theirs, back = skrf.io.Touchstone(str(path)), read(text)[0].network
    expected = [ours.reference_of(port + 1) for port in range(ports)]
    np.testing.assert_allclose(theirs.z0[0], expected)
    assert [back.reference_of(port + 1) for port in range(ports)] == expected
    for frequency, s in (theirs.get_sparameter_arrays(), (back.frequency, back.s)):
        np.testing.assert_allclose(frequency, FREQUENCY)
        np.testing.assert_allclose(s, ours.s, atol=1e-12)


@pytest.mark.parametrize("ports", [1, 2, 3, 5])
@pytest.mark.parametrize("form", ["ri", "ma", "db"])
def test_we_read_what_scikit_rf_writes(ports, form):
    theirs = skrf.Network(f=FREQUENCY, f_unit="Hz", s=scattering(ports), z0=75, name="a")
    theirs.frequency.unit = "MHz"
    network = read(theirs.write_touchstone(return_string=True, form=form))[0].network
    np.testing.assert_allclose(network.s, theirs.s, atol=1e-12)
    np.testing.assert_allclose(network.frequency, FREQUENCY)
    assert network.reference == 75


@pytest.mark.parametrize("kind", "zyhg")
def test_other_parameters_become_s(kind):
    s = scattering(2, count=1)
    z = skrf.network.s2z(s, np.array([[50, 75]]))
    h = skrf.network.z2h(z)
    values = {"z": z, "y": np.linalg.inv(z), "h": h, "g": np.linalg.inv(h)}[kind].ravel()
    text = f"[Version] 2.0\n# GHz {kind} RI\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
    text += "[Reference] 50\n75\n[Network Data]\n1 "
    text += " ".join(f"{v.real:.15g} {v.imag:.15g}" for v in values) + "\n[End]\n"
    np.testing.assert_allclose(read(text)[0].network.s, s, atol=1e-10)


def test_version_1_impedances_are_normalized():
    assert read("# MHz Z RI R 50\n100 3 0\n")[0].network.s[0, 0, 0] == pytest.approx(0.5)


def test_half_a_matrix_and_an_information_block():
    text = """[Version] 2.1\n# Hz S RI R 50\n[Number of Ports] 3\n[Matrix Format] Lower
        [Begin Information]\n7 of anything\n[End Information]\n[Network Data]
        1e9 .11 0\n .21 0 .22 0\n .31 0 .32 0 .33 0\n[End]"""
    expected = [[0.11, 0.21, 0.31], [0.21, 0.22, 0.32], [0.31, 0.32, 0.33]]
    np.testing.assert_allclose(read(text)[0].network.s[0], expected)


CLEAN = "# GHz S RI R 50\n1.0 0.5 -0.25\n1.5 0.125 0.0\n2.0 -0.5 0.75\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.lower(),
        CLEAN.replace("R 50", "R (50+0j)"),
        CLEAN.replace(".", ","),
        CLEAN.replace(" ", ","),
        CLEAN.replace(" ", ";").replace(".", ","),
        CLEAN.replace(" ", "\t").replace("-", "−").replace("\n", " ! ünï\r"),
        CLEAN.replace("# GHz S RI R 50", "A title\n#RI GHZ"),
        "# GHz S RI R 50\n2.0 -0.5 0.75\n\n1.0 0.5 -0.25\n1.5 0.125 0.0\n1.5 0.125 0.0",
    ],
)
def test_as_people_save_it(text):
    contents, _, warnings = read(text)
    np.testing.assert_allclose(contents.network.frequency, [1e9, 1.5e9, 2e9])
    np.testing.assert_allclose(contents.network.s[:, 0, 0], [0.5 - 0.25j, 0.125, -0.5 + 0.75j])
    assert not warnings


def test_noise_parameters_are_not_a_frequency():
    text = "# GHz S MA R 50\n1 .1 0 .2 0 .3 0 .4 0\n2 .1 0 .2 0 .3 0 .4 0\n"
    text += "1 2 .5 60 .4\n2 2 .5 60 .4\n"
    contents = read(text, "a.s2p")[0]
    np.testing.assert_allclose(contents.network.s[1], [[0.1, 0.3], [0.2, 0.4]])
    assert contents.unkept == ("noise parameters",)


def test_what_was_not_measured_stays_unknown():
    s = scattering(2)
    s[:, 0, 1] = np.nan
    network = read(touchstone.write(Network(FREQUENCY, s)))[0].network
    with pytest.raises(InputError, match="no S12"):
        network.parameter(1, 2)


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        (CLEAN, "a.s2p", "name says 2 port"),
        ("1 0.5 30\n2 0.5 60\n", "a.s1p", "no option line"),
        (CLEAN.replace("GHz", "Hz"), "a.s1p", "--frequency-unit"),
        (CLEAN + "! Port Impedance 480 0\n", "a.s1p", "renormalized"),
        (CLEAN + "2.0 0.1 0.1\n", "a.s1p", "disagree"),
    ],
)
def test_a_header_at_odds_with_its_data_is_doubted(text, name, words):
    assert words in read(text, name)[2]


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        (CLEAN + "2.5 0.1", "a.s1p", "line 5.*cut off"),
        (CLEAN.replace(" 0.0\n", "\n"), "a.s1p", "line 3"),
        (CLEAN.replace("0.125", "nan"), "a.s1p", "line 3"),
        (CLEAN.replace("RI", "MA"), "a.s1p", "not MA"),
        (CLEAN.replace("R 50", "R 0"), "a.s1p", "reference"),
        (touchstone.write(Network(FREQUENCY, scattering(3)))[:-150], "a.s3p", "line 12.*cut off"),
        ("[Version] 2.0\n# Hz S RI\n[Number of Ports] 99999\n", "a.ts", "line 3.*256"),
        ("[Number of Ports] 1\n[Number of Frequencies] 9\n" + CLEAN, "a.ts", "line 6.*cut off"),
    ],
    ids=range(8),
)
def test_faults_are_named(text, name, words):
    with pytest.raises(InputError, match=words):
        read(text, name)


def test_minus_infinity_decibels_is_zero():
    text = "# GHz S DB R 50\n1 -20 90 -inf 0 -Inf 0 -Infinity 0\n"
    np.testing.assert_allclose(read(text, "a.s2p")[0].network.s[0], [[0.1j, 0], [0, 0]], atol=1e-12)
