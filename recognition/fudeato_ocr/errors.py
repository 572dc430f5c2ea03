"""Errors that are the input's fault. Their messages name the cause and are shown to users as they are."""


class InputError(ValueError):
    """A file or value that cannot be used."""


class ImageError(InputError):
    """A file that is no image, is damaged, or is too large."""


class ModelError(InputError):
    """A model folder that is damaged, foreign, or from a later release."""


class EngineError(InputError):
    """An outside reader that hung, failed, or gave no transcription."""
