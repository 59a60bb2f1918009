"""A table as people save it gives the clean table's numbers, or an error that names the line."""

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.core import InputError, limits, units
from boresight.core.tables import format_table, format_workbook, read_table
from support.files import data

CLEAN = "frequency_hz,position_m,level_db\n1e9,0,-41.5\n1e9,0.25,-40\n2.5e9,0.5,-39.125\n"
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


SHEET = [["Scan 7"], [], [None, "Freq (GHz)", "Pos (cm)", "Mag dB"]]
SHEET += [[None, 1, 0, -41.5], [None, 1, "25", -40], [None, 2.5, 50, -39.125]]
SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac": CLEAN.replace("\n", "\r"),
    "european": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t\t"),
    "quoted decimal commas": '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "spaces": "# " + CLEAN.replace(",", "   "),
    "trailing commas": CLEAN.replace("\n", ",,\n") + ",,,,\n\n",
    "titles": "sep=,\nScan, Tuesday\nPoints,3\nFrequency,1 GHz\n\n" + CLEAN,
    "blank rows and comments": CLEAN.replace("\n", "\n\n  \n# 1,2,3\n"),
    "joined": CLEAN.replace("2.5e9", CLEAN.split()[0] + "\n2.5e9"),
    "capitals": CLEAN.upper(),
    "words": "Freq. [Hz], Position in metres ,Amplitude(dBm)\n" + BODY,
    "units row": "Frequency,Position,S21\n(Hz),(m),(dB)\n" + BODY,
    "spaced headings": "Freq (Hz) Pos (m) Mag (dB)\n" + BODY.replace(",", " "),
    "minus": CLEAN.replace("-", "−"),
    "full width": CLEAN.replace("4", "４"),
    "thousands": EUROPEAN.replace("1e9", "1.000.000.000").replace("2,5e9", "2 500 000 000"),
    "units in cells": "frequency,position,level\n1 GHz,0 m,-41.5 dB\n1GHz,25 cm,-40 dB\n"
    "2.5 GHz,0.5 m,-39.125 dB\n",
    "other columns": "n,level_db,note,position_mm,frequency_mhz\n1,-41.5,a b,0,1000\n"
    '2,-40,,250,1000\n3,-39.125,"c, d",500,2500\n',
    "russian": ("Частота, Гц;Position (м);Уровень, дБ\n" + EUROPEAN.partition("\n")[2]).encode(
        "cp1251"
    ),
    "workbook": workbook(notes=[["read me"]], scan=SHEET),
}


@pytest.mark.parametrize("way", SAVED)
def test_as_people_save_it(way):
    table = read_table(file := data(SAVED[way]))
    assert len(table) == 3 and not file.remarks.warnings
    np.testing.assert_allclose(table.column("frequency", units.FREQUENCY), [1e9, 1e9, 2.5e9])
    np.testing.assert_allclose(table.column("position", units.LENGTH), [0, 0.25, 0.5])
    np.testing.assert_allclose(table.column("level", units.LEVEL), [-41.5, -40, -39.125])


@pytest.mark.parametrize(
    "text",
    [
        "x_m,s21_re,s21_im\n0,0,0.1\n",
        "x_m,Real,Imag\n0,0,0.1\n",
        "x_m,level_db,phase_deg\n0,-20,90\n",
        "x_m,S21 Log Mag (dB),S21 Angle (rad)\n0,-20,1.57079633\n",
        "x_m,mag(S(2,1)),ang_deg(S(2,1))\n0,0.1,90\n",
    ],
)
def test_a_signal_is_the_same_in_any_form(text):
    table = read_table(data(text))
    assert table.has("level") and table.has("phase") and table.has_complex("s21")
    assert table.complex("s21") == pytest.approx([0.1j]) == table.complex("level")
    assert table.column("level", units.LEVEL) == pytest.approx([-20])
    assert table.column("phase", units.ANGLE) == pytest.approx([np.pi / 2])


