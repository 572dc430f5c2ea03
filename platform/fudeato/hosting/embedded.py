"""Starts PostgreSQL and Valkey, listening only on sockets in folders that their owner alone can enter."""

import os
import pwd
import shutil
import stat
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psycopg
import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

from fudeato.hosting.data_folder import DataFolder
from fudeato.hosting.programs import check_processor, postgres_program, valkey_program
from fudeato.hosting.supervisor import Service, SiteIsRunningError, Supervisor, as_user
from fudeato_ocr.errors import InputError

# PostgreSQL refuses to run as root, so a site started by root runs it as this system user.
POSTGRES_SYSTEM_USER = "pgserver"
POSTGRES_SETTINGS = {
    "listen_addresses": "",
    "shared_buffers": "256MB",
    "max_wal_size": "2GB",
    "random_page_cost": "1.1",
    "jit": "off",
    "log_checkpoints": "off",
    "log_min_messages": "panic",
}


def servers() -> list[Service]:
    """Those that the environment does not replace."""
    wanted = [(postgres, settings.EMBEDDED_DATABASE), (valkey, settings.EMBEDDED_BROKER)]
    return [server(settings.DATA_FOLDER) for server, is_embedded in wanted if is_embedded]


@contextmanager
def database_running() -> Iterator[None]:
    """For commands that work whether the site is running or not."""
    with ExitStack() as stack:
        if settings.EMBEDDED_DATABASE:
            with suppress(SiteIsRunningError):
                stack.enter_context(Supervisor(settings.DATA_FOLDER.root)).start(postgres(settings.DATA_FOLDER))
        yield


def postgres(folder: DataFolder) -> Service:
    check_processor()
    user = _postgres_user()
    sockets = _private_folder(folder.socket_folder("postgres"), user)
    if not (folder.postgres / "PG_VERSION").exists():
        _create_cluster(folder.postgres, user)
    _adopt_copy(folder.postgres, user)
    options = [f"--{name}={value}" for name, value in POSTGRES_SETTINGS.items()]
    return Service(
        "database",
        [str(postgres_program("postgres")), "-D", str(folder.postgres), "-k", str(sockets), *options],
        is_ready=lambda: _postgres_answers(sockets),
        before_start=lambda: _remove_stale_locks(folder.postgres / "postmaster.pid", *sockets.glob("*.lock")),
        user=user,
        # SIGTERM would wait for every client to leave.
        stop_signal="SIGINT",
        patience=60,
    )


def valkey(folder: DataFolder) -> Service:
    """Keeps nothing on disk: jobs are rows in PostgreSQL, and lost messages are sent again."""
    socket = _private_folder(folder.socket_folder("valkey"), None) / "socket"
    options = ["--port", "0", "--unixsocket", str(socket), "--unixsocketperm", "600", "--save", ""]
    options += ["--dir", str(socket.parent), "--logfile", str(socket.with_name("log")), "--loglevel", "warning"]
    return Service("broker", [str(valkey_program()), *options], is_ready=lambda: _valkey_answers(socket))


def _postgres_user() -> str | None:
    if os.geteuid() != 0:
        return None
    try:
        pwd.getpwnam(POSTGRES_SYSTEM_USER)
    except KeyError:
        _add_system_user(POSTGRES_SYSTEM_USER)
    _let_others_reach(postgres_program("postgres"))
    return POSTGRES_SYSTEM_USER


def _add_system_user(name: str) -> None:
    # Another site's first start may make the user at the same moment, so only the outcome counts.
    with suppress(FileNotFoundError):
        subprocess.run(["useradd", "--system", "--shell", "/bin/false", name], capture_output=True, check=False)
    try:
        pwd.getpwnam(name)
    except KeyError:
        raise InputError(
            f"PostgreSQL does not run as root, and its user {name} could not be made. Start the site as another user."
        ) from None


def _let_others_reach(path: Path) -> None:
    """They may pass through the folders above it, but not list them."""
    for folder in {*path.absolute().parents, *path.resolve().parents}:
        if not (mode := folder.stat().st_mode) & stat.S_IXOTH:
            folder.chmod(mode | stat.S_IXOTH)


def _private_folder(path: Path, user: str | None) -> Path:
    owner = pwd.getpwnam(user).pw_uid if user else os.geteuid()
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    if path.is_symlink() or path.stat().st_uid not in (owner, os.geteuid()):
        raise InputError(f"{path} belongs to another user. Remove it, or start the site as that user.")
    path.chmod(0o700)
    if user:
        _let_others_reach(path)
        shutil.chown(path, user)
    return path


def _create_cluster(path: Path, user: str | None) -> None:
    """Built under another name, so that an interrupted first start leaves no half-made database."""
    draft = path.with_name("postgres-new")
    shutil.rmtree(draft, ignore_errors=True)
    _private_folder(draft, user)
    options = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C"]
    options += ["--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
    command: list[str | Path] = [postgres_program("initdb"), *options, draft]
    made = subprocess.run(command, cwd="/", capture_output=True, text=True, check=False, **as_user(user))
    if made.returncode:
        raise InputError(f"The database could not be created in {path}: {made.stderr.strip()}")
    draft.rename(path)


def _adopt_copy(path: Path, user: str | None) -> None:
    """A data folder that was copied or unpacked has lost the owner and the mode that PostgreSQL insists on."""
    if path.stat().st_uid == os.geteuid():
        if user:
            owner = pwd.getpwnam(user).pw_uid
            for inner in path.rglob("*"):
                os.lchown(inner, owner, -1)
        _private_folder(path.resolve(), user)


def _remove_stale_locks(*paths: Path) -> None:
    """The supervisor has ended the old server, but its process id may by now be another program's."""
    for path in paths:
        path.unlink(missing_ok=True)


def _postgres_answers(sockets: Path) -> bool:
    try:
        psycopg.connect(host=str(sockets), port=5432, user="postgres", dbname="postgres", connect_timeout=2).close()
    except psycopg.OperationalError:
        return False
    return True


def _valkey_answers(socket: Path) -> bool:
    try:
        with redis.Redis(unix_socket_path=str(socket), retry=Retry(NoBackoff(), 0)) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False
