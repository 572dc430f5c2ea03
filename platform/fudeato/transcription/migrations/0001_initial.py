import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import fudeato.transcription.ids


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("library", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Decision",
            fields=[
                (
                    "id",
                    models.UUIDField(default=fudeato.transcription.ids.ordered_id, primary_key=True, serialize=False),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("edit", "Edited"),
                            ("split", "Split a box"),
                            ("merge", "Merged boxes"),
                            ("send_back", "Sent back"),
                            ("dispute", "Asked a curator"),
                            ("blank", "Said whether the page is blank"),
                            ("revert", "Reverted"),
                            ("import", "Imported"),
                            ("carry_over", "Carried over from the page that this was made from"),
                            ("model_doubt", "Returned to review"),
                        ],
                        max_length=12,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                ("reverts", models.UUIDField(null=True)),
                (
                    "before",
                    models.JSONField(
                        default=dict, help_text="What it changed outside glyphs: line order, the blank mark."
                    ),
                ),
                ("after", models.JSONField(default=dict)),
                ("conflicts", models.JSONField(default=list, help_text="What the person wanted and did not get.")),
                (
                    "credit",
                    models.JSONField(
                        help_text="What it added to an Activity row, for a revert to take back.", null=True
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "collection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="library.collection"
                    ),
                ),
                (
                    "page",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="decisions",
                        to="library.page",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Glyph",
            fields=[
                (
                    "id",
                    models.UUIDField(default=fudeato.transcription.ids.ordered_id, primary_key=True, serialize=False),
                ),
                ("position", models.FloatField()),
                ("x", models.IntegerField()),
                ("y", models.IntegerField()),
                ("width", models.IntegerField()),
                ("height", models.IntegerField()),
                ("outline", models.JSONField(help_text="[[x, y], …] in page pixels.", null=True)),
                ("text", models.CharField(blank=True, db_collation="C", max_length=32)),
                ("role", models.CharField(default="main", max_length=12)),
                (
                    "legibility",
                    models.CharField(
                        choices=[("readable", "Readable"), ("lost", "Lost"), ("unreadable", "Unreadable")],
                        default="readable",
                        max_length=10,
                    ),
                ),
                ("unsure", models.BooleanField(default=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("suggested", "Suggested"),
                            ("confirmed", "Confirmed"),
                            ("verified", "Verified"),
                            ("disputed", "Disputed"),
                        ],
                        default="suggested",
                        max_length=10,
                    ),
                ),
                (
                    "flag",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("sent_back", "Sent back by a reviewer"),
                            ("model", "The machine reads it differently"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "model_name",
                    models.CharField(blank=True, help_text="Blank when no model suggested the glyph.", max_length=100),
                ),
                ("suggested_text", models.CharField(blank=True, max_length=32)),
                ("confidence", models.FloatField(null=True)),
                ("candidates", models.JSONField(default=list, help_text="[[text, confidence], …], best first.")),
                ("inferred", models.BooleanField(default=False)),
                ("doubtful_cut", models.BooleanField(default=False)),
                (
                    "version",
                    models.IntegerField(default=0, help_text="Its number of revisions: 0 is an untouched suggestion."),
                ),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("verified_at", models.DateTimeField(null=True)),
                ("deleted_at", models.DateTimeField(null=True)),
                (
                    "author",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "collection",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="glyphs",
                        to="library.collection",
                    ),
                ),
                (
                    "page",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="glyphs", to="library.page"
                    ),
                ),
                (
                    "reviewer",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                (
                    "id",
                    models.UUIDField(default=fudeato.transcription.ids.ordered_id, primary_key=True, serialize=False),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("comment", "Comment"),
                            ("send_back", "Sent back"),
                            ("dispute", "Asked a curator"),
                            ("deletion", "Deleted confirmed glyphs"),
                        ],
                        default="comment",
                        max_length=10,
                    ),
                ),
                ("text", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "page",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="comments", to="library.page"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "glyph",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="comments",
                        to="transcription.glyph",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Lease",
            fields=[
                (
                    "page",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="lease",
                        serialize=False,
                        to="library.page",
                    ),
                ),
                ("expires_at", models.DateTimeField()),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Line",
            fields=[
                (
                    "id",
                    models.UUIDField(default=fudeato.transcription.ids.ordered_id, primary_key=True, serialize=False),
                ),
                ("position", models.FloatField()),
                (
                    "page",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="library.page"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="glyph",
            name="line",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.DO_NOTHING, related_name="glyphs", to="transcription.line"
            ),
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("seen", models.BooleanField(default=False)),
                (
                    "comment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="notices", to="transcription.comment"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="notices", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PageProgress",
            fields=[
                (
                    "page",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="progress",
                        serialize=False,
                        to="library.page",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("unread", "Waiting for suggestions"),
                            ("open", "To transcribe"),
                            ("review", "To review"),
                            ("disputed", "Disputed"),
                            ("verified", "Verified"),
                        ],
                        default="unread",
                        max_length=10,
                    ),
                ),
                ("suggested", models.IntegerField(default=0)),
                ("confirmed", models.IntegerField(default=0)),
                ("verified", models.IntegerField(default=0)),
                ("disputed", models.IntegerField(default=0)),
                (
                    "blank_state",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("suggested", "Suggested"),
                            ("confirmed", "Confirmed"),
                            ("verified", "Verified"),
                            ("disputed", "Disputed"),
                        ],
                        help_text="Empty unless marked blank.",
                        max_length=10,
                    ),
                ),
                (
                    "awaiting",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(),
                        default=list,
                        help_text="Whose work here awaits a second person.",
                        size=None,
                    ),
                ),
                (
                    "returned_to",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(),
                        default=list,
                        help_text="Whose work here was sent back.",
                        size=None,
                    ),
                ),
                (
                    "model_name",
                    models.CharField(blank=True, help_text="The model that last read the page.", max_length=100),
                ),
                (
                    "has_gaps",
                    models.BooleanField(
                        default=False, help_text="An import covered only a part, and no model has read it."
                    ),
                ),
                ("priority", models.FloatField(default=0, help_text="Pages with more are handed out first.")),
                (
                    "version",
                    models.IntegerField(default=0, help_text="Grows with every change to the page's lines or glyphs."),
                ),
                ("changed_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                (
                    "blank_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "collection",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="library.collection",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.IntegerField(help_text="The glyph's version once this was applied.")),
                ("before", models.JSONField()),
                ("after", models.JSONField()),
                (
                    "outcome",
                    models.CharField(
                        blank=True, choices=[("accepted", "Accepted"), ("changed", "Changed")], max_length=10
                    ),
                ),
                (
                    "decision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="transcription.decision",
                    ),
                ),
                (
                    "glyph",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="transcription.glyph",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Vote",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.CharField(db_collation="C", max_length=32)),
                (
                    "collection",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="library.collection",
                    ),
                ),
                (
                    "glyph",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="votes",
                        to="transcription.glyph",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Activity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                ("transcribed", models.IntegerField(default=0)),
                ("reviewed", models.IntegerField(default=0)),
                ("accepted", models.IntegerField(default=0)),
                ("changed", models.IntegerField(default=0)),
                (
                    "collection",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="library.collection",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="activity",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("collection", "day", "user"), name="one_activity_a_day")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="decision",
            index=models.Index(fields=["page", "created_at"], name="transcripti_page_id_6025c6_idx"),
        ),
        migrations.AddIndex(
            model_name="decision",
            index=models.Index(fields=["user", "created_at"], name="transcripti_user_id_aa1dd6_idx"),
        ),
        migrations.AddIndex(
            model_name="glyph",
            index=models.Index(
                condition=models.Q(("deleted_at", None)),
                fields=["collection", "text", "state", "page"],
                name="glyphs_by_text",
            ),
        ),
        migrations.AddIndex(
            model_name="glyph",
            index=models.Index(fields=["collection", "changed_at", "id"], name="glyphs_by_change"),
        ),
        migrations.AddConstraint(
            model_name="glyph",
            constraint=models.CheckConstraint(
                condition=models.Q(("author", models.F("reviewer")), _negated=True), name="no_review_of_own_work"
            ),
        ),
        migrations.AddConstraint(
            model_name="glyph",
            constraint=models.CheckConstraint(
                condition=models.Q(("state", "suggested"), models.Q(("text", ""), _negated=True), _connector="OR"),
                name="decided_glyphs_have_text",
            ),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(fields=("comment", "user"), name="one_notice_a_comment"),
        ),
        migrations.AddIndex(
            model_name="pageprogress",
            index=models.Index(fields=["collection", "status", "-priority", "page"], name="pages_to_hand_out"),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("glyph", "version"), name="one_successor_a_revision"),
        ),
        migrations.AddIndex(
            model_name="vote",
            index=models.Index(fields=["collection", "user", "id"], name="transcripti_collect_6dd097_idx"),
        ),
        migrations.AddConstraint(
            model_name="vote",
            constraint=models.UniqueConstraint(fields=("glyph", "user"), name="one_vote_a_person"),
        ),
    ]
