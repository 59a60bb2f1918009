"""Independent programs that tests compare with. CI sets BORESIGHT_REQUIRE_PEERS, and has them."""

import importlib
import os
import shutil

import pytest


def _absent(reason):
    if os.environ.get("BORESIGHT_REQUIRE_PEERS"):
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)


def module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        _absent(f'{name} is not installed: pip install ".[peers]"')


def program(name, debian_package):
    return shutil.which(name) or _absent(f"{name} is not on PATH: apt install {debian_package}")
