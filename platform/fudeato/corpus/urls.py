from django.urls import path

from fudeato.corpus.api import urls as api
from fudeato.corpus.views import downloads, iiif, ledgers, lookup, reading, searching, sitemaps

app_name = "corpus"
urlpatterns = [
    path("collections/<int:pk>/downloads/", downloads.downloads, name="downloads"),
    path("collections/<int:pk>/exports/", downloads.new_export, name="new_export"),
    path("collections/<int:pk>/releases/", downloads.new_release, name="new_release"),
    path("collections/<int:pk>/releases/<int:number>/", downloads.release, name="release"),
    path("collections/<int:pk>/releases/<int:number>/SHA256SUMS", downloads.checksums, name="checksums"),
    path("exports/<int:pk>/", downloads.download, name="download"),
    path("read/pages/<int:pk>/", reading.page, name="read_page"),
    path("read/documents/<int:pk>/", reading.document, name="read_document"),
    path("documents/<int:pk>/ledger.<slug:form>", ledgers.ledger_file, name="ledger_file"),
    path("robots.txt", sitemaps.robots, name="robots"),
    path("sitemap.xml", sitemaps.index, name="sitemap"),
    path("sitemap-<int:number>.xml", sitemaps.part, name="sitemap_part"),
    path("search/", searching.search, name="search"),
    path("dictionary/", lookup.dictionary, name="dictionary"),
    path("dictionary/similar/", lookup.similar_to_crop, name="similar_to_crop"),
    path("dictionary/similar/<uuid:pk>/", lookup.similar, name="similar"),
    path("iiif/collections/<int:pk>/collection.json", iiif.collection, name="iiif_collection"),
    path("iiif/documents/<int:pk>/manifest.json", iiif.manifest, name="iiif_manifest"),
    path("iiif/pages/<int:pk>/text.json", iiif.text, name="iiif_text"),
    *api.urlpatterns,
]