def test_a_longer_name_is_another_column():
    table = read_table(data("azimuth_offset_deg,gain_dbd\n1,3\n"))
    assert not table.has("azimuth") and table.has("azimuth_offset")
    assert table.column("gain", units.GAIN) == pytest.approx([5.15])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("-40", "#N/A"), 'line 3: "#N/A" under level_db'),
        (CLEAN.replace("-40", "NaN"), 'line 3: "NaN"'),
        (CLEAN.replace("-40", "1e300"), 'line 3: "1e300"'),
        (CLEAN.replace("-40", "4_0"), 'line 3: "4_0"'),
        (CLEAN.replace("-41.5", ""), "line 2: the empty cell"),
        (CLEAN.replace("1e9,0,", "one,0,"), 'line 2: "one"'),
        ("\n# a\n" + CLEAN + "3e9,1", "line 7: this row has 2.*cut off"),
        (CLEAN.replace("-40", "-40,5"), "line 3: this row has 4"),
        ("position_m,level_db\n0,-41,5\n1,-40,5\n", "line 2.*decimal commas"),
        (CLEAN.replace("level_db", "lveel"), "no column level_db.*lveel.*--columns"),
        (CLEAN.replace("position_m", "Level (dB)"), "could be level_db"),
        (CLEAN.replace("_hz", "_m"), "not one of frequency"),
        (CLEAN.replace("\n", "\n(1),(2),(3)\n(4),5,(6)\n", 1), r'line 2: "\(1\)"'),
        (CLEAN.split()[0], "no table"),
        (workbook(a=SHEET, b=SHEET), "several sheets.*--sheet"),
        (b"PK\3\4 and then nothing", "not an .xlsx"),
        ("1," * (limits.COLUMNS + 5), "columns"),
    ],
    ids=range(17),
)
def test_faults_are_named(text, words):
    with pytest.raises(InputError, match=words):
        table = read_table(data(text))
        table.column("frequency", units.FREQUENCY), table.column("level", units.LEVEL)


def test_a_sheet_is_chosen_by_name_and_keeps_its_row_numbers():
    table = read_table(data(workbook(a=SHEET[:5], b=SHEET), sheet="B"))
    assert len(table) == 3 and "line 6" in str(table.error("", 2))


def test_a_total_below_the_rows_is_left_out_and_said():
    table = read_table(file := data(CLEAN + "Total,0.75,-120.625\n"))
    assert len(table) == 3 and "line 5" in file.remarks.warnings[0]


def test_minus_infinity_in_decibels_is_a_null():
    assert read_table(data(CLEAN.replace("-40", "-inf"))).column("level", units.LEVEL)[1] == -300


def test_degrees_under_a_heading_of_radians_are_doubted():
    read_table(file := data("theta_rad,level_db\n0,-1\n90,-2\n")).column("theta", units.ANGLE)
    assert "--angle-unit deg" in file.remarks.warnings[0]


def test_limits_are_refused_before_parsing(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 2)
    with pytest.raises(InputError, match="may have 2 rows"):
        read_table(data(CLEAN))
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(data(SAVED["workbook"]))


NUMBERS = st.lists(st.floats(-1e15, 1e15, allow_subnormal=False), min_size=1, max_size=6)


@given(NUMBERS, st.sampled_from([",.", ";.", ";,", "\t.", " .", "|."]), st.booleans())
def test_numbers_go_round_in_any_dialect(values, dialect, book):
    columns = {"x_m": values, "y_m": [0.5] * len(values)}
    text = format_table(columns).replace(",", dialect[0]).replace(".", dialect[1])
    table = read_table(data(format_workbook({"a": columns}) if book else text))
    np.testing.assert_allclose(table.numbers("x_m"), values, rtol=1e-11)


@pytest.mark.parametrize("word", ["=1+1", " +A1", "-2+3", "@SUM(A1)", "\t=1", "a;=1", "a\r=1"])
def test_no_cell_of_a_csv_begins_a_formula(word):
    text = format_table({word: [word]})
    cells = [cell.strip('" ') for line in text.splitlines() for cell in line.split(";")]
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
