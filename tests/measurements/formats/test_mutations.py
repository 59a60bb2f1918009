"""A damaged file gives a result or a clear error, and never a crash."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import boresight
from boresight.measurements import Network
from boresight.measurements.formats import touchstone
from support import files

ANGLE = np.arange(0.0, 360, 20)
SWEEP = Network(np.array([1e9, 2e9, 3e9]), np.full((3, 3, 3), 0.1 - 0.2j))
SAMPLES = {
    "a.ffs": files.ffs(step=45),
    "a.ffd": files.ffd(step=45),
    "a.ffe": files.ffe(step=45),
    "a.cut": files.grasp_cut(2, phis=(0, 90), step=45),
    "a.sph": "a\nb\n 4 4 1 1\nc\n0 0 0 0 0\n0 0 0 0 0\n\n\n"
    " 0 0.5\n 0 0 1 0\n 1 0\n 0 0 0 0\n 0 0 0 0\n",
    "a.msi": files.msi("GAIN 3 dBi\nFREQUENCY 900\nH_WIDTH 60\n"),
    "cst.txt": files.cst_ascii(),
    "satimo.txt": files.satimo(matrix=True),
    "FF_002000.CSV": files.asysol(last_theta=30),
    "a.s3p": touchstone.write(SWEEP),
    "a.ts": touchstone.write(SWEEP, version=2),
    "sphere.csv": files.sphere_csv(45),
    "wide.csv": "Angle;1 GHz;2 GHz\n"
    + files.rows(ANGLE, *[np.cos(ANGLE / 57) - 9] * 2, between=";"),
    "sweep.csv": "Freq (GHz),S11 (dB),S11 (deg)\n1,-6,0\n2,-20,90\n3,-9,170\n",
}
INSERTS = [
    "",
    "\n",
    ",",
    ";",
    "\t",
    '"',
    "#",
    "-",
    "0",
    "9" * 12,
    "e99",
    "e999",
    "nan",
    "=",
    "é",
    "\0",
]
EDITS = st.tuples(
    st.integers(0, 1000), st.sampled_from([0, 1, 2, 20, 10**6]), st.sampled_from(INSERTS)
)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=12)
@given(edits=st.lists(EDITS, min_size=1, max_size=3))
def test_a_mutated_file_gives_only_clear_errors(name, edits):
    text = SAMPLES[name]
    for place, length, insert in edits:
        at = int((place / 1000) ** 3 * len(text))  # mostly in the header
        text = text[:at] + insert + text[at + length :]
    Path(name).write_text(text, encoding="utf-8")
    try:
        json.dumps(boresight.inspect(name).to_json(), allow_nan=False)
    except boresight.InputError as error:
        assert str(error).startswith(name) and len(str(error)) < 500
