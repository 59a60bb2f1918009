"""Mutual impedance and isolation between two ports."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.charts import LineChart
from boresight.core.document import KeyProblem
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, ComplexArray, field_db
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.uncertainty import Varying, propagate
from boresight.measurements import sweeps
from boresight.measurements.formats import NetworkFile
from boresight.measurements.limits import Judged
from boresight.measurements.network import nearest_index

_LABELS = {
    "mutual_resistance_ohm": "Mutual resistance",
    "mutual_reactance_ohm": "Mutual reactance",
    "isolation_db": "Isolation",
    "resistance_ohm": "Self resistance of the first",
    "reactance_ohm": "Self reactance of the first",
    "envelope_correlation": "Envelope correlation, if lossless",
}
_Port = Annotated[int, Field(ge=1)]


class MutualImpedance(Judged):
    """Z21: the open-circuit voltage at one antenna for a unit current into the other."""

    network: NetworkFile
    """Calibrated at the antennas' terminals."""
    ports: tuple[_Port, _Port] = (1, 2)
    """Any others are taken to be open, as the impedance matrix defines it."""
    frequency: fields.Frequency | None = None
    """The one frequency to reduce. Without it, the whole sweep is."""

    def measure(self) -> Result:
        frequency = np.array([self.frequency]) if self.frequency else self.network.frequency
        s, pair = self._matrix(frequency), [port - 1 for port in self.ports]
        first, second = pair
        root = np.sqrt([self.network.reference_of(n + 1) for n in range(self.network.ports)])
        coupling = s[:, second, first]

        def model(x: Mapping[str, Any]) -> dict[str, Any]:
            varied, unit = s.copy(), np.eye(s.shape[1])
            change = (x["linearity"] + x["drift"]) / DB_PER_NEPER + 1j * x["phase"]
            varied[:, pair, pair[::-1]] *= np.exp(change + 0 * frequency)[:, None]
            for port in pair:
                varied[:, port, port] += x[f"calibration@{port}"] + 1j * x[f"calibration@{port}j"]
            z = np.outer(root, root) * np.linalg.solve(unit - varied, unit + varied)
            radiated = unit - varied.conj().swapaxes(1, 2) @ varied
            own = np.abs(radiated[:, first, first] * radiated[:, second, second]).clip(1e-30)
            mutual, isolation = z[:, second, first], -field_db(varied[:, second, first])
            values = (
                mutual.real,
                mutual.imag,
                isolation,
                z[:, first, first].real,
                z[:, first, first].imag,
            )
            return dict(
                zip(_LABELS, (*values, np.abs(radiated[:, first, second]) ** 2 / own), strict=True)
            )

        accuracy = self.accuracy
        errors = {
            f"calibration@{port}{part}": accuracy.reflection for port in pair for part in ("", "j")
        }
        inputs = {name: Varying(0, u) for name, u in errors.items()} | {
            "linearity": Varying(0, accuracy.linearity_db(field_db(coupling))),
            "drift": Varying(0, accuracy.drift),
            "phase": Varying(0, accuracy.phase),
        }
        try:
            found = propagate(model, inputs)
        except np.linalg.LinAlgError:
            raise KeyProblem("network", "a port is an open circuit. Check the cables.") from None
        band = Spectrum(frequency, Figure.each(_LABELS, found))
        result = Result(
            "Mutual impedance", band.at(nearest_index(frequency)), leading=tuple(_LABELS)[:3]
        )
        if frequency.size == 1:
            return result
        parts = (
            band.trace("mutual_resistance_ohm", "resistance"),
            band.trace("mutual_reactance_ohm", "reactance"),
        )
        charts = (
            LineChart("Mutual impedance", band.axis_label, "Impedance (Ω)", parts),
            LineChart(
                "Isolation", band.axis_label, "Isolation (dB)", (band.trace("isolation_db"),)
            ),
        )
        return replace(result, charts=charts, spectrum=band)

    def _matrix(self, frequency: np.ndarray) -> ComplexArray:
        """A transmission that was measured one way only serves for both."""
        network = self.network
        if self.ports[0] == self.ports[1] or max(self.ports) > network.ports:
            raise KeyProblem("ports", f"name two of the network's {network.ports} port(s).")
        for port in range(1, network.ports + 1):
            if reason := sweeps.unmeasured(network, port):
                raise InputError(f"it {reason}. Measure from both ends.", network.name)
        s = sweeps.resampled(network, frequency)
        s = np.where(np.abs(s) > 1e-9, s, s.swapaxes(1, 2))
        if np.isnan(s).any():
            raise InputError("it holds no transmission. Save all parameters.", network.name)
        return s
