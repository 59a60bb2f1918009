"""`[targets]`: the accuracy that a range must give."""

import math
from typing import Annotated, Self

from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import suggestion
from boresight.ranges.kinds import KINDS, Acute

_Error = Annotated[fields.Level, fields.POSITIVE]


class Targets(Section):
    """Each error is the most that the range may cause, with echoes in their worst phase."""

    gain_error: _Error | None = None
    sidelobe_level: Annotated[
        fields.Level,
        fields.such_that(lambda level: -150 < level < 0, 'write it below the peak, like "-30 dB".'),
    ] = -30.0
    """The lowest sidelobe that matters."""
    sidelobe_error: _Error | None = None
    """Of every sidelobe down to that level."""
    boresight_error: fields.AngleStep | None = None
    averaged_standard: bool = False
    """Whether the gain standard will be moved through the echoes' ripple, and averaged."""
    max_scan_time: Annotated[fields.Duration, fields.POSITIVE] | None = None
    """For one antenna on a near-field range."""
    valid_angle: Acute = math.radians(60)
    """What a search asks of a planar or cylindrical scan."""
    dwell: fields.Duration = 0.2
    """What a search allows a scan at each point. A scan on the fly needs only the sweep's time."""
    kinds: Annotated[tuple[str, ...], fields.ONE_OR_MORE] = tuple(KINDS)
    """Those that a search may propose."""

    @model_validator(mode="after")
    def _asks_for_something(self) -> Self:
        if self.sidelobe_error is None and "sidelobe_level" in self.model_fields_set:
            raise KeyProblem("sidelobe_error", 'say how well to read that level, like "1 dB".')
        if self.gain_error is None and self.sidelobe_error is None:
            raise KeyProblem("gain_error", 'give it, like "0.2 dB", or sidelobe_error, or both.')
        for kind in self.kinds or ("",):
            if kind not in KINDS:
                raise KeyProblem("kinds", f'"{kind}" is not known. {suggestion(kind, KINDS)}')
        return self
