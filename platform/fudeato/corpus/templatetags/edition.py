from django import template
from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString

from fudeato.corpus.edition.setting import Column, Face, Sort

register = template.Library()


@register.filter
def typeset(column: Column) -> SafeString:
    return SafeString("　" * min(column.indent, 30) + "".join(map(_html, column.sorts)))


def _html(sort: Sort) -> str:
    html = format_html("<del>{}</del>", sort.text) if sort.is_struck else escape(sort.text)
    if sort.halves:
        html = format_html('<span class="halves">{}</span>', format_html_join("", "<span>{}</span>", zip(sort.halves)))
    if sort.right:
        html = format_html("<ruby>{}<rt>{}</rt></ruby>", html, sort.right)
    if sort.left:
        html = format_html('<ruby class="left">{}<rt>{}</rt></ruby>', html, sort.left)
    styles = {sort.face.value: sort.face != Face.TEXT, "dotted": sort.is_dotted, "unverified": sort.is_unverified}
    classes = " ".join(name for name, applies in styles.items() if applies)
    return format_html('<span class="{}">{}</span>', classes, html) if classes else html
