import numpy as np
import pytest

from support.campaigns import reduce, write

METHOD = 'method = "field-strength"\nfrequency = "299.792458 MHz"\n'


def test_a_dipole_collects_its_effective_area_of_a_volt_per_metre():
    dbm = 10 * np.log10(1.641 / (4 * np.pi) / 376.73) + 30
    result = reduce(f'{METHOD}reading = "{dbm} dBm"\ngain = "half-wave dipole"')
    assert result["field_v_per_m"] == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("factor", ['"18 ± 0.4 dB/m"', '"factors.csv"'])
def test_decibels_add(factor):
    write("frequency_mhz,factor_db,u_db\n299.792458,18,0.4\n600,24,0.4\n", "factors.csv")
    result = reduce(
        f'{METHOD}reading = "40 ± 0.3 dBµV"\ncable_loss = "2 dB"\nantenna_factor = {factor}'
    )
    figure = result.figure("field_level_db")
    assert (figure.value, figure.budget.u) == pytest.approx((60, 0.5))
    assert figure.budget.not_stated == ("cable_loss",)
