from fudeato_ocr.formats import alto, page_xml
from fudeato_ocr.formats.xml import parse_xml


def read_alto(data):
    return [alto.page_in(parse_xml(data))]


def read_page_xml(data):
    return [page_xml.page_in(parse_xml(data))]
