"""Made-up radiometer readings, and small campaigns under the sky."""

import numpy as np
from scipy.special import j1

from boresight.control.clock import VirtualClock
from boresight.control.rehearsal import virtual_range
from support.campaigns import write

# A detector of negative slope, as in Liao and Lin's measurement.
LOADS = """
hot_load = { temperature = "300 K", reading = "1 V" }
cold_load = { temperature = "80 K", reading = "3.2 V" }
"""

BOULDER = """
[observatory]
latitude = "40 deg"
longitude = "-105 deg"
altitude = "1600 m"
"""


def volts(kelvin):
    """What the detector of LOADS reads."""
    return 4 - kelvin / 100


def table(name, **columns):
    rows = (",".join(f"{v:.10g}" for v in row) for row in zip(*columns.values(), strict=True))
    write("\n".join([",".join(columns), *rows]), name)


def airy(radius, beamwidth):
    u = 3.23268 * np.maximum(np.abs(radius), 1e-9) / beamwidth
    return (2 * j1(u) / u) ** 2


def gaussian(radius, beamwidth):
    return 0.5 ** ((2 * radius / beamwidth) ** 2)


def disc_points(diameter, side=41):
    """Those of a square grid that fall on a disc."""
    x, y = np.meshgrid(*[((np.arange(side) + 0.5) / side - 0.5) * diameter] * 2)
    inside = np.hypot(x, y) <= diameter / 2
    return x[inside], y[inside]


def smoothed(beam, beamwidth, diameter, x, y=0.0):
    """A round beam's mean over a disc, by brute force."""
    across, up = disc_points(diameter)
    x, y = np.broadcast_arrays(x, y)
    return beam(np.hypot(x[:, None] - across, y[:, None] - up), beamwidth).mean(axis=1)


def station(measure, aperture="5 m", frequency="4 GHz", radiometer="", simulation="", more=""):
    """A dish near Boulder on the morning of 8 March 2025, with short readings."""
    return f"""
[antenna]
aperture = "{aperture}"
frequency = "{frequency}"
edge_taper = "-10 dB"
{BOULDER}
{more}
[schedule]
start = 2025-03-08T16:00:00Z
[radiometer]
bandwidth = "100 MHz"
receiver_temperature = "60 K"
linear_range = ["0 V", "9 V"]
{radiometer}
[axes.azimuth]
limits = ["-180 deg", "180 deg"]
speed = "30 deg/s"
tolerance = "0.02 deg"
[axes.elevation]
limits = ["5 deg", "90 deg"]
speed = "30 deg/s"
tolerance = "0.02 deg"
[[measure]]
name = "it"
samples = 4
{measure}
[simulation]
antenna = {{ efficiency = 0.9, vswr = 1.0 }}
{simulation}
"""


def sun_cuts(run):
    """For each cut of examples/sun-pattern.toml, the true smoothed pattern and the measured one."""
    from scipy.interpolate import CubicSpline

    dish = virtual_range(run.campaign, VirtualClock()).mounted()
    fine = np.radians(np.linspace(0, 4.4, 111))
    field = dish.currents.far_field(
        2 * np.pi / 0.17802, np.column_stack([fine, 0 * fine, np.cos(fine)])
    )
    beam = CubicSpline(np.degrees(fine), field[:, 0].real)

    def level(x, y):
        return smoothed(lambda radius, _: beam(radius) ** 2, None, 0.623, x, y)

    high = 0.03  # the hidden pointing error
    traces = run.results["source-scan"].charts[0].traces
    for trace, along, aside in zip(traces, (0, high), (high, 0), strict=True):
        yield 10 * np.log10(level(trace.x + along, aside) / level(np.zeros(1), aside)), trace.y
