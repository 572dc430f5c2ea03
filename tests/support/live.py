"""One real site (web server, workers, scheduler) for the whole run, started by the first test that needs it."""

import pytest
from django.conf import settings

from tests.support.database import create_database, use_database
from tests.support.processes import Site


@pytest.fixture(scope="session")
def live_site(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        database_url = create_database("live")
    environment = {"DATABASE_URL": database_url, "BROKER_URL": settings.BROKER_URL}
    environment |= {"FUDEATO_FETCH_ALLOWED_HOSTS": "127.0.0.1", "FUDEATO_SAMPLE": "0", "OMP_NUM_THREADS": "1"}
    with Site(settings.DATA_FOLDER.root, **environment) as site:
        yield site


@pytest.fixture
def live(live_site, django_db_blocker):
    """The site. In a test that asks for it, the ORM and the cast use the site's own database, which is never reset."""
    logged = len(live_site.log.read_text())
    with django_db_blocker.unblock():
        use_database("live")
        yield live_site
        use_database("in_process")
    print(live_site.log.read_text()[logged:])
