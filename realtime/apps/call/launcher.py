"""A launcher for `evenlight call` in the system's menu, and a start at login. Both are the user's own."""

import os
import plistlib
import re
import shlex
import sys
from contextlib import suppress
from pathlib import Path

from realtime.apps.call.state import settings_folder
from realtime.support.atomic import atomic_output, explaining_failures

_ARGUMENTS = "-m", "realtime", "call", "--show-errors"
_IDENTIFIER = "local.evenlight.call"
Files = dict[Path, bytes]


def _desktop_entry() -> tuple[Files, Files]:
    """The specification escapes within quotes, and then escapes the whole line's backslashes again."""
    program = re.sub(r'["`$\\]', r"\\\g<0>", sys.executable).replace("\\", "\\\\").replace("%", "%%")
    lines = [
        "[Desktop Entry]",
        "Type=Application",
        "Name=Evenlight",
        "Comment=Natural colour and light for video calls",
        f'Exec="{program}" {" ".join(_ARGUMENTS)}',
        "Icon=camera-web",
        "Categories=AudioVideo;Video;",
    ]
    entry = os.fsencode("\n".join(lines) + "\n")
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    return {data / "applications/evenlight.desktop": entry}, {
        settings_folder() / "autostart/evenlight.desktop": entry
    }


def _mac_bundle() -> tuple[Files, Files]:
    """macOS lets only a bundle that gives its reason ask for the camera."""
    bundle = Path.home() / "Applications/Evenlight.app"
    facts = {
        "CFBundleExecutable": "evenlight",
        "CFBundleIdentifier": _IDENTIFIER,
        "CFBundleName": "Evenlight",
        "CFBundlePackageType": "APPL",
        "NSCameraUsageDescription": "Evenlight corrects the colour and light of your camera's picture.",
    }
    script = f"#!/bin/sh\nexec {shlex.join([sys.executable, *_ARGUMENTS])}\n"
    agent = {"Label": _IDENTIFIER, "ProgramArguments": ["/usr/bin/open", str(bundle)], "RunAtLoad": True}
    return (
        {
            bundle / "Contents/Info.plist": plistlib.dumps(facts),
            bundle / "Contents/MacOS/evenlight": os.fsencode(script),
        },
        {Path.home() / f"Library/LaunchAgents/{_IDENTIFIER}.plist": plistlib.dumps(agent)},
    )


def _start_menu_script() -> tuple[Files, Files]:
    """pythonw opens no console, and code page 65001 lets its path hold any letter."""
    unseen = Path(sys.executable).with_name("pythonw.exe")
    program = str(unseen if unseen.exists() else sys.executable).replace("%", "%%")
    script = f'@chcp 65001 >nul\r\n@start "" "{program}" {" ".join(_ARGUMENTS)}\r\n'.encode()
    menu = settings_folder() / "Microsoft/Windows/Start Menu/Programs"
    return {menu / "Evenlight.cmd": script}, {menu / "Startup/Evenlight.cmd": script}


def _files() -> tuple[Files, Files]:
    """Those of the launcher, and of the start at login."""
    return {"darwin": _mac_bundle, "win32": _start_menu_script}.get(sys.platform, _desktop_entry)()


def install(*, at_login: bool) -> list[Path]:
    launcher, login = _files()
    wanted = launcher | (login if at_login else {})
    for path, content in wanted.items():
        with atomic_output(path, overwrite=True) as partial:
            partial.write_bytes(content)
            if content.startswith(b"#!"):
                partial.chmod(0o755)
    _remove([] if at_login else list(login))
    return list(wanted)


def uninstall() -> list[Path]:
    return _remove([path for files in _files() for path in files])


def _remove(paths: list[Path]) -> list[Path]:
    present = [path for path in paths if path.is_file()]
    for path in present:
        with explaining_failures(path):
            path.unlink()
        for folder in path.parents:
            if "Evenlight.app" in folder.parts:
                with suppress(OSError):  # it holds something else
                    folder.rmdir()
    return present
