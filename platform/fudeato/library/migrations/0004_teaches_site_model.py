from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("library", "0003_catalogue_and_edition"),
    ]

    operations = [
        migrations.AddField(
            model_name="collection",
            name="teaches_site_model",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="Public collections always do. The model suggests text in every collection and can be downloaded, and it holds letter forms and short runs of the text that it learned from.",
                verbose_name="Let the site's model learn from this collection, even if it is not public",
            ),
        ),
    ]
