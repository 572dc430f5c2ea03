import gzip
import io
import unicodedata

import openpyxl
import pytest

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats import tables
from fudeato_ocr.formats.tables import decode_text, read_table
from fudeato_ocr.lexicon.files import load_lexicon, read_lexicon_table

CLEAN = "国,郡,村\n相模国,三浦郡,一色村\n相模国,三浦郡,ひばりが丘\n相模国,鎌倉郡,津村\n"
ROWS = [("相模国", "三浦郡", "一色村"), ("相模国", "三浦郡", "ひばりが丘"), ("相模国", "鎌倉郡", "津村")]


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


SAVED_AS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "euc_jp")
    },
    "windows line ends": CLEAN.replace("\n", "\r\n").encode("cp932"),
    "old mac line ends": CLEAN.replace("\n", "\r").encode(),
    "decomposed kana": unicodedata.normalize("NFD", CLEAN).encode(),
    "tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons": ("sep=;\n" + CLEAN.replace(",", ";")).encode(),
    "padding": CLEAN.replace(",", " ,\u3000").replace("\n", ",,\n,,\n\n").encode(),
    "a title": ("村の一覧, 天保五年\n\n" + CLEAN).encode(),
    "two files joined": (CLEAN + "\ufeff" + CLEAN).encode(),
    "numbers and notes": "no,国,郡,村,備考\n".encode() + "".join(f"7,{','.join(row)},済\n" for row in ROWS).encode(),
    "an outline": "国,郡,村\n相模国,三浦郡,一色村\n,,ひばりが丘\n,鎌倉郡,津村".encode(),
    "a stray NUL": CLEAN.replace("一色村", "一色村\0").encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": workbook([["村の一覧"], [], [None, "国", "郡", "村"], *([None, *row] for row in ROWS)]),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_lexicon_reads_the_same_however_it_was_saved(form):
    assert read_lexicon_table(SAVED_AS[form]) == (("国", "郡", "村"), ROWS)


@pytest.mark.parametrize("above", ["", "word\n", "村名\n", "My list, 2024\n\nword\n"])
def test_a_word_list_keeps_every_word_with_or_without_a_header(above):
    assert read_lexicon_table(f"{above}桑名\n津村\n".encode()).rows == [("桑名",), ("津村",)]


def test_words_keep_their_exact_code_points():
    word = "\ufa19\U000e0100𛀁ゟ"
    assert read_lexicon_table(f"word\n{word}\n".encode()).rows == [(word,)]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        ("国,郡\n".encode(), "no words"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02", "text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old or password-protected"),
        (workbook([["a"]])[:-40], "damaged"),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (CLEAN.encode().replace("津".encode(), b"\xe6\xb4"), "Line 4"),
        (CLEAN.replace("一色村", '"一色村').encode(), "Line 2"),
        (CLEAN.replace("津", "𠮷").encode("cp932", "replace"), "Line 4 lost a character"),
    ],
)
def test_an_unusable_lexicon_names_its_file_and_the_cause(data, cause):
    with pytest.raises(InputError, match=f"^villages.csv: .*{cause}"):
        read_lexicon_table(data, "villages.csv")


def test_a_missing_lexicon_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        load_lexicon(tmp_path / "absent.csv")


@pytest.mark.parametrize("data", [gzip.compress(b"a" * 5000), workbook([["a" * 5000]])])
def test_a_file_that_expands_past_the_limit_is_refused(data, monkeypatch):
    monkeypatch.setattr(tables, "MAX_EXPANDED_BYTES", 4000)
    with pytest.raises(InputError, match="expands to more"):
        read_table(data)


def test_named_columns_find_the_header_and_rows_keep_their_line_numbers():
    table = read_table(b"a,title,with,many,commas\n\nchar_id,X,Y\nC1,5\n", columns=["Char ID", "x"])
    assert (table.column("X"), table.rows) == (1, [(4, ("C1", "5", ""))])
    with pytest.raises(InputError, match="lacks these columns: Width"):
        read_table(b"X,Y\n1,2\n", columns=["X", "Width"])


def test_text_gets_one_kind_of_line_end():
    assert decode_text("①髙\r\n二\r三\n".encode("cp932")) == "①髙\n二\n三\n"
