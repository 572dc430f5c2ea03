"""Reads a manifest of Presentation 2 or 3 into plain data."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from urllib.parse import unquote

from django.utils.translation import gettext as _

from fudeato.intake.documents import Description
from fudeato.intake.iiif.contents import read_contents
from fudeato.intake.iiif.values import Node, first, id_of, listed, nodes, number, plain_text, string, type_of
from fudeato.intake.names import storable
from fudeato.library.models import ViewingDirection
from fudeato_ocr.errors import InputError
from fudeato_ocr.image_formats import IMAGE_SUFFIXES

_IMAGE_REQUEST = re.compile(r"/((?:pct:)?[\d.,]+)/[^/]+/!?[\d.]+/(?:default|native|color|gray)\.\w+$")
_TITLE_LABELS = ("title", "タイトル", "書名", "題名", "資料名")


@dataclass(frozen=True)
class Painting:
    """An image on a canvas. Regions are written as the Image API writes them."""

    address: str
    service: str = ""
    region: str = ""
    rotation: str = ""
    target: str = ""
    """The part of the canvas that it covers."""
    width: int = 0
    """As the manifest states it."""


@dataclass(frozen=True)
class Canvas:
    source: str
    """Its id, made unique within the manifest."""
    name: str
    label: str
    width: int
    height: int
    paintings: tuple[Painting, ...]


@dataclass(frozen=True)
class Manifest:
    description: Description
    canvases: tuple[Canvas, ...]


def read_manifest(node: Node, address: str, listed_as: str = "") -> Manifest:
    """`listed_as` is what its collection calls it."""
    sequence = first(node.get("sequences"))
    found = nodes(sequence.get("canvases") or node.get("items"))
    if not found:
        raise InputError(_("The manifest lists no pages."))
    description = _description(node, sequence, address, listed_as)
    return Manifest(description, _named([_canvas(each) for each in found], description.source))


def _description(node: Node, sequence: Node, address: str, listed_as: str) -> Description:
    pairs = [(plain_text(each.get("label")), plain_text(each.get("value"))) for each in nodes(node.get("metadata"))]
    titles = (value for label, value in pairs if label.lower() in _TITLE_LABELS and value)
    title = plain_text(node.get("label")) or listed_as or next(titles, address)
    pairs.append((_("Description"), plain_text(node.get("summary") or node.get("description"))))
    statement = first(node.get("requiredStatement")).get("value") or node.get("attribution")
    direction = string(node.get("viewingDirection") or sequence.get("viewingDirection"))
    return Description(
        title=" ".join(title.split()),
        metadata=[{"label": label, "value": value} for label, value in pairs if value],
        licence=plain_text(node.get("rights") or node.get("license")),
        credit=plain_text(statement) or plain_text(first(node.get("provider")).get("label")),
        source=address,
        contents=read_contents(node),
        viewing_direction=direction if direction in ViewingDirection.values else ViewingDirection.LEFT_TO_RIGHT,
    )


def _canvas(node: Node) -> Canvas:
    annotations = nodes(node.get("images")) + [
        each for page in nodes(node.get("items")) for each in nodes(page.get("items"))
    ]
    paintings = tuple(filter(None, map(_painting, annotations)))
    size = number(node.get("width")), number(node.get("height"))
    return Canvas(id_of(node), _file_stem(paintings), plain_text(node.get("label")), *size, paintings)


def _painting(annotation: Node) -> Painting | None:
    if not any(string(each).endswith("painting") for each in listed(annotation.get("motivation") or "painting")):
        return None
    body = _chosen(first(annotation.get("body") or annotation.get("resource")))
    selector = first(body.get("selector"))
    image = _chosen(first(body.get("source") or body.get("full"))) if type_of(body) == "SpecificResource" else body
    if type_of(image) not in ("Image", "") or not (id_of(image) or _service(image)):
        return None
    address = id_of(image)
    region = string(selector.get("region")) or _fragment(selector.get("value")) or _fragment(address)
    # An address that asks its service for a region is that region already.
    service = "" if _IMAGE_REQUEST.search(address) else _service(image)
    target = first(annotation.get("target") or annotation.get("on"))
    covered = _fragment(id_of(target)) or _fragment(first(target.get("selector")).get("value"))
    rotation = plain_text(selector.get("rotation"))
    return Painting(address.partition("#")[0], service, region, rotation, covered, number(image.get("width")))


def _chosen(body: Node) -> Node:
    """The publisher's default among a choice of images, such as natural light before infrared."""
    if type_of(body) != "Choice":
        return body
    options = nodes(body.get("default")) + nodes(body.get("items") or body.get("item"))
    return next((option for option in options if id_of(option) != "rdf:nil"), {})


def _service(image: Node) -> str:
    for service in nodes(image.get("service")):
        kind = f"{type_of(service)} {service.get('profile')} {service.get('@context')}"
        if re.search("ImageService|level|api/image|image-api", kind) or service.keys() <= {"id", "@id"}:
            return id_of(service).removesuffix("/info.json").rstrip("/")
    return ""


def _fragment(value: object) -> str:
    found = re.search(r"xywh=(?:pixel:)?(percent:)?([\d.,]+)", string(value))
    return ("pct:" if found[1] else "") + found[2] if found else ""


def _file_stem(paintings: tuple[Painting, ...]) -> str:
    """The library's own name for the image, which transcriptions made elsewhere use too."""
    address = (paintings[0].service or paintings[0].address) if paintings else ""
    name = PurePosixPath(storable(unquote(address)).replace("\\", "/")).name
    stem = PurePosixPath(name).stem if PurePosixPath(name).suffix.lower() in IMAGE_SUFFIXES else name
    return stem if re.fullmatch(r"\w[\w.\- ]{0,99}", stem) and stem not in ("default", "native") else ""


def _named(canvases: list[Canvas], address: str) -> tuple[Canvas, ...]:
    """Labels repeat, and in careless manifests so do ids. Names and sources must not."""
    names_will_do = len({canvas.name for canvas in canvases if canvas.name}) == len(canvases)
    seen: Counter[str] = Counter()
    named = []
    for position, canvas in enumerate(canvases, 1):
        source = canvas.source or address
        seen[source] += 1
        source += f"#{seen[source]}" if seen[source] > 1 else ""
        named.append(replace(canvas, source=source, name=canvas.name if names_will_do else f"{position:04}"))
    return tuple(named)
