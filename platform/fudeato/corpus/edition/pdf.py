"""A volume as a PDF. Its font writes downwards, so viewers search and copy a column as one line."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from pikepdf import Array, Dictionary, Name, Pdf, Stream

from fudeato.corpus.edition.sheets import HEIGHT, MARGIN, WIDTH, Sheet, Type, sheets_of
from fudeato.corpus.edition.typeface import ASCENT, EM, Typeface
from fudeato.corpus.edition.volume import Picture, Volume
from fudeato_ocr.text import characters

_FONT_NAME = Name("/EDITIO+Mincho")
_CMAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""
_MAPPINGS_A_BLOCK = 100


def write_volume(volume: Volume, path: Path, typeface: Typeface) -> None:
    codes: dict[str, int] = {}
    with Pdf.new() as pdf:
        font = pdf.make_indirect(Dictionary(Type=Name.Font, Subtype=Name.Type0, BaseFont=_FONT_NAME))
        for number, sheet in enumerate(sheets_of(volume, typeface), 1):
            page = pdf.add_blank_page(page_size=(WIDTH, HEIGHT))
            page.Resources = Dictionary(Font=Dictionary(F=font))
            if sheet.scan:
                page.Resources.XObject = Dictionary(Scan=_image(pdf, sheet.scan))
            page.Contents = Stream(pdf, "\n".join(_drawing(sheet, number, codes, typeface)).encode())
        _embed(pdf, font, list(codes), typeface)
        pdf.docinfo.Title, pdf.Root.Lang = volume.heading, "ja"
        # It states no right-to-left page order: Chrome would then copy and search the words of a line backwards.
        pdf.save(path, min_version="1.5")


def _drawing(sheet: Sheet, number: int, codes: dict[str, int], typeface: Typeface) -> Iterator[str]:
    def coded(text: str) -> str:
        return "".join(f"{codes.setdefault(each, len(codes) + 1):04X}" for each in characters(text))

    if scan := sheet.scan:
        scale = min((WIDTH - MARGIN) / scan.width, (HEIGHT - 2 * MARGIN) / scan.height)
        width, height = scan.width * scale, scan.height * scale
        yield f"q {width:.1f} 0 0 {height:.1f} {(WIDTH - width) / 2:.1f} {(HEIGHT - height) / 2:.1f} cm /Scan Do Q"
    yield from (f"0.6 w {x:.1f} {HEIGHT - top:.1f} m {x:.1f} {HEIGHT - end:.1f} l S" for x, top, end in sheet.strikes)
    yield "BT"
    for run in _closed([*_joined(sheet.text, typeface), *sheet.beside]):
        place = f"1 0 0 1 {run.x:.2f} {HEIGHT - run.y:.2f} Tm"
        yield f"{0.5 * run.is_grey} g /F {run.size:.2f} Tf {place} <{coded(run.text)}> Tj"
    # Digits lie on their side in a column, so the page number is turned back.
    yield f"0 g /F 8 Tf 0 1 -1 0 {WIDTH / 2 - 2 * len(str(number))} {MARGIN / 2} Tm <{coded(str(number))}> Tj ET"


def _closed(runs: list[Type]) -> Iterator[Type]:
    """With a space at the foot of each column. Chrome reads runs that follow at one height from left to right."""
    for x, column in groupby(runs, lambda run: run.x):
        yield from column
        yield Type(" ", x, HEIGHT - MARGIN / 2, 1)


def _joined(runs: Sequence[Type], typeface: Typeface) -> list[Type]:
    joined: list[Type] = []
    end = 0.0
    for run in filter(lambda each: each.text, runs):
        last = joined[-1] if joined else None
        if last and (last.x, last.size, last.is_grey) == (run.x, run.size, run.is_grey) and abs(run.y - end) < 0.01:
            joined[-1] = last._replace(text=last.text + run.text)
        else:
            joined.append(run)
        end = run.y + sum(typeface.shape(each).advance for each in characters(run.text)) * run.size / EM
    return joined


def _image(pdf: Pdf, scan: Picture) -> Stream:
    form = {"Width": scan.width, "Height": scan.height, "ColorSpace": Name.DeviceRGB, "BitsPerComponent": 8}
    return Stream(pdf, scan.jpeg, Type=Name.XObject, Subtype=Name.Image, Filter=Name.DCTDecode, **form)


def _embed(pdf: Pdf, font: Dictionary, texts: list[str], typeface: Typeface) -> None:
    measures: dict[str, Any] = {
        "ItalicAngle": 0,
        "Ascent": ASCENT,
        "Descent": ASCENT - EM,
        "CapHeight": 700,
        "StemV": 80,
        "Flags": 6,
    }
    file = typeface.font_file(texts)
    descriptor = Dictionary(
        Type=Name.FontDescriptor, FontName=_FONT_NAME, FontBBox=[0, ASCENT - EM, EM, ASCENT], **measures
    )
    descriptor.FontFile2 = Stream(pdf, file, Length1=len(file))
    short = [(code, advance) for code, text in enumerate(texts, 1) if (advance := typeface.shape(text).advance) != EM]
    glyphs = Dictionary(Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=_FONT_NAME, CIDToGIDMap=Name.Identity)
    glyphs.CIDSystemInfo = Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0)
    glyphs.FontDescriptor = pdf.make_indirect(descriptor)
    glyphs.W2 = Array(each for code, advance in short for each in (code, code, -advance, EM // 2, ASCENT))
    font.Encoding, font.DescendantFonts = Name("/Identity-V"), Array([pdf.make_indirect(glyphs)])
    pairs = [f"<{code:04X}> <{text.encode('utf-16-be').hex()}>" for code, text in enumerate(texts, 1)]
    blocks = (pairs[start : start + _MAPPINGS_A_BLOCK] for start in range(0, len(pairs), _MAPPINGS_A_BLOCK))
    mappings = "\n".join("\n".join([f"{len(block)} beginbfchar", *block, "endbfchar"]) for block in blocks)
    font.ToUnicode = Stream(pdf, _CMAP.format(mappings).encode())
