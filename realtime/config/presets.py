"""The presets: the YAML files in configs/."""

from pathlib import Path

from realtime.config.yaml_files import read_yaml
from realtime.support.errors import ConfigError, nearest_choice
from realtime.support.resources import resource_folder

EVERYDAY = "webcam", "balance", "exposure", "shadow-free", "even", "steady", "balance-global"


def preset_names() -> list[str]:
    """The everyday ones first."""
    return [
        *EVERYDAY,
        *sorted({path.stem for path in resource_folder("configs").glob("*.yaml")} - set(EVERYDAY)),
    ]


def presets() -> dict[str, str]:
    """Each preset's name, with a line that describes it."""
    return {name: read_yaml(find_config(name))["description"] for name in preset_names()}


def find_config(name: str, folder: Path = Path()) -> Path:
    """The file of a preset, or else the file at that path from `folder`."""
    preset = name.lower().replace("_", "-")
    if preset in preset_names():
        return resource_folder("configs") / f"{preset}.yaml"
    path = folder / Path(name).expanduser()
    if path.suffix or Path(name).name != name or path.is_file():
        return path
    raise ConfigError(f"there is no preset or file called '{name}'; {nearest_choice(preset, preset_names())}")
