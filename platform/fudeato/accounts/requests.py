from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, QueryDict
from django.utils.functional import SimpleLazyObject

from fudeato.accounts.models import Site, User

Visitor = User | AnonymousUser


class SignedInRequest(HttpRequest):
    """The request's type in a view under `login_required`."""

    user: User


def posted(request: HttpRequest) -> QueryDict | None:
    """A form's data. Unlike `request.POST or None`, it also binds a form whose boxes are all unticked."""
    return request.POST if request.method == "POST" else None


def site(request: HttpRequest) -> dict[str, object]:
    """For every template."""
    return {"identity": SimpleLazyObject(Site.current)}
