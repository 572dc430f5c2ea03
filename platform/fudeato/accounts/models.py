import hashlib

from django.contrib.auth.models import AbstractUser
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _


class User(AbstractUser):
    """A site admin is a superuser. Roles in a collection are `library.Membership` rows."""

    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    display_name = models.CharField(_("Name shown to others"), max_length=100, blank=True)
    credit_by_name = models.BooleanField(_("Name me in the credits of exports"), default=False)
    on_leaderboard = models.BooleanField(_("Show me on the leaderboard"), default=True)
    has_seen_guide = models.BooleanField(default=False)
    agreed_at = models.DateTimeField(null=True, help_text="When they accepted the site's terms and licence.")
    agreed_licence = models.TextField(blank=True, db_default="")
    deleted_at = models.DateTimeField(null=True, help_text="The row stays, emptied, so that its work stays.")

    def __str__(self) -> str:
        return self.public_name

    @property
    def public_name(self) -> str:
        return gettext("Former volunteer") if self.deleted_at else self.display_name or self.username

    def get_full_name(self) -> str:
        return self.public_name

    def get_short_name(self) -> str:
        return self.public_name


class Site(models.Model):
    """How the archive presents its site. There is at most one row."""

    name = models.CharField(_("Name of the site"), max_length=60, default="Fudeato")
    logo = models.FileField(max_length=200, blank=True, editable=False)
    about = models.TextField(_("About this site"), blank=True, help_text=_("Markdown."))
    terms = models.TextField(_("Terms of use"), blank=True, help_text=_("Markdown."))
    licence = models.CharField(
        _("Licence that volunteers agree to"),
        max_length=500,
        blank=True,
        help_text=_("Such as CC BY-SA 4.0. With a licence or terms, people must accept them to sign up."),
    )

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Site":
        return cls.objects.first() or cls(pk=1)


class Scope(models.TextChoices):
    READ = "read", _("Read collections and download exports")
    WRITE = "write", _("Import and change what I may change")


def digest_of(secret: str) -> str:
    """Secrets are long and random, so a fast hash is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()


class Token(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("Name"), max_length=100)
    scopes = ArrayField(models.CharField(max_length=20, choices=Scope))
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_on = models.DateField(null=True)

    def __str__(self) -> str:
        return self.name
