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


@pytest.mark.parametrize(
    ("level", "words"), [(80, "over 39 dB"), (-80, "below -39 dB"), (20, "not resolved")]
)
def test_a_ratio_that_is_lost_in_its_uncertainty_is_shown_as_a_bound(level, words):
    """A field of 0.0001 ± 0.01 is under 0.0101, and one of 0.1 ± 10 may be anything."""
    assert str(Figure("ratio_db", "", float(level), Budget.of(echoes=8.686 * 50))) == words


def test_a_change_of_nothing_takes_the_prefix_of_its_uncertainty():
    assert str(Figure("change_hz", "", 0.0, Budget.of(first=6.5e6))) == "0 ± 13 MHz"
