from django.urls import include, path
from django.views.i18n import set_language

from fudeato.jobs import monitoring

urlpatterns = [
    path("healthz", monitoring.healthz, name="healthz"),
    path("metrics", monitoring.metrics, name="metrics"),
    path("language/", set_language, name="set_language"),
    path("", include("fudeato.accounts.urls")),
    path("accounts/", include("allauth.account.urls")),
    path("", include("fudeato.library.urls")),
    path("", include("fudeato.transcription.urls")),
    path("", include("fudeato.tags.urls")),
    path("", include("fudeato.learning.urls")),
    path("", include("fudeato.intake.urls")),
    path("", include("fudeato.corpus.urls")),
    path("", include("fudeato.teaching.urls")),
    path("", include("fudeato.portal.urls")),
]
