"""Workers and the scheduler say that they are up, also while busy, through keys in the broker that expire."""

import threading
import time
from collections.abc import Iterable
from contextlib import suppress

from redis import RedisError

from fudeato.jobs.broker import Queue, connection

SCHEDULER = "scheduler"
PARTS = (*(queue.value for queue in Queue), SCHEDULER)
ANNOUNCE_SECONDS = 2
EXPIRY_SECONDS = 20


def announce(parts: Iterable[str]) -> None:
    def keep_announcing() -> None:
        while True:
            with suppress(RedisError):
                for part in parts:
                    connection().set(_key(part), 1, ex=EXPIRY_SECONDS)
            time.sleep(ANNOUNCE_SECONDS)

    threading.Thread(target=keep_announcing, daemon=True).start()


def is_up(part: str) -> bool:
    try:
        return bool(connection().exists(_key(part)))
    except RedisError:
        return False


def _key(part: str) -> str:
    return f"fudeato:up:{part}"
