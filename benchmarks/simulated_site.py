"""A throwaway site with a simulated corpus. Import this before anything that needs Django."""

import atexit
import os
import shutil
import tempfile
import time
from contextlib import contextmanager
from importlib import import_module

import django

DATA = tempfile.mkdtemp(prefix="fudeato-benchmark-")
atexit.register(shutil.rmtree, DATA, ignore_errors=True)
for name in ("DATABASE_URL", "BROKER_URL", "FUDEATO_S3_BUCKET", "FUDEATO_URL"):
    os.environ.pop(name, None)
os.environ |= {"FUDEATO_DATA": DATA, "DJANGO_SETTINGS_MODULE": "fudeato.settings", "FUDEATO_SAMPLE": "0"}
django.setup()


@contextmanager
def filled_database(*sizes):
    """Runs the database with a collection of each size, named by that size."""
    with import_module("fudeato.hosting.embedded").database_running():
        import_module("fudeato.commands.migrate").migrate()
        for glyphs in sizes:
            start = time.perf_counter()
            import_module("benchmarks.simulated_corpus").simulate_corpus(glyphs, name=str(glyphs))
            print(f"Simulated {glyphs:,} glyphs in {time.perf_counter() - start:.0f} s.", flush=True)
        yield
        django.db.connection.close()
