from django import template

register = template.Library()


@register.filter
def percentage(share: float | str | None) -> str:
    """A template gives an empty string for a figure that is missing."""
    return f"{share:.1%}" if isinstance(share, int | float) else "–"
