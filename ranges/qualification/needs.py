"""The ways in which data fall short, worded once for every method."""

from boresight.core.numeric import Real
from boresight.ranges.qualification.judging import Need

NOISE_MARGIN_DB = 6.0
FIND_THE_ECHO = (
    'Find where the echo comes from with method = "echo-diagnosis", and treat that spot.'
)


def long_enough(length: float, required: Real) -> Need:
    problem = (
        "the traverse is too short: {actual}, where the zone and the wavelength need {required}. "
        "Lengthen it."
    )
    return Need("Traverse length", length, "at least", required, "m", problem)


def fine_enough(step: float, allowed: Real, unit: str = "m", what: str = "Step") -> Need:
    problem = (
        "the step is too coarse, or a position is missing: readings lie up to {actual} apart, "
        "and a peak can hide between them. Measure every {required} or closer."
    )
    return Need(what, step, "at most", allowed, unit, problem)


def above_noise(floor_db: Real, limit_db: Real) -> Need:
    """Noise alone must read clearly less than the level that is to be shown."""
    problem = (
        "the data are in the noise, which alone reads as {actual} and must be under {required}. "
        "Raise the power, narrow the bandwidth or average."
    )
    return Need("Noise", floor_db, "at most", limit_db - NOISE_MARGIN_DB, "dB", problem)


def clear_of(floor_db: float | None, weakest_db: Real) -> tuple[Need, ...]:
    """The weakest reading must stand 20 dB above the receiver's floor, if that is known."""
    if floor_db is None:
        return ()
    problem = (
        "the data are in the noise: a reading is {actual} above the floor, and needs {required}. "
        "Raise the power, narrow the bandwidth or add a preamplifier."
    )
    return (Need("Noise", weakest_db - floor_db, "at least", 20.0, "dB", problem),)


def all_there(count: Real, required: int, absent: str = "") -> Need:
    which = f" ({absent})" if absent else ""
    problem = f"a position is missing{which}: there are {{actual}} of {{required}}. Measure it."
    return Need("Positions", count, "at least", required, "", problem)
