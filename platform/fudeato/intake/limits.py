"""All of an import's limits, except the size of an image, which is the recognition library's."""

from django.utils.translation import gettext as _

from fudeato_ocr.errors import InputError

MEGABYTE, GIGABYTE = 2**20, 2**30

MAX_UPLOAD_BYTES = 2 * GIGABYTE
MAX_PAGES = 10_000
# A page can come with an image, an XML file, a text and more.
MAX_FILES = 5 * MAX_PAGES
MAX_NAME_LENGTH = 1000
MAX_TRANSCRIPTION_BYTES = 64 * MEGABYTE
MAX_CHARACTERS_A_PAGE = 100_000
MAX_MANIFEST_BYTES = 64 * MEGABYTE
MAX_ARCHIVE_INDEX_BYTES = 64 * MEGABYTE
# Blank scans shrink a thousandfold, so only an archive that is also large is taken for a bomb.
MAX_EXPANSION = 100
HARMLESS_EXPANDED_BYTES = GIGABYTE


class TooMuchError(InputError):
    """Refuses a whole import."""


def check_page_count(count: int) -> None:
    if count > MAX_PAGES:
        message = _("This import has more than %(limit)s pages. Import it in parts.")
        raise TooMuchError(message % {"limit": f"{MAX_PAGES:,}"})


def check_file_count(count: int) -> None:
    if count > MAX_FILES:
        message = _("This import has more than %(limit)s files. Import it in parts.")
        raise TooMuchError(message % {"limit": f"{MAX_FILES:,}"})


def check_size(size: int, limit: int) -> None:
    if size > limit:
        amount = f"{limit // GIGABYTE} GB" if limit >= GIGABYTE else f"{limit // MEGABYTE} MB"
        raise InputError(_("The file is larger than the limit of %(limit)s. Divide or reduce it.") % {"limit": amount})
