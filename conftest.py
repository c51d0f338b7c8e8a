"""Settings shared by the unit tests, the doctests and the lessons under nbval."""

import os

from hypothesis import HealthCheck, settings

# A progress bar appears only on a slow machine, so nbval would see different output there.
os.environ["QAPLAB_QUIET"] = "1"

settings.register_profile(
    "quick", derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
