import pytest
from django.conf import settings
from django.core.cache import cache
from django.db import connection

from fudeato.commands.migrate import migrate
from fudeato.hosting import embedded
from fudeato.hosting.supervisor import Supervisor
from fudeato.jobs import broker

TEMPLATE = "migrated"


def use_database(name):
    connection.close()
    connection.settings_dict["NAME"] = name


def create_database(name):
    """An empty, migrated database on the test run's server. Returns its URL."""
    with connection._nodb_cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE {TEMPLATE}")
    return database_url(name)


def database_url(name):
    return f"postgres://postgres@{connection.settings_dict['HOST'].replace('/', '%2F')}/{name}"


@pytest.fixture(scope="session")
def django_db_setup(django_db_blocker):
    with Supervisor(settings.DATA_FOLDER.root / "test-servers") as supervisor:
        supervisor.start(*embedded.servers())
        with django_db_blocker.unblock():
            connection.cursor().execute(f"CREATE DATABASE {TEMPLATE}")
            use_database(TEMPLATE)
            migrate()
            connection.close()
            create_database("in_process")
            use_database("in_process")
        yield


@pytest.fixture
def database(request):
    """The live site's database in a test that uses `live`; otherwise one that is put back after the test."""
    wanted = next((name for name in ("live", "transactional_db") if name in request.fixturenames), "db")
    request.getfixturevalue(wanted)
    # Only the throttles' counts: `cache.clear()` would wipe the live site's broker too.
    for key in broker.connection().scan_iter(cache.make_key("*")):
        broker.connection().delete(key)


@pytest.fixture(autouse=True)
def quick_passwords(request, settings):
    if "live" not in request.fixturenames:
        settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
