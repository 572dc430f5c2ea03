from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = (("learning", "0003_schedule"), ("jobs", "0002_progress_of_jobs"))

    operations = (
        migrations.RenameModel("Knowledge", "Adaptation"),
        migrations.RenameField("adaptation", "generation", "version"),
        migrations.RenameField("adaptation", "unlearned", "characters_to_teach"),
        migrations.RemoveField("adaptation", "setup"),
        migrations.RenameModel("PageStudy", "PageStamp"),
        migrations.RemoveIndex("pagestamp", "pages_to_refresh"),
        migrations.RemoveField("pagestamp", "urgency"),
        migrations.AddField(
            "pagestamp",
            "suggested_with",
            models.TextField(blank=True, help_text="A `Stamp`. Blank for a page that gets no suggestions."),
        ),
        # Nothing says which stamp a page would have had, so each is read once more.
        migrations.RunSQL(
            "UPDATE learning_pagestamp SET suggested_with = 'stale' WHERE read_with_examples IS NOT NULL;"
            "DELETE FROM jobs_job WHERE kind IN ('learning.study', 'learning.align');"
            "SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED"
        ),
        migrations.RemoveField("pagestamp", "read_with_examples"),
    )
