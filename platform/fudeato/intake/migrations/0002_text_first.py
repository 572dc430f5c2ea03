from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("intake", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="import",
            name="by_machine",
            field=models.BooleanField(default=False, help_text="Its transcriptions are another program's readings."),
        ),
        migrations.AddField(
            model_name="importedpage",
            name="remarks",
            field=models.JSONField(default=list, help_text="What had to be mended or decided in its transcription."),
        ),
    ]
