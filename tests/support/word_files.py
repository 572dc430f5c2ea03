"""Word files, as Word writes their XML."""

from tests.support.importing import archive

NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)


def run(text, look=""):
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def ruby(base, reading):
    return f"<w:r><w:ruby><w:rt>{run(reading)}</w:rt><w:rubyBase>{run(base)}</w:rubyBase></w:ruby></w:r>"


def paragraph(*parts):
    return f"<w:p>{''.join(part if part.startswith('<') else run(part) for part in parts)}</w:p>"


def word_file(*blocks, footnote=""):
    notes = f'<w:footnotes {NAMESPACES}><w:footnote w:id="2">{paragraph(footnote)}</w:footnote></w:footnotes>'
    document = f"<w:document {NAMESPACES}><w:body>{''.join(blocks)}</w:body></w:document>"
    return archive({"word/document.xml": document, "word/footnotes.xml": notes})
