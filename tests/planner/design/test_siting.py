import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.core import InputError
from boresight.core.files import DataFile
from boresight.ranges.site import Site
from support.campaigns import write
from support.designs import DISH, plan, table, verdict

RANGE = f'{DISH}[range]\nkind = "elevated"\nlength = "500 m"\nantenna_height = "12 m"\n'


def corners(*places):
    return json.dumps([[f"{x} m", f"{y} m"] for x, y in places])


def feature(kind, shape, coordinates, **properties):
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"kind": kind, **properties}, "geometry": geometry}


def mapped(*features):
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return DataFile("site.geojson", text.encode())


def test_a_building_in_the_beam_fails_and_its_echo_enters_the_predicted_error():
    shed = corners((240, 1), (260, 1), (260, 9), (240, 9))
    result = plan(f'{RANGE}[[site.obstacles]]\nname = "shed"\nheight = "15 m"\noutline = {shed}')
    assert not verdict(result, "shed").passed
    assert table(result, "Obstacles")[0]["direct_zone"] == 1
    assert result["gain_error_db"] > plan(RANGE)["gain_error_db"] + 1


def test_turning_the_whole_site_changes_nothing():
    def mast(at, place):
        keys = f'kind = "mast"\nat = {at}\ndiameter = "0.3 m"\nheight = "20 m"'
        return table(plan(f"{RANGE}[site]\n{place}\n[[site.obstacles]]\n{keys}"), "Obstacles")

    northward = 'source = ["10 m", "20 m"]\nbearing = "0 deg"'
    assert mast('["-20 m", "420 m"]', northward) == mast('["400 m", "30 m"]', "")


def test_towers_must_stand_inside_the_boundary_and_outside_a_keep_out_area():
    boundary = corners((-10, -10), (500, -10), (500, 10), (-10, 10))
    pond = corners((200, -5), (220, -5), (220, 5), (200, 5))
    area = f'[[site.obstacles]]\nkind = "keep-out"\nname = "the pond"\noutline = {pond}'
    result = plan(f"{RANGE}[site]\nboundary = {boundary}\n{area}")
    assert verdict(result, "boundary").actual == pytest.approx(2.4 * 1.2)
    assert verdict(result, "pond").passed
    assert any("passes over the pond" in text for text in result.warnings)
    graded = plan(f"{RANGE.replace('elevated', 'ground-reflection')}{area}")
    assert not verdict(graded, "pond").passed


def test_longitude_and_latitude_become_metres():
    """At 45°, a degree is 111,132 m northward and 78,847 m eastward."""
    site = Site(
        geojson=mapped(
            feature("source", "Point", [179.999, 45]),
            feature("antenna", "Point", [179.999, 45.004, 120]),
            feature("Mast", "Point", [-179.999, 45.002], height="30 ft", diameter=0.2),
        )
    )
    (mast,) = site.survey.obstacles
    assert mast.corners.mean(axis=0) == pytest.approx((222.26, -157.69), abs=0.02)
    assert mast.obstacle.height == pytest.approx(9.144)


def test_a_map_in_metres_gives_what_the_same_keys_do():
    ring = [(240, 20), (260, 20), (260, 30), (240, 30), (240, 20)]
    file = mapped(feature(None, "MultiPolygon", [[ring]], building="yes", height="15", name="a"))
    write("\ufeff" + file.text, "site.geojson")
    typed = plan(
        f'{RANGE}[[site.obstacles]]\nname = "a"\nheight = "15 m"\noutline = {corners(*ring[:4])}'
    )
    read = plan(f'{RANGE}[site]\ngeojson = "site.geojson"\ngeojson_units = "metres"')
    assert table(read, "Obstacles") == table(typed, "Obstacles")


SOURCE = feature("source", "Point", [0, 0])
BOW = [[0, 0], [0.001, 0.001], [0.001, 0], [0, 0.001]]


@pytest.mark.parametrize(
    ("features", "words"),
    [
        ([feature("mast", "Point", [0, 0])], "mark the source"),
        ([SOURCE, feature("mast", "Point", [40, 20])], "feature 2.*geojson_units"),
        ([SOURCE, feature("shed", "Point", [0, 0])], "feature 2.*not known"),
        ([SOURCE, feature("mast", "Point", [0, 0], diameter=1)], "feature 2, height"),
        ([SOURCE, feature("building", "Polygon", [BOW], height=3)], "crosses itself"),
        ([SOURCE, feature("boundary", "Polygon", [BOW])], "crosses itself"),
        ([SOURCE, feature("boundary", "LineString", BOW)], "expected a Point"),
        ([SOURCE, feature("mast", "Point", [math.nan, 0])], "expected a Point"),
        ([SOURCE, SOURCE], "second source"),
    ],
)
def test_a_wrong_feature_is_named(features, words):
    write(mapped(*features).text, "site.geojson")
    with pytest.raises(InputError, match=f"site.geojson.*{words}"):
        plan(f'{RANGE}[site]\ngeojson = "site.geojson"')


anything = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=8,
)


@given(
    st.sampled_from(["mast", "boundary", "antenna", "keep-out"]),
    st.sampled_from(["Point", "Polygon", "MultiPolygon"]),
    anything | st.just([0.001, 0]),
    anything,
)
def test_any_map_is_read_or_refused(kind, shape, coordinates, height):
    write(
        mapped(SOURCE, feature(kind, shape, coordinates, height=height, diameter=1)).text, "a.json"
    )
    try:
        result = plan(f'{DISH}[site]\ngeojson = "a.json"')
    except InputError as error:
        assert "a.json" in str(error)
    else:
        assert result["far_field_distance_m"] > 0
