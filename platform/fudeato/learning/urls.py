from django.urls import path

from fudeato.learning.views import collection_model, editor, engines, lexicons, models, trials

app_name = "learning"
urlpatterns = [
    path("pages/<int:page_id>/candidates/", editor.candidates, name="candidates"),
    path("pages/<int:page_id>/split/", editor.split, name="split"),
    path("pages/<int:page_id>/redecode/", editor.redecode, name="redecode"),
    path("pages/<int:page_id>/read/", editor.read, name="read"),
    path("collections/<int:collection_id>/likeness/", editor.likeness, name="likeness"),
    path("collections/<int:collection_id>/lexicons/", lexicons.lexicons, name="lexicons"),
    path("collections/<int:collection_id>/engines/", engines.engines, name="engines"),
    path("collections/<int:collection_id>/model/", collection_model.collection_model, name="collection_model"),
    path("collections/<int:collection_id>/trial/", trials.trial, name="trial"),
    path("lexicons/<int:lexicon_id>/", lexicons.lexicon, name="lexicon"),
    path("models/", models.models, name="models"),
    path("models/upload/", models.upload, name="upload"),
    path("models/<int:version_id>/", models.version, name="version"),
    path("models/<int:version_id>/activate/", models.activate, name="activate"),
    path("models/<int:version_id>/download/", models.download, name="download"),
    path("training/start/", models.start, name="start"),
    path("training/cancel/", models.cancel, name="cancel"),
    path("training/<int:run_id>/", models.run, name="run"),
    path("training/<int:run_id>/snapshot/", models.snapshot, name="snapshot"),
]
