import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("library", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="DailyProgress",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                ("verified_glyphs", models.BigIntegerField()),
                ("confirmed_glyphs", models.BigIntegerField()),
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
            options={
                "constraints": [models.UniqueConstraint(fields=("collection", "day"), name="one_progress_row_a_day")],
            },
        ),
    ]
