from django.urls import path

from fudeato.intake import contributing_view, division_view, views
from fudeato.intake.catalogue.view import catalogue

app_name = "intake"
urlpatterns = [
    path("collections/<int:collection_id>/import/", views.import_page, name="import"),
    path("collections/<int:collection_id>/import/catalogue/", catalogue, name="catalogue"),
    path("collections/<int:collection_id>/imports/", views.begin, name="begin"),
    path("collections/<int:collection_id>/contribute/", contributing_view.contribute, name="contribute"),
    path("imports/<int:import_id>/files/", views.upload, name="upload"),
    path("imports/<int:import_id>/start/", views.start, name="start"),
    path("imports/divisions/<int:division_id>/", division_view.division, name="division"),
    path("imports/<int:import_id>/stop/", views.stop, name="stop"),
    path("imports/<int:import_id>/retry/", views.retry, name="retry"),
]
