"""What the tag method knows with no set-up. Each vocabulary gives only the few words that one line could spell."""

from fudeato_ocr.lexicon.vocabularies import dates, measures, phrases, places
from fudeato_ocr.lexicon.vocabularies.tables import Vocabulary

MEASURES = measures.VOCABULARY
BUILT_IN: tuple[Vocabulary, ...] = (dates.VOCABULARY, MEASURES, places.VOCABULARY, phrases.VOCABULARY)
