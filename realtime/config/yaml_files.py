"""The one place that reads and writes YAML, for configs and camera profiles alike."""

import codecs
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from realtime.support.atomic import atomic_output
from realtime.support.errors import ConfigError

MAX_BYTES = 1_000_000
MAX_VALUES = 20_000  # counted with aliases expanded
MAX_DEPTH = 20
FORMAT_VERSION = 1

# Text pasted from a web page has no-break spaces, which YAML takes for letters.
_LAYOUT_SPACES = re.compile(r"(?:^|(?<=[-:,]))[ \xa0]+|\xa0+(?=[ :#]|\r?$)", re.MULTILINE)
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class _TooLong(Exception):
    pass


class _Loader(yaml.SafeLoader):
    """Safe YAML that refuses duplicate keys, and does not read 010 as eight or 1:30 as ninety."""

    _values = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self._values += 1
        if self._values > MAX_VALUES:
            raise _TooLong
        return super().compose_node(parent, index)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen: set[str] = set()
        for key, _ in node.value if isinstance(node, yaml.MappingNode) else []:
            name = plain_key(key.value)
            if name in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"the key '{key.value}' appears twice; keep one", problem_mark=key.start_mark
                )
            seen.add(name)
        return super().construct_mapping(node, deep)

    def construct_number(self, node: Any) -> Any:
        if ":" in node.value:
            return node.value
        if re.fullmatch(r"[-+]?\d+", node.value):
            return int(node.value)
        return self.construct_yaml_int(node) if node.tag.endswith("int") else self.construct_yaml_float(node)


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_number)
_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.construct_number)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)


def plain_key(key: object) -> str:
    """Keys are matched whatever their letter case, and with - or _ alike."""
    return str(key).strip().lower().replace("-", "_")


def with_plain_keys(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {plain_key(key): with_plain_keys(item) for key, item in value.items()}
    return [with_plain_keys(item) for item in value] if isinstance(value, list) else value


def _check_extent(root: yaml.Node, origin: str) -> None:
    waiting, count = [(root, 0)], 0
    while waiting:
        node, depth = waiting.pop()
        if depth > MAX_DEPTH:
            raise ConfigError(f"{origin}: an alias contains itself, or values nest over {MAX_DEPTH} deep")
        if isinstance(node, yaml.CollectionNode):
            children = (
                node.value if isinstance(node, yaml.SequenceNode) else [n for p in node.value for n in p]
            )
            count += len(children)
            waiting += [(child, depth + 1) for child in children]
        if count > MAX_VALUES:
            raise ConfigError(f"{origin}: it expands to over {MAX_VALUES} values; remove the nested aliases")


def parse_yaml(text: str, origin: str) -> Any:
    try:
        loader = _Loader(text)
        root = loader.get_single_node()
        if root is None:
            return None
        _check_extent(root, origin)
        return with_plain_keys(loader.construct_document(root))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = "a tab; indent with spaces" if "'\\t'" in str(error.problem) else error.problem
        raise ConfigError(f"{origin}{line}: not valid YAML: {problem}") from None
    except _TooLong:
        raise ConfigError(
            f"{origin} lists over {MAX_VALUES} values, too many for a config; is it the right file?"
        ) from None
    except RecursionError:
        raise ConfigError(f"{origin}: values nest over {MAX_DEPTH} deep") from None
    except (yaml.YAMLError, ValueError, KeyError) as error:
        raise ConfigError(f"{origin}: not valid YAML text: {str(error).splitlines()[0]}") from None


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:  # UTF-16 without a mark, whose first character is ASCII
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"cannot read {path}: {error.strerror}; check the path") from None
    if len(data) > MAX_BYTES:
        raise ConfigError(
            f"{path} is over {MAX_BYTES // 10**6} MB, the limit for YAML; is it the right file?"
        )
    # A legacy code page does no harm in comments. In a value, guessing which one could misread a path.
    text = data.decode(_encoding_of(data), errors="replace")
    return _LAYOUT_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)


def read_yaml(path: Path) -> dict[str, Any]:
    """A versioned file's keys and values, with keys in lower case."""
    values = parse_yaml(_text_of(path), str(path))
    if not isinstance(values, dict):
        raise ConfigError(
            f"{path}: expected lines of 'key: value'; see 'evenlight presets balance' for a model"
        )
    if garbled := re.search('[^"]*\ufffd[^"]*', json.dumps(values, ensure_ascii=False, default=str)):
        raise ConfigError(f"{path}: '{garbled[0]}' is in a legacy code page; save the file as UTF-8")
    check_version(values, str(path))
    return values


def lines_of_entries(path: Path, key: str) -> list[dict[str, int]]:
    """For each entry of a list in a file that has been read: the line of each key, and its own under ""."""
    top = _Loader(_text_of(path)).get_single_node()
    return [
        {"": entry.start_mark.line + 1}
        | {plain_key(name.value): name.start_mark.line + 1 for name, _ in entry.value}
        if entry.id == "mapping"
        else {"": entry.start_mark.line + 1}
        for name, entries in (top.value if top else ())
        if plain_key(name.value) == key
        for entry in entries.value
    ]


def check_version(values: Mapping[str, Any], origin: str) -> None:
    version = values.get("version", FORMAT_VERSION)
    if isinstance(version, bool) or version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        raise ConfigError(
            f"{origin}: version is {version!r}, and this release reads version {FORMAT_VERSION}; "
            "upgrade Evenlight, or correct the number"
        )


class _Dumper(yaml.SafeDumper):
    def represent_list(self, data: Any) -> yaml.SequenceNode:
        one_line = not any(isinstance(item, list | dict) for item in data)
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=one_line)


_Dumper.add_representer(list, _Dumper.represent_list)


def write_yaml(path: Path, values: Mapping[str, Any], *, heading: str, overwrite: bool) -> None:
    text = yaml.dump(dict(values), Dumper=_Dumper, sort_keys=False, allow_unicode=True)
    with atomic_output(path, overwrite=overwrite) as partial:
        partial.write_text(f"# {heading}\n{text}", encoding="utf-8")
