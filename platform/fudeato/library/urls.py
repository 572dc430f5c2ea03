from django.urls import path

from fudeato.library import iiif

app_name = "library"
urlpatterns = [
    path("iiif/pages/<int:page_id>", iiif.service, name="image_service"),
    path("iiif/pages/<int:page_id>/info.json", iiif.info, name="image_info"),
    path(
        "iiif/pages/<int:page_id>/<region>/<size>/<rotation>/<slug:quality>.<slug:extension>", iiif.image, name="image"
    ),
]
