from django.db import models

from fudeato.library.models import Collection


class DailyProgress(models.Model):
    """Where a collection stood at the end of a day, for the dashboard's plots."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()
    verified_glyphs = models.BigIntegerField()
    confirmed_glyphs = models.BigIntegerField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("collection", "day"), name="one_progress_row_a_day"),)

    def __str__(self) -> str:
        return f"collection {self.collection_id} on {self.day}"
