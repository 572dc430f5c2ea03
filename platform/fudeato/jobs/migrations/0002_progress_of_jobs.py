from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("jobs", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="progressed_at",
            field=models.DateTimeField(help_text="A job that hangs still has a heartbeat, but not this.", null=True),
        ),
    ]
