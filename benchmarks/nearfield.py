"""Near-field transforms beside ducc0 and finufft, on one thread: python benchmarks/nearfield.py

Times are CPU seconds, the best of several that alternate with the peer's. Memory is the peak of
what Python and NumPy allocate.
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[name] = "1"
sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import numpy as np  # noqa: E402

from boresight.measurements.nearfield import (  # noqa: E402
    PLANE,
    PlanarNearField,
    Scan,
    SphericalNearField,
    on_grid,
)
from support.nearfield import FREQUENCY, K, array, error_db, scattered, sphere  # noqa: E402

SHARES = np.linspace(0.8, 1, 20)
THETA, PHI = np.radians(np.arange(61.0)), np.radians(np.arange(0.0, 360, 2))


def race(*runners, rounds=5):
    best = [np.inf] * len(runners)
    for _ in range(rounds):
        for index, runner in enumerate(runners):
            start = time.process_time()
            runner()
            best[index] = min(best[index], time.process_time() - start)
    return best


def megabytes(runner):
    tracemalloc.start()
    runner()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def report(what, value, target, met):
    print(f"{what:62} {value:>32}   target {target}: {'met' if met else 'MISSED'}")


def across_band(scan):
    return tuple(replace(scan, frequency=FREQUENCY * share) for share in SHARES)


def to_far_sphere(scans, radius):
    fields = SphericalNearField(scan=scans, radius=radius).far_fields()
    return on_grid(fields, *scans[0].axes)


def to_far_plane(scans):
    return [f.on(THETA, PHI) for f in PlanarNearField(scan=scans, distance=3.0).far_fields()]


def spherical_band():
    from ducc0 import sht

    scans = across_band(sphere(scattered(4, 20.0), 35.0, 180))
    keys = {"spin": 1, "lmax": 179, "geometry": "CC", "nthreads": 1}

    def peer():
        for scan in scans:
            for part in (scan.values.real, scan.values.imag):
                modes = sht.analysis_2d(map=part, **keys)
                sht.synthesis_2d(alm=modes, ntheta=181, nphi=360, **keys)

    ours, theirs, singly = race(
        lambda: to_far_sphere(scans, 35.0),
        peer,
        lambda: [to_far_sphere((scan,), 35.0) for scan in scans],
    )
    times = f"{50 * ours:.1f} / {50 * theirs:.1f} ms = {ours / theirs:.2f}"
    report("Sphere, 20 frequencies at 179 modes, each, against ducc0", times, 2, ours <= 2 * theirs)
    print(f"  one frequency at a time: {50 * singly:.1f} ms = {singly / theirs:.2f}")
    (whole,) = race(SphericalNearField(scan=scans, radius=35.0).reduce, rounds=1)
    print(f"  with all figures, charts and budgets: {whole / 20:.2f} s")


def spherical_cold():
    """In a process of its own, so that no table and no import is ready."""
    antenna = scattered(4, 45.0)
    scan = sphere(antenna, 70.0, 360)
    start = time.process_time()
    (far,) = to_far_sphere((scan,), 70.0)
    seconds = time.process_time() - start
    error = error_db(far, antenna.far(scan.u[:, None], scan.v))
    memory = megabytes(lambda: to_far_sphere((scan,), 70.0))
    report("Sphere, 359 modes, from cold", f"{seconds:.2f} s", "3 s", seconds <= 3)
    report("  its memory", f"{memory:.0f} MB", "1 GB", memory < 1000)
    report("  its worst error against exact dipoles", f"{error:.0f} dB", "-200 dB", error < -200)
    (seconds,) = race(SphericalNearField(scan=(scan,), radius=70.0).reduce, rounds=1)
    print(f"  with all figures, charts and budgets: {seconds:.1f} s")


def planar_band():
    import finufft

    x = (np.arange(128) - 64) * 0.45
    points = np.stack(np.broadcast_arrays(x[:, None], x, 3.0), axis=-1)
    values = np.ascontiguousarray(array().field(points).transpose(2, 0, 1)[:2])
    scans = across_band(Scan(PLANE, x, x, values, FREQUENCY))
    u, v = (np.outer(np.sin(THETA), f(PHI)).ravel() * K * 0.45 for f in (np.cos, np.sin))
    along = [np.exp(1j * np.outer(w, x / 0.45)) for w in (u, v)]
    direct = ((along[0] @ values) * along[1]).sum(axis=-1)

    def peer(share=1.0, eps=1e-6):
        return finufft.nufft2d2(u * share, v * share, values, isign=1, eps=eps, nthreads=1)

    sums = (
        direct.reshape(2, THETA.size, -1) * 0.45**2 * 1j * np.exp(3j * K * np.cos(THETA))[:, None]
    )
    error = error_db(to_far_plane(scans)[-1][0], sums[0] * np.cos(PHI) + sums[1] * np.sin(PHI))
    eps = min(10.0 ** -np.arange(3, 9), key=lambda e: abs(error_db(peer(eps=e), direct) - error))
    ours, theirs = race(lambda: to_far_plane(scans), lambda: [peer(s, eps) for s in SHARES])
    times = f"{50 * ours:.1f} / {50 * theirs:.1f} ms = {ours / theirs:.2f}"
    report("Plane, 20 frequencies of 128², each, against finufft", times, 3, ours <= 3 * theirs)
    errors = f"{error:.0f} dB (finufft {error_db(peer(eps=eps), direct):.0f} dB)"
    report("  its worst error against the direct sum", errors, "-90 dB", error < -90)


def large_plane(count):
    """Of a round Gaussian aperture, a fifth as wide as the scan."""
    x = (np.arange(count) - count // 2) * 0.45
    field = np.exp(-(x[:, None] ** 2 + x**2) / (count * 0.045) ** 2) + 0j
    return Scan(PLANE, x, x, np.array([field, 0.01j * field]), FREQUENCY)


def planar_large():
    with tempfile.TemporaryDirectory() as folder:
        columns, path = large_plane(1024).columns(), Path(folder, "scan.csv")
        table = np.column_stack(list(columns.values()))
        np.savetxt(path, table, "%.9g", ",", header=",".join(columns), comments="")
        del columns, table

        def whole():
            PlanarNearField(scan=path, distance=3.0).reduce()

        (seconds,), memory = race(whole, rounds=1), megabytes(whole)
    what = "Plane of 1024², from its CSV file to figures and budgets"
    report(what, f"{memory:.0f} MB, {seconds:.1f} s", "1 GB", memory < 1000)


def growth():
    balls = [(sphere(scattered(2, 1.0), 70.0, steps),) for steps in (180, 360)]
    small, large = race(*(lambda b=b: to_far_sphere(b, 70.0) for b in balls), rounds=2)
    power = np.log2(large / small)
    report("Sphere, power of N from 179 to 359 modes", f"{power:.2f}", 3, power <= 3)
    planes = [(large_plane(count),) for count in (256, 1024)]
    small, large = race(*(lambda p=p: to_far_plane(p) for p in planes), rounds=3)
    report(
        "Plane, time for 1024² over that for 256²", f"{large / small:.1f}", 20, large <= 20 * small
    )


if __name__ == "__main__":
    if sys.argv[1:]:
        globals()[sys.argv[1]]()
    else:
        subprocess.run([sys.executable, __file__, "spherical_cold"], check=True)
        for benchmark in (spherical_band, planar_band, planar_large, growth):
            benchmark()
