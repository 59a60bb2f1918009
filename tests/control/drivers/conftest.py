from contextlib import ExitStack

import pytest

from support.instruments import rigged


@pytest.fixture
def rig():
    """Makes rigs that last until the test ends, each identified unless faults are asked for."""
    with ExitStack() as stack:

        def make(driver, *arguments, **options):
            made = stack.enter_context(rigged(driver, *arguments, **options))
            if "faults" not in options:
                made.device.identify()
            return made

        yield make
