"""The inverse question."""

import math
import re

import pytest

from support.designs import DISH, LIGHT, plan, table, verdict

TARGETS = '[targets]\ngain_error = "0.2 dB"\nsidelobe_level = "-30 dB"\nsidelobe_error = "1 dB"\n'
ARRAY = '[antenna]\naperture = ["1 m", "0.6 m"]\nfocal_length = "0.6 m"\nfrequency = "900 MHz"\n'


def proposals(result):
    return [row["keys"] for row in table(result, "further")]


def refusals(result):
    return {row["kind"]: row["reason"] for row in table(result, "Ruled out")}


def test_every_kind_is_ranked_or_ruled_out_and_every_proposal_passes_as_printed():
    asked = f'{ARRAY}{TARGETS.replace("-30", "-25")}[site]\nmax_room = "60 m"\n'
    result = plan(asked)
    ranked = table(result, "smallest first")
    assert len(ranked) >= 6
    refused = refusals(result) if len(ranked) < 10 else {}
    assert len({row["kind"] for row in ranked} | refused.keys()) == 10
    boxes = [[float(side) for side in re.findall(r"[\d.]+", row["overall"])] for row in ranked]
    sizes = [length * max(width, height) * height for length, width, height in boxes]
    assert sizes == sorted(sizes)
    for keys, row in zip(proposals(result), ranked, strict=True):
        built = plan(f"{asked}[range]\n{keys}")
        assert built.passed, keys
        assert built["gain_error_db"] == pytest.approx(row["gain_error_db"])
        assert built["gain_error_db"] <= 0.2


def test_the_length_found_is_the_shortest_that_the_closed_form_allows():
    """A uniform circle loses 0.224 dB at D²/λ. Tall towers make the ground's taper small."""
    antenna = '[antenna]\naperture = "3 m"\nfrequency = "10 GHz"\n'
    asked = f'{antenna}[targets]\ngain_error = "0.3 dB"\nkinds = "ground-reflection"\n'
    result = plan(asked)
    assert math.sqrt(0.224 / 0.3) < result["best_length_m"] / (9e10 / LIGHT) < 1.1
    (keys,) = proposals(result)
    shorter = re.sub(r'length = ".*"', f'length = "{0.97 * result["best_length_m"]} m"', keys)
    assert not verdict(plan(f"{asked}[range]\n{shorter}"), "Gain error").passed


def test_the_constraint_that_rules_out_each_kind_is_named():
    kinds = 'kinds = ["elevated", "chamber", "focused", "spherical-scanner"]\nmax_scan_time = "1 h"'
    flat = DISH.replace('focal_length = "0.96 m"', "")
    result = plan(f'{flat}{TARGETS}{kinds}\n[site]\nmax_height = "400 m"\nmax_length = "100 m"')
    why = refusals(result)
    assert "Overall length" in why["elevated"]
    assert "at most 100 m" in why["chamber"]
    assert "focal_length" in why["focused"]
    assert "Scan time" in why["spherical-scanner"]
    assert result["best_kind"] is None
    assert result.passed is False


def test_a_limit_on_length_is_met_by_a_taller_tower():
    asked = f'{DISH}{TARGETS}kinds = "elevated"\n'
    free = plan(asked)["best_length_m"]
    squeezed = plan(f'{asked}[site]\nmax_length = "{0.98 * free} m"')
    assert squeezed.passed
    assert squeezed["best_length_m"] < 0.98 * free


def test_a_shared_range_suits_the_antenna_that_needs_most():
    small = '[antenna]\naperture = "0.5 m"\nfrequency = "3 GHz"\n'
    asked = f'{TARGETS}kinds = "ground-reflection"\n'
    shared = plan(small + asked + DISH.replace("[antenna]", "[[other_antennas]]"))
    assert shared.passed
    assert shared["best_length_m"] == pytest.approx(plan(DISH + asked)["best_length_m"], rel=0.03)


def test_a_range_that_misses_its_targets_is_told_why_and_offered_others():
    site = '[range]\nkind = "elevated"\nlength = "100 m"\nantenna_height = "15 m"'
    result = plan(f'{DISH}{TARGETS}kinds = "compact"\n{site}')
    assert "Lengthen" in verdict(result, "Gain error").advice
    assert result["best_kind"] == "compact"
    assert result.passed is False
