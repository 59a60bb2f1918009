"""One antenna, laid out as each program does it, reads back as that antenna."""

import numpy as np
import pytest

from boresight.core import InputError
from support import files
from support.files import assert_is_the_antenna, read


@pytest.mark.parametrize(
    ("text", "name", "title", "frequency"),
    [
        (files.ffs(), "a", "CST far-field source", 2e9),
        (files.ffe(), "a", "FEKO", 2e9),
        (files.ffe().replace("e+0", "E+00").replace("e-0", "E-00"), "a", "FEKO", 2e9),
        (files.grasp_cut(1), "a", "GRASP cuts", None),
        (files.grasp_cut(2), "a", "GRASP cuts", None),
        (files.grasp_cut(3).replace("e", "D").replace("FiDld", "Field"), "a", "GRASP", None),
        (files.grasp_cut(3).replace("Field data in cuts", ""), "a", "GRASP cuts", None),
        (files.cst_ascii(), "a", "CST ASCII", None),
        (files.cst_ascii(unit="      "), "a", "CST ASCII", None),
        (files.cst_ascii(("Right", "Left "), basis=2), "a", "CST ASCII", None),
        (files.cst_ascii(("Cross", "Copol"), basis=3), "a", "CST ASCII", None),
        (files.cst_ascii(("Horiz", "Verti"), basis=3), "a", "CST ASCII", None),
        (files.satimo(), "a", "Satimo", 2e9),
        (files.satimo(matrix=True), "a", "Satimo", 2e9),
        (files.satimo(reversed_below=False), "a", "Satimo", 2e9),
        (files.asysol(), "horn_FF_gain_002000.CSV", "ASYSOL", 2e9),
        (files.asysol(polar=True), "hornGAIN_002000.TXT", "ASYSOL", 2e9),
        (files.sphere_csv(), "a", "table", 2e9),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
@pytest.mark.parametrize("saved", ["plain", "retyped"])
def test_each_format_gives_the_same_fields_and_gain(text, name, title, frequency, saved):
    if saved == "retyped":
        text = text.replace(" -", " −").replace("\t-", "\t−").replace(",-", ",−")
        text = text.replace("\n", "\r\n").encode("utf-16")
    contents, notes, warnings = read(text, name)
    (pattern,) = contents.patterns
    assert_is_the_antenna(pattern, tolerance=2e-6)
    assert contents.format.startswith(title) and contents.solid
    assert (pattern.theta.size, pattern.phi.size, pattern.frequency) == (13, 24, frequency)
    assert "absolute gain" in notes and "exp(+jωt)" in notes and "θ runs from +z" in notes
    assert not warnings


def test_ffd_is_relative_until_the_user_vouches_for_one_watt():
    assert_is_the_antenna(read(files.ffd())[0].patterns[0], "relative")
    (pattern,) = read(files.ffd(), scale="realized gain")[0].patterns
    assert_is_the_antenna(pattern, "realized gain")


def test_ffd_need_not_have_a_frequency():
    text = files.ffd().replace("Frequencies 1\nFrequency 2e+09\n", "")
    assert read(text)[0].patterns[0].frequency is None
    assert read(text, frequency="3 GHz")[0].patterns[0].frequency == 3e9


@pytest.mark.parametrize(
    ("powers", "options", "scale", "watts"),
    [
        ((0.4, 0.5, 1.0), {"scale": "realized gain"}, "realized gain", 1.0),
        ((0.4, -1, -1), {}, "directivity", 0.4),
        ((-1, -1, -1), {}, "relative", 1.0),
    ],
)
def test_ffs_is_scaled_by_the_power_that_it_has(powers, options, scale, watts):
    (pattern,) = read(files.ffs(powers), **options)[0].patterns
    assert_is_the_antenna(pattern, scale, np.sqrt(0.5 / watts))


@pytest.mark.parametrize("make", [files.ffs, files.ffe])
def test_frequencies_come_out_ascending(make):
    patterns = read(make(frequencies=(3e9, 1e9, 2e9)))[0].patterns
    assert [pattern.frequency for pattern in patterns] == [1e9, 2e9, 3e9]


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        (files.ffe("Directivity"), "directivity"),
        (files.cst_ascii(quantity="Dir."), "directivity"),
        (files.cst_ascii(quantity="Grlz"), "realized gain"),
        (files.cst_ascii(quantity="E   ", unit="V/m   "), "relative"),
        (files.cst_ascii(quantity="E   ", unit="dB(V/m)"), "relative"),
        (files.cst_ascii(quantity="V   ", unit="V     "), "relative"),
    ],
    ids=range(6),
)
def test_the_heading_says_what_the_levels_are(text, scale):
    assert_is_the_antenna(read(text)[0].patterns[0], scale)


