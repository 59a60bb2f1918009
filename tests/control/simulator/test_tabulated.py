"""A pattern file on the virtual range is measured as the pattern that it holds."""

import numpy as np
import pytest

from boresight.control.simulator.tabulated import FarField, Tabulated
from boresight.measurements import Pattern
from support import campaigns, files
from support.spheres import beam, dipole_fields, directions, toward

CAMPAIGN = campaigns.HORN + '\n[[measure]]\nmethod = "pattern"\nstep = "6 deg"\n'
QUIET = "\n[simulation]\necho = false\nnoise = false\n[simulation.pattern]\n"


def test_its_field_is_the_files_in_any_pose():
    far = FarField(files.read(files.ffe(step=10))[0].patterns[0])
    theta, phi = np.array([[0.03, 0.7, 2.0], [6.2, 1.0, 4.0]])
    e_theta, e_phi = files.field(theta, phi)[..., None]
    expected = e_theta * toward(theta + np.pi / 2, phi) + e_phi * toward(
        np.pi / 2 + 0 * phi, phi + np.pi / 2
    )
    turn = np.array([[0, 0, 1.0], [1, 0, 0], [0, 1, 0]])
    placed = Tabulated.of([far], np.eye(3), 1.0, absolute=True).placed(turn, np.zeros(3))
    found = placed.far_field(40.0, toward(theta, phi) @ turn.T)
    np.testing.assert_allclose(found, expected @ turn.T, atol=3e-4)


def test_relative_levels_are_scaled_to_the_efficiency_at_the_nearest_frequency():
    theta, phi = directions(10)
    patterns = [
        Pattern.from_samples(theta, phi, power=7 * beam(theta, phi, n), frequency=f)
        for n, f in ((4, 1e9), (9, 2e9))
    ]
    currents = Tabulated.of([FarField(p) for p in patterns], np.eye(3), 0.5, absolute=False)
    for k, directivity in ((22.0, 5), (40.0, 10)):
        gain = (np.abs(currents.far_field(k, np.array([[0, 0, 1.0]]))) ** 2).sum()
        assert gain == pytest.approx(0.5 * directivity, rel=1e-3)


def test_a_cut_is_measured_again():
    angle = np.arange(-180.0, 180, 2)
    level = -np.minimum(12.0412 * ((angle - 12) / 40) ** 2, 30)
    campaigns.write("angle_deg level_db\n" + files.rows(angle, level), "cut.txt")
    result = campaigns.rehearse(CAMPAIGN + QUIET + 'file = "cut.txt"').results["pattern"]
    assert result["peak_angle_deg"] == pytest.approx(12, abs=0.1)
    assert result["hpbw_deg"] == pytest.approx(40, abs=0.1)


def test_a_beam_along_x_is_turned_to_face_the_source():
    """The cut is in the plane of a dipole, where cos²γ·((1 + cos γ)/2)⁴ halves at 33.11°."""
    theta, phi = (angle.ravel() for angle in directions(10))
    fields = dipole_fields(theta, phi, np.array([0, 1.0 + 0j, 0])).values()
    text = "theta_rad phi_rad e_theta_re e_theta_im e_phi_re e_phi_im\n"
    text += files.rows(theta, phi, *(part * beam(theta, phi, 2, (90, 0)) for part in fields))
    campaigns.write(text, "yagi.txt")
    run = campaigns.rehearse(CAMPAIGN + QUIET + 'file = "yagi.txt"\nfacing = "peak"')
    assert run.results["pattern"]["peak_angle_deg"] == pytest.approx(0, abs=0.1)
    assert run.results["pattern"]["hpbw_deg"] == pytest.approx(66.22, abs=0.1)
