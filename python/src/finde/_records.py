"""Turns Finde's JSON into dataclasses."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Record = TypeVar("Record", bound="DataclassInstance")


def record(kind: type[Record], json: Mapping[str, Any], /, **given: Any) -> Record:
    """Each field that is not given takes the JSON's value of the same name, or else its default, or None."""
    values = {re.sub("([A-Z])", r"_\1", key).lower(): value for key, value in json.items()} | given
    fields = [field for field in dataclasses.fields(kind) if field.name in values or not _has_default(field)]
    return kind(**{field.name: values.get(field.name) for field in fields})


def records(kind: type[Record], items: Iterable[Mapping[str, Any]] | None) -> list[Record]:
    return [record(kind, item) for item in items or ()]


def _has_default(field: dataclasses.Field[Any]) -> bool:
    return field.default is not dataclasses.MISSING or field.default_factory is not dataclasses.MISSING