def test_the_other_time_sign_conjugates():
    (pattern,) = read(files.ffe(), time_sign="minus")[0].patterns
    np.testing.assert_allclose(pattern.e_phi, read(files.ffe())[0].patterns[0].e_phi.conj())


def test_cut_sets_without_frequencies_are_chosen_by_block():
    text = files.grasp_cut() + files.grasp_cut(step=30)
    contents, _, warnings = read(text)
    assert contents.patterns[0].theta.size == 13 and "--block" in warnings
    assert read(text, block=2)[0].patterns[0].theta.size == 7


def test_conical_cuts_make_the_same_sphere():
    phi = np.radians(np.arange(0, 360, 15))
    text = "".join(
        f"a cone\n0 15 24 {theta} 1 2 2\n"
        + files.rows(*files.field(np.radians(theta) + 0 * phi, phi))
        for theta in range(0, 181, 15)
    )
    assert_is_the_antenna(read(text)[0].patterns[0])


def test_a_few_planes_are_cuts_with_the_files_own_angles():
    contents = read(files.grasp_cut(phis=(270,)))[0]
    (cut,) = contents.cuts["phi=270"]
    power = (np.abs(files.field(cut.angle, np.radians(270) + 0 * cut.angle)) ** 2).sum(axis=0)
    np.testing.assert_allclose(10 ** (cut.level_db / 10), power, atol=1e-7)
    assert not contents.solid and cut.absolute and cut.closed


@pytest.mark.parametrize(("radial", "doubted"), [("0.1000-100", False), ("0.5", True)])
def test_only_a_real_radial_component_marks_a_near_field(radial, doubted):
    text = "text\n0 10 3 0 1 1 3\n" + f"1 0 0 0 {radial} 0\n" * 3
    assert ("near field" in read(text)[2]) == doubted


def test_one_plane_is_taken_from_a_sphere():
    (cut,) = read(files.ffe(), plane="phi = 90")[0].cuts[""]
    power = (np.abs(files.field(cut.angle, np.pi / 2 + 0 * cut.angle)) ** 2).sum(axis=0)
    np.testing.assert_allclose(10 ** (cut.level_db / 10), power, atol=1e-7)
    assert cut.angle.size == 24


def test_feko_fields_that_disagree_with_its_gain_are_not_trusted():
    theta, phi, *_ = files.grid()
    head = files.ffe().partition('"Gain(Total)"\n')
    contents, _, warnings = read(
        head[0] + head[1] + files.rows(theta, phi, *[0 * phi] * 6, 3 - theta / 10)
    )
    assert contents.patterns[0].e_theta is None and "only the total" in warnings
    assert contents.patterns[0].power.max() == pytest.approx(10**0.3)


def test_components_that_are_not_one_vector_at_the_pole_are_doubted():
    theta, phi, e_theta, e_phi = files.grid()
    head = "theta phi e_theta_re e_theta_im e_phi_re e_phi_im\n"
    contents, _, warnings = read(head + files.rows(theta, phi, e_theta, -e_phi))
    assert_is_the_antenna(contents.patterns[0], "relative")
    assert "E-phi was reversed" in warnings
    ludwig = files.components(3, np.radians(phi), e_theta, e_phi)
    assert "changes with φ" in read(head + files.rows(theta, phi, *ludwig))[2]


def test_asysol_warns_when_its_header_promises_more():
    text = files.asysol(last_theta=120).replace("\t\t120\t\t15", "\t\t180\t\t15")
    assert "declares 624 rows" in read(text, "a_FF_002000.CSV")[2]
    assert "does not mark it as a far field" in read(files.asysol(), "a_002000.CSV")[2]


