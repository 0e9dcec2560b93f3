import os
import signal

import pytest
from hypothesis import HealthCheck, settings

# Seeded and quick by default. HYPOTHESIS_PROFILE=long looks much further, from fresh seeds.
COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=150, derandomize=True, **COMMON)
settings.register_profile("long", max_examples=5_000, derandomize=False, **COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# A shell starts a background job with Ctrl-C ignored, which tested commands would inherit.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    """The tests never touch the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LFPY_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield
