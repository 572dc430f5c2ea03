"""The methods' parts of a model, each unpacked when it is first used."""

from functools import cached_property

from fudeato_ocr.methods.autoassociative.networks import Autoassociators
from fudeato_ocr.methods.reliability.joins import Reliability
from fudeato_ocr.methods.templates.matching import Templates
from fudeato_ocr.model import Model
from fudeato_ocr.networks.column import ColumnNetwork


class Parts:
    """A part that the model lacks is empty."""

    def __init__(self, model: Model) -> None:
        self._model = model

    @cached_property
    def reliability(self) -> Reliability:
        return Reliability(self._model.parts.get("reliability", {}))

    @cached_property
    def autoassociators(self) -> Autoassociators:
        return self._model.part("autoassociative", Autoassociators.from_arrays) or Autoassociators()

    @cached_property
    def templates(self) -> Templates:
        return self._model.part("templates", Templates.from_arrays) or Templates()

    @cached_property
    def column_network(self) -> ColumnNetwork | None:
        return self._model.part("ledger", ColumnNetwork)
