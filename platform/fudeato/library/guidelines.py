from django.utils.safestring import SafeString
from markdown_it import MarkdownIt

from fudeato.library.models import Collection

# This preset escapes HTML and refuses script links. Images are left out because the site loads none from elsewhere.
_MARKDOWN = MarkdownIt("js-default", {"breaks": True}).disable("image")


def render_guidelines(collection: Collection) -> SafeString:
    return render_markdown(collection.guidelines)


def render_markdown(text: str) -> SafeString:
    return SafeString(_MARKDOWN.render(text))
