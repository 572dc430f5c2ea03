"""The IIIF Image API 3.0 at level 2, under the collection's permissions."""

import math
import re
from collections.abc import Callable
from functools import wraps
from typing import Any

import pyvips
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.cache import patch_cache_control
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from fudeato.accounts.authentication import accepts_tokens
from fudeato.library.access import get_page_to_look_at
from fudeato.library.models import Page
from fudeato.library.pictures import TILE_SIZE, scan_of
from fudeato_ocr.errors import ImageError, InputError
from fudeato_ocr.page import Box

MAX_AREA = 40_000_000
MAX_SIDE = 16_000
CACHE_SECONDS = 24 * 3600
FORMATS = {"jpg": ("image/jpeg", ".jpg[Q=85]"), "png": ("image/png", ".png"), "webp": ("image/webp", ".webp")}
CONTEXT = "http://iiif.io/api/image/3/context.json"
_PREFLIGHT = {"Access-Control-Allow-Methods": "GET, HEAD", "Access-Control-Allow-Headers": "Accept, Authorization"}
_NUMBER = r"\d{1,9}(?:\.\d{1,20})?"


def service_path(page_id: int) -> str:
    return reverse("library:image_service", args=[page_id])


def image_path(page_id: int, box: Box | None = None, fit: tuple[int, int] | None = None, turn: int = 0) -> str:
    """A JPEG of the page, or of a box on it, no larger than `fit`, and then turned clockwise."""
    region = ",".join(map(str, box)) if box else "full"
    return f"{service_path(page_id)}/{region}/{'!{},{}'.format(*fit) if fit else 'max'}/{turn}/default.jpg"


def _for_any_viewer(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Browsers send no cookie to a route that allows every origin, so other sites see only what is public."""

    @csrf_exempt
    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> HttpResponse:
        if request.method == "OPTIONS":
            response = HttpResponse(status=204, headers=_PREFLIGHT)
        else:
            try:
                response = require_safe(view)(request, **arguments)
            except Http404:
                response = HttpResponse("There is no such image.", "text/plain", status=404)
        response["Access-Control-Allow-Origin"] = "*"
        return response

    return answer


@_for_any_viewer
def service(request: HttpRequest, page_id: int) -> HttpResponse:
    response = redirect("library:image_info", page_id)
    response.status_code = 303
    return response


@_for_any_viewer
@accepts_tokens
def info(request: HttpRequest, page_id: int) -> HttpResponse:
    described = describe(get_page_to_look_at(request.user, page_id), request.build_absolute_uri(service_path(page_id)))
    is_linked_data = "application/ld+json" in request.headers.get("Accept", "")
    content_type = f'application/ld+json;profile="{CONTEXT}"' if is_linked_data else "application/json"
    return _cached(JsonResponse(described, content_type=content_type, headers={"Vary": "Accept"}))


@_for_any_viewer
@accepts_tokens
def image(
    request: HttpRequest, page_id: int, region: str, size: str, rotation: str, quality: str, extension: str
) -> HttpResponse:
    page = get_page_to_look_at(request.user, page_id)
    try:
        if extension not in FORMATS:
            raise InputError(f"The format must be one of: {', '.join(FORMATS)}.")
        box = _region(region, page)
        picture = _coloured(_turned(scan_of(page).sized(box, *_size(size, box)), rotation), quality)
    except InputError as error:
        return HttpResponse(str(error), "text/plain", status=404 if isinstance(error, ImageError) else 400)
    content_type, saver = FORMATS[extension]
    return _cached(HttpResponse(picture.write_to_buffer(saver, keep="none"), content_type))


def describe(page: Page, address: str) -> dict[str, Any]:
    levels = max(0, math.ceil(math.log2(max(page.width, page.height) / TILE_SIZE))) + 1
    return {
        "@context": CONTEXT,
        "id": address,
        "type": "ImageService3",
        "protocol": "http://iiif.io/api/image",
        "profile": "level2",
        "width": page.width,
        "height": page.height,
        "maxWidth": MAX_SIDE,
        "maxArea": MAX_AREA,
        "tiles": [{"width": TILE_SIZE, "scaleFactors": [2**level for level in range(levels)]}],
        "extraFormats": ["webp"],
        "extraQualities": ["color", "gray", "bitonal"],
        "extraFeatures": ["mirroring"],
    }


def _cached(response: HttpResponse) -> HttpResponse:
    # Private even for public pages: a shared cache would go on serving a collection after it was closed.
    patch_cache_control(response, private=True, max_age=CACHE_SECONDS)
    return response


def _region(text: str, page: Page) -> Box:
    whole = Box(0, 0, page.width, page.height)
    if text == "full":
        return whole
    if text == "square":
        side = min(page.width, page.height)
        return Box((page.width - side) // 2, (page.height - side) // 2, side, side)
    if not (match := re.fullmatch(rf"(pct:)?({_NUMBER}),({_NUMBER}),({_NUMBER}),({_NUMBER})", text)):
        raise InputError("The region must be full, square, x,y,w,h or pct:x,y,w,h.")
    units = (page.width / 100, page.height / 100) * 2 if match[1] else (1,) * 4
    box = whole.intersection(Box(*(round(float(n) * unit) for n, unit in zip(match.groups()[1:], units, strict=True))))
    if box.area == 0:
        raise InputError("The region holds no pixel of the page.")
    return box


def _size(text: str, box: Box) -> tuple[int, int]:
    largest = min(1, math.sqrt(MAX_AREA / box.area), MAX_SIDE / max(box.width, box.height))
    if text == "max":
        across = down = largest
    elif match := re.fullmatch(rf"pct:({_NUMBER})", text):
        across = down = float(match[1]) / 100
    elif match := re.fullmatch(r"!(\d{1,9}),(\d{1,9})", text):
        across = down = min(largest, int(match[1]) / box.width, int(match[2]) / box.height)
    elif (match := re.fullmatch(r"(\d{0,9}),(\d{0,9})", text)) and text != ",":
        scales = [int(n) / side for n, side in zip(match.groups(), (box.width, box.height), strict=True) if n]
        across, down = scales[0], scales[-1]
    else:
        raise InputError("The size must be max, w, or ,h or w,h or !w,h or pct:n.")
    if min(across, down) <= 0 or max(across, down) > largest:
        raise InputError("The size must be above zero, and within the region's size and the service's limits.")
    return max(1, round(box.width * across)), max(1, round(box.height * down))


def _turned(picture: pyvips.Image, rotation: str) -> pyvips.Image:
    if not (match := re.fullmatch(r"(!?)(0|90|180|270|360)", rotation)):
        raise InputError("The rotation must be 0, 90, 180 or 270.")
    return (picture.fliphor() if match[1] else picture).rot(f"d{int(match[2]) % 360}")


def _coloured(picture: pyvips.Image, quality: str) -> pyvips.Image:
    if quality in ("default", "color"):
        return picture
    if quality not in ("gray", "bitonal"):
        raise InputError("The quality must be default, color, gray or bitonal.")
    grey = picture.colourspace("b-w")
    return grey if quality == "gray" else grey > 127
