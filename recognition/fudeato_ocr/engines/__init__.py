"""Other readers: running them, and what they read. Loads no network; `engines.fusion` weighs their text with ours."""

from fudeato_ocr.engines.opinion import OWN_ENGINE, SUFFIXES, Opinion, Record, lines_in
from fudeato_ocr.engines.outside import Engine, declared_engine

__all__ = ["OWN_ENGINE", "SUFFIXES", "Engine", "Opinion", "Record", "declared_engine", "lines_in"]
