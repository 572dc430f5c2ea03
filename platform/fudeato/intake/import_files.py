"""Makes pages of an import's image files, each with the transcription that came with it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from django.utils.translation import gettext as _

from fudeato.intake.documents import Description, Documents
from fudeato.intake.finish_page import finish_page
from fudeato.intake.label_files import TranscriptionFile, find_transcriptions, is_transcription
from fudeato.intake.matching import Place, Places
from fudeato.intake.source_files import SourceFile
from fudeato.intake.tally import Tally
from fudeato.library.add_page import PageFile, add_page
from fudeato.library.models import Collection
from fudeato_ocr.errors import InputError
from fudeato_ocr.image_formats import IMAGE_SUFFIXES
from fudeato_ocr.images import count_frames

ONE_PAGE_SUFFIXES = IMAGE_SUFFIXES - {".pdf", ".tif", ".tiff"}


class ImageFile(NamedTuple):
    file: SourceFile
    frames: int

    def page_path(self, frame: int) -> PurePosixPath:
        """Each page of a longer file gets a name of its own, for its transcription and for exports."""
        path = self.file.path
        return path if self.frames == 1 else path.with_name(f"{path.stem}_{frame + 1:04}{path.suffix}")


def import_files(files: Sequence[SourceFile], tally: Tally, documents: Documents) -> list[TranscriptionFile]:
    """Returns the transcriptions whose images are not among these files."""
    images = _count_pages((file for file in files if not is_transcription(file)), tally)
    transcriptions = find_transcriptions(filter(is_transcription, files), tally)
    matched = _match(transcriptions, images, tally)
    for image in images:
        document = documents.get(*_home_of(image, tally.batch.collection))
        with tally.alone(str(image.file.path)), image.file.on_disk() as path:
            file = PageFile.at(path)
            for frame in range(image.frames):
                name = image.page_path(frame)
                with tally.alone(str(name)):
                    with tally.decoding(str(name)):
                        page, is_new = add_page(document, file, name.name, frame=frame)
                    documents.keep_order(page, is_new)
                    finish_page(page, matched[name], tally)
                tally.advance()
    return matched[None]


def _count_pages(files: Iterable[SourceFile], tally: Tally) -> list[ImageFile]:
    images = []
    for file in files:
        if file.suffix in ONE_PAGE_SUFFIXES:
            images.append(ImageFile(file, 1))
            continue
        with tally.alone(str(file.path)):
            if file.suffix == ".zip":
                raise InputError(_("A ZIP inside a ZIP is not unpacked. Import it by itself."))
            with tally.decoding(str(file.path)), file.on_disk() as path:
                images.append(ImageFile(file, count_frames(path, file.path.name)))
        tally.report()
    tally.expect_pages(sum(image.frames for image in images))
    return images


def _match(
    files: Iterable[TranscriptionFile], images: Iterable[ImageFile], tally: Tally
) -> dict[PurePosixPath | None, list[TranscriptionFile]]:
    paths = (path for image in images for path in map(image.page_path, range(image.frames)))
    places, matched = Places(Place(path, path.name, path.parent.parts) for path in paths), defaultdict(list)
    for file in files:
        with tally.alone(str(file.path)):
            matched[places.find(file)].append(file)
    return matched


def _home_of(image: ImageFile, collection: Collection) -> tuple[str, Description]:
    """A folder, a ZIP or a PDF of several pages is a document. Loose files share one."""
    path = image.file.path
    if image.frames > 1 and image.file.suffix == ".pdf":
        return str(path), Description(path.stem)
    folder = path.parent.parent if path.parent.name.lower() == "images" else path.parent
    # A ZIP and the folder that it was made of are the same document.
    names = list(dict.fromkeys(part[:-4] if part.lower().endswith(".zip") else part for part in folder.parts))
    return "/".join(names), Description(" / ".join(names[-2:]) or collection.name)
