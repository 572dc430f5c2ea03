import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import fudeato.library.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Collection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="Name")),
                ("description", models.TextField(blank=True, verbose_name="Description")),
                (
                    "guidelines",
                    models.TextField(
                        blank=True, help_text="Shown beside the editor. Markdown.", verbose_name="Guidelines"
                    ),
                ),
                (
                    "licence",
                    models.CharField(
                        blank=True, default="CC BY-SA 4.0", max_length=500, verbose_name="Licence of the transcriptions"
                    ),
                ),
                ("credit", models.TextField(blank=True, verbose_name="Credit")),
                (
                    "visibility",
                    models.CharField(
                        choices=[
                            ("public", "Public: anyone may read, and anyone who signs up may transcribe"),
                            ("members", "Members only: its name is listed, but only members see the pages"),
                            ("private", "Private: only members know that it exists"),
                        ],
                        default="public",
                        max_length=10,
                        verbose_name="Who can see it",
                    ),
                ),
                (
                    "review_policy",
                    models.CharField(
                        choices=[
                            ("one_person", "One person's word is enough"),
                            ("two_people", "A second person must agree"),
                            ("spot_check", "Trusted volunteers are spot-checked; others need a second person"),
                        ],
                        default="two_people",
                        max_length=20,
                        verbose_name="Review",
                    ),
                ),
                (
                    "spot_check_percent",
                    models.PositiveSmallIntegerField(
                        default=20,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="Pages spot-checked (%)",
                    ),
                ),
                ("profile", models.CharField(default="manuscript", max_length=20)),
                ("segmenter", models.CharField(blank=True, max_length=30)),
                ("classifier", models.CharField(blank=True, max_length=30)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.TextField(verbose_name="Title")),
                (
                    "metadata",
                    models.JSONField(blank=True, default=list, help_text='[{"label": …, "value": …}], as plain text.'),
                ),
                ("licence", models.TextField(blank=True, verbose_name="Licence of the images")),
                ("credit", models.TextField(blank=True, verbose_name="Credit")),
                ("source", models.TextField(blank=True, verbose_name="Source")),
                (
                    "viewing_direction",
                    models.CharField(
                        choices=[
                            ("right-to-left", "Right to left"),
                            ("left-to-right", "Left to right"),
                            ("top-to-bottom", "Top to bottom"),
                            ("bottom-to-top", "Bottom to top"),
                        ],
                        default="right-to-left",
                        max_length=20,
                        verbose_name="Page order",
                    ),
                ),
                (
                    "import_key",
                    models.CharField(blank=True, help_text="Lets a repeated import find this document.", max_length=64),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "collection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="documents", to="library.collection"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("admin", "Admin"),
                            ("curator", "Curator"),
                            ("volunteer", "Volunteer"),
                            ("researcher", "Researcher"),
                        ],
                        default="volunteer",
                        max_length=20,
                        verbose_name="Role",
                    ),
                ),
                ("code", models.CharField(default=fudeato.library.models._invitation_code, max_length=40, unique=True)),
                ("expires_at", models.DateTimeField(default=fudeato.library.models._in_two_weeks)),
                (
                    "collection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="invitations", to="library.collection"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("admin", "Admin"),
                            ("curator", "Curator"),
                            ("volunteer", "Volunteer"),
                            ("researcher", "Researcher"),
                        ],
                        default="volunteer",
                        max_length=20,
                        verbose_name="Role",
                    ),
                ),
                ("trusted", models.BooleanField(default=False, verbose_name="Trusted")),
                ("blocked", models.BooleanField(default=False, verbose_name="Blocked")),
                (
                    "collection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="memberships", to="library.collection"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Page",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.IntegerField()),
                ("name", models.TextField(help_text="The file's name as it was imported.")),
                ("label", models.TextField(blank=True, help_text="What the source calls the page, such as 3オ.")),
                ("source", models.TextField(blank=True, help_text="The IIIF canvas that it came from.")),
                ("original", models.FileField(max_length=200, upload_to="")),
                (
                    "frame",
                    models.PositiveIntegerField(default=0, help_text="Its place in an original of several pages."),
                ),
                (
                    "pyramid",
                    models.FileField(
                        help_text="The upright picture as a tiled TIFF at every size.", max_length=200, upload_to=""
                    ),
                ),
                ("width", models.PositiveIntegerField()),
                ("height", models.PositiveIntegerField()),
                (
                    "edits",
                    models.JSONField(
                        default=list, help_text='From the original to this page: {"turn": 90} or {"crop": box}.'
                    ),
                ),
                ("import_key", models.CharField(max_length=64)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("changed_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("removed_at", models.DateTimeField(null=True)),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="pages", to="library.document"
                    ),
                ),
                (
                    "made_from",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="library.page"
                    ),
                ),
            ],
            options={
                "ordering": ("document_id", "position", "id"),
            },
        ),
        migrations.AddConstraint(
            model_name="document",
            constraint=models.UniqueConstraint(
                condition=models.Q(("import_key", ""), _negated=True),
                fields=("collection", "import_key"),
                name="one_document_an_import_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(fields=("collection", "user"), name="one_membership_a_person"),
        ),
        migrations.AddIndex(
            model_name="page",
            index=models.Index(fields=["document", "position"], name="library_pag_documen_947dc9_idx"),
        ),
        migrations.AddConstraint(
            model_name="page",
            constraint=models.UniqueConstraint(fields=("document", "import_key"), name="no_page_twice"),
        ),
    ]
