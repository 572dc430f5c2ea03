from collections import Counter
from typing import Any

from fudeato.rows import Write
from fudeato.transcription.models import Activity

COUNTS = ("transcribed", "reviewed", "accepted", "changed")
Credit = dict[str, Any]
"""A user's id, a day, and a number for each of COUNTS."""

_ADD = f"""
    INSERT INTO {Activity._meta.db_table} AS activity (collection_id, user_id, day, {", ".join(COUNTS)})
    VALUES (%s, %s, %s{", %s" * len(COUNTS)})
    ON CONFLICT (collection_id, day, user_id)
    DO UPDATE SET {", ".join(f"{name} = activity.{name} + excluded.{name}" for name in COUNTS)}
"""


def credit_for(user_id: int, day: str, counts: Counter[str]) -> Credit:
    return {"user": user_id, "day": day} | {name: counts[name] for name in COUNTS}


def taken_back(credit: Credit) -> Credit:
    return credit | {name: -credit[name] for name in COUNTS}


def crediting(collection_id: int, credit: Credit | None) -> Write | None:
    return Write(_ADD, [collection_id, *(credit[name] for name in ("user", "day", *COUNTS))]) if credit else None
