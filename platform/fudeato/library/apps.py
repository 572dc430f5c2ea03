from django.apps import AppConfig
from django.utils.translation import gettext

from fudeato_ocr.messages import use_translator


class LibraryConfig(AppConfig):
    name = "fudeato.library"

    def ready(self) -> None:
        use_translator(gettext)
