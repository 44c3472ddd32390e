"""The base of every table of settings, and one clear message from pydantic's many."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from drifter.errors import InputError, suggestion

Model = TypeVar("Model", bound=BaseModel)
_PLAINER = (
    (r"^(Input|List|Tuple|String) should", "it should"),
    (r", unable to (parse|interpret).*| after validation", ""),
    (r"a valid (tuple|list)", "a list in [ ]"),
    (r"a valid integer", "a whole number"),
    (r"a valid string", "text in quotes"),
    (r"a valid boolean", "true or false"),
    (r"a valid number", "a number"),
)


class Settings(BaseModel):
    """A frozen table. Declare each key with its type, range and default, and its unit and meaning in `description`."""

    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _as_people_type_it(cls, value: object, info: ValidationInfo) -> object:
        """Choices match in any letter case, and true is never taken for the number 1."""
        kinds = list(_leaves(cls.model_fields[str(info.field_name)].annotation))
        if isinstance(value, str):
            return next((k for k in kinds if isinstance(k, str) and k.lower() == value.strip().lower()), value)
        if isinstance(value, bool) and bool not in kinds and (float in kinds or int in kinds):
            raise ValueError("give a number, not true or false")
        return value


def one_is_a_list(*keys: str) -> Any:
    """A validator for keys that take a list, so that one word or number needs no brackets."""
    return field_validator(*keys, mode="before")(
        lambda value: [value] if isinstance(value, str | int | float) else value
    )


def number_is_a_name(*keys: str) -> Any:
    """A validator for keys that take text, so that a year or a definition's number needs no quotes."""
    return field_validator(*keys, mode="before")(lambda value: str(value) if type(value) in (int, float) else value)


def validate(
    model: type[Model], data: Mapping[str, Any], source: Path | None = None, within: Sequence[str] = ()
) -> Model:
    """Check `data`, read from the file `source` under the table `within`. Paths become relative to that file."""
    try:
        return model.model_validate(data, context={"folder": source.parent if source else "", "source": source})
    except ValidationError as failure:
        raise explain(failure, model, data, source, within) from None


def explain(
    failure: ValidationError, model: type[BaseModel], data: Any, source: Path | None = None, within: Sequence[str] = ()
) -> InputError:
    """The most telling of pydantic's complaints: a misspelt key first, since it causes the others."""
    found = [(_keys(error["loc"], data, error["type"]), error) for error in failure.errors()]
    keys, error = min(found, key=lambda pair: (pair[1]["type"] != "extra_forbidden", -len(pair[0])))
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause
    name = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in (*within, *keys)).lstrip(".")
    place = f" in {source}" if source else ""
    *tables, last = [key for key in keys if isinstance(key, str)] or [""]
    known = _declared(model, tables)
    if error["type"] == "extra_forbidden":
        return InputError(f"unknown key {name}{place}", suggestion(str(keys[-1]), known) if known else "Remove it.")
    meaning = known[last].description if last in known else None
    if error["type"] == "missing":
        return InputError(f"{name} is missing{place}", f"Add it. {meaning or ''}".strip())
    reasons = dict.fromkeys(_reason(other) for at, other in found if at == keys)
    given = "" if isinstance(error["input"], Mapping) else f" = {_as_typed(error['input']):.80}"
    return InputError(f"{name or 'the scenario'}{given}{place} cannot be used", "; or ".join(reasons) + ".", meaning)


def _as_typed(value: object) -> str:
    return repr(value) if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else str(value)


def _reason(error: Mapping[str, object]) -> str:
    if error["type"] in ("model_type", "dict_type", "model_attributes_type"):
        return "it should be a table"
    reason = str(error["msg"]).rstrip(".")
    if error["type"] == "value_error":
        return reason.removeprefix("Value error, ")
    for pattern, words in _PLAINER:
        reason = re.sub(pattern, words, reason)
    return reason


def _keys(location: Sequence[str | int], data: Any, kind: str) -> list[str | int]:
    """The user's own keys in an error's location, without the names of the types that pydantic tried."""
    keys: list[str | int] = []
    for depth, key in enumerate(location, 1):
        if (isinstance(data, Mapping) and key in data) or (isinstance(data, list) and key in range(len(data))):
            data = data[key]  # type: ignore[index]
            keys.append(key)
        elif kind == "missing" and depth == len(location):
            keys.append(key)
    return keys


def _leaves(annotation: object) -> Iterator[object]:
    for argument in get_args(annotation):
        yield from _leaves(argument)
    if not get_args(annotation):
        yield annotation


def tables_in(annotation: object) -> list[type[BaseModel]]:
    """The nested tables that a key of this type may hold."""
    return [kind for kind in _leaves(annotation) if isinstance(kind, type) and issubclass(kind, BaseModel)]


def _declared(model: type[BaseModel], keys: Sequence[str | int]) -> dict[str, FieldInfo]:
    """The keys that the table at `keys` may have."""
    fields = dict(model.model_fields)
    for key in keys:
        if key in fields:
            tables = tables_in(fields[str(key)].annotation)
            fields = {name: field for table in tables for name, field in table.model_fields.items()}
    return fields
