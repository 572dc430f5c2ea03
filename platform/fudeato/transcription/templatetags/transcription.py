from django import template

from fudeato.accounts.models import User
from fudeato.library.iiif import image_path
from fudeato.library.models import Page
from fudeato.transcription.comments import notices_for
from fudeato.transcription.pictures import spot_path

register = template.Library()
register.filter(spot_path)


@register.filter
def unseen_notices(user: User) -> int:
    return notices_for(user).filter(seen=False).count()


@register.filter
def small_picture(page: Page) -> str:
    return image_path(page.pk, fit=(240, 240))
