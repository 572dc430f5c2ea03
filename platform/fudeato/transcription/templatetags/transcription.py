from django import template

from fudeato.accounts.models import User
from fudeato.library.iiif import image_path
from fudeato.library.models import Page
from fudeato.rows import run
from fudeato.transcription.comments import notices_for
from fudeato.transcription.models import Notice
from fudeato.transcription.pictures import spot_path

register = template.Library()
register.filter(spot_path)


@register.filter
def unseen_notices(user: User) -> int:
    """Every page shows this. Mostly there is none, which a prepared statement tells far more cheaply."""
    has_any = run(f"SELECT 1 FROM {Notice._meta.db_table} WHERE user_id = %s AND NOT seen LIMIT 1", user.pk)
    return notices_for(user).filter(seen=False).count() if has_any else 0


@register.filter
def small_picture(page: Page) -> str:
    return image_path(page.pk, fit=(240, 240))
