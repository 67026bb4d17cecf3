"""evenlight presets"""

from typing import Annotated

import typer


def presets(name: Annotated[str | None, typer.Argument(help="The preset to print.")] = None) -> None:
    """List the presets, or print one to copy and edit."""
    from realtime.config.presets import find_config, presets
    from realtime.support.errors import ConfigError, nearest_choice

    names = presets()
    if name is None:
        width = max(map(len, names))
        for each, description in names.items():
            print(f"{each:{width}}  {description}")
    elif name.lower() in names:
        print(find_config(name).read_text(encoding="utf-8"), end="")
    else:
        raise ConfigError(f"there is no preset called '{name}'; {nearest_choice(name, names)}")
