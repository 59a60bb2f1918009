"""Directivity estimated from two cuts."""

import math

import numpy as np

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.numeric import DB_PER_NEPER, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.cut import Cut
from boresight.measurements.formats import CutsFile
from boresight.measurements.limits import Judged
from boresight.measurements.pattern.band import headline_index
from boresight.measurements.pattern.beam import beam_figures
from boresight.measurements.pattern.cuts import cut_charts
from boresight.measurements.pattern.lobes import Lobes

_LEAST_MODEL_ERROR_DB = 0.25


class TwoCutDirectivity(Judged):
    """Two cuts at right angles through the peak of a single main beam."""

    e_plane: CutsFile
    h_plane: CutsFile
    frequency: fields.Frequency | None = None
    """Which cuts to take, where the files hold several."""

    def measure(self) -> Result:
        cuts = {
            key: given[headline_index([cut.frequency for cut in given], self.frequency)]
            for key, given in (("e_plane", self.e_plane), ("h_plane", self.h_plane))
        }
        beams = {key: beam_figures(cut, self.accuracy) for key, cut in cuts.items()}
        for key, beam in beams.items():
            if beam["hpbw_deg"] is None:
                raise KeyProblem(key, "it has no half-power beamwidth. Measure a whole sphere.")
        e, h = (math.radians(beam["hpbw_deg"]) for beam in beams.values())
        kraus = float(power_db(4 * math.pi / (e * h)))
        tai = float(power_db(32 * math.log(2) / (e**2 + h**2)))
        # Each cut, spun round, has a directivity. An elliptical beam has their mean in dB.
        spun = float(np.mean([power_db(_spun(cut)) for cut in cuts.values()]))
        widths = [beam.figure("hpbw_deg") for beam in beams.values()]
        relative = [(w.budget.u or 0.0) / np.asarray(w.value) for w in widths if w.budget]
        budget = Budget.of(
            model=max(float(np.std([kraus, tai, spun])), _LEAST_MODEL_ERROR_DB),
            beamwidths=DB_PER_NEPER / 2 * math.hypot(*relative),
        )
        return Result(
            "Directivity from two cuts",
            (
                Figure("directivity_dbi", "Directivity from the cuts' integrals", spun, budget),
                Figure("kraus_directivity_dbi", "By Kraus's formula", kraus),
                Figure("tai_pereira_directivity_dbi", "By Tai and Pereira's", tai),
                Figure("e_plane_hpbw_deg", "E-plane beamwidth", widths[0].value, widths[0].budget),
                Figure("h_plane_hpbw_deg", "H-plane beamwidth", widths[1].value, widths[1].budget),
            ),
            warnings=tuple(w for beam in beams.values() for w in beam.warnings),
            notes=(
                "An estimate: the pattern between the cuts is assumed to pass smoothly from one to "
                "the other, and to be dark beyond their ends. The model term is the spread of the "
                "three formulas.",
            ),
            charts=cut_charts(dict(zip(("E plane", "H plane"), cuts.values(), strict=True))),
        )


def _spun(cut: Cut) -> float:
    """The directivity of a pattern that is this cut all round its peak."""
    lobes = Lobes(cut)
    count = 8 * max(cut.angle.size, round(2 * np.pi / np.diff(cut.angle).mean()))
    off = (np.arange(count) + 0.5) * 2 * np.pi / count - np.pi
    field = np.interp(lobes.peak.angle + off, lobes.angle, lobes.field, left=0, right=0)
    return float(2 * lobes.peak.field**2 / (np.pi * np.mean(field**2 * np.abs(np.sin(off)))))
