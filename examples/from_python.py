"""Plan, rehearse and report a campaign from Python:  python examples/from_python.py"""

from pathlib import Path

import numpy as np

import boresight

campaign = boresight.Campaign.read(Path(__file__).with_name("horn.toml"))

design = boresight.plan(campaign)
print(f"The far field begins at {design['far_field_distance_m']:.2f} m.")
for verdict in design.verdicts:
    print(f"{verdict.label}: {'pass' if verdict.passed else verdict.advice}")

# On a real range, drop `simulate` and give an `operator` whose `ask` waits for a person.
run = boresight.run(campaign, "results.sqlite", simulate=True)

gain = run.results["gain-comparison"].figure("gain_dbi")
print(f"Gain: {gain}, where the truth is {run.truth('gain-comparison')['gain_dbi']:.2f} dBi.")
for name, u in gain.budget.terms.items():
    print(f"  {name}: {u:.3f} dB")

# The readings themselves, in SI units and radians.
readings = run.readings("pattern")
angle = np.degrees([reading.position["azimuth"] for reading in readings])
level = np.abs([reading.parameter("S21")[0] for reading in readings])
print(f"The strongest of {len(readings)} readings is at {angle[level.argmax()]:.1f}°.")

print("Wrote", boresight.write_report(run, "report.html"))
