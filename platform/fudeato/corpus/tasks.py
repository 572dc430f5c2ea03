from django.utils.translation import gettext_lazy as _

from fudeato.corpus import archives
from fudeato.corpus.search import index
from fudeato.jobs.broker import Queue, periodic
from fudeato.jobs.queueing import job
from fudeato.jobs.running import Run
from fudeato.learning.lexicons import take_up_names
from fudeato.tags import indexing

# The periodic check shares a worker with requests that volunteers wait for.
PAGES_A_CHECK = 20
PAGES_WORTH_A_JOB = 200
# The check queues the next job. An import that came meanwhile goes first, and need not wait for a whole site's backlog.
PAGES_A_JOB = 1000


@job("corpus.export", Queue.EXPORTS, _("Export"))
def export(run: Run, export_id: int, site: str) -> None:
    archives.build_export(export_id, site, run.progress)


@job("corpus.release", Queue.EXPORTS, _("Release"))
def release(run: Run, release_id: int, site: str) -> None:
    archives.freeze_release(release_id, site, run.progress)


@job("corpus.index", Queue.TRANSFERS, _("Update the search index"))
def index_backlog(run: Run) -> None:
    index.update(index.settled_pages(PAGES_A_JOB), run.progress)


@periodic("corpus.index_changes", seconds=5)
def index_changes() -> None:
    pages = index.settled_pages(PAGES_WORTH_A_JOB)
    index.update(pages[:PAGES_A_CHECK])
    if len(pages) == PAGES_WORTH_A_JOB:
        index_backlog.enqueue({}, key="all")


@job("corpus.index_tags", Queue.TRANSFERS, _("Update the index of names and dates"))
def index_tag_backlog(run: Run) -> None:
    pages = indexing.stale_pages(PAGES_A_JOB)
    for start in range(0, len(pages), PAGES_WORTH_A_JOB):
        take_up_names(indexing.update(pages[start : start + PAGES_WORTH_A_JOB]))
        run.progress(start, len(pages))


@periodic("corpus.index_tag_changes", seconds=5)
def index_tag_changes() -> None:
    pages = indexing.stale_pages(PAGES_WORTH_A_JOB)
    take_up_names(indexing.update(pages[:PAGES_A_CHECK]))
    if len(pages) == PAGES_WORTH_A_JOB:
        index_tag_backlog.enqueue({}, key="all")


@periodic("corpus.expire_exports", seconds=600)
def expire_exports() -> None:
    archives.delete_expired_exports()
