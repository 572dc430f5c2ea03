"""Small files to import, and a way to import them."""

import io
import zipfile

from django.core.files.base import ContentFile
from PIL import Image

from fudeato.intake.start_import import start_import
from fudeato.intake.tasks import import_job
from fudeato.jobs.broker import app
from fudeato.library.models import Page

CODH_HEADER = "Unicode,Image,X,Y,Block ID,Char ID,Width,Height\n"
PAGE_XML = """<?xml version="1.0" encoding="UTF-8"?>
<PcGts xmlns="https://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15">
<Page imageFilename="p1.jpg" imageWidth="120" imageHeight="180">
<ReadingOrder><OrderedGroup>
<RegionRefIndexed index="1" regionRef="a"/><RegionRefIndexed index="0" regionRef="b"/>
</OrderedGroup></ReadingOrder>
<TextRegion id="a"><TextLine custom="structure {type:ruby;}">
<Word><Coords points="45,20 50,20 50,25 45,25"/><TextEquiv><Unicode>や</Unicode></TextEquiv></Word>
</TextLine></TextRegion>
<TextRegion id="b"><TextLine><Word>
<Glyph custom="fudeato {state:confirmed;}"><Coords points="20,20 40,20 30,60"/>
<TextEquiv index="2"><Unicode>川</Unicode></TextEquiv><TextEquiv index="1"><Unicode>山</Unicode></TextEquiv></Glyph>
</Word><Word><Coords points="20,70 40,90"/><TextEquiv><Unicode>〓</Unicode></TextEquiv></Word></TextLine></TextRegion>
</Page></PcGts>"""
ALTO = """<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
<Description><sourceImageInformation><fileName>p1.jpg</fileName></sourceImageInformation></Description>
<Tags><OtherTag ID="r" LABEL="ruby"/><OtherTag ID="c" LABEL="confirmed"/></Tags>
<ReadingOrder><OrderedGroup><ElementRef REF="b"/><ElementRef REF="a"/></OrderedGroup></ReadingOrder>
<Layout><Page WIDTH="120" HEIGHT="180"><PrintSpace>
<TextBlock ID="a">
<TextLine TAGREFS="r"><String CONTENT="や" HPOS="45" VPOS="20" WIDTH="5.0" HEIGHT="5"/></TextLine></TextBlock>
<TextBlock ID="b"><TextLine><String CONTENT="山" TAGREFS="c">
<Glyph CONTENT="山"><Shape><Polygon POINTS="20 20 40 20 30 60"/></Shape></Glyph></String><String CONTENT="〓"/>
</TextLine></TextBlock></PrintSpace></Page></Layout></alto>"""


def picture(shade=200, size=(60, 90), kind="PNG", frames=1):
    pages = [Image.new("RGB", size, (shade, shade, 255 - frame)) for frame in range(frames)]
    content = io.BytesIO()
    pages[0].save(content, kind, **({"save_all": True, "append_images": pages[1:]} if frames > 1 else {}))
    return content.getvalue()


def archive(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as packed:
        for name, data in files.items():
            packed.writestr(name, data)
    return content.getvalue()


def queue_files(collection, files=None, user=None, **options):
    given = [ContentFile(data.encode() if isinstance(data, str) else data, n) for n, data in (files or {}).items()]
    return start_import(user, collection, given, **options)


def run_import(batch):
    """Runs the import's own job, and leaves the readings that it queues waiting."""
    app.tasks[import_job.name].run(batch.job_id)
    batch.job.refresh_from_db()
    return batch


def bring_in(collection, files=None, **options):
    return run_import(queue_files(collection, files, **options))


def pages_of(collection):
    return list(Page.objects.filter(document__collection=collection))


def names_by_document(collection):
    return {document.title: [page.name for page in document.pages.all()] for document in collection.documents.all()}


def failures_of(batch):
    return dict(batch.failures.values_list("name", "cause"))
