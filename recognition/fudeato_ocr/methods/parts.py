"""A model's optional parts, each unpacked when it is first used."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TypeVar

from fudeato_ocr.errors import ModelError
from fudeato_ocr.lexicon.readings import Readings
from fudeato_ocr.methods.autoassociative.networks import Autoassociators
from fudeato_ocr.methods.reliability.joins import Reliability
from fudeato_ocr.methods.templates.matching import Templates
from fudeato_ocr.model import Arrays
from fudeato_ocr.networks.column import ColumnNetwork

Part = TypeVar("Part")


class Parts:
    """A part that the model lacks is empty."""

    def __init__(self, stored: Mapping[str, Arrays]) -> None:
        self._stored = stored

    @cached_property
    def reliability(self) -> Reliability:
        return Reliability(self._stored.get("reliability", {}))

    @cached_property
    def autoassociators(self) -> Autoassociators:
        return self._unpack("autoassociative", Autoassociators.from_arrays) or Autoassociators()

    @cached_property
    def templates(self) -> Templates:
        return self._unpack("templates", Templates.from_arrays) or Templates()

    @cached_property
    def column_network(self) -> ColumnNetwork | None:
        return self._unpack("ledger", ColumnNetwork)

    @cached_property
    def readings(self) -> Readings | None:
        return self._unpack("readings", Readings.from_arrays)

    def _unpack(self, name: str, unpack: Callable[[Arrays], Part]) -> Part | None:
        try:
            return unpack(self._stored[name]) if name in self._stored else None
        except (KeyError, ValueError, IndexError, RuntimeError) as error:
            raise ModelError(f"The model's {name}.safetensors is damaged.") from error
