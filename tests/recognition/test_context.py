"""What helps to read a glyph beside its own ink: its lookalikes, the kanji beside it, and the kind of text."""

import numpy as np
import pytest

from fudeato_ocr.decode.lines import decode_as_one_hand, decode_lines
from fudeato_ocr.decode.ruby_words import with_ruby_words
from fudeato_ocr.decode.scored_cuts import ScoredCut, ScoredLine
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.images import Scan
from fudeato_ocr.likely_profile import likely_profile
from fudeato_ocr.page import Box, Glyph, Line, Page, Region, Role, RubyBase
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.segment.cuts import Cut
from fudeato_ocr.training.ruby_pairs import RubyPair, read_pairs, transcribed_pairs
from tests.recognition.reading_support import shipped_reader


def seen(place, box, chances):
    scorer = shipped_reader().scorer
    row = np.full(len(scorer.classes), -20, np.float32)
    row[[scorer.index[text] for text in chances]] = np.log(list(chances.values()))
    return ScoredCut(Cut(place, 1, box), row, 5.0, 5.0, 0.8)


def columns(*texts, doubtful):
    """Each ? is one shape, which the classifier reads as `doubtful` says. All other glyphs are sure, and unlike."""
    rng, lines, embeddings = np.random.default_rng(0), [], {}
    shape = rng.normal(size=256)
    for x, text in enumerate(texts):
        cuts = [seen(y, Box(x, y, 1, 1), doubtful if c == "?" else {c: 1}) for y, c in enumerate(text)]
        looks = [shape if c == "?" else rng.normal(size=256) for c in text]
        embeddings |= {each.cut.box: look / np.linalg.norm(look) for each, look in zip(cuts, looks, strict=True)}
        lines.append(ScoredLine(Role.MAIN, cuts))
    return lines, embeddings


def test_a_shape_that_its_contexts_settle_is_read_so_where_it_stands_alone(monkeypatch):
    monkeypatch.setattr("fudeato_ocr.decode.lines._DOUBT_FOR_A_ROUND", (0,))
    scorer = shipped_reader().scorer
    lines, embeddings = columns(*["?まふ", "わ?り", "?てまつ"] * 2, *["鶴?"] * 2, doubtful={"な": 0.6, "た": 0.4})
    assert decode_lines(lines, scorer)[-1].text == "鶴な"
    assert decode_as_one_hand(lines, scorer, embeddings)[1][-1].text == "鶴た"
    unlike = {box: np.eye(256)[number] for number, box in enumerate(embeddings)}
    assert decode_as_one_hand(lines, scorer, unlike)[1][-1].text == "鶴な"


def test_ruby_is_tied_to_whole_words_and_read_as_its_kanji_allow():
    scorer = shipped_reader().scorer
    main = Line(tuple(Glyph(Box(0, 50 * place, 50, 50), text) for place, text in enumerate("山川の水")))
    sounds = [{"や": 1}, {"よ": 0.6, "ま": 0.4}, {"か": 1}, {"は": 1}, {"み": 0.3, "ミ": 0.7}, {"づ": 1}]
    cuts = [seen(0, Box(52, y, 20, 20), each) for y, each in zip((2, 26, 52, 76, 142, 170), sounds, strict=True)]
    runs = [(cuts[:2], RubyBase(0, 0, 1)), (cuts[2:4], RubyBase(0, 1, 2)), (cuts[4:], RubyBase(0, 2, 4))]
    page = Page(
        99,
        200,
        (main, *(Line(scorer.plain_glyphs(run), Role.RUBY, base=base) for run, base in runs)),
        regions=(Region(()),),
    )
    assert read_pairs(page) == [RubyPair("山", "やよ"), RubyPair("川", "かは"), RubyPair("の水", "ミづ")]
    read = with_ruby_words(page, [ScoredLine(Role.RUBY, cuts)], scorer)
    assert read_pairs(read) == [RubyPair("山川", "やまかは"), RubyPair("水", "みづ")]


def test_transcribed_ruby_finds_its_base_in_a_text_without_punctuation():
    pairs = transcribed_pairs(read_koji("　その。山川（やまかは）の\n水（みづ）"), "その山川の水")
    assert pairs == [RubyPair("山川", "やまかは", (2, 3)), RubyPair("水", "みづ", (5,))]


def test_the_document_profile_expects_the_words_of_documents():
    general, documents = (shipped_reader().scorer_for(ReadOptions(each)) for each in ("manuscript", "document"))
    logits = np.zeros((1, len(general.classes)), np.float32)
    logits[0, [general.index["ゝ"], general.index["候"]]] = 20
    dot = [Cut(0, 1, Box(0, 0, 9, 9))]
    assert [each.plain_glyphs(each.score(dot, logits))[0].text for each in (general, documents)] == ["ゝ", "候"]


@pytest.mark.parametrize(
    ("text", "profile"),
    [
        ("乍恐以書付奉願上候当村之儀者困窮ニ御座候間御慈悲を以被仰付度奉存候", Profile.DOCUMENT),
        ("一高百弐拾三石四斗五升六合大庭村一高八拾七石壱斗弐升羽鳥村一高五石", Profile.LEDGER),
        ("月日は百代の過客にして行かふ年も又旅人也舟の上に生涯をうかべ馬の口とらへて", Profile.MANUSCRIPT),
        ("被仰付候", Profile.MANUSCRIPT),
    ],
)
def test_a_profile_is_guessed_from_enough_text(text, profile):
    assert likely_profile([Page(1, 1, (Line(tuple(Glyph(Box(0, 0, 1, 1), each) for each in text)),))]) == profile


def test_a_real_document_is_known_although_its_formulas_are_misread(shared):
    page = shipped_reader().read(Scan.open(shared / "data/pages/documents/images/folded-order.jpg"))
    assert likely_profile([page]) == Profile.DOCUMENT
