"""A short run of the coverage study in benchmarks/."""

import runpy
from pathlib import Path

import numpy as np

STUDY = Path(__file__).parents[1] / "benchmarks" / "interval_coverage.py"


def test_the_stated_uncertainties_are_the_size_of_the_errors():
    errors = runpy.run_path(str(STUDY))["errors"]
    table = np.array([errors(seed) for seed in range(24)])
    # Honest budgets keep each of these bounds in all but about one such study in a hundred.
    assert (np.mean(np.abs(table) <= 2, axis=0) >= 0.8).all()
    np.testing.assert_allclose(np.sqrt(np.mean(table**2, axis=0)), 1, atol=0.4)
