from fudeato.transcription.models.community import Activity, ChosenLevel, Comment, Notice
from fudeato.transcription.models.glyphs import Flag, Glyph, Legibility, State
from fudeato.transcription.models.history import Decision, Kind, Outcome, Revision, Vote
from fudeato.transcription.models.layout import Layer, Line, Region
from fudeato.transcription.models.pages import Difficulty, Lease, PageProgress, Status

__all__ = [
    "Activity",
    "ChosenLevel",
    "Comment",
    "Decision",
    "Difficulty",
    "Flag",
    "Glyph",
    "Kind",
    "Layer",
    "Lease",
    "Legibility",
    "Line",
    "Notice",
    "Outcome",
    "PageProgress",
    "Region",
    "Revision",
    "State",
    "Status",
    "Vote",
]
