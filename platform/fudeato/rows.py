"""Prepared statements, for the few queries that every save and every opened page makes.

Through the ORM, building and planning them took several times as long as running them.
"""

import json
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar

import psycopg
from django.db import connections, models
from django.db.models.base import ModelState
from psycopg.types.json import set_json_loads

Row = TypeVar("Row", bound=models.Model)
Model = type[models.Model]

_as_json = json.JSONEncoder(ensure_ascii=False, default=str, separators=(",", ":"), check_circular=False).encode
_parse_json = json.JSONDecoder().raw_decode


def _from_json(data: str | bytes) -> Any:
    """Each glyph has two JSON columns, and `json.loads` spends most of its time on checks that these do not need."""
    return [] if data == b"[]" else _parse_json((data if isinstance(data, str) else data.decode()).lstrip())[0]


set_json_loads(_from_json)


class Write(NamedTuple):
    statement: str
    arguments: Sequence[Any]


def run(statement: str, *arguments: Any) -> list[tuple[Any, ...]]:
    database = connections["default"]
    database.close_if_health_check_failed()
    database.ensure_connection()
    # Django's own kind of cursor writes the arguments into the statement, which then cannot be prepared.
    cursor = psycopg.Cursor(database.connection)
    cursor.format = psycopg.pq.Format.BINARY
    # Django's wrapper turns psycopg's errors into its own, and lets tests count the queries.
    wrap: Any = database.make_debug_cursor if database.queries_logged else database.make_cursor
    wrap(cursor).execute(statement, arguments)
    return cursor.fetchall()


def select(model: type[Row], condition: str, *arguments: Any) -> list[Row]:
    statement = _selection((model,), f"{model._meta.db_table} WHERE {condition}")
    return [_instance(model, values) for values in run(statement, *arguments)]


def select_by_id(model: type[Row], ids: Collection[Any]) -> list[Row]:
    if len(ids) == 1:
        return select(model, "id = %s", *ids)  # A list's length matters to the plan, so a list is planned each time.
    return select(model, "id = ANY(%s)", list(ids)) if ids else []


def select_together(models: tuple[Model, ...], source: str, *arguments: Any) -> list[Any]:
    """One row of a join, as an object of each model, or nothing. `source` is all that follows FROM."""
    for row in run(_selection(models, source), *arguments):
        values = iter(row)
        return [_instance(model, values) for model in models]
    return []


def insertion(rows: Sequence[Row], unless: str = "", then_update: tuple[str, ...] = ()) -> Write | None:
    """Where the unique columns in `unless` are taken, the fields in `then_update` are overwritten instead."""
    if not rows:
        return None
    statement, names = _insert_statement(type(rows[0]), unless, then_update)
    for row in rows:
        row._state.adding = False
    return Write(statement, [_as_json([{name: vars(row)[name] for name in names} for row in rows])])


def write(*writes: Write | None) -> None:
    """In one statement, so none sees another's rows. Foreign keys are checked only when the transaction ends."""
    if wanted := [each for each in writes if each]:
        parts = ", ".join(f"part{number} AS ({each.statement})" for number, each in enumerate(wanted))
        run(f"WITH {parts} SELECT 1", *(argument for each in wanted for argument in each.arguments))


def fields_but(model: Model, *names: str) -> tuple[str, ...]:
    return tuple(field.name for field in model._meta.fields if field.name not in names)


def _instance(model: type[Row], values: Iterable[Any]) -> Row:
    """Made as unpickling makes it: a model's `__init__` would be most of the cost of a page's glyphs."""
    row = model.__new__(model)
    vars(row).update(zip(_names(model), values, strict=False), _state=ModelState())
    row._state.adding, row._state.db = False, "default"
    return row


@cache
def _names(model: Model) -> list[str]:
    return [field.attname for field in model._meta.fields]


@cache
def _selection(models: tuple[Model, ...], source: str) -> str:
    columns = ", ".join(f'{model._meta.db_table}."{name}"' for model in models for name in _names(model))
    return f"SELECT {columns} FROM {source}"


@cache
def _insert_statement(model: Model, unless: str, then_update: tuple[str, ...]) -> tuple[str, list[str]]:
    """The rows travel as one JSON argument, so one statement serves any number of them."""
    table, fields = model._meta.db_table, [field for field in model._meta.fields if field is not model._meta.auto_field]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    updates = ", ".join(f'"{f.column}" = excluded."{f.column}"' for f in fields if f.name in then_update)
    conflict = f" ON CONFLICT ({unless}) DO UPDATE SET {updates}" if unless else ""
    source = f"json_populate_recordset(NULL::{table}, %s)"
    return f"INSERT INTO {table} ({columns}) SELECT {columns} FROM {source}{conflict}", [f.attname for f in fields]
