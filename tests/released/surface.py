"""Everything that a program may rely on, a line each. To pin additions: python -m tests.released.surface"""

import inspect
from operator import attrgetter
from pathlib import Path

import typer

import realtime
from docs.make_reference import blocks
from realtime.cli.main import build_app
from realtime.config.presets import preset_names

PINNED = Path(__file__).with_name("surface.txt")


def _parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"argument {place}"
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"python {name} {where} {parameter.name}{default}"


def _python():
    for name in [*realtime.__all__, *(f"methods.{name}" for name in realtime.methods.__all__)]:
        thing = attrgetter(name)(realtime)
        yield f"python {name}"
        if name == "Pipeline" or inspect.isfunction(thing):  # results are returned, never built by callers
            yield from _parameters(name, thing)
        if inspect.isclass(thing) and issubclass(thing, Exception):
            yield from (f"python {name} is a {base.__name__}" for base in thing.__bases__)
        elif inspect.isclass(thing):
            for member in {*dir(thing), *inspect.get_annotations(thing)}:
                if not member.startswith("_"):
                    yield f"python {name}.{member}"
                    if inspect.isfunction(getattr(thing, member, None)):
                        yield from _parameters(f"{name}.{member}", getattr(thing, member))


def _commands(command, path):
    yield f"command {path}"
    for parameter in command.params:
        yield from (
            f"command {path} {flag}" for flag in parameter.opts + parameter.secondary_opts if flag[0] == "-"
        )
    for name, inner in getattr(command, "commands", {}).items():
        yield from _commands(inner, f"{path} {name}")


def surface():
    keys = (f"key {name}: {key}" for name, block in blocks().items() for key in block.model_fields)
    commands = _commands(typer.main.get_command(build_app()), "evenlight")
    return {*_python(), *commands, *keys, *(f"preset {name}" for name in preset_names())}


def pinned():
    return set(PINNED.read_text().splitlines())


if __name__ == "__main__":
    lines = surface() | (pinned() if PINNED.exists() else set())
    PINNED.write_text("".join(f"{line}\n" for line in sorted(lines)))
