import numpy as np
import pytest

import boresight
from boresight.core.reading_options import ReadingOptions
from support import files
from support.campaigns import write


def inspect(text, name="data.txt", port=1, **options):
    return boresight.inspect(write(text, name), port, ReadingOptions.parse(options))


def test_an_msi_panel():
    result = inspect(files.msi())
    assert result["peak_gain_dbi"] == pytest.approx(17.15)
    assert result["horizontal_hpbw_deg"] == pytest.approx(60, abs=0.1)
    assert result["vertical_hpbw_deg"] == pytest.approx(10, abs=0.02)
    assert result["downtilt_deg"] == pytest.approx(6, abs=0.01)
    assert result["front_to_back_db"] == pytest.approx(25, abs=0.01)
    assert result.figure("downtilt_deg").frequency == 9e8 and not result.warnings


@pytest.mark.parametrize(
    ("header", "gain", "frequency"),
    [
        ("GAIN 15\nFREQUENCY 790-862\n", 17.15, 826e6),
        ("\n\ngain\t15,5dBi\nfrequency\t2.4 GHz\n", 15.5, 2.4e9),
        ("GAIN (dBi) -2\n", -2, None),
        ("GAIN(dBi) 12\nFREQUENCY[GHz] 3.5\n", 12, 3.5e9),
        ("GAIN_dBi 12\nFREQUENCY_MHz 450\n", 12, 450e6),
    ],
)
def test_msi_headers_as_makers_write_them(header, gain, frequency):
    result = inspect(files.msi(header))
    assert result["peak_gain_dbi"] == pytest.approx(gain)
    assert result.figure("downtilt_deg").frequency == frequency


def test_msi_values_of_the_wrong_sign_and_a_header_that_disagrees():
    result = inspect(files.msi("H_WIDTH 90\nV_WIDTH 10\nFRONT_TO_BACK -25\n", sign=-1))
    assert result["horizontal_hpbw_deg"] == pytest.approx(60, abs=0.1)
    negative, width = result.warnings
    assert "not as attenuation" in negative and "stated as 90°" in width


def test_a_sphere_has_its_sense_and_doubts_a_wrong_stated_power():
    result = inspect(files.ffs(powers=(0.1, 0.5, 1)))
    assert result["sense"] == "right"
    assert any("efficiency is stated as 0.2" in warning for warning in result.warnings)


def test_a_few_planes_have_figures_by_name_and_a_sense():
    result = inspect(files.grasp_cut(phis=(0, 45)))
    assert result["sense"] == "right" and "directivity_dbi" not in result.to_json()["results"]
    assert result["peak_gain_dbi"] == max(result[f"phi_{phi}_peak_gain_dbi"] for phi in (0, 45))


def test_the_frequency_option_chooses_among_several():
    text = files.ffe(frequencies=(1e9, 2e9, 3e9), step=30)
    assert inspect(text, frequency="2.9 GHz").figure("directivity_dbi").frequency == 3e9
    with pytest.raises(boresight.InputError, match="holds 1 GHz to 3 GHz"):
        inspect(text, frequency="5 GHz")


def test_each_port_has_its_own_reference_and_its_transmission():
    text = "[Version] 2.0\n# GHz S RI\n[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"
    text += "[Reference] 50 75\n[Network Data]\n1 0 0 0.1 0 0.01 0 0.2 0\n[End]\n"
    result = inspect(text, port=2)
    assert result["resistance_ohm"] == pytest.approx(75 * 1.5)
    assert (result["s21_db"], result["s12_db"]) == pytest.approx((-20, -40))
    with pytest.raises(boresight.InputError, match="--port"):
        inspect(text, port=3)


def test_a_sweep_without_phase_has_no_impedance():
    result = inspect("Freq (GHz),S11 (dB)\n1,-3\n2,-20\n3,-3\n")
    assert result["min_vswr"] == pytest.approx(1.1 / 0.9)
    assert "resistance_ohm" not in result.to_json()["results"]


def test_any_other_table_is_plotted():
    result = inspect("position_m,level_db\n0.2,-41\n0.1,-42\n")
    np.testing.assert_allclose(result.charts[0].traces[0].y, [-42, -41])


def test_a_makers_words_stay_text_on_the_page(cli, tmp_path):
    write(files.msi("NAME <script>alert(1)</script>\nGAIN 3 dBi\n"), "a.msi")
    cli("inspect a.msi --out a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;alert(1)" in page and "<script>alert" not in page


def test_a_bad_option_is_named(cli):
    write(files.msi(), "a.msi")
    assert "--angle-unit" in cli("inspect a.msi --angle-unit furlong", status=2).stderr
    assert 'Did you mean "msi"' in cli("inspect a.msi --format msii", status=2).stderr


def test_an_msi_count_may_have_a_decimal_point():
    result = inspect(files.msi().replace("AL 360", "AL 360.0"))
    assert result["vertical_hpbw_deg"] == pytest.approx(10, abs=0.02)
