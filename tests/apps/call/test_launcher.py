import plistlib
import subprocess
import sys
from types import SimpleNamespace

import pytest

from realtime.apps.call import launcher, state
from tests.helpers.requirements import posix_only


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "APPDATA"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


def pretend(monkeypatch, system, python):
    for module in (launcher, state):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform=system, executable=python))


def files_in(home):
    return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("system", "at_login"),
    [
        ("linux", ".config/autostart/evenlight.desktop"),
        ("darwin", "Library/LaunchAgents/local.evenlight.call.plist"),
        ("win32", "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Startup/Evenlight.cmd"),
    ],
)
def test_a_launcher_and_a_start_at_login_come_and_go(evenlight, home, monkeypatch, system, at_login):
    pretend(monkeypatch, system, sys.executable)
    assert evenlight("call", "--install", "--at-login").status == 0
    both = files_in(home)
    evenlight("call", "--install")
    assert both - files_in(home) == {at_login} and files_in(home)
    evenlight("call", "--install", "--at-login")
    assert evenlight("call", "--uninstall").stderr.count("removed") == len(both)
    assert not files_in(home) and not list(home.rglob("*.app"))
    assert "no launcher" in evenlight("call", "--uninstall").stderr


def test_a_desktop_entry_quotes_any_path(home, monkeypatch):
    pretend(monkeypatch, "linux", '/my 100% "$env"/python')
    (path,) = launcher.install(at_login=False)
    assert r'Exec="/my 100%% \\"\\$env\\"/python" -m realtime call --show-errors' in path.read_text()


@posix_only
def test_a_mac_bundle_gives_its_reason_for_the_camera_and_runs_the_command(home, monkeypatch):
    pretend(monkeypatch, "darwin", sys.executable)
    facts, script = launcher.install(at_login=False)
    assert plistlib.loads(facts.read_bytes()).keys() >= {"NSCameraUsageDescription", "CFBundleExecutable"}
    script.write_text(script.read_text().rstrip() + " --help")
    assert "--show-errors" in subprocess.check_output([script], text=True)
