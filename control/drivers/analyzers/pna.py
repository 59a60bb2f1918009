"""Keysight PNA, PNA-L and PNA-X network analyzers."""

from collections.abc import Sequence

from boresight.control.drivers.analyzers.scpi_analyzer import ScpiAnalyzer
from boresight.control.drivers.analyzers.sweeping import OURS, trace_name
from boresight.control.drivers.scpi import await_end
from boresight.core.numeric import FloatArray


class Pna(ScpiAnalyzer):
    def identify(self) -> str:
        return self.scpi.identify(r"^(Keysight|Agilent)[^,]*,(?!\s*E50[67])", "a PNA")

    def hold(self) -> None:
        self.scpi.send("TRIG:SOUR IMM", "SENS1:SWE:MODE HOLD", "FORM REAL,64", "FORM:BORD SWAP")

    def define(self, parameters: Sequence[str]) -> Sequence[str]:
        traces = self.catalogue("CALC1:PAR:CAT:EXT?")
        self.scpi.send(*(f"CALC1:PAR:DEL '{name}'" for name in traces if name.startswith(OURS)))
        self.scpi.send(*(f"CALC1:PAR:EXT '{trace_name(name)}',{name}" for name in parameters))
        return [*parameters, *(traces[name] for name in traces if not name.startswith(OURS))]

    def average(self, count: int) -> None:
        if count > 1:
            self.scpi.send("SENS1:AVER:MODE SWE", f"SENS1:SWE:GRO:COUN {count}")

    def corrected(self, parameters: Sequence[str]) -> bool:
        if not parameters:  # a CALC query goes unanswered while no trace is selected
            return self.scpi.flag("SENS1:CORR?")
        for name in parameters:
            self.scpi.send(f"CALC1:PAR:SEL '{trace_name(name)}'")
            if not self.scpi.flag("CALC1:CORR?"):
                return False
        return True

    def stimulus(self) -> FloatArray:
        return self.scpi.doubles("SENS1:X?", self.sweep.points)

    def take_sweep(self) -> None:
        self.scpi.send("SENS1:SWE:MODE GRO" if self.sweep.averages > 1 else "SENS1:SWE:MODE SING")
        await_end(self.link, self.clock, self.triggered + self.duration, self._holding)

    def _holding(self) -> bool:
        return self.link.expect("SENS1:SWE:MODE?", "HOLD|SING|GRO|CONT")[0] == "HOLD"

    def trace(self, parameter: str) -> FloatArray:
        self.link.write(f"CALC1:PAR:SEL '{trace_name(parameter)}'")
        return self.scpi.doubles("CALC1:DATA? SDATA", 2 * self.sweep.points)
