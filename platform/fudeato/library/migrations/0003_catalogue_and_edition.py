from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("library", "0002_contents_and_divisions"),
    ]

    operations = [
        migrations.AddField(
            model_name="collection",
            name="shows_unverified",
            field=models.BooleanField(
                default=True, verbose_name="The reading view shows unverified text, marked as such"
            ),
        ),
        migrations.AddField(
            model_name="document",
            name="date",
            field=models.TextField(
                blank=True, help_text="As it is written, such as 天保四巳年十二月.", verbose_name="Date"
            ),
        ),
        migrations.AddField(
            model_name="document",
            name="day",
            field=models.DateField(
                editable=False, help_text="Follows from the date: the first day it can mean.", null=True
            ),
        ),
        migrations.AddField(
            model_name="document",
            name="folder",
            field=models.TextField(blank=True, verbose_name="Folder of its scans"),
        ),
        migrations.AddField(
            model_name="document",
            name="form",
            field=models.TextField(blank=True, verbose_name="Form"),
        ),
        migrations.AddField(
            model_name="document",
            name="hidden_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="document",
            name="note",
            field=models.TextField(blank=True, verbose_name="Remarks"),
        ),
        migrations.AddField(
            model_name="document",
            name="number",
            field=models.CharField(blank=True, max_length=200, verbose_name="Document number"),
        ),
        migrations.AddField(
            model_name="document",
            name="number_key",
            field=models.TextField(blank=True, db_collation="C", editable=False, help_text="Follows from the number."),
        ),
        migrations.AddField(
            model_name="document",
            name="quantity",
            field=models.TextField(blank=True, verbose_name="Quantity"),
        ),
        migrations.AddField(
            model_name="document",
            name="recipient",
            field=models.TextField(blank=True, verbose_name="Recipient"),
        ),
        migrations.AddField(
            model_name="document",
            name="sender",
            field=models.TextField(blank=True, verbose_name="Sender"),
        ),
        migrations.AddField(
            model_name="page",
            name="hiding",
            field=models.CharField(
                blank=True,
                choices=[("alone", "Alone"), ("with_document", "With Document")],
                db_default="",
                max_length=15,
            ),
        ),
        migrations.AlterField(
            model_name="collection",
            name="visibility",
            field=models.CharField(
                choices=[
                    ("public", "Public: anyone may read, and anyone who signs up may transcribe"),
                    ("readable", "Public to read: anyone may read, but only members transcribe"),
                    ("members", "Members only: its name is listed, but only members see the pages"),
                    ("private", "Private: only members know that it exists"),
                ],
                default="public",
                max_length=10,
                verbose_name="Who can see it",
            ),
        ),
        migrations.AddIndex(
            model_name="page",
            index=models.Index(
                condition=models.Q(("hiding", ""), _negated=True),
                fields=["document", "removed_at"],
                name="hidden_pages",
            ),
        ),
    ]
