from collections.abc import Mapping
from typing import Final, TypedDict

from fudeato.rows import Write
from fudeato.transcription.models import Activity

COUNTS: Final = ("transcribed", "reviewed", "accepted", "changed")


class Credit(TypedDict):
    """What one decision adds to a person's day."""

    user: int
    day: str
    transcribed: int
    reviewed: int
    accepted: int
    changed: int


_ADD = f"""
    INSERT INTO {Activity._meta.db_table} AS activity (collection_id, user_id, day, {", ".join(COUNTS)})
    VALUES (%s, %s, %s{", %s" * len(COUNTS)})
    ON CONFLICT (collection_id, day, user_id)
    DO UPDATE SET {", ".join(f"{name} = activity.{name} + excluded.{name}" for name in COUNTS)}
"""


def credit_for(user_id: int, day: str, counts: Mapping[str, int]) -> Credit:
    transcribed, reviewed, accepted, changed = (counts[name] for name in COUNTS)
    return Credit(user=user_id, day=day, transcribed=transcribed, reviewed=reviewed, accepted=accepted, changed=changed)


def taken_back(credit: Credit) -> Credit:
    return credit_for(credit["user"], credit["day"], {name: -credit[name] for name in COUNTS})


def crediting(collection_id: int, credit: Credit | None) -> Write | None:
    if not credit:
        return None
    return Write(_ADD, [collection_id, credit["user"], credit["day"], *(credit[name] for name in COUNTS)])
