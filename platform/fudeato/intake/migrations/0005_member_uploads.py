import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("intake", "0004_catalogue_and_edition"),
        ("library", "0003_catalogue_and_edition"),
    ]

    operations = [
        migrations.CreateModel(
            name="MemberUploads",
            fields=[
                (
                    "collection",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="library.collection",
                    ),
                ),
            ],
        ),
    ]
