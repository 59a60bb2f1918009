"""What is written reads back the same, and what is lost is said."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import boresight
from boresight.core.files import DataFile, Remarks
from boresight.core.reading_options import ReadingOptions
from boresight.measurements import Pattern, formats
from boresight.measurements.conversion import convert
from boresight.measurements.conversion.targets import render
from support import files
from support.campaigns import write
from support.spheres import beam, dipole_fields, directions


def converted(text, target, **options):
    result = convert(write(text, "in.txt"), target, ReadingOptions.parse(options), overwrite=True)
    return formats.read(DataFile.read(target)), " ".join(result.warnings)


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".cut", ".ffs", ".ffd", ".sph"])
@settings(max_examples=6)
@given(
    seed=st.integers(0, 999),
    step=st.sampled_from([20, 30]),
    count=st.integers(1, 2),
    scale=st.sampled_from(["gain", "realized gain", "directivity"]),
)
def test_patterns_go_round(ending, seed, step, count, scale):
    random, (theta, phi) = np.random.default_rng(seed), directions(step)
    moments = random.normal(size=(count, 3, 2)) @ [0.2, 0.2j]

    def fields(index, theta, phi):
        parts = dipole_fields(theta, phi, moments[index])
        return {name: part * beam(theta, phi, 1, (40, 70)) for name, part in parts.items()}

    patterns = tuple(
        Pattern.from_samples(theta, phi, **fields(i, theta, phi), frequency=1.5e9 + i, scale=scale)
        for i in range(0, count)
    )
    remarks = Remarks()
    content = render(formats.Contents(patterns=patterns), ending, remarks)
    back = files.read(content, **({"scale": scale} if ending == ".ffd" else {}))[0].patterns
    assert [p.frequency for p in back] == pytest.approx([p.frequency for p in patterns], abs=0.1)
    assert bool(remarks.warnings) == (ending == ".ffd")
    for index, pattern in enumerate(back):
        expected = fields(index, *np.meshgrid(pattern.theta, pattern.phi, indexing="ij"))
        np.testing.assert_allclose(
            [pattern.e_theta, pattern.e_phi], [*expected.values()], atol=1e-7
        )
        assert pattern.scale == scale


@pytest.mark.parametrize("ending", [".msi", ".csv", ".xlsx", ".cut"])
@settings(max_examples=4)
@given(st.integers(30, 120), st.integers(5, 40), st.integers(-10, 10), st.integers(-5, 25))
def test_a_makers_two_cuts_go_round(ending, wide, high, tilt, gain):
    text = files.msi(f"NAME A\nFREQUENCY 1800\nGAIN {gain} dBi\n", (wide, high), tilt)
    original, back = files.read(text)[0], converted(text, f"a{ending}")[0]
    for (before,), (after,) in zip(original.cuts.values(), back.cuts.values(), strict=True):
        found = np.interp(before.angle, after.angle, after.level_db, period=2 * np.pi)
        np.testing.assert_allclose(found, before.level_db, atol=1e-3)
        assert after.absolute and after.frequency == 1.8e9


@pytest.mark.parametrize("target", ["a.s2p", "a.ts", "a.csv", "a.xlsx"])
def test_a_sweep_goes_round(target):
    back, warnings = converted("# MHz S RI R 50\n5 .1 .2 .3 .4 .5 .6 .7 -.1\n", target)
    expected = [[0.1 + 0.2j, 0.5 + 0.6j], [0.3 + 0.4j, 0.7 - 0.1j]]
    np.testing.assert_allclose(back.network.s[0], expected)
    assert back.network.frequency[0] == 5e6 and not warnings


@pytest.mark.parametrize(("aim", "tilt"), [((98, 40), 8), ((8, 270), 8)])
def test_a_spheres_beam_becomes_an_msi_file(aim, tilt):
    """Whether z is up or the front. ((1 + cos γ)/2)²⁰ halves at γ = 21.27°."""
    theta, phi = (angle.ravel() for angle in directions(4))
    gain = 10 * np.log10(15 * beam(theta, phi, 20, aim) + 1e-6)
    text = "theta_rad phi_rad gain_dbi\n" + files.rows(theta, phi, gain)
    assert "rest of the sphere is dropped" in converted(text, "a.msi")[1]
    result = boresight.inspect("a.msi")
    assert result["peak_gain_dbi"] == pytest.approx(10 * np.log10(15), abs=0.002)
    assert result["vertical_hpbw_deg"] == pytest.approx(42.54, abs=0.05)
    assert result["downtilt_deg"] == pytest.approx(tilt, abs=0.05)


def test_two_cuts_make_a_sphere_that_holds_them():
    (pattern,), warnings = (found := converted(files.msi(), "a.ffs"))[0].patterns, found[1]
    down = 10 * np.log10(pattern.power[:30, np.argmin(np.abs(pattern.phi - 1.5 * np.pi))])
    loss = np.minimum(12.0412 * ((np.arange(30) - 6) / 10) ** 2, 25)
    np.testing.assert_allclose(down, 17.15 - loss, atol=0.01)
    assert "estimate" in warnings and pattern.e_theta is None


def test_an_uneven_or_partial_grid_is_made_even():
    theta, phi, *fields = files.grid(10, theta=(0, 90))
    keep = np.abs(theta - 70) > 1
    text = "theta phi e_theta_re e_theta_im e_phi_re e_phi_im\n"
    text += files.rows(*(column[keep] for column in (theta, phi, *fields)))
    files.assert_is_the_antenna(converted(text, "a.cut")[0].patterns[0], "relative", tolerance=1e-3)
    back, warnings = converted(text, "a.ffs", frequency="1 GHz")
    assert back.patterns[0].theta.size == 19 and "written as no field" in warnings


CUT = "angle_deg,level_db,phase_deg\n0,-3,10\n10,-1,20\n20,-4,30\n"
PAIR = "# GHz S RI R 75\n1 .1 0 .2 0 .3 0 .4 0\n"


@pytest.mark.parametrize(
    ("text", "target", "words"),
    [
        (files.ffe(step=30), "a.msi", "drops the phase"),
        (files.ffe(step=30, frequencies=(1e9, 2e9)), "a.msi", "all but 1 GHz"),
        (files.ffe(step=30), "a.ffd", "drops the absolute level"),
        (files.msi(), "a.csv", "drops the header (name)"),
        (files.msi(), "a.cut", "no phase"),
        (CUT, "a.csv", "drops the phase"),
        (CUT, "a.msi", "no vertical"),
        (PAIR, "a.s1p", "every port after port 1"),
        (PAIR, "a.csv", "reference of 75"),
        ("Freq (GHz),S11 (dB)\n1,-3\n2,-9\n", "a.s1p", "no phase"),
    ],
    ids=range(10),
)
def test_what_is_lost_is_said(text, target, words):
    assert words in converted(text, target)[1]


@pytest.mark.parametrize(
    ("text", "target", "words"),
    [
        (PAIR, "a.cut", "holds a pattern"),
        (PAIR, "a.s4p", r"\.s2p"),
        (CUT, "a.s1p", "holds a sweep"),
        (CUT, "a.sph", "need a sphere"),
        (files.grasp_cut(), "a.ffs", "--frequency"),
        (CUT, "a.doc", "end the name"),
        (CUT, "in.csv", "being converted"),
    ],
    ids=range(7),
)
def test_what_cannot_be_written_leaves_nothing(text, target, words):
    with pytest.raises(boresight.InputError, match=words):
        convert(write(text, "in.csv"), target, overwrite=True)
    assert [path.name for path in Path().iterdir()] == ["in.csv"]


def test_nothing_is_overwritten_unasked(cli):
    write(CUT, "in.csv"), write("mine", "out.csv")
    assert "--force" in cli("convert in.csv out.csv", status=2).stderr
    assert Path("out.csv").read_text() == "mine"
    assert cli("convert in.csv out.csv --force --json").json["results"]["file"] == "out.csv"


@pytest.mark.parametrize(("ending", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_plots(cli, ending, mark):
    write("position_m,level_db\n0.2,-41\n0.1,-42\n", "in.csv")
    cli(f"convert in.csv out.{ending}")
    assert mark in Path(f"out.{ending}").read_bytes()[:400]


def test_words_never_become_formulas():
    write('x_m,level_db,note\n0,-1,"=1+1"\n1,-2,@SUM(A1)\n', "in.csv")
    convert("in.csv", "out.xlsx"), convert("in.csv", "out.csv")
    cell = openpyxl.load_workbook("out.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert Path("out.csv").read_text().split()[1:] == ["0,-1,'=1+1", "1,-2,'@SUM(A1)"]
