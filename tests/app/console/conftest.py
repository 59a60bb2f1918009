from pathlib import Path

import pytest

from boresight.console.server import serving
from support.campaigns import write
from support.console import SLOW_CUT, Client


@pytest.fixture
def client():
    """The page of the folder `range`, which holds one campaign."""
    write(SLOW_CUT, "range/campaign.toml")
    with serving(Path("range")) as address:
        yield Client(address)
