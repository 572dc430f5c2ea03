import socket

import pytest

from fudeato.intake import fetch
from tests.support.mock_library import MockLibrary


@pytest.fixture
def library(settings, monkeypatch):
    """Its own port is all that a test can connect to, whatever the guard does."""
    connect = socket.create_connection
    with MockLibrary() as mock:

        def connect_to_mock_only(address, *arguments, **options):
            assert address == ("127.0.0.1", mock.port), f"would have connected to {address}"
            return connect(address, *arguments, **options)

        settings.FETCH_ALLOWED_HOSTS = ["127.0.0.1"]
        settings.FETCH_PAUSE_SECONDS = 0
        mock.names = {"127.0.0.1": ["127.0.0.1"]}
        monkeypatch.setattr("fudeato.intake.address_guard.resolve", lambda host, port: mock.names[host])
        monkeypatch.setattr(socket, "create_connection", connect_to_mock_only)
        monkeypatch.setattr(fetch, "BACK_OFF_SECONDS", (0.001, 0.002))
        yield mock
