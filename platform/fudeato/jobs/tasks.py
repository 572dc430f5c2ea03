from fudeato.jobs import recovery
from fudeato.jobs.broker import periodic


@periodic("jobs.recover", seconds=10)
def recover() -> None:
    recovery.requeue_abandoned()
    recovery.resend_lost_messages()
