import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("intake", "0002_text_first"),
        ("jobs", "0001_initial"),
        ("library", "0002_contents_and_divisions"),
    ]

    operations = [
        migrations.AddField(
            model_name="import",
            name="is_paused",
            field=models.BooleanField(default=False, help_text="A server kept refusing, and an admin must resume it."),
        ),
        migrations.AddField(
            model_name="importedpage",
            name="characters",
            field=models.IntegerField(default=0, help_text="In its transcription."),
        ),
        migrations.CreateModel(
            name="Division",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField(help_text="Of its file.")),
                ("text", models.TextField(help_text="In Koji.")),
                ("remarks", models.JSONField(default=list)),
                ("parts", models.JSONField(default=list, help_text="[[page id, Koji], …]")),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("marks", "It was divided at its page marks."),
                            ("reading", "It was divided by comparing it with what the machine read on each page."),
                            ("none", "The machine did not find it on these pages, so all of it is on the first."),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("dividing", "Being divided among its pages"),
                            ("proposed", "Waiting for you to check its division"),
                            ("accepted", "Stored on its pages"),
                            ("discarded", "Discarded"),
                        ],
                        default="dividing",
                        max_length=10,
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="divisions", to="intake.import"
                    ),
                ),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="library.document"
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="jobs.job"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="PassedOver",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="passed_over", to="intake.import"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
    ]
