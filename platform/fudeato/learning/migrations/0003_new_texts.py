from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("learning", "0002_class_models")]

    operations = [
        migrations.AddField(
            model_name="giventext",
            name="is_new",
            field=models.BooleanField(default=True, help_text="No worker has taken it up yet."),
        ),
    ]
