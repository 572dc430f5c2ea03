import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

# A clash was stored as a question to the curators, and a proposal as a deletion that names its glyph.
TELL_KINDS_APART = """
    UPDATE transcription_comment AS comment SET kind = 'clash' WHERE kind = 'dispute' AND NOT EXISTS (
        SELECT FROM transcription_decision AS decision
        WHERE (decision.page_id, decision.user_id, decision.kind, decision.note)
            = (comment.page_id, comment.user_id, 'dispute', comment.text)
    );
    UPDATE transcription_comment AS comment SET kind = 'proposal', text = glyph.text FROM transcription_glyph AS glyph
    WHERE kind = 'deletion' AND glyph.id = glyph_id
"""
FIND_DOUBTS = """
    UPDATE transcription_pageprogress AS progress SET doubt = found.doubt
    FROM (SELECT page_id, 1 - avg(confidence) AS doubt FROM transcription_glyph WHERE deleted_at IS NULL GROUP BY 1) AS found
    WHERE found.page_id = progress.page_id AND found.doubt IS NOT NULL
"""


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_catalogue_and_edition"),
        ("transcription", "0004_every_line_in_a_region"),
    ]

    operations = [
        migrations.CreateModel(
            name="ChosenLevel",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "level",
                    models.CharField(
                        choices=[("easy", "Easy"), ("medium", "Moderate"), ("hard", "Hard")], max_length=10
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="comment",
            name="spot",
            field=models.JSONField(help_text="[x, y, width, height] of the place that it is about.", null=True),
        ),
        migrations.AddField(
            model_name="pageprogress",
            name="doubt",
            field=models.FloatField(help_text="One less the mean confidence of the machine's reading.", null=True),
        ),
        migrations.AlterField(
            model_name="comment",
            name="kind",
            field=models.CharField(
                choices=[
                    ("comment", "Comment"),
                    ("send_back", "Sent back"),
                    ("dispute", "Asked a curator"),
                    ("clash", "Two readings clash"),
                    ("proposal", "Proposed a deletion"),
                    ("deletion", "Deleted confirmed glyphs"),
                    ("question", "Asked about a spot"),
                ],
                default="comment",
                max_length=10,
            ),
        ),
        migrations.RunSQL([TELL_KINDS_APART, FIND_DOUBTS], migrations.RunSQL.noop),
    ]
