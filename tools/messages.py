"""Brings Japanese catalogues up to date with the source, and lists what is still untranslated.

    python tools/messages.py [APP...]

Each app has its own catalogue; `site` is the one for the files outside the apps, and that of `library` also has the
recognition library's messages. A message that an earlier catalogue
has is not repeated in a later one.
"""

import io
import sys
from collections.abc import Iterator
from pathlib import Path

import polib
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation.template import templatize

PACKAGE = Path(__file__).resolve().parents[1] / "platform" / "fudeato"
RECOGNITION = PACKAGE.parents[1] / "recognition" / "fudeato_ocr"
APPS = ("accounts", "jobs", "library", "transcription", "learning", "intake", "corpus", "portal", "teaching", "tags")
KEYWORDS = DEFAULT_KEYWORDS | {"gettext_lazy": None, "gettext_noop": None, "ngettext_lazy": (1, 2)}
KEYWORDS |= {"pgettext_lazy": ((1, "c"), 2)}
HEADER = {"Language": "ja", "Content-Type": "text/plain; charset=UTF-8", "Plural-Forms": "nplurals=1; plural=0;"}


def catalogue_path(app: str) -> Path:
    return (PACKAGE if app == "site" else PACKAGE / app) / "locale" / "ja" / "LC_MESSAGES" / "django.po"


def updated_catalogues() -> dict[str, polib.POFile]:
    stored = [polib.pofile(str(path)) for path in PACKAGE.glob("**/django.po")]
    known = {(entry.msgctxt, entry.msgid): entry for catalogue in stored for entry in catalogue if entry.translated()}
    catalogues, seen = {}, set()
    for app in ("site", *APPS):
        catalogues[app] = catalogue = polib.POFile(wrapwidth=0)
        catalogue.metadata = HEADER
        for entry in _messages_of(app):
            if (key := (entry.msgctxt, entry.msgid)) not in seen:
                seen.add(key)
                catalogue.append(known.get(key, entry))
    return catalogues


def _messages_of(app: str) -> Iterator[polib.POEntry]:
    for path in sorted(PACKAGE.rglob("*")):
        first = path.relative_to(PACKAGE).parts[0]
        if path.suffix in (".py", ".html") and (first if first in APPS else "site") == app:
            yield from _messages_in(path)
    for path in sorted(RECOGNITION.rglob("*.py")) if app == "library" else ():
        yield from _messages_in(path)


def _messages_in(path: Path) -> Iterator[polib.POEntry]:
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".html":
        source = "\n".join(line.strip() for line in templatize(source).splitlines())
    for _line, message, _comments, context in extract("python", io.BytesIO(source.encode()), KEYWORDS):
        if isinstance(message, str):
            yield polib.POEntry(msgctxt=context, msgid=message)
        else:
            yield polib.POEntry(msgctxt=context, msgid=message[0], msgid_plural=message[1], msgstr_plural={0: ""})


if __name__ == "__main__":
    for name, updated in updated_catalogues().items():
        if updated and name in (sys.argv[1:] or [name]):
            catalogue_path(name).parent.mkdir(parents=True, exist_ok=True)
            updated.save(str(catalogue_path(name)))
            updated.save_as_mofile(str(catalogue_path(name).with_suffix(".mo")))
            for missing in updated.untranslated_entries():
                print(f"{name}: {missing.msgid}")
