from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("transcription", "0003_regions_and_spans")]
    operations = [
        migrations.AlterField(
            model_name="line",
            name="region",
            field=models.ForeignKey(on_delete=models.DO_NOTHING, related_name="lines", to="transcription.region"),
        ),
    ]
