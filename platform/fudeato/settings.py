"""One settings module for every kind of site. What differs between sites comes from the environment."""

from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url
import django_stubs_ext

from fudeato import environment as env
from fudeato.corpus.api_settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from fudeato.hosting.data_folder import DataFolder
from fudeato.logs import is_not_health_check
from fudeato_ocr.engines import declared_engine

django_stubs_ext.monkeypatch()

PACKAGE = Path(__file__).resolve().parent
DATA_FOLDER = DataFolder.from_environment()
SECRET_KEY = env.text("FUDEATO_SECRET_KEY") or DATA_FOLDER.secret_key()
DEBUG = env.text("FUDEATO_DEBUG") == "1"

# Address and security

SITE_URL = env.text("FUDEATO_URL").rstrip("/")
_public = urlsplit(SITE_URL)
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *filter(None, [_public.hostname])]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
CSRF_FAILURE_VIEW = "fudeato.error_pages.stale_form"
if _public.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
PROXY_COUNT = int(env.number("FUDEATO_PROXIES", 1 if _public.scheme == "https" else 0))
METRICS_TOKEN = env.text("FUDEATO_METRICS_TOKEN")
FETCH_ALLOWED_HOSTS = env.words("FUDEATO_FETCH_ALLOWED_HOSTS")
FETCH_PAUSE_SECONDS = env.number("FUDEATO_FETCH_PAUSE_SECONDS", 0.5)
EDITION_FONTS = [path for path in env.text("FUDEATO_EDITION_FONTS").split(":") if path]
OFFER_SAMPLE = env.text("FUDEATO_SAMPLE") != "0"

# Django

INSTALLED_APPS = [
    "fudeato.accounts",
    "fudeato.jobs",
    "fudeato.library",
    "fudeato.transcription",
    "fudeato.tags",
    "fudeato.learning",
    "fudeato.intake",
    "fudeato.corpus",
    "fudeato.teaching",
    "fudeato.portal",
    "allauth",
    "allauth.account",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "fudeato.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]
ROOT_URLCONF = "fudeato.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [PACKAGE / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "fudeato.accounts.requests.site",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static"],
        },
    }
]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ja", "日本語")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = env.text("FUDEATO_TIME_ZONE", "Asia/Tokyo")

# Database, broker and cache

EMBEDDED_DATABASE = not env.text("DATABASE_URL")
_database: Any = (
    {
        "ENGINE": "django.db.backends.postgresql",
        "HOST": str(DATA_FOLDER.socket_folder("postgres")),
        "PORT": 5432,
        "USER": "postgres",
        "NAME": "postgres",
    }
    if EMBEDDED_DATABASE
    else dj_database_url.parse(env.text("DATABASE_URL"))
)
# Only the statements in rows.py can be prepared, and Django forbids even that unless it is given a threshold.
_prepares = env.text("FUDEATO_PREPARED_STATEMENTS") != "0"
_database["OPTIONS"] = {"prepare_threshold": 0 if _prepares else None} | _database.get("OPTIONS", {})
DATABASES = {"default": _database | {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}

EMBEDDED_BROKER = not env.text("BROKER_URL")
BROKER_URL = env.text("BROKER_URL", f"unix://{DATA_FOLDER.socket_folder('valkey') / 'socket'}")
CACHES = {"default": {"BACKEND": "fudeato.cache.BrokerCache", "LOCATION": BROKER_URL, "KEY_PREFIX": "fudeato"}}
WORKERS_WAIT_FOR_IDLE = bool(env.number("FUDEATO_WORKERS_WAIT_FOR_IDLE", 0))

# Files

_files: dict[str, Any] = {"BACKEND": "django.core.files.storage.FileSystemStorage"}
if env.text("FUDEATO_S3_BUCKET"):
    _files = {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": env.text("FUDEATO_S3_BUCKET"),
            "endpoint_url": env.text("FUDEATO_S3_ENDPOINT") or None,
            "file_overwrite": False,
            "max_memory_size": 16 * 2**20,
        },
    }
STORAGES = {"default": _files, "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"}}
MEDIA_ROOT = DATA_FOLDER.files
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700
FILE_CACHE_BYTES = int(env.number("FUDEATO_CACHE_GB", 5) * 2**30)
DATA_UPLOAD_MAX_NUMBER_FILES = 10_000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 2**20

# Static files are served from the package itself, so there is no collecting step to forget.
STATIC_URL = "/static/"
STATICFILES_DIRS = [PACKAGE / "static"]
WHITENOISE_USE_FINDERS = True

# Accounts and mail

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["fudeato.accounts.sessions.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword")
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
SESSION_ENGINE = "fudeato.accounts.sessions"
SESSION_COOKIE_AGE = 30 * 24 * 3600
ACCOUNT_ADAPTER = "fudeato.accounts.adapter.AccountAdapter"
ACCOUNT_SIGNUP_FORM_CLASS = "fudeato.accounts.forms.AgreementForm"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Fudeato] "
ALLAUTH_TRUSTED_PROXY_COUNT = PROXY_COUNT

_mail = urlsplit(env.text("FUDEATO_MAIL_URL"))
SENDS_MAIL = bool(_mail.hostname)
EMAIL_HOST = _mail.hostname or ""
EMAIL_USE_SSL = _mail.scheme == "smtps"
EMAIL_USE_TLS = _mail.scheme == "smtp+tls"
EMAIL_PORT = _mail.port or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_HOST_USER = unquote(_mail.username or "")
EMAIL_HOST_PASSWORD = unquote(_mail.password or "")
EMAIL_TIMEOUT = 15
DEFAULT_FROM_EMAIL = env.text("FUDEATO_MAIL_FROM", f"fudeato@{_public.hostname or 'localhost'}")

# Learning

RETRAIN_MIN_GLYPHS = int(env.number("FUDEATO_RETRAIN_MIN_GLYPHS", 500))
RETRAIN_EFFORT = env.number("FUDEATO_RETRAIN_EFFORT", 1)
RETRAIN_MAX_PAGES = int(env.number("FUDEATO_RETRAIN_MAX_PAGES", 400))
RETRAIN_CHECK_SECONDS = env.number("FUDEATO_RETRAIN_CHECK_SECONDS", 3600)
_engine_seconds = env.number("FUDEATO_ENGINES_TIMEOUT", 300)
ENGINES = [
    declared_engine(name.lower().replace("_", "-"), declaration, _engine_seconds)
    for name, declaration in env.starting_with("FUDEATO_ENGINE_").items()
]

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"},
        "json": {"()": "fudeato.logs.JsonFormatter"},
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": env.text("FUDEATO_LOG_FORMAT", "text")}},
    "root": {"handlers": ["console"], "level": env.text("FUDEATO_LOG_LEVEL", "WARNING")},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "django.request": {"filters": [is_not_health_check]},
        "celery": {"level": "WARNING"},
        "httpx": {"level": "WARNING"},
        "pyvips": {"level": "ERROR"},
    },
}
