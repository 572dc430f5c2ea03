from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("corpus", "0001_initial"),
    ]

    operations = [
        # Its keys now fold variant spellings. The workers make it again from the glyphs.
        migrations.RunSQL("TRUNCATE corpus_searchentry", migrations.RunSQL.noop),
        migrations.AddField(
            model_name="export",
            name="modern_forms",
            field=models.BooleanField(default=False, verbose_name="Modern character forms"),
        ),
        migrations.AddField(
            model_name="export",
            name="run_on",
            field=models.BooleanField(default=False, verbose_name="Run lines on"),
        ),
        migrations.AddField(
            model_name="export",
            name="scans",
            field=models.BooleanField(default=False, verbose_name="The scan on the facing page"),
        ),
        migrations.AddField(
            model_name="searchentry",
            name="verified_text",
            field=models.TextField(db_collation="C", default=""),
        ),
    ]
