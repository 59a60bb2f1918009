"""NEC-2's printed tables, filled with what NEC-2 computes."""

import numpy as np
import pytest

from boresight.core import InputError
from boresight.measurements.pattern import directivity
from support import peers
from support.files import read

TITLES = """
                               - - - RADIATION PATTERNS - - -

  - - ANGLES - -           - POWER GAINS -       - - - POLARIZATION - - -    - - - E(THETA) - - -
  THETA     PHI        VERT.   HOR.    TOTAL      AXIAL     TILT   SENSE     MAGNITUDE    PHASE
 DEGREES  DEGREES       DB      DB      DB        RATIO     DEG.              VOLTS/M    DEGREES
"""


def listing(megahertz, thetas=19, phis=12):
    """Of a half-wave dipole along z, with NEC's own impedance. Columns run together as in print."""
    context = peers.module("PyNEC").nec_context()
    context.get_geometry().wire(1, 21, 0, 0, -0.24, 0, 0, 0.24, 0.001, 1, 1)
    context.geometry_complete(0)
    context.fr_card(0, 1, megahertz, 0)
    context.ex_card(0, 1, 11, 0, 1, 0, 0, 0, 0, 0)
    context.rp_card(0, thetas, phis, 0, 0, 0, 0, 0, 0, 10, 30, 0, 0)
    far, z = context.get_radiation_pattern(0), context.get_input_parameters(0).get_impedance()[0]
    source = "".join(
        f"{v:12.5E}" for v in (1, 0, 0.01, -0.001, z.real, z.imag, 0.01, -0.001, 0.005)
    )
    text = f"     FREQUENCY= {megahertz:.4E} MHZ\n - - - ANTENNA INPUT PARAMETERS - - -\n\n"
    text += (
        f"   TAG   SEG.    VOLTAGE (VOLTS)\n   NO.   NO.     REAL\n     1    11{source}\n{TITLES}"
    )
    fields = np.reshape(far.get_e_theta(), (phis, thetas)).T
    for column, row in np.ndindex(phis, thetas):
        gain, field = max(far.get_gain()[row, column], -999.99), fields[row, column]
        text += (
            f"{10 * row:8.2f}{30 * column:9.2f}{gain:10.2f}-999.99{gain:8.2f}     .00000     .00"
        )
        text += (
            f"  {'LINEAR' if gain > -999 else '':8}{abs(field):13.5E}{np.angle(field, True):9.2f}"
        )
        text += "    0.00000E+00      .00\n"
    return text + "\n\n ***** DATA CARD NO.  4   EN\n", z


def test_a_dipoles_gain_and_impedance_at_each_frequency():
    (low, z_low), (high, z_high) = listing(290), listing(310)
    contents, _, warnings = read(low + high)
    assert [pattern.frequency for pattern in contents.patterns] == [290e6, 310e6] and not warnings
    pattern, s = contents.patterns[0], contents.network.s[:, 0, 0]
    assert pattern.scale == "gain" and pattern.power.max() == pytest.approx(1.63, abs=0.02)
    assert directivity(pattern) == pytest.approx(1.63, abs=0.02)
    np.testing.assert_allclose(50 * (1 + s) / (1 - s), [z_low, z_high], rtol=1e-5)


def test_the_spelling_of_nec2c_and_one_cut():
    text = listing(300, phis=1)[0].replace("FREQUENCY=", "FREQUENCY :").replace("- - -", "-----")
    contents = read(text.replace("POWER GAINS", "DIRECTIVE GAINS"))[0]
    assert list(contents.cuts) == ["phi=0"] and contents.patterns[0].scale == "directivity"


def test_a_row_that_was_cut_off_is_named():
    with pytest.raises(InputError, match=r"line \d+: expected 11 numbers"):
        read(listing(300)[0][:-90])
