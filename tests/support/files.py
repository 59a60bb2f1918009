"""Data files of our own making, and one antenna whose field is known in closed form."""

import numpy as np

from boresight.core.files import DataFile
from boresight.core.reading_options import ReadingOptions
from boresight.measurements import formats
from support.spheres import beam, dipole_fields, directions

IMPEDANCE = 376.730313
MOMENT = np.array([1, -0.5j, 0.2])  # right-handed toward +z, with an axial ratio of 2


def data(content, name="data.txt", **options):
    content = content.encode() if isinstance(content, str) else content
    return DataFile(name, content, ReadingOptions.parse(options))


def read(content, name="data.txt", **options):
    """What a file holds, and its remarks as one text each."""
    file = data(content, name, **options)
    contents = formats.read(file)
    return contents, " ".join(file.remarks.notes), " ".join(file.remarks.warnings)


def field(theta, phi):
    """E_θ and E_φ, with |E|² as the gain. No turn, mirror or conjugate leaves it the same."""
    parts = dipole_fields(theta, phi, MOMENT, place=(0.1, -0.05, 0.2))
    return np.array([parts["e_theta"], parts["e_phi"]]) * 1.3 * beam(theta, phi, 1)


def grid(step=15, theta=(0, 180), phi=(0, 360), theta_fastest=True):
    """θ and φ in degrees, and the two fields, as flat arrays in a file's order."""
    t, p = (a.ravel("F" if theta_fastest else "C") for a in directions(step, theta, phi))
    return np.degrees(t), np.degrees(p), *field(t, p)


def rows(*columns, between=" ", style="{:.9e}"):
    """Lines of numbers. A complex column gives its real and its imaginary part."""
    flat = [p for c in columns for p in ((c.real, c.imag) if np.iscomplexobj(c) else (c,))]
    return "".join(between.join(map(style.format, row)) + "\n" for row in zip(*flat, strict=True))


def db(values):
    return 20 * np.log10(np.maximum(np.abs(values), 1e-12))


def assert_is_the_antenna(pattern, scale="gain", size=1.0, tolerance=1e-6):
    expected = size * field(*np.meshgrid(pattern.theta, pattern.phi, indexing="ij"))
    assert pattern.scale == scale
    np.testing.assert_allclose([pattern.e_theta, pattern.e_phi], expected, atol=tolerance * size)


def sphere_csv(step=15):
    theta, phi, e_theta, e_phi = grid(step)
    gain = 10 * np.log10(np.abs(e_theta) ** 2 + np.abs(e_phi) ** 2 + 1e-30)
    head = "frequency_hz,theta_deg,phi_deg,gain_dbi,e_theta_re,e_theta_im,e_phi_re,e_phi_im\n"
    return head + rows(0 * phi + 2e9, theta, phi, gain, e_theta, e_phi, between=",")


def ffs(powers=(0.4, 0.5, 1.0), frequencies=(2e9,), step=15):
    theta, phi, *fields = grid(step)
    volts = np.array(fields) * np.sqrt(IMPEDANCE * 0.5 / (2 * np.pi))  # for 0.5 W accepted
    head = "// CST Farfield Source File\n \n// Version:\n3.0 \n\n// Data Type\nFarfield \n\n"
    head += f"// #Frequencies\n{len(frequencies)}\n// Position\n0 0 0 // m\n0 0 1\n1 0 0\n"
    head += "".join(f"{value:e} \n" for f in frequencies for value in (*powers, f))
    counts = (
        f"// >> Total #phi samples, total #theta samples\n{360 // step + 1} {180 // step + 1}\n"
    )
    return head + (counts + "// >> Phi, Theta\n" + rows(phi, theta, *volts)) * len(frequencies)


def ffd(step=15):
    _, _, *fields = grid(step, phi=(-180, 180), theta_fastest=False)
    head = f"0 180 {180 // step + 1}\n-180 180 {360 // step + 1}\nFrequencies 1\nFrequency 2e+09\n"
    return head + rows(*np.array(fields) * np.sqrt(IMPEDANCE / (2 * np.pi)))


def ffe(kind="Gain", frequencies=(2e9,), step=15):
    theta, phi, e_theta, e_phi = grid(step)
    names = ["Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)"]
    names += [f"{kind}({part})" for part in ("Theta", "Phi", "Total")]
    total = db(np.hypot(np.abs(e_theta), np.abs(e_phi)))
    body = rows(theta, phi, 7 * e_theta, 7 * e_phi, db(e_theta), db(e_phi), total)
    return "##File Type: Far field\n##File Format: 4\n** a comment\n" + "".join(
        f"\n#Request Name: One\n#Frequency:   {f:.8E}\n#Coordinate System: Spherical\n"
        f"#No. of Theta Samples: {180 // step + 1}\n#No. of Phi Samples: {360 // step + 1}\n"
        f"#Result Type: {kind}\n#No. of Header Lines: 1\n#  "
        + "  ".join(f'"{name}"' for name in names)
        + f"\n{body}"
        for f in frequencies
    )


