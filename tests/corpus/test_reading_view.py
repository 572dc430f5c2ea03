import pytest
from lxml import etree, html

from fudeato.library.models import Collection
from tests.support.corpora import every_mark, import_koji, set_state
from tests.support.factories import make_collection, make_document, make_page


def shown(client, address):
    answer = client.get(address)
    assert answer.status_code == 200
    return html.fromstring(answer.text)


def text_of(tree):
    return "".join(tree.xpath("string(//article)").split())


def test_a_visitor_reads_numbered_lines_with_their_marks(client, written):
    tree = shown(client, written.get_absolute_url())
    assert tree.xpath("//article/p/@id") == ["l1", "l2", "l3"]
    assert tree.xpath("//svg/rect/@data-line") == ["1", "2", "3"]
    assert tree.xpath("//p[@id='l1']/ruby//text()") == ["冨士山", "ふじさん"]
    assert tree.xpath("//span[@class='halves']/span/text()") == ["大地震", "大津浪"]
    assert tree.xpath("//del/text()") == ["誤"]
    assert f"http://testserver/read/pages/{written.pk}/" in tree.xpath("string(//output)")


@pytest.mark.parametrize(
    ("view", "text"),
    [("modern", "甚右衛門儀"), ("reading", "恐れながら書付を以て"), ("translation", "A<petition>&more")],
)
def test_each_view_of_a_page_and_of_its_document(client, page, view, text):
    every_mark(page)
    assert text in text_of(shown(client, f"{page.get_absolute_url()}?view={view}"))
    assert text in text_of(shown(client, f"/read/documents/{page.document_id}/?view={view}"))


def test_users_text_stays_text(client, page):
    import_koji(page, "<b>山</b>《割書：<i>｜&amp;》")
    tree = shown(client, page.get_absolute_url())
    assert text_of(tree) == "<b>山</b><i>&amp;"


def test_unverified_text_is_marked_or_left_out(client, page):
    set_state(import_koji(page, "國之山川"), "山川", "confirmed")
    assert shown(client, page.get_absolute_url()).xpath("//span[@class='unverified']/text()") == ["山川"]
    Collection.objects.update(shows_unverified=False)
    assert text_of(shown(client, f"{page.get_absolute_url()}?view=modern")) == "国之〓〓"
    assert "山川" not in client.get(f"/read/documents/{page.document_id}/").text


def test_the_sitemap_lists_public_pages_with_verified_text(client, written, document):
    make_page(document)
    import_koji(make_page(make_document(make_collection(visibility="members"))), "秘")
    assert "Sitemap: http://testserver/sitemap.xml" in client.get("/robots.txt").text
    (part,) = etree.fromstring(client.get("/sitemap.xml").content).xpath("//*[local-name()='loc']/text()")
    found = etree.fromstring(client.get(part).content).xpath("//*[local-name()='loc']/text()")
    assert [each.removeprefix("http://testserver") for each in found] == [
        *("/", f"/read/documents/{document.pk}/", f"/read/pages/{written.pk}/")
    ]
