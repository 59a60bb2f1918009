"""One reflection, 0.5 at 1 GHz and 0.1j at 2 GHz, as analyzers and solvers export it."""

import numpy as np
import pytest

from boresight.core import InputError
from support.files import read

CHANNEL = "BEGIN CH{}_DATA\nFreq(Hz),{}\n1e9,{}\n2e9,{}\nEND\n\n"
FIELDFOX = "! DATA Freq,{}\n! FREQ UNIT MHz\n! DATA UNIT {}\nBEGIN\n1000,{}\n2000,{}\nEND\n"
ENA = '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n'
ANRITSU = (
    "!PARAMETER:,S21,S11\nPNT,FREQ1.GHZ,LOGMAG1,PHASE1.DEG,FREQ2.GHZ,LOGMAG2,PHASE2.DEG\n"
    "1,1,-40,0,1,-6.0206,0\n2,2,-60,0,2,-20,90\n"
)


@pytest.mark.parametrize(
    ("text", "phased"),
    [
        ("# Version 1.00\n#\nfreq[Hz];re:Trc1_S11;im:Trc1_S11;\n1e9;.5;0;\n2e9;0;.1;\n", True),
        ("freq[Hz];db:Trc2_S11;ang:Trc2_S11;\n1e9;-6.0206;0;\n2e9;-20;90;\n", True),
        ("freq;reTrc1_S11;imTrc1_S11;\n1e9;.5;0;\n2e9;0;.1;\n", True),
        (ANRITSU, True),
        ("Stimulus(Hz),S11[Log Mag]\n1e9,-6.0206\n2e9,-20\n", False),
        (CHANNEL.format(1, "S11 Lin Mag(U)", 0.5, 0.1), False),
        (CHANNEL.format(1, "S11 SWR(U)", 3, 11 / 9), False),
        (FIELDFOX.format("S11", "dB", -6.0206, -20), False),
        (FIELDFOX.format("Return Loss", "dB", 6.0206, 20), False),
        (FIELDFOX.format("VSWR", "VSWR", 3, 11 / 9), False),
        ('#"Frequency / GHz"\t"S1,1 (3) [Magnitude]"\n#-----\n1\t-6.0206\n2\t-20\n', False),
        ('"Freq [GHz]","dB(St(Feed_T1,Feed_T1)) []"\n1,-6.0206\n2,-20\n', False),
        ('"Freq [GHz]","VSWR(1) []"\n1,3\n2,1.2222222\n', False),
    ],
    ids=range(13),
)
def test_each_makers_export_gives_the_reflection(text, phased):
    contents, _, warnings = read(text)
    network = contents.network
    np.testing.assert_allclose(network.s[:, 0, 0], [0.5, 0.1j if phased else 0.1], atol=1e-6)
    assert list(network.frequency) == [1e9, 2e9] and network.phased == phased and not warnings


@pytest.mark.parametrize("text", [ANRITSU, FIELDFOX.format("S21", "dB", -40, -60)])
def test_a_transmission_is_not_taken_for_a_reflection(text):
    np.testing.assert_allclose(read(text)[0].network.parameter(2, 1), [0.01, 0.001])


def test_traces_without_names_need_the_user_s():
    text = ANRITSU.partition("\n")[2]
    with pytest.raises(InputError, match="--columns"):
        read(text)
    network = read(text, columns="-,frequency_ghz,s21_db")[0].network
    np.testing.assert_allclose(network.parameter(2, 1), [0.01, 0.001])


def test_channels_are_chosen_by_block():
    text = CHANNEL.format(1, "S11(DB)", -20, -40) + CHANNEL.format(2, "S21(DB)", -40, -60)
    contents, _, warnings = read(text)
    np.testing.assert_allclose(contents.network.parameter(1, 1), [0.1, 0.01])
    assert "--block" in warnings
    np.testing.assert_allclose(read(text, block=2)[0].network.parameter(2, 1), [0.01, 0.001])


def test_formatted_data_are_read_only_if_they_look_like_decibels():
    contents, _, warnings = read(ENA + "+1E+009, -2E+001, +0E+000\n+2E+009, -4E+001, +0E+000\n")
    np.testing.assert_allclose(contents.network.parameter(1, 1), [0.1, 0.01])
    assert "taken to be S11" in warnings
    with pytest.raises(InputError, match="--columns"):
        read(ENA + "1e9, 0.5, 0\n2e9, 0, 0.1\n")
