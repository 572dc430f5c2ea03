"""Plain SQL for a save's queries. Building them through the ORM took more time than running them."""

import json
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from typing import Any, TypeVar

from django.db import connections, models

Row = TypeVar("Row", bound=models.Model)
Field = models.Field[Any, Any]


def select(model: type[Row], condition: str, *arguments: Any) -> list[Row]:
    fields = model._meta.fields
    names = [field.attname for field in fields]
    encoded = [index for index, field in enumerate(fields) if isinstance(field, models.JSONField)]
    with connections["default"].cursor() as cursor:
        cursor.execute(f"SELECT {_columns(fields)} FROM {model._meta.db_table} WHERE {condition}", arguments)
        rows = [list(row) for row in cursor.fetchall()]
    for row, index in product(rows, encoded):
        row[index] = row[index] and json.loads(row[index])
    return [model.from_db("default", names, row) for row in rows]


def insert(rows: Sequence[Row], unless: str = "", then_update: tuple[str, ...] = ()) -> None:
    """Where the unique columns in `unless` are taken, the fields in `then_update` are overwritten instead."""
    if rows:
        connection = connections["default"]
        statement, fields = _statement(type(rows[0]), unless, then_update)
        values = [[field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields] for row in rows]
        with connection.cursor() as cursor:
            if len(values) == 1:
                cursor.execute(statement, values[0])
            else:
                cursor.executemany(statement, values)
        for row in rows:
            row._state.adding = False


def fields_but(model: type[models.Model], *names: str) -> tuple[str, ...]:
    return tuple(field.name for field in model._meta.fields if field.name not in names)


def _columns(fields: Iterable[Field]) -> str:
    return ", ".join(f'"{field.column}"' for field in fields)


@cache
def _statement(model: type[models.Model], unless: str, then_update: tuple[str, ...]) -> tuple[str, list[Field]]:
    fields = [field for field in model._meta.fields if field is not model._meta.auto_field]
    columns, marks = _columns(fields), ", ".join(["%s"] * len(fields))
    updates = ", ".join(f'"{f.column}" = excluded."{f.column}"' for f in fields if f.name in then_update)
    conflict = f" ON CONFLICT ({unless}) DO UPDATE SET {updates}" if unless else ""
    return f"INSERT INTO {model._meta.db_table} ({columns}) VALUES ({marks}){conflict}", fields
