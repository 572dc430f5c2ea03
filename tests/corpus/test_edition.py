import shutil
import subprocess
import zipfile
from io import BytesIO

import docx
import pikepdf
import pypdfium2
import pytest

from fudeato.cli import main
from fudeato.corpus.edition import typeface
from fudeato.corpus.edition.setting import Face, Sort, columns_of, run_on
from fudeato.corpus.spelling import modern
from fudeato.transcription.models import Glyph
from fudeato_ocr.formats.koji import read_koji
from tests.support.corpora import bearer, every_mark, export, import_koji, unzipped
from tests.support.factories import make_document, make_page, run_jobs

needs_font = pytest.mark.skipif(
    not any(path.name == "ipamjm.ttf" for path in typeface._font_files()), reason="IPAmj Mincho is not installed"
)


def verified(koji):
    return read_koji(koji).with_characters(lambda each: each._replace(state="verified"))


def pages_of(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]


def only(folder, pattern):
    (path,) = folder.glob(pattern)
    return path


@pytest.fixture
def petition(document, volunteer, reviewer):
    document.number, document.title, document.date = "A-12", "乍恐以書付奉願上候 <&>", "天保四巳年十二月"
    document.save()
    every_mark(make_page(document))
    import_koji(make_page(document), "國中𛀂葛\U000e0100飾𠮷田\n" + "右之通相違無御座候" * 8 + "\n")
    Glyph.objects.update(author=volunteer, reviewer=reviewer)
    volunteer.display_name, volunteer.credit_by_name = "筆子", True
    volunteer.save()
    return document


@pytest.mark.parametrize(
    ("koji", "sorts"),
    [
        ("未（いまだ｜ズ）来", [Sort("未", right="いまだ", left="ズ"), Sort("来")]),
        ("《見せ消ち：誤｜正》", [Sort("誤", right="正", is_struck=True)]),
        ("《割書：山（やま）｜川》", [Sort(halves=("山（やま）", "川"))]),
        ("字（ママ）郷？", [Sort("字", right="（ママ）"), Sort("郷", right="（カ）")]),
        ("乍＿レ恐【印】", [Sort("乍"), Sort("レ", Face.RETURN_MARK), Sort("恐"), Sort("（印）", Face.NOTE)]),
        ("｛甚右衛門｝《挿入：之》儀", [Sort("甚右衛門〈之〉儀")]),
    ],
)
def test_marks_are_set_as_editions_set_them(koji, sorts):
    assert next(columns_of(verified(koji))).sorts == sorts


def test_lines_run_on_until_an_item_an_indent_or_a_short_line():
    text = "一当村之儀は困窮に\n付御救被下度奉願上\n候以上\n右之通相違無御座候\n一金五両也受取申候\n　　天保四年\n"
    paragraphs = ["".join(sort.text for sort in each.sorts) for each in run_on(columns_of(verified(text)))]
    assert paragraphs == [
        "一当村之儀は困窮に付御救被下度奉願上候以上",
        "右之通相違無御座候",
        "一金五両也受取申候",
        "天保四年",
    ]


def test_modern_forms_change_forms_and_not_spelling():
    assert modern("國鹽\ufa19葛\U000e0100𛀂𛀗\u3099ゟ嶋ゐ余") == "国塩神葛あがより嶋ゐ余"


@needs_font
def test_the_pdf_can_be_searched_down_its_columns(petition, tmp_path):
    import_koji(make_page(make_document(petition.collection, title="別紙")), "別紙之通")
    folder = export(petition.collection, "pdf", tmp_path)
    assert len(list(folder.glob("*.pdf"))) == 2
    assert not (folder / "missing-characters.txt").exists()
    path = only(folder, "乍恐*.pdf")
    text = "".join(pages_of(path))
    for phrase in (
        "乍恐以書付奉願上候",
        "天保四巳年十二月",
        "甚右衛門儀大庭村ニ而",
        "いまだ",
        "國中𛀂葛",
        "𠮷田",
        "筆子、ほか1名",
    ):
        assert phrase in text
    assert text.index("A-12") < text.index("甚右衛門") < text.index("写済") < text.index("國中")
    assert pypdfium2.PdfDocument(path)[0].get_textpage().search("大庭村ニ而").get_next()
    assert pikepdf.open(path).check_pdf_syntax() == []
    assert pypdfium2.PdfDocument(path)[0].render().to_numpy().min() < 100


@needs_font
def test_each_scan_faces_its_text(petition, tmp_path):
    path = only(export(petition.collection, "pdf", tmp_path, "--scans", "--modern-forms"), "*.pdf")
    with pikepdf.open(path) as pdf:
        with_scans = [number for number, page in enumerate(pdf.pages, 1) if "/XObject" in page.Resources]
    assert [number % 2 for number in with_scans] == [0, 0]
    assert "国中あ葛飾" in pages_of(path)[with_scans[1]]


@needs_font
def test_a_character_that_no_font_has_is_named(document, tmp_path):
    import_koji(make_page(document), "候\U000f0123")
    assert "U+F0123" in (export(document.collection, "pdf", tmp_path) / "missing-characters.txt").read_text()


def test_a_server_without_a_japanese_font_says_so(petition, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(typeface, "FONT_FOLDERS", ())
    assert main(["export", "--collection", petition.collection.name, "--format", "pdf", "--out", str(tmp_path)]) == 1
    assert "fonts-ipamj-mincho" in capsys.readouterr().err


def test_the_word_file_has_words_own_ruby_and_half_lines(petition, tmp_path):
    path = only(export(petition.collection, "docx", tmp_path), "*.docx")
    xml = zipfile.ZipFile(path).read("word/document.xml").decode()
    assert all(mark in xml for mark in ('w:val="tbRl"', "<w:rubyBase>", 'w:combine="1"', "<w:strike/>", "IPAmjMincho"))
    paragraphs = [each.text for each in docx.Document(path).paragraphs]
    assert paragraphs[:2] == ["A-12　乍恐以書付奉願上候 <&>", "年月日　天保四巳年十二月"]
    assert "翻刻　筆子、ほか1名" in paragraphs


@needs_font
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_sets_the_word_file_vertically(petition, tmp_path):
    path = only(export(petition.collection, "docx", tmp_path, "--scans"), "*.docx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, path], check=True)
    pdf = pypdfium2.PdfDocument(path.with_suffix(".pdf"))
    text = pdf[2].get_textpage()
    first, second = (text.get_charbox(text.search(each).get_next()[0]) for each in "甚右")
    assert abs(first[0] - second[0]) < 3 < first[1] - second[1]
    assert any(each.type == pypdfium2.raw.FPDF_PAGEOBJ_IMAGE for each in pdf[1].get_objects())


def test_the_api_and_the_site_take_the_options(petition, researcher, client):
    wanted = {"collection": petition.collection_id, "format": "docx", "modern_forms": True}
    made = client.post("/api/v1/exports/", wanted, "application/json", headers=bearer(researcher)).json()
    client.force_login(researcher)
    client.post(f"/collections/{petition.collection_id}/exports/", {"format": "docx", "include": "verified"})
    run_jobs()
    assert [each["modern_forms"] for each in client.get("/api/v1/exports/").json()["results"]] == [True, False]
    (content,) = (data for name, data in unzipped(client.get(made["download"])).items() if name.endswith(".docx"))
    assert "国中あ" in zipfile.ZipFile(BytesIO(content)).read("word/document.xml").decode()
