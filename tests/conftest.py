"""Every run has its own data folder, PostgreSQL and Valkey. They start with the first test that needs them."""

import os
import shutil
import tempfile
from pathlib import Path

import django
import pytest
from django.conf import settings
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

if settings.configured:
    raise pytest.UsageError("Unset DJANGO_SETTINGS_MODULE: with it, the tests would run on the real data folder.")
for name in [name for name in os.environ if name.startswith("FUDEATO_") or name in ("DATABASE_URL", "BROKER_URL")]:
    del os.environ[name]
os.environ["FUDEATO_DATA"] = tempfile.mkdtemp(prefix="fudeato-test-")
os.environ["DJANGO_SETTINGS_MODULE"] = "fudeato.settings"
# Playwright's synchronous API keeps an event loop running in the test's thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
django.setup()
# Otherwise each test client would list all static files before its first request.
settings.WHITENOISE_AUTOREFRESH = True

pytest_plugins = [f"tests.support.{name}" for name in ("database", "cast", "live", "browser", "s3")]

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the real pages and format samples in ../shared")
    return SHARED


def pytest_xdist_setupnodes():
    """Each worker is a run of its own, on one core. It inherits this environment."""
    del os.environ["DJANGO_SETTINGS_MODULE"]
    os.environ["OMP_NUM_THREADS"] = "1"


def pytest_make_parametrize_id(val, argname):
    """Workers must agree on each test's name, and the bytes of a packed file hold the time of day."""
    return argname if isinstance(val, bytes) else None


def pytest_unconfigure():
    shutil.rmtree(os.environ["FUDEATO_DATA"], ignore_errors=True)