def components(basis, phi, e_theta, e_phi):
    """GRASP's ICOMP 1, 2 and 3."""
    co = e_theta * np.cos(phi) - e_phi * np.sin(phi)
    cross = e_theta * np.sin(phi) + e_phi * np.cos(phi)
    hands = (co + 1j * cross) / np.sqrt(2), (co - 1j * cross) / np.sqrt(2)
    return {1: (e_theta, e_phi), 2: hands, 3: (co, cross)}[basis]


def grasp_cut(basis=1, phis=range(0, 180, 15), step=15):
    """Polar cuts from −180°. The formula of `field` runs on through the pole as GRASP's does."""
    theta = np.radians(np.arange(-180, 181, step))
    return "".join(
        f"Field data in cuts\n -0.18E+03 {step:.4E} {theta.size} {phi:.4E} {basis} 1 2\n"
        + rows(*components(basis, np.radians(phi), *field(theta, np.radians(phi) + 0 * theta)))
        for phi in phis
    )


def cst_ascii(names=("Theta", "Phi  "), basis=1, unit="dBi   ", quantity="Gain"):
    theta, phi, *fields = grid(phi=(0, 345))
    a, b = components(basis, np.radians(phi), *fields)
    size = db if "dB" in unit else np.abs if "V" in unit else lambda values: np.abs(values) ** 2
    head = f"Theta [deg.]  Phi   [deg.]  Abs({quantity})[{unit}]   "
    head += "".join(f"Abs({name})[{unit}]  Phase({name})[deg.]  " for name in names)
    total = size(np.hypot(np.abs(a), np.abs(b)))
    body = rows(theta, phi, total, size(a), np.angle(a, True), size(b), np.angle(b, True), 0 * phi)
    return f"{head}Ax.Ratio[dB    ]\n{'-' * 150}\n{body}"


def satimo(matrix=False, reversed_below=True):
    theta, phi, *fields = grid(theta=(-180, 180), phi=(0, 165))
    e_theta, e_phi = np.array(fields) * np.where((theta <= 0) & reversed_below, -1, 1)
    theta, phi = np.radians([theta, phi])
    names = [f"E({a}). {part} part" for a in ("Phi", "Theta") for part in ("Real", "Imaginary")]
    head = "2\nFrequency=2000(MHz)\n\nPhi\t"
    if not matrix:
        return (
            head
            + "\t".join(["Theta", *names])
            + "\n"
            + rows(phi, theta, e_phi, e_theta, between="\t")
        )
    across = "\t".join(f"{angle:.10g}" for angle in theta[:25])
    layers = [p.reshape(12, 25) for f in (e_phi, e_theta) for p in (f.real, f.imag)]
    body = rows(phi[::25], *np.hstack(layers).T, between="\t")
    return head + "\t".join(f"{name}={across}" for name in names) + "\n" + body


def asysol(polar=False, last_theta=180):
    theta, phi, *fields = grid(theta=(0, last_theta), phi=(0, 345), theta_fastest=False)
    values = np.concatenate(fields)
    head = (
        "Date\t\t2024/01/02 03:04:05\nOperator\t\tLab\nDescription\t\tStep deg, Scan deg\n\n"
        f"Pol. axis\t\t0\t\t90\t\t90\t\t10\nStep axis\t\t0\t\t{last_theta}\t\t15\t\t5\n"
        "Scan axis\t\t0\t\t345\t\t15\t\t5\t\t2\n\n\nPol. deg\t\tStep deg\t\tScan deg\t\t"
    )
    angles = np.repeat([0.0, 90], phi.size), np.tile(theta, 2), np.tile(phi, 2)
    last = (db(values), np.angle(values, True)) if polar else (values,)
    body = rows(*angles, *last, between="\t\t", style="{:.6f}")
    return head + (
        f"Magnitude\t\tPhase\n{body.replace('.', ',')}" if polar else f"Real\t\tImaginary\n{body}"
    )


def msi(header="NAME Panel\nFREQUENCY 900\nGAIN 15 dBd\n", widths=(60, 10), tilt=6, sign=1):
    """Parabolic beams, which are 3.0103 dB down at half of each width."""
    angle = np.arange(360.0)
    text = header
    for name, width, aim in zip(("HORIZONTAL", "VERTICAL"), widths, (0, tilt), strict=True):
        loss = np.minimum(12.0412 * (((angle - aim + 180) % 360 - 180) / width) ** 2, 25)
        text += f"{name} 360\n" + rows(angle, sign * loss, style="{:.2f}")
    return text
