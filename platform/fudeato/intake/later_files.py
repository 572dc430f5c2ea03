"""Transcriptions whose images are not among the import's files: those of earlier pages, and of whole documents."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fudeato.intake.divisions import propose_division
from fudeato.intake.finish_page import finish_page
from fudeato.intake.label_files import TranscriptionFile
from fudeato.intake.matching import Place, Places
from fudeato.intake.tally import Tally
from fudeato.library.models import Document, Page
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.koji import write_koji
from fudeato_ocr.formats.long_text import leaves_of
from fudeato_ocr.formats.values import image_key

NAMES_IN_A_MESSAGE = 5


def place_later_files(files: Sequence[TranscriptionFile], tally: Tally, document: Document | None) -> None:
    pages = Page.objects.filter(document__collection=tally.batch.collection_id)
    rows = (pages.filter(document=document) if document else pages).values_list(
        "pk", "name", "document__title", "document", "source"
    )
    places = Places(
        Place(pk, name, (*title.split(" / "), str(holder)), source) for pk, name, title, holder, source in rows
    )
    found: dict[int | None, list[TranscriptionFile]] = defaultdict(list)
    for file in files:
        with tally.alone(str(file.path)):
            found[places.find(file)].append(file)
    homeless = found.pop(None, [])
    tally.expect_steps(len(found))
    for page_id, rivals in found.items():
        finish_page(pages.get(pk=page_id or 0), rivals, tally)
        tally.advance()
    for file in [file for file in homeless if file.is_text]:
        with tally.alone(str(file.path)):
            homeless.remove(file)
            if not _is_divided(file, tally, document, is_alone=len(files) == 1):
                homeless.append(file)
    _report(homeless, tally)


def _is_divided(file: TranscriptionFile, tally: Tally, chosen: Document | None, is_alone: bool) -> bool:
    """It is a whole document's if it has that document's name, has page marks, or is the only text that came."""
    batch, text = tally.batch, file.load()
    koji, documents = write_koji(text), batch.collection.documents.exclude(pages=None).order_by("pk")
    brought = documents.filter(pk__in=batch.pages.values("page__document"))
    names = [image_key(name.removesuffix(".zip")) for name in (file.path.stem, file.path.parent.name)]
    named = [[each for each in documents if image_key(each.title.rpartition(" / ")[2]) == name] for name in names]
    has_marks = sum(bool(leaf.label) for leaf in leaves_of(koji)) > 1
    if not koji or not (named[0] or has_marks or (is_alone and not batch.pages.filter(is_labelled=True).exists())):
        return False
    candidates = [chosen] if chosen else named[0] or named[1] or list(brought) or (list(documents) if has_marks else [])
    if len(candidates) > 1:
        raise InputError(_("It seems to be the text of a whole document. Choose that document, and import it again."))
    for document in candidates:
        propose_division(batch, document, str(file.path), koji, list(text.remarks))
    return bool(candidates)


def _report(homeless: Sequence[TranscriptionFile], tally: Tally) -> None:
    by_file: dict[PurePosixPath, list[str]] = defaultdict(list)
    for file in homeless:
        by_file[file.path].append(file.images[0])
    for path, names in by_file.items():
        listed = ", ".join(names[:NAMES_IN_A_MESSAGE]) + ("…" if len(names) > NAMES_IN_A_MESSAGE else "")
        cause = ngettext(
            "It transcribes a page that is not here: %(names)s. Import that image, or give the file its name.",
            "It transcribes %(count)d pages that are not here: %(names)s. Import those images too.",
            len(names),
        )
        tally.fail(str(path), cause % {"count": len(names), "names": listed})
