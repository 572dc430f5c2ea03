"""Settings of Django REST framework and of the OpenAPI schema. The settings module imports this: keep it plain."""

from typing import Any

from fudeato import environment as env

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "fudeato.accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_RATES": {
        "person": f"{env.number('FUDEATO_API_RATE', 1200):.0f}/minute",
        "anonymous": f"{env.number('FUDEATO_API_ANONYMOUS_RATE', 240):.0f}/minute",
    },
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Fudeato API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Public collections can be read without a token. Make one under *API tokens* in your account's menu, "
        "and send it as `Authorization: Bearer TOKEN`. A list gives its further rows at `next`."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "ENUM_NAME_OVERRIDES": {
        "GlyphState": "fudeato.transcription.models.State",
        "JobState": "fudeato.jobs.models.JobState",
        "Format": "fudeato.corpus.api.downloads.FORMAT_NAMES",
    },
}
