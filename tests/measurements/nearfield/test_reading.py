import random
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import field_db
from boresight.measurements.nearfield import CYLINDER, PLANE, SPHERE
from boresight.measurements.nearfield.reading import read_scans
from support.campaigns import write
from support.nearfield import LOPSIDED, cylinder, plane, sphere, table_lines

FLAT, ROUND, BALL = (
    plane(LOPSIDED, count=9),
    cylinder(LOPSIDED, turn=8, count=5),
    sphere(LOPSIDED, steps=7),
)


def read(surface, lines):
    return read_scans(surface, DataFile.read(write("\n".join(lines), "scan.csv")))


def refusal(surface, lines):
    with pytest.raises(InputError) as caught:
        read(surface, lines)
    return str(caught.value)


@given(st.sampled_from([FLAT, ROUND, BALL]), st.integers(0, 999), st.floats(0, 0.05))
def test_rows_may_come_in_any_order_and_a_little_off_their_places(scan, seed, jitter):
    heading, *rows = table_lines(scan, replace(scan, frequency=1e9, values=2 * scan.values))
    dice, cells = random.Random(seed), [[float(cell) for cell in row.split(",")] for row in rows]
    for row in cells:
        for axis, coordinate in enumerate(scan.surface):
            row[axis + 1] += dice.uniform(-jitter, jitter) * coordinate.shown(scan.steps[axis])
    dice.shuffle(cells)
    low, high = read(scan.surface, [heading, *(",".join(map(str, row)) for row in cells)])
    assert low.values == pytest.approx(scan.values)
    assert high.values == pytest.approx(2 * scan.values)
    assert low.u == pytest.approx(scan.u, abs=0.03 * scan.steps[0])
    assert low.scatter == pytest.approx(jitter * (2 / 3) ** 0.5, rel=0.3, abs=1e-9)


def test_levels_and_phases_in_millimetres_are_the_same_scan():
    x, y = (1e3 * grid.ravel() for grid in np.meshgrid(*FLAT.axes, indexing="ij"))
    parts = [f(e.ravel()) for e in FLAT.values for f in (field_db, partial(np.angle, deg=True))]
    rows = (";".join(map(str, row)) for row in zip(x, y, *parts, strict=True))
    (scan,) = read(PLANE, ["x_mm;y_mm;e_x_db;e_x_phase_deg;e_y_db;e_y_phase_deg", *rows])
    assert scan.values == pytest.approx(FLAT.values)
    assert scan.u == pytest.approx(FLAT.u)


def test_one_polarization_is_read_with_the_other_as_zero():
    (scan,) = read(PLANE, [line.rsplit(",", 2)[0] for line in table_lines(FLAT)])
    assert scan.values == pytest.approx(FLAT.values * [[[1]], [[0]]])


def test_a_missing_point_is_named():
    lines = table_lines(FLAT, dated=False)
    del lines[2]
    assert "1 point is missing: (x = -1.8 m, y = -0.9 m)" in refusal(PLANE, lines)


def test_a_missing_line_is_named():
    lines = table_lines(BALL)
    del lines[1 + 2 * 14 : 1 + 3 * 14]
    assert "14 points are missing at 299.792 MHz: (θ = 51.43°, φ = 0°)" in refusal(SPHERE, lines)


def test_a_repeated_point_is_named_with_its_line():
    lines = table_lines(ROUND, dated=False)
    message = refusal(CYLINDER, [*lines, lines[6]])
    assert "line 42: 1 point is repeated: (φ = 45°, z = -0.9 m)" in message


@pytest.mark.parametrize("typo", ["-1.6", "-18", "1e9"])
def test_a_point_off_the_grid_is_named_with_its_line(typo):
    lines = table_lines(FLAT, dated=False)
    lines[3] = lines[3].replace("-1.8", typo, 1)
    message = refusal(PLANE, lines)
    assert "line 4" in message
    assert "not on the scan's grid" in message


def test_a_turn_may_end_where_it_began():
    closed = replace(
        ROUND, u=np.arange(-4, 5) * np.pi / 4, values=ROUND.values[:, np.arange(-4, 5)]
    )
    (scan,) = read(CYLINDER, table_lines(closed))
    assert scan.values == pytest.approx(np.roll(ROUND.values, 4, axis=1))


def test_cuts_through_the_pole_over_half_a_turn_make_a_sphere():
    values = np.concatenate([-BALL.values[:, :0:-1, 7:], BALL.values[:, :, :7]], axis=1)
    cuts = replace(BALL, u=np.r_[-BALL.u[:0:-1], BALL.u], v=BALL.v[:7], values=values)
    (scan,) = read(SPHERE, table_lines(cuts))
    assert scan.values == pytest.approx(BALL.values)


def test_one_reading_serves_for_a_pole():
    lines = table_lines(BALL)
    (scan,) = read(SPHERE, lines[:2] + lines[15:-13])
    assert scan.values == pytest.approx(BALL.values)


def test_half_a_turn_of_half_cuts_is_refused():
    half = replace(BALL, v=BALL.v[:7], values=BALL.values[..., :7])
    assert "all the way round" in refusal(SPHERE, table_lines(half))


def test_one_line_or_no_signal_is_refused():
    assert "at least 4 values of x" in refusal(PLANE, table_lines(FLAT)[:7])
    assert "zero" in refusal(PLANE, table_lines(FLAT.holding(0 * FLAT.values)))
