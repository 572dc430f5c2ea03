import pytest

from tests.support.corpora import transcribe_everything
from tests.support.factories import make_page


@pytest.fixture
def written(document):
    return transcribe_everything(make_page(document, name="一丁 [表].PNG"))
