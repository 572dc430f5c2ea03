import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import fudeato.transcription.ids


class Migration(migrations.Migration):
    dependencies = [
        ("library", "0001_initial"),
        ("transcription", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Layer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        choices=[("reading", "Reading in Japanese order (読み下し)"), ("translation", "Translation")],
                        max_length=12,
                    ),
                ),
                ("text", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Region",
            fields=[
                (
                    "id",
                    models.UUIDField(default=fudeato.transcription.ids.ordered_id, primary_key=True, serialize=False),
                ),
                ("position", models.FloatField()),
                ("outline", models.JSONField(help_text="[[x, y], …] in page pixels.", null=True)),
                (
                    "drawn",
                    models.BooleanField(
                        default=False, help_text="A person or a file gave the outline, so the machine keeps it."
                    ),
                ),
                ("deleted", models.BooleanField(default=False)),
                ("kind", models.CharField(default="text", max_length=12)),
                ("turn", models.SmallIntegerField(default=0, help_text="Degrees clockwise that bring it upright.")),
                ("horizontal", models.BooleanField(default=False)),
                ("label", models.TextField(blank=True, help_text="What an imported text called it, such as 表紙.")),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="glyph",
            name="box_confidence",
            field=models.FloatField(default=1, help_text="Null while it waits for alignment.", null=True),
        ),
        migrations.AddField(
            model_name="glyph",
            name="objector",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="glyph",
            name="placed_by",
            field=models.CharField(blank=True, default="detector", help_text="Blank without a box.", max_length=10),
        ),
        migrations.AddField(
            model_name="glyph",
            name="spans",
            field=models.JSONField(default=list, help_text="Those that it lies in, outermost first."),
        ),
        migrations.AddField(
            model_name="line",
            name="baseline",
            field=models.JSONField(help_text="Only where a file gave one.", null=True),
        ),
        migrations.AddField(
            model_name="line",
            name="cell",
            field=models.JSONField(help_text="[row, column, rows, columns] in a table.", null=True),
        ),
        migrations.AddField(
            model_name="line",
            name="deleted",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="line",
            name="drawn",
            field=models.BooleanField(
                default=False, help_text="A person or a file gave the outline, so the machine keeps it."
            ),
        ),
        migrations.AddField(
            model_name="line",
            name="folio",
            field=models.CharField(blank=True, help_text="The leaf that begins with this line.", max_length=40),
        ),
        migrations.AddField(
            model_name="line",
            name="indent",
            field=models.SmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="line",
            name="outline",
            field=models.JSONField(help_text="[[x, y], …] in page pixels.", null=True),
        ),
        migrations.AddField(
            model_name="pageprogress",
            name="reordered_at",
            field=models.DateTimeField(help_text="When its lines last changed their order.", null=True),
        ),
        migrations.AddField(
            model_name="pageprogress",
            name="returned_by",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.BigIntegerField(), default=list, help_text="Who sent its open glyphs back.", size=None
            ),
        ),
        migrations.AddField(
            model_name="pageprogress",
            name="unaligned",
            field=models.IntegerField(default=0, help_text="Glyphs whose box alignment has yet to look for."),
        ),
        migrations.AlterField(
            model_name="decision",
            name="before",
            field=models.JSONField(default=dict, help_text="What it changed outside glyphs, such as lines and layers."),
        ),
        migrations.AlterField(
            model_name="decision",
            name="kind",
            field=models.CharField(
                choices=[
                    ("edit", "Edited"),
                    ("type", "Typed"),
                    ("layer", "Wrote the reading or translation"),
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
        migrations.AlterField(
            model_name="glyph",
            name="flag",
            field=models.CharField(
                blank=True,
                choices=[
                    ("sent_back", "Sent back by a reviewer"),
                    ("deletion", "One person has proposed to delete it"),
                    ("model", "The machine reads it differently"),
                ],
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="glyph",
            name="height",
            field=models.IntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="glyph",
            name="role",
            field=models.CharField(default="main", help_text="Follows from the spans, for queries.", max_length=12),
        ),
        migrations.AlterField(
            model_name="glyph",
            name="unsure",
            field=models.BooleanField(default=False, help_text="Follows from the spans, for queries."),
        ),
        migrations.AlterField(
            model_name="glyph",
            name="width",
            field=models.IntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="glyph",
            name="x",
            field=models.IntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="glyph",
            name="y",
            field=models.IntegerField(null=True),
        ),
        migrations.AddIndex(
            model_name="pageprogress",
            index=models.Index(condition=models.Q(("unaligned__gt", 0)), fields=["changed_at"], name="pages_to_align"),
        ),
        migrations.AddField(
            model_name="layer",
            name="page",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="layers", to="library.page"
            ),
        ),
        migrations.AddField(
            model_name="region",
            name="page",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="regions", to="library.page"
            ),
        ),
        migrations.AddField(
            model_name="line",
            name="region",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="lines",
                to="transcription.region",
            ),
        ),
        migrations.AddConstraint(
            model_name="layer",
            constraint=models.UniqueConstraint(fields=("page", "name"), name="one_text_a_layer"),
        ),
    ]
