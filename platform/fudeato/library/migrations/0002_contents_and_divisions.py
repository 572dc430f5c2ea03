from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("library", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="document",
            name="contents",
            field=models.JSONField(blank=True, default=list, help_text='[{"label": …, "level": 0, "canvas": …}]'),
        ),
        migrations.AddField(
            model_name="page",
            name="full_width",
            field=models.PositiveIntegerField(help_text="Where its server gave only a smaller image.", null=True),
        ),
    ]
