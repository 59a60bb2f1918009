import json
import os
import shlex

# The arrays are small, and pytest-xdist has the cores already.
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(name, "1")

import pytest  # noqa: E402
from click.testing import CliRunner  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from boresight.cli import main  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli():
    """Run a command line in this process, and check its exit status. `--json` fills `.json`."""

    def invoke(line, status=0, stdin=None):
        words = shlex.split(line)
        done = CliRunner(env={"COLUMNS": "160"}).invoke(main, words, input=stdin)
        assert done.exit_code in (status if isinstance(status, tuple) else [status]), done.output
        if "--json" in words and done.stdout:
            done.json = json.loads(done.stdout)
        return done

    return invoke
