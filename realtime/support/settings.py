"""The base of every checked block of YAML."""

from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator


def _leaves(annotation: Any) -> list[Any]:
    """The plain types and literal values that an annotation admits."""
    arguments = get_args(annotation)
    if get_origin(annotation) is Literal:
        return list(arguments)
    return [leaf for argument in arguments for leaf in _leaves(argument)] if arguments else [annotation]


class Settings(BaseModel):
    """Immutable, strict about unknown keys, and forgiving of letter case in a choice of words.

    Give each field a `description` with its unit and trade-off: the config reference is made of them.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _as_people_type_it(cls, value: Any, info: ValidationInfo) -> Any:
        admitted = _leaves(cls.model_fields[info.field_name or ""].annotation)
        if isinstance(value, str) and value.lower() in admitted:
            return value.lower()
        # YAML reads "off" as false, which would otherwise pass for the number 0.
        if isinstance(value, bool) and bool not in admitted and (float in admitted or int in admitted):
            raise ValueError("write a number, not yes, no, on or off")
        return value


def slider(**hints: Any) -> dict[str, Any]:
    """For a field's `json_schema_extra`: the label, low and high ends, or unit of its slider."""
    return {"slider": hints}
