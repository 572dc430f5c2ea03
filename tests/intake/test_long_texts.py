"""The text of a whole document, divided among its pages."""

import pytest

from fudeato.transcription.from_rows import transcriptions_of
from fudeato.transcription.models import Glyph
from fudeato_ocr.formats.long_text import divide_by_marks, divide_by_readings, leaves_of
from tests.support.factories import run_jobs
from tests.support.importing import bring_in, failures_of, pages_of, picture
from tests.support.learning import SAMPLES, sample_text
from tests.support.word_files import paragraph, ruby, word_file


def texts(collection):
    return [text.text for text in transcriptions_of(page.pk for page in pages_of(collection)).values()]


@pytest.mark.parametrize(
    "text",
    [
        "（1オ）\n乍恐\n以書付\n（1ウ）\n奉願上候",
        "乍恐\n以書付」（１丁表）\n奉願上候」（１丁裏）\n",
        "乍恐\n以書付【一オ】奉願上候(一ウ)",
    ],
    ids=["before", "after", "within a line"],
)
@pytest.mark.parametrize("names", [["a", "b"], ["cover", "001r", "001v"]], ids=["by count", "by name"])
def test_page_marks_divide_a_text(text, names):
    parts = divide_by_marks(leaves_of(text), [[name] for name in names])
    assert parts[-2:] == ["【1オ】\n乍恐\n以書付\n", "【1ウ】\n奉願上候\n"]


def test_marks_that_fit_neither_names_nor_count_are_placed_by_the_readings():
    leaves = leaves_of("表題\n（1オ）\n月日は百代の過客\n（1ウ）\n行かふ年も又旅人也\n（2オ）\n舟の上に生涯をうかべ")
    readings = ["表題月日は百代の遇客", "行かふ年も又旅入也舟の上に生涯をうかへ"]
    assert divide_by_marks(leaves, [["a"], ["b"]]) is None
    assert [part.count("【") for part in divide_by_readings(leaves, readings)] == [1, 2]


def test_a_paragraph_runs_on_into_the_next_page_past_a_blank_one():
    first, second = sample_text(0), sample_text(1)
    rough = [
        "".join("〓" if index % 5 == 2 else each for index, each in enumerate(text)) for text in (first, "", second)
    ]
    parts = [part.strip() for part in divide_by_readings(leaves_of(first + second), rough)]
    assert ("".join(parts), parts[1], len(parts[0])) == (first + second, "", pytest.approx(len(first), abs=2))
    assert divide_by_readings(leaves_of("国鉄道電信局長官房会計課報告書"), rough) is None


def test_the_admin_sees_and_mends_a_division_before_it_is_stored(collection, owner, client):
    text = word_file(
        *(paragraph(*parts) for parts in (["（1オ）"], [ruby("乍恐", "おそれながら")], ["（1ウ）"], ["以"], ["上"]))
    )
    batch = bring_in(
        collection, {"book/1.png": picture(1), "book/2.png": picture(2), "book/翻刻.docx": text}, verified=True
    )
    run_jobs()
    division, first, second = batch.divisions.get(), *pages_of(collection)
    assert (failures_of(batch), Glyph.objects.exists()) == ({}, False)
    client.force_login(owner)
    address = f"/imports/divisions/{division.pk}/"
    assert address in client.get(f"/collections/{collection.pk}/import/").text
    assert "乍恐（おそれながら）" in client.get(address).text
    client.post(address, {first.pk: "【1オ】\r\n乍恐（おそれながら）\r\n以", second.pk: "上", "action": "accept"})
    run_jobs()
    assert (texts(collection), set(Glyph.objects.values_list("state", flat=True))) == (["乍恐\n以", "上"], {"verified"})
    assert "not waiting" in client.post(address, {"action": "discard"}, follow=True).text


def test_a_text_without_marks_is_divided_by_what_the_machine_reads(collection, owner, client):
    bring_in(collection, {f"奥の細道/{path.name}": path.read_bytes() for path in SAMPLES[:2]})
    pages = [path.with_suffix(".txt").read_text() for path in SAMPLES[:2]]
    batch = bring_in(collection, {"奥の細道.txt": "".join(pages)})
    run_jobs()
    assert (batch.job.state, [text for _, text in batch.divisions.get().parts]) == ("done", pages)
