"""Near-field scans: a probe reads both polarizations over a plane, a cylinder or a sphere."""
