"""The Celery app and its queues. Each app's `tasks` module is loaded by workers and the scheduler."""

from collections.abc import Callable
from enum import StrEnum
from functools import cache

import redis
from celery import Celery, signals
from django.conf import settings


class Queue(StrEnum):
    """Separate, so that no kind of work holds up another."""

    EDITOR = "editor"
    """Answers that a volunteer waits for, and periodic checks. Nothing here takes more than a second."""
    PAGES = "pages"
    TRANSFERS = "transfers"
    EXPORTS = "exports"
    TRAINING = "training"


# Celery spells a socket's address in its own way.
_url = settings.BROKER_URL.replace("unix://", "redis+socket://").replace("?db=", "?virtual_host=")
app = Celery("fudeato", broker=_url, backend=_url)
app.conf.update(
    task_default_queue=Queue.EDITOR.value,
    task_ignore_result=True,
    task_publish_retry=False,
    result_expires=60,
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    # Lost messages are sent again from the jobs' rows. With emulated acknowledgements, a worker whose broker died just
    # after handing it a message would never ask for another.
    broker_transport_options={"socket_connect_timeout": 1, "max_retries": 0, "ack_emulation": False},
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_redirect_stdouts=False,
)
app.set_default()
# Celery replaces the logging settings unless something listens to this signal.
signals.setup_logging.connect(lambda **_: None, weak=False)
app.autodiscover_tasks(lambda: [name for name in settings.INSTALLED_APPS if name.startswith("fudeato.")])


def periodic(name: str, seconds: float) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """Has the scheduler run a quick function. Anything slow belongs in a job that the function queues."""

    def register(function: Callable[[], None]) -> Callable[[], None]:
        app.task(name=name)(function)
        app.conf.beat_schedule[name] = {"task": name, "schedule": seconds, "options": {"expires": seconds}}
        return function

    return register


@cache
def connection() -> redis.Redis:
    return redis.Redis.from_url(settings.BROKER_URL, socket_connect_timeout=1, socket_timeout=2)


def queue_depth(queue: Queue) -> int:
    return int(connection().llen(queue.value))
