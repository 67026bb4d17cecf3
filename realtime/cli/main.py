"""The `evenlight` command: its subcommands, and how failures become one line and an exit status."""

import gc
import io
import logging
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from realtime import __version__
from realtime.support import interrupts
from realtime.support.errors import ConfigError, EvenlightError, explaining_memory, with_flags
from realtime.support.notices import log
from realtime.support.redaction import redacted
from realtime.support.text import printable

# Each is a function, or a group of commands, with the name of its module.
COMMANDS = ("demo", "call", "live", "convert", "estimate", "flash", "calibrate", "ros", "presets", "doctor")
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_MAY_BE_COMPILING = "evenlight-warm-up", "evenlight-source"  # threads


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"evenlight {__version__}")
        raise typer.Exit


def _overview(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Take the light out of video: colour casts, mixed lamps and shadows."""
    if context.invoked_subcommand is None:
        print(context.get_help())


def _show_whole_summaries(app: typer.Typer) -> None:
    """A summary that is given is wrapped, while one that Typer takes from a docstring is cut short."""
    for command in app.registered_commands:
        command.short_help = (command.callback.__doc__ or "").partition("\n")[0]
    for group in app.registered_groups:
        if inner := group.typer_instance:
            overview = inner.registered_callback and inner.registered_callback.callback
            group.short_help = (overview.__doc__ or "").partition("\n")[0]
            _show_whole_summaries(inner)


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback(invoke_without_command=True)(_overview)
    for name in COMMANDS:
        command = getattr(import_module(f"realtime.cli.{name}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    _show_whole_summaries(app)
    return app


class _NoticeHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, because a progress bar replaces sys.stderr while it shows.
        print(f"evenlight: {with_flags(record.getMessage())}", file=sys.stderr)


def _failed(message: object, status: int) -> int:
    print(
        "evenlight: error:", printable(redacted(with_flags(str(message).replace("\n", " ")))), file=sys.stderr
    )
    return status


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    handler = _NoticeHandler()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with explaining_memory("this"):
            return build_app()(list(arguments), prog_name="evenlight", standalone_mode=False) or 0
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except EvenlightError as error:
        return _failed(error, 2 if isinstance(error, ConfigError) else 1)
    except Exception as error:
        if interrupts.received:
            return 128 + interrupts.received[0]
        if hasattr(error, "format_message"):  # a usage error; Typer does not export their base class
            command = getattr(getattr(error, "ctx", None), "command_path", "evenlight")
            return _failed(f"{error.format_message().rstrip('.')}. See '{command} --help'.", 2)
        if os.environ.get("EVENLIGHT_DEBUG"):
            raise
        if isinstance(error, OSError):
            return _failed(error, 1)
        return _failed(f"unexpected {type(error).__name__}: {error}; set EVENLIGHT_DEBUG=1 to see where", 1)
    finally:
        log.removeHandler(handler)


def _print_any_name() -> None:
    """Windows pipes default to a code page, in which most of the world's file names cannot be written."""
    is_code_page = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if is_code_page else None, errors="backslashreplace")


def main() -> NoReturn:
    _print_any_name()
    for number in filter(None, (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", None))):
        if signal.getsignal(number) is not signal.SIG_IGN:  # as nohup leaves it
            signal.signal(number, interrupts.stop)
    # Imports make a million lasting objects, and searching them for cycles is a third of a short run.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = run(sys.argv[1:])
    if any(thread.name in _MAY_BE_COMPILING for thread in threading.enumerate()):
        # All is saved and closed. Python cannot unwind during a compilation, and need not wait for one.
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
