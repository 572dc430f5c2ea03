import socket
import stat

import httpx
import psutil
import pytest

from fudeato.hosting.data_folder import DataFolder
from tests.support.processes import Site, free_port, wait_for


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The tests follow one site, in a folder with an awkward name."""
    with Site(tmp_path_factory.mktemp("serve") / "古文書 data", FUDEATO_SAMPLE="0") as site:
        yield site


def processes_of(site):
    return psutil.Process(site.process.pid).children(recursive=True)


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def is_healthy(site):
    return httpx.get(f"{site.url}/healthz", trust_env=False, timeout=60).status_code == 200


def test_a_new_site_is_healthy_and_prints_a_link_for_the_first_admin(site):
    assert is_healthy(site)
    assert "Make the admin" in httpx.get(site.first_admin_link(), trust_env=False, timeout=60).text


def test_only_the_web_server_listens_and_other_users_cannot_reach_the_rest(site):
    sockets = [each for process in processes_of(site) if is_alive(process) for each in process.net_connections("tcp")]
    assert {each.laddr for each in sockets if each.status == psutil.CONN_LISTEN} == {("127.0.0.1", site.port)}
    folder = DataFolder(site.data)
    for path in (folder.socket_folder("postgres"), folder.socket_folder("valkey"), site.data / "secret-key"):
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0


def test_the_database_has_none_of_roots_rights(site):
    database = psutil.Process(site.pids()["database"])
    assert 0 not in (*database.uids(), *database.gids())


def test_a_second_start_on_the_same_folder_is_refused(site):
    answer = site.run("serve", "--port", free_port())
    assert answer.returncode == 1
    assert "already running" in answer.stderr
    assert is_healthy(site)


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        answer = Site(tmp_path).run("serve", "--port", port)
    assert (answer.returncode, answer.stderr) == (
        1,
        f"fudeato serve: Port {port} is already in use. Choose another with --port.\n",
    )


def test_a_killed_database_and_broker_come_back(site):
    killed = [psutil.Process(site.pids()[name]) for name in ("database", "broker")]
    for process in killed:
        process.kill()
    wait_for(lambda: not any(map(is_alive, killed)))
    wait_for(lambda: is_healthy(site))


def test_a_start_after_kill_9_recovers_and_ctrl_c_stops_every_process(site):
    orphans, link = processes_of(site), site.first_admin_link()
    site.process.kill()
    site.process.wait()
    (scratch := site.data / "cache/scratch-left").mkdir(parents=True)
    site.start()
    assert is_healthy(site)
    assert not scratch.exists()
    assert DataFolder(site.data).last_address() == site.url
    assert site.first_admin_link() == link
    everyone = orphans + processes_of(site)
    assert site.stop() == 0
    assert [process for process in everyone if is_alive(process)] == []
