"""Notices when a server has begun to refuse everything, so that the import stops asking."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from fudeato.intake.fetch import ServerAwayError, StatusError, UnavailableError
from fudeato.intake.tally import Tally

FAILURES_IN_A_ROW = 3
_REFUSING = (401, 403)


class Refusals:
    def __init__(self, tally: Tally) -> None:
        self._tally, self._in_a_row = tally, 0

    @contextmanager
    def alone(self, name: str) -> Iterator[None]:
        """As `Tally.alone`. What failed before a pause does not count, or a few broken pages would bar the rest."""
        with self._tally.alone(name):
            try:
                yield
            except (StatusError, UnavailableError) as error:
                is_refusal = isinstance(error, UnavailableError) or error.status in _REFUSING
                self._in_a_row += is_refusal and name not in self._tally.failed_before
                if self._in_a_row < FAILURES_IN_A_ROW:
                    raise
                self._tally.fail(name, str(error))
                raise ServerAwayError(_("The server keeps refusing.") + f" {error}") from error

    def forget(self) -> None:
        """After something has come."""
        self._in_a_row = 0
