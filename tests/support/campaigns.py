"""Small campaigns, from TOML text."""

from pathlib import Path

import boresight

HORN = """
[antenna]
name = "Horn"
aperture = "0.12 m"
frequency = "10 GHz"

[range]
length = "8 m"

[axes.azimuth]
limits = ["-180 deg", "180 deg"]
"""


def write(text, name="campaign.toml"):
    """Every test runs in a folder of its own."""
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def campaign(text):
    return boresight.Campaign.read(write(text))


def rehearse(text, **options):
    """The stored run of a campaign on the virtual range."""
    return boresight.run(campaign(text), "results.sqlite", simulate=True, **options)


def reduce(text):
    return boresight.reduce(write(text, "input.toml"))
