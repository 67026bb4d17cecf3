"""Write docs/settings.md from the schema: python -m docs.make_reference"""

import json
from pathlib import Path

from realtime.config.loading import ConfigFile
from realtime.media.live_settings import OutputSettings, SourceSettings
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.flash.profile import FlashProfile, ReferenceLight
from realtime.methods.registry import METHODS, is_built_in, stage_type

PAGE = Path(__file__).with_name("settings.md")
HEADING = """# Settings

Every key of a config and of a camera profile. [Configs](configs.md) explains the files.
`python -m docs.make_reference` writes this page from the schema, and a test keeps the two equal.
"""
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
TYPES = {
    "array": "list",
    "boolean": "true, false",
    "integer": "whole number",
    "object": "block",
    "string": "text",
}


def blocks():
    """Each kind of block, by where it stands in a file."""
    methods = {
        f"method: {method}": stage_type(method).settings_type for method in METHODS if is_built_in(method)
    }
    return {
        "config": ConfigFile,
        "source": SourceSettings,
        "outputs": OutputSettings,
        **methods,
        "camera profile": CameraProfile,
        "camera profile: flash": FlashProfile,
        "camera profile: flash: lights": ReferenceLight,
    }


def admitted(schema):
    if "anyOf" in schema:
        return ", ".join(dict.fromkeys(filter(None, map(admitted, schema["anyOf"]))))
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{value}`" for value in schema.get("enum") or [schema["const"]])
    kind = schema.get("type", "object")
    if kind == "null":
        return ""
    if schema.get("format") == "path":
        return "path"
    bounds = " and ".join(f"{sign} {schema[key]:g}" for key, sign in BOUNDS.items() if key in schema)
    return f"{TYPES.get(kind, kind)} {bounds}".strip()


def table(block):
    lines = ["| key | default | takes | meaning |", "| --- | --- | --- | --- |"]
    for key, schema in block.model_json_schema()["properties"].items():
        default = schema.get("default")
        shown = (
            ""
            if default in (None, "", [])
            else "`{}`".format(json.dumps(default).strip('"').removesuffix(".0"))
        )
        lines.append(f"| `{key}` | {shown} | {admitted(schema)} | {schema['description']} |")
    return "\n".join(lines)


def page():
    return HEADING + "".join(f"\n## {name}\n\n{table(block)}\n" for name, block in blocks().items())


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
