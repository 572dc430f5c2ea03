from django.urls import path

from fudeato.tags.views import editor, index

app_name = "tags"
urlpatterns = [
    path("pages/<int:page_id>/tags/", editor.page_tags, name="page"),
    path("collections/<int:collection_id>/index/", index.index, name="index"),
    path("collections/<int:collection_id>/index/entry/", index.entry, name="entry"),
    path("collections/<int:collection_id>/index/change/", index.change, name="change"),
]
