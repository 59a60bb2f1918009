import json
import math

import numpy as np
import pytest

from boresight.core import Budget, Figure, Result, Verdict
from boresight.core.progress import track, watched


def test_json_is_strict_and_lists_what_was_not_stated():
    gain = Figure("gain_dbi", "Gain", np.float64(12), Budget.of(standard=0.3, echo=0.4, drift=None))
    out = Result("", (gain, Figure("vswr", "VSWR", math.inf))).to_json()
    assert json.loads(json.dumps(out, allow_nan=False)) == {
        "results": {"gain_dbi": 12.0, "vswr": None},
        "uncertainty": {
            "gain_dbi": {
                "u": 0.5,
                "expanded": 1.0,
                "terms": {"standard": 0.3, "echo": 0.4},
                "not_stated": ["drift"],
            }
        },
        "warnings": [],
    }


@pytest.mark.parametrize(
    ("actual", "passed", "marginal"),
    [(0.1 + 0.2, True, True), (0.2, True, False), (0.31, False, True), (math.nan, False, False)],
)
def test_a_verdict_forgives_rounding_alone(actual, passed, marginal):
    verdict = Verdict("Ripple", actual, "at most", 0.3, "dB", u=0.01)
    assert (verdict.passed, verdict.marginal) == (passed, marginal)


def test_a_watcher_hears_of_the_end_even_if_the_loop_is_left():
    heard = []
    with watched(lambda words, done, total: heard.append(done)):
        for item in track("abc", "Reading"):
            if item == "b":
                break
    assert heard == [0, 1, 3]
