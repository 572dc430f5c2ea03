from fudeato.learning.models import Embedding
from fudeato.learning.versions import active_version
from tests.support.corpora import transcribe


def test_a_new_site_knows_each_kanas_sources(client, db):
    assert "Kana and their old forms" in client.get("/dictionary/").text
    for asked in "はバ𛂞":
        sources = dict(client.get("/dictionary/", {"q": asked}).context["sources"])
        assert (sources["波"][0], "者" in sources, "𛂞" in sources["八"]) == ("は", True, True)
    assert list(dict(client.get("/dictionary/", {"q": "そ"}).context["sources"])) == ["曽", "所", "楚", "蘇", "處"]


def test_a_kanas_examples_are_grouped_by_shape(client, page, collection):
    glyphs = list(transcribe(page, "ははは𛂞").glyphs.order_by("y"))
    for glyph, vector in zip(glyphs, ([1, 0], [0, 1], [1, 0.1]), strict=False):
        place = {"page": page, "collection": collection, "box": list(glyph.box), "text": "は"}
        Embedding.objects.create(glyph=glyph, model=active_version(), vector=vector * 128, **place)
    shapes = client.get("/dictionary/", {"q": "は"}).context["shapes"]
    assert [(each.source, sorted(map(glyphs.index, each.glyphs))) for each in shapes] == [
        ("", [0, 2]),
        ("", [1]),
        ("八", [3]),
    ]
