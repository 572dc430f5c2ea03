"""Keeps an import's account: its progress, its failures, and the file that a dead worker had open."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from fudeato.intake.limits import TooMuchError, check_page_count
from fudeato.intake.models import Import
from fudeato.intake.names import storable
from fudeato.jobs.running import Run
from fudeato_ocr.errors import InputError

# One death is more often a restart than the file's fault.
DEATHS_THAT_CONDEMN_A_FILE = 2
MAX_MESSAGE_LENGTH = 1000


class Tally:
    def __init__(self, batch: Import, run: Run) -> None:
        self.batch, self._run = batch, run
        self._done = self._total = 0
        self.failed_before = set(batch.failures.values_list("name", flat=True))
        batch.failures.all().delete()
        batch.passed_over.all().delete()
        if batch.working_on:
            batch.deaths[batch.working_on] = batch.deaths.get(batch.working_on, 0) + 1
            batch.working_on = ""
            batch.save(update_fields=["deaths", "working_on"])

    def expect_pages(self, pages: int) -> None:
        check_page_count(self._total + pages)
        self.expect_steps(pages)

    def expect_steps(self, steps: int) -> None:
        self._total += steps
        self.report()

    def advance(self) -> None:
        self._done += 1
        self.report()

    def report(self) -> None:
        """Also where a cancelled import stops."""
        self._run.progress(self._done, self._total)

    def forgive(self) -> None:
        """A retry that an admin asks for gives every file another chance."""
        Import.objects.filter(pk=self.batch.pk).update(deaths={})

    def fail(self, name: str, cause: str) -> None:
        # Readers start their messages with the file's name, which the list shows by itself.
        cause = cause.removeprefix(f"{name.rpartition('/')[2]}: ")
        cause = cause[:1].upper() + cause[1:]
        self.batch.failures.create(name=storable(name)[:MAX_MESSAGE_LENGTH], cause=storable(cause)[:MAX_MESSAGE_LENGTH])

    def pass_over(self, name: str) -> None:
        self.batch.passed_over.create(name=storable(name)[:MAX_MESSAGE_LENGTH])

    @contextmanager
    def alone(self, name: str) -> Iterator[None]:
        """Bad input inside the block is listed under this name, and the import goes on."""
        try:
            yield
        except TooMuchError:
            raise
        except InputError as error:
            self.fail(name, str(error))

    @contextmanager
    def decoding(self, name: str) -> Iterator[None]:
        """A file that crashes a decoder or exhausts the memory must not stop the import at every restart."""
        name = storable(name)
        if self.batch.deaths.get(name, 0) >= DEATHS_THAT_CONDEMN_A_FILE:
            raise InputError(_("The worker died twice while reading this file. It may need more memory."))
        row = Import.objects.filter(pk=self.batch.pk)
        row.update(working_on=name)
        try:
            yield
        except MemoryError as error:
            raise InputError(_("The worker has too little memory for this file. Reduce the image.")) from error
        finally:
            row.update(working_on="")
