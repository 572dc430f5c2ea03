"""Lattices in JSON Lines, as `fudeato decode` reads them."""

import json
from pathlib import Path
from typing import Any

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.lattice import WORST_COST, Lattice, Reading, Segment

MAX_POSITION = 10**9


def load_lattices(path: Path) -> list[Lattice]:
    try:
        lines = decode_text(path.read_bytes()).split("\n")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    return [_parse_line(line, f"{path.name}, line {n}") for n, line in enumerate(lines, 1) if line.strip()]


def lattice_from_json(value: Any) -> Lattice:
    return Lattice(tuple(_segment(segment) for segment in _list(value, "segments")))


def _parse_line(line: str, place: str) -> Lattice:
    try:
        return lattice_from_json(json.loads(line))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{place}: This is not JSON. Each line must hold one whole lattice.") from error
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def _segment(value: Any) -> Segment:
    candidates = tuple(_reading(candidate) for candidate in _list(value, "candidates"))
    return Segment(_position(value, "start", least=0), _position(value, "width", least=1), candidates)


def _reading(value: Any) -> Reading:
    text, cost = _field(value, "text"), _field(value, "cost")
    if not isinstance(text, str):
        raise InputError(f'"text" must be a string, not {json.dumps(text)}.')
    if type(cost) not in (int, float) or not 0 <= cost <= WORST_COST:
        raise InputError(f'"cost" must be a number from 0 to {WORST_COST:g}, not {json.dumps(cost)}.')
    return Reading(text, cost)


def _position(value: Any, key: str, least: int) -> int:
    number = _field(value, key)
    if type(number) not in (int, float) or not least <= number <= MAX_POSITION or number != int(number):
        raise InputError(f'"{key}" must be a whole number from {least} to {MAX_POSITION}, not {json.dumps(number)}.')
    return int(number)


def _list(value: Any, key: str) -> list[Any]:
    if not isinstance(items := _field(value, key), list):
        raise InputError(f'"{key}" must be a list.')
    return items


def _field(value: Any, key: str) -> Any:
    if not isinstance(value, dict) or key not in value:
        raise InputError(f'"{key}" is missing.')
    return value[key]
