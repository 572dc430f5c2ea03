import json
import logging
from datetime import UTC, datetime

_EXTRAS = ("job", "kind", "seconds", "status_code")


def is_not_health_check(record: logging.LogRecord) -> bool:
    """Its 503 is an answer, not a fault, and a starting site gives many."""
    return getattr(getattr(record, "request", None), "path", "") != "/healthz"


class JsonFormatter(logging.Formatter):
    """One JSON object a line, for log collectors."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
        } | {name: getattr(record, name) for name in _EXTRAS if hasattr(record, name)}
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, ensure_ascii=False)
