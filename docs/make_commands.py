"""Write docs/commands.md from the command line's own help: python -m docs.make_commands"""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from realtime.apps.viewer.controls import HELP
from realtime.cli.main import build_app

PAGE = Path(__file__).with_name("commands.md")
HEADING = """# Commands

Every command and flag, as `--help` gives them. `python -m docs.make_commands` writes this page, and a test
keeps the two equal.
"""


def _commands(group: Any, name: str) -> Iterator[tuple[str, Any]]:
    for word, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _commands(command, f"{name} {word}")
        elif not command.hidden:
            yield f"{name} {word}", command


def _is_flag(parameter: Any) -> bool:
    return parameter.opts[0].startswith("-")


def _spelling(parameter: Any) -> str:
    value = parameter.metavar or parameter.name.upper()
    if not _is_flag(parameter):
        return value
    names = ", ".join(sorted(parameter.opts, key=len) + parameter.secondary_opts)
    return names if parameter.is_flag else f"{names} {value}"


def _row(parameter: Any) -> str:
    default = getattr(parameter.default, "value", parameter.default)
    has_default = (
        parameter.show_default and isinstance(default, str | int | float) and default not in (False, "")
    )
    meaning = " ".join((parameter.help or "").split()) + (f" Default: `{default}`." if has_default else "")
    return (
        "| " + " | ".join(cell.replace("|", r"\|") for cell in (f"`{_spelling(parameter)}`", meaning)) + " |"
    )


def _section(name: str, command: Any) -> str:
    parameters = [each for each in command.params if not getattr(each, "hidden", False)]
    table = ["| | meaning |", "| --- | --- |", *map(_row, parameters)] if parameters else []
    parts = [
        f"## {name}",
        inspect.cleandoc(command.help),
        "\n".join(table),
        inspect.cleandoc(command.epilog or ""),
    ]
    return "\n\n".join(filter(None, parts))


def page() -> str:
    sections = [_section(*each) for each in _commands(typer.main.get_command(build_app()), "evenlight")]
    keys = "\n".join(f"| {key} | {meaning} |" for key, meaning in HELP)
    return "\n".join(
        [
            HEADING,
            "\n\n".join(sections),
            "",
            "## Keys in the window",
            "",
            "| key | does |",
            "| --- | --- |",
            keys,
            "",
        ]
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
