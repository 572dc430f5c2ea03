import threading
from datetime import timedelta

import pytest
import redis
from django.db import OperationalError
from django.utils import timezone

from fudeato.jobs import broker, presence, queueing, recovery, running
from fudeato.jobs.broker import Queue
from fudeato.jobs.models import Job
from fudeato_ocr.errors import InputError
from tests.support.factories import run_jobs

pytestmark = pytest.mark.usefixtures("database")

FAULTS = {"input": InputError("a.jpg: the file is empty."), "bug": KeyError("x"), "database": OperationalError()}
steps = []


@queueing.job("tests.count", Queue.TRAINING, "Count")
def count(run, fault=None, cancel_at=None):
    for step in range(3):
        if step == cancel_at:
            queueing.cancel(run.job)
        run.progress(step + 1, 3)
        steps.append(step)
    if fault:
        raise FAULTS[fault]
    return {"counted": 3}


@pytest.fixture(autouse=True)
def no_steps_yet():
    steps.clear()


def ran(**arguments):
    job = count.enqueue(arguments)
    run_jobs()
    job.refresh_from_db()
    return job


def fall_silent(job):
    Job.objects.filter(pk=job.pk).update(state="running", heartbeat_at=timezone.now() - timedelta(minutes=1))
    recovery.requeue_abandoned()
    job.refresh_from_db()


def test_a_job_records_its_progress_and_result():
    job = ran()
    assert (job.state, job.done, job.total, job.result) == ("done", 3, 3, {"counted": 3})


def test_a_repeated_message_does_nothing():
    job = ran()
    broker.app.tasks[job.kind].run(job.pk)
    assert steps == [0, 1, 2]


def test_jobs_of_one_key_never_overlap():
    first = count.enqueue({}, key="a")
    assert count.enqueue({}, key="a") == first
    assert count.enqueue({}, key="b") != first
    run_jobs()
    assert count.enqueue({}, key="a") != first


@pytest.mark.parametrize(("fault", "error"), [("input", "a.jpg: the file is empty."), ("bug", "KeyError: 'x'")])
def test_a_failure_shows_its_cause_and_can_be_retried(fault, error):
    job = ran(fault=fault)
    assert (job.state, job.error) == ("failed", error)
    queueing.retry(job)
    job.refresh_from_db()
    assert (job.state, job.error) == ("queued", "")


def test_a_retry_is_refused_while_the_same_work_waits():
    old = count.enqueue({}, key="a")
    queueing.cancel(old)
    count.enqueue({}, key="a")
    with pytest.raises(InputError, match="already waiting"):
        queueing.retry(old)


def test_a_lost_database_leaves_the_job_for_recovery():
    assert ran(fault="database").state == "running"


def test_a_cancelled_job_stops_at_its_next_report():
    assert ran(cancel_at=1).state == "cancelled"
    assert steps == [0]


def test_a_dead_workers_job_runs_again_but_not_for_ever():
    job, states = count.enqueue({}), []
    for _ in range(4):
        fall_silent(job)
        states.append(job.state)
    assert states == ["queued", "queued", "queued", "failed"]


def test_a_restart_resumes_a_job_at_once_without_counting_it():
    count.enqueue({})
    Job.objects.update(state="running", heartbeat_at=timezone.now())
    recovery.requeue_after_restart()
    assert Job.objects.values_list("state", "interruptions").get() == ("queued", 0)


def test_a_live_workers_job_is_left_alone():
    job = count.enqueue({})
    Job.objects.update(state="running", heartbeat_at=timezone.now())
    recovery.requeue_abandoned()
    job.refresh_from_db()
    assert job.state == "running"


def test_lost_messages_are_sent_again(monkeypatch):
    job, woken = count.enqueue({}), []
    broker.connection().delete(Queue.TRAINING.value)
    monkeypatch.setattr(recovery, "wake_worker", woken.append)
    recovery.resend_lost_messages()
    assert woken == [job]


def test_metrics_need_their_token_and_give_the_oldest_jobs_age(client, settings):
    Job.objects.filter(pk=count.enqueue({}).pk).update(queued_at=timezone.now() - timedelta(hours=1))
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 403
    settings.METRICS_TOKEN = "secret"
    assert client.get("/metrics", headers={"Authorization": "Bearer wrong"}).status_code == 403
    lines = client.get("/metrics", headers={"Authorization": "Bearer secret"}).text.splitlines()
    values = dict(line.split() for line in lines if not line.startswith("#"))
    assert values['fudeato_jobs{queue="training",state="queued"}'] == "1"
    assert float(values['fudeato_oldest_job_seconds{queue="training",state="queued"}']) >= 3600
    assert 'fudeato_queue_depth{queue="pages"}' in values


def test_a_worker_goes_on_when_the_broker_dies_before_its_acknowledgement(database, monkeypatch):
    def broken(*_arguments, **_options):
        raise redis.ConnectionError

    with broker.app.connection_for_write() as connection, connection.SimpleQueue("acknowledgements") as queue:
        queue.consumer.qos(prefetch_count=1)
        queue.put("wake up")
        message = queue.get_nowait()
        with monkeypatch.context() as outage:
            outage.setattr(redis.connection.AbstractConnection, "send_packed_command", broken)
            message.ack()
        assert queue.channel.qos.can_consume()


def test_a_job_without_progress_shows_as_stuck(client, site_admin, monkeypatch):
    monkeypatch.setattr(presence, "is_up", lambda part: True)
    job = count.enqueue({})
    client.force_login(site_admin)
    for hours, status in ((2, 200), (4, 503)):
        Job.objects.filter(pk=job.pk).update(state="running", progressed_at=timezone.now() - timedelta(hours=hours))
        assert client.get("/healthz?part=training").status_code == status
    assert 'fudeato_stuck{queue="training"} 1' in client.get("/metrics").text
    assert "made no progress" in client.get("/jobs/").text


def test_a_job_that_hangs_fails_and_ends_its_worker(monkeypatch):
    ended, failures = threading.Event(), []
    monkeypatch.setattr(running, "HEARTBEAT_SECONDS", 0.01)
    monkeypatch.setitem(running.PATIENCE, "training", timedelta(0))
    monkeypatch.setattr(running.os, "_exit", lambda status: ended.set())
    # The heartbeat's own connection would not see this test's uncommitted row.
    monkeypatch.setattr(running.Run, "_finish", lambda run, state, **fields: failures.append((state, fields["error"])))
    running.run_job(count.enqueue({}).pk, count.name, lambda run: {"ended": ended.wait(60)})
    assert failures[0] == ("failed", "The job made no progress for 0:00:00 (h:m:s), so its worker was restarted.")
    assert ended.is_set()
