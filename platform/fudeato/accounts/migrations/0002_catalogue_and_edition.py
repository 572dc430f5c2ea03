from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Site",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(default="Fudeato", max_length=60, verbose_name="Name of the site")),
                ("logo", models.FileField(blank=True, editable=False, max_length=200, upload_to="")),
                ("about", models.TextField(blank=True, help_text="Markdown.", verbose_name="About this site")),
                ("terms", models.TextField(blank=True, help_text="Markdown.", verbose_name="Terms of use")),
                (
                    "licence",
                    models.CharField(
                        blank=True,
                        help_text="Such as CC BY-SA 4.0. With a licence or terms, people must accept them to sign up.",
                        max_length=500,
                        verbose_name="Licence that volunteers agree to",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="user",
            name="agreed_at",
            field=models.DateTimeField(help_text="When they accepted the site's terms and licence.", null=True),
        ),
        migrations.AddField(
            model_name="user",
            name="agreed_licence",
            field=models.TextField(blank=True, db_default=""),
        ),
    ]
