import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
import pgvector.django.halfvec
import pgvector.django.indexes
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("jobs", "0001_initial"),
        ("library", "0001_initial"),
        ("transcription", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        pgvector.django.VectorExtension(),
        migrations.CreateModel(
            name="Knowledge",
            fields=[
                (
                    "collection",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="knowledge",
                        serialize=False,
                        to="library.collection",
                    ),
                ),
                (
                    "generation",
                    models.PositiveIntegerField(default=0, help_text="Grows whenever its examples or models change."),
                ),
                (
                    "examples",
                    models.PositiveIntegerField(default=0, help_text="How many verified glyphs are embedded."),
                ),
                (
                    "setup",
                    models.TextField(
                        blank=True, help_text="The model, profile and lexicons that pages were last read with."
                    ),
                ),
                (
                    "unlearned",
                    models.JSONField(default=list, help_text="Characters whose per-class models are out of date."),
                ),
                ("class_models", models.BinaryField(default=b"", help_text="The collection's own, as safetensors.")),
            ],
        ),
        migrations.CreateModel(
            name="PageUse",
            fields=[
                (
                    "page",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="use",
                        serialize=False,
                        to="library.page",
                    ),
                ),
                ("held_out", models.BooleanField()),
                ("with_document", models.BooleanField(default=False, help_text="Its whole document is held out.")),
            ],
        ),
        migrations.CreateModel(
            name="GivenText",
            fields=[
                (
                    "page",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="given_text",
                        serialize=False,
                        to="library.page",
                    ),
                ),
                ("text", models.TextField()),
                ("verified", models.BooleanField(default=False)),
                ("is_new", models.BooleanField(default=True, help_text="No worker has taken it up yet.")),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Lexicon",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255)),
                ("header", models.JSONField(default=list)),
                ("rows", models.JSONField()),
                ("row_count", models.PositiveIntegerField()),
                (
                    "in_use",
                    models.BooleanField(default=False, help_text="False until an admin has accepted the preview."),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "collection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lexicons", to="library.collection"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ModelVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, unique=True)),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("shipped", "Came with Fudeato"),
                            ("trained", "Trained here"),
                            ("uploaded", "Uploaded"),
                        ],
                        max_length=10,
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "file",
                    models.FileField(
                        blank=True,
                        help_text="The model folder as a ZIP. Blank once cleared away.",
                        max_length=200,
                        upload_to="",
                    ),
                ),
                ("card", models.JSONField(default=dict, help_text="Its card.json: data, credits, licence, figures.")),
                ("is_active", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("activated_at", models.DateTimeField(null=True)),
                (
                    "base",
                    models.ForeignKey(
                        help_text="What it was trained from.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="learning.modelversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Embedding",
            fields=[
                (
                    "glyph",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="embedding",
                        serialize=False,
                        to="transcription.glyph",
                    ),
                ),
                (
                    "box",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.IntegerField(), help_text="The glyph's box when it was embedded.", size=4
                    ),
                ),
                ("vector", pgvector.django.halfvec.HalfVectorField(dimensions=256)),
                (
                    "text",
                    models.CharField(blank=True, db_collation="C", help_text="Blank unless verified.", max_length=32),
                ),
                ("verified_at", models.DateTimeField(null=True)),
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
                    "page",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="library.page"),
                ),
                (
                    "model",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="learning.modelversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PageStudy",
            fields=[
                (
                    "page",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="study",
                        serialize=False,
                        to="library.page",
                    ),
                ),
                ("embedded_version", models.IntegerField(help_text="Of the page's progress.", null=True)),
                (
                    "read_with_examples",
                    models.PositiveIntegerField(help_text="Null unless the machine alone read it.", null=True),
                ),
                ("urgency", models.SmallIntegerField(choices=[(0, "None"), (1, "Eventually"), (2, "Soon")], default=0)),
                (
                    "collection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="library.collection"
                    ),
                ),
                (
                    "embedded_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="learning.modelversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TrainingRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "snapshot",
                    models.FileField(
                        blank=True, help_text="Every glyph used, as gzipped JSON Lines.", max_length=200, upload_to=""
                    ),
                ),
                (
                    "counts",
                    models.JSONField(default=dict, help_text="Pages and glyphs trained on, held out and skipped."),
                ),
                (
                    "verdict",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("better", "Promoted: it reads the held-out pages better, and does no harm elsewhere."),
                            ("too_little_data", "Not promoted: there are too few verified pages to tell."),
                            ("worse", "Not promoted: it reads the held-out pages no better than the model in use."),
                            ("unclear", "Not promoted: its gain is so small that it may be chance."),
                            ("harms_a_group", "Not promoted: it reads one of the collections worse."),
                            ("forgets", "Not promoted: it has forgotten too much of what its base model knew."),
                            ("superseded", "Not promoted: an admin chose another model while it trained."),
                        ],
                        max_length=20,
                    ),
                ),
                ("comparison", models.JSONField(default=dict, help_text="Both models on the held-out pages.")),
                (
                    "job",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="jobs.job"
                    ),
                ),
                (
                    "rival",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="learning.modelversion",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="learning.modelversion",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="modelversion",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_active", True)), fields=("is_active",), name="one_active_model"
            ),
        ),
        migrations.AddConstraint(
            model_name="modelversion",
            constraint=models.CheckConstraint(
                condition=models.Q(("is_active", False), models.Q(("file", ""), _negated=True), _connector="OR"),
                name="active_model_has_a_file",
            ),
        ),
        migrations.AddIndex(
            model_name="embedding",
            index=models.Index(
                condition=models.Q(("text", ""), _negated=True),
                fields=["collection", "model", "-verified_at"],
                name="newest_examples",
            ),
        ),
        migrations.AddIndex(
            model_name="embedding",
            index=pgvector.django.indexes.HnswIndex(
                condition=models.Q(("text", ""), _negated=True),
                fields=["vector"],
                name="similar_examples",
                opclasses=("halfvec_ip_ops",),
            ),
        ),
        migrations.AddIndex(
            model_name="giventext",
            index=models.Index(condition=models.Q(("is_new", True)), fields=["page"], name="texts_to_lay"),
        ),
        migrations.AddIndex(
            model_name="pagestudy",
            index=models.Index(
                condition=models.Q(("urgency__gt", 0)), fields=["collection", "-urgency"], name="pages_to_refresh"
            ),
        ),
    ]
