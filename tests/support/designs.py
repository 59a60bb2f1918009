"""Plans from the keys of a few tables."""

import boresight
from support.campaigns import campaign

LIGHT = 299_792_458.0
DISH = """
[antenna]
aperture = "2.4 m"
focal_length = "0.96 m"
edge_taper = "-10 dB"
frequency = "12 GHz"
"""


def plan(text):
    return boresight.plan(campaign(text))


def verdict(result, words):
    """The one verdict whose label has these words."""
    (found,) = (verdict for verdict in result.verdicts if words in verdict.label)
    return found


def table(result, words):
    """The rows, by column key, of the one table whose title has these words."""
    (found,) = (table for table in result.tables if words in table.title)
    return [dict(zip(found.columns, row, strict=True)) for row in found.rows]
