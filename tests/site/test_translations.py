import re

import polib

from tools.messages import catalogue_path, updated_catalogues


def placeholders(text):
    return set(re.findall(r"%\(\w+\)|\{\w+\}", text))


def test_every_message_has_its_japanese_with_the_same_placeholders():
    faults = []
    for app, catalogue in updated_catalogues().items():
        for entry in catalogue:
            japanese = entry.msgstr or entry.msgstr_plural.get(0, "")
            if not japanese or placeholders(japanese) != placeholders(entry.msgid_plural or entry.msgid):
                faults.append((app, entry.msgid))
    assert faults == []


def test_the_site_answers_in_the_browsers_language(client, database):
    japanese = polib.pofile(str(catalogue_path("site"))).find("Sign up").msgstr
    assert japanese in client.get("/", headers={"Accept-Language": "ja"}).text
    assert japanese not in client.get("/", headers={"Accept-Language": "en"}).text
