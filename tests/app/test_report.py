from pathlib import Path

import numpy as np
import pytest

import boresight
from boresight.core import Result
from boresight.core.charts import MapChart, SurfaceChart
from boresight.report import write_result
from support.campaigns import HORN, rehearse

MARKUP = "<script>alert(1)</script> & $x^$"
THETA, PHI = np.meshgrid(np.linspace(0, np.pi, 7), np.linspace(0, 2 * np.pi, 9), indexing="ij")
BALL = (np.sin(THETA) * np.cos(PHI), np.sin(THETA) * np.sin(PHI), np.cos(THETA))


def test_markup_in_a_name_stays_text():
    run = rehearse(HORN.replace("Horn", MARKUP) + '[[measure]]\nmethod = "impedance"\npoints = 5')
    page = boresight.write_report(run, "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page


def test_a_page_carries_the_3d_library_only_for_a_surface():
    chart = SurfaceChart(MARKUP, *BALL, THETA, MARKUP, marks=((0, 0, 1, MARKUP),))
    (page,) = write_result(Result("Ball", charts=(chart,)), "ball.html")
    assert "Plotly.newPlot" in page.read_text(encoding="utf-8")
    assert MARKUP not in page.read_text(encoding="utf-8")
    assert write_result(Result("Bare"), "bare.html")[0].stat().st_size < 20_000


def test_a_map_fills_its_axes():
    from matplotlib.image import imread

    chart = MapChart("Map", "x", "y", "v", PHI[0] + 10, THETA[:, 0] + 10, THETA)
    picture = imread(write_result(Result("", charts=(chart,)), "map.png")[0])
    assert (picture[..., :3].min(axis=-1) < 0.9).mean() > 0.4


@pytest.mark.parametrize(("ending", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_pictures_are_written_and_never_over_a_file_unasked(ending, mark):
    result = Result("", charts=(SurfaceChart("Ghost", *BALL),))
    assert mark in write_result(result, f"ball.{ending}")[0].read_bytes()[:300]
    with pytest.raises(boresight.InputError, match="exists already"):
        write_result(result, f"ball.{ending}")


def test_a_page_that_is_not_ours_is_kept():
    Path("page.html").write_text("<p>mine</p>")
    with pytest.raises(boresight.InputError, match="exists already"):
        write_result(Result(""), "page.html")