# A z-directed short dipole is the one mode s = 2, m = 0, n = 1, with a directivity of 1.5 sin²θ.
DIPOLE = "By hand, Freq [GHz]: 1.5\nSWE\n 4 4 1 0\na\n0 0 0 0 0\n0 0 0 0 0\n\n\n 0 0.5\n 0 0 1 0\n"


def test_one_spherical_wave_is_a_dipole():
    contents, _, warnings = read(DIPOLE + DIPOLE.replace("1.5", "2"))
    assert [pattern.frequency for pattern in contents.patterns] == [1.5e9, 2e9] and not warnings
    pattern = contents.patterns[0]
    np.testing.assert_allclose(pattern.power[:, 7], 1.5 * np.sin(pattern.theta) ** 2, atol=1e-12)
    np.testing.assert_allclose(pattern.e_phi, 0, atol=1e-12)


def test_the_first_of_an_orders_two_rows_is_minus_m():
    """With exp(−iωt), m = −1 turns from y to x, and so is left-handed toward +z."""
    text = DIPOLE.replace("1 0\na", "1 1\na").replace("0 0.5\n 0 0 1 0", "0 0\n 0 0 0 0")
    (pattern,) = read(text + " 1 0.5\n 0 0 1 0\n 0 0 0 0\n")[0].patterns
    assert pattern.e_phi[0, 0] / pattern.e_theta[0, 0] == pytest.approx(1j)


def test_a_stated_mode_power_is_checked():
    assert "0.5 times" in read(DIPOLE.replace("0 0.5", "0 0.25"))[2]


@pytest.mark.parametrize(
    "text",
    [files.ffs(), files.ffd(), files.ffe(), files.grasp_cut(), files.asysol(), files.msi()],
    ids=["ffs", "ffd", "ffe", "cut", "asysol", "msi"],
)
@pytest.mark.parametrize("lost", [10, 700])
def test_a_file_that_was_cut_off_names_a_line(text, lost):
    short = text[: text.rindex(" " if " " in text[-30:] else "\t", 0, len(text) - lost)]
    with pytest.raises(InputError, match=r"line \d+.*cut off"):
        read(short)


def test_a_last_number_that_lost_digits_is_doubted():
    assert "may have been cut off" in read(files.ffd()[:-6])[2]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (files.ffd().replace("0 180 13", "0 180 4000000000"), "declares 4e\\+09 angles"),
        (files.ffd().replace("0 180 13", "0 180 9000000"), "directions"),
        (files.ffs().replace("#Frequencies\n1", "#Frequencies\n99999999"), "frequencies"),
        (DIPOLE.replace(" 4 4 1 0", " 4 4 99999 0"), "NMAX"),
        (DIPOLE.replace(" 4 4 1 0", " 4 4 1400 1400"), "cut off"),
        (files.grasp_cut().replace(" 25 ", " 999999999 ", 1), "points"),
        (files.grasp_cut().replace(" 1 1 2", " 5 1 2"), "ICOMP"),
        (files.ffd() + "1 2 3 4\n", "more rows"),
        (files.ffe().replace("Far field", "Electric near field"), "no far field"),
        ("TRXV5\n1\n", "uncalibrated"),
        ("", "empty"),
        ("Dear colleague,\nhere is the pattern.\n", "no table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text"),
    ],
    ids=range(13),
)
def test_what_cannot_be_read_is_refused_at_once(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_satenv_export_of_the_total_field_alone():
    theta, phi, *fields = files.grid(theta=(-180, 180), phi=(0, 165))
    total = files.db(np.linalg.norm(fields, axis=0))
    body = files.rows(*np.radians([phi, theta]), total, between="\t")
    (pattern,) = read("2\nFrequency=2000(MHz)\n\nPhi\tTheta\tE Total. dB\n" + body)[0].patterns
    true = files.field(*np.meshgrid(pattern.theta, pattern.phi, indexing="ij"))
    np.testing.assert_allclose(pattern.power, (np.abs(true) ** 2).sum(axis=0), atol=1e-6)


def test_a_radar_cross_section_is_not_taken_for_a_pattern():
    with pytest.raises(InputError, match="radar cross-section"):
        read(files.ffe("RCS"))
