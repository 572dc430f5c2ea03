import threading

from fudeato.corpus.start_export import start_export
from fudeato.intake.start_import import start_import
from fudeato.jobs.models import Job, JobState
from tests.support.mock_library import MockLibrary
from tests.support.processes import wait_for


def test_a_short_export_ends_while_an_import_is_still_running(live, collection, page, owner):
    def state_of(job_id):
        return Job.objects.get(pk=job_id).state

    released = threading.Event()
    with MockLibrary() as library:
        address = library.serve("/manifest", lambda: (released.wait(), (404, {}, b""))[1])
        batch = start_import(owner, collection, address=address)
        try:
            wait_for(lambda: library.requests)
            export = start_export(owner, collection, "text", "", include="all")
            wait_for(lambda: state_of(export.job_id) == JobState.DONE, 25)
            assert state_of(batch.job_id) == JobState.RUNNING
        finally:
            released.set()
