"""The printed edition: a file for each document. Every process loads this list of formats, so the writers load late."""

from pathlib import Path

from fudeato.corpus.file_names import document_stem
from fudeato.corpus.records import Corpus

MISSING_CHARACTERS = "missing-characters.txt"


def write_pdf(corpus: Corpus, folder: Path) -> None:
    from fudeato.corpus.edition import pdf, typeface, volume

    face = typeface.Typeface()
    for each in volume.volumes(corpus):
        pdf.write_volume(each, folder / f"{document_stem(each.document)}.pdf", face)
    if face.missing:
        listed = (f"U+{ord(text[0]):04X} {text}\n" for text in sorted(face.missing))
        heading = f"No font on the server has these, so they print as {typeface.NO_SHAPE}.\n"
        (folder / MISSING_CHARACTERS).write_bytes((heading + "".join(listed)).encode())


def write_docx(corpus: Corpus, folder: Path) -> None:
    from fudeato.corpus.edition import volume, word

    for each in volume.volumes(corpus):
        word.write_volume(each, folder / f"{document_stem(each.document)}.docx")
