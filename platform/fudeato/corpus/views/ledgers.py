from io import BytesIO

from django.http import FileResponse, Http404, HttpRequest
from django.views.decorators.http import require_safe

from fudeato.corpus.file_names import document_stem
from fudeato.corpus.formats.ledger_table import COLUMNS, table_rows
from fudeato.corpus.formats.spreadsheets import csv_of, xlsx_of
from fudeato.corpus.start_export import site_address
from fudeato.library.access import get_document
from fudeato.tags.entries import states_shown
from fudeato.tags.ledgers import checked_rows, with_texts
from fudeato.tags.tagger import Tagger


@require_safe
def ledger_file(request: HttpRequest, pk: int, form: str) -> FileResponse:
    document = get_document(request.user, pk)
    if form not in ("csv", "xlsx"):
        raise Http404
    tagger = Tagger(document.collection_id)
    pages = with_texts(list(document.pages.all()), states_shown(request.user, document.collection))
    rows = [tuple(COLUMNS), *table_rows(checked_rows(pages, tagger), tagger, site_address(request))]
    data = csv_of(rows) if form == "csv" else xlsx_of(rows, "帳簿", list(COLUMNS.values()))
    return FileResponse(BytesIO(data), as_attachment=True, filename=f"{document_stem(document)}.{form}")
