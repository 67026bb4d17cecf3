"""The node's parameters: a few of its own, and every setting of the config."""

import array
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter

from realtime.config.loading import load_config, with_overrides
from realtime.config.schema import Config
from realtime.pipeline.pipeline import Pipeline
from realtime.support.arrays import Encoding
from realtime.support.errors import ConfigError, EvenlightError, nearest_choice

_ENCODINGS = ("auto", "srgb", "linear")
_FIXED = ("backend", "camera_profile", "layout")
_OF_ROS = ("use_sim_time", "start_type_description_service", "qos_overrides.")


class _Entry(NamedTuple):
    value: Any
    description: str


def _fits_ros(value: Any) -> bool:
    try:
        Parameter.Type.from_parameter_value(value)
    except TypeError:
        return False
    return True


def _plain(parameter: Parameter) -> Any:
    return list(parameter.value) if isinstance(parameter.value, array.array | tuple) else parameter.value


def _with_settings(config: Config, settings: Mapping[str, Any]) -> Config:
    try:
        return with_overrides(config, settings)
    except ConfigError as error:
        raise ConfigError(str(error).replace("`settings`:", "parameters:", 1)) from None


class NodeParameters:
    """Owns the pipeline that the parameters steer. The node must declare its overrides automatically."""

    def __init__(self, node: Node, config: Config, *, is_stereo: bool = False) -> None:
        self._node = node
        self._declared: set[str] = set()
        self._is_declaring = False
        self.is_stale = False  # a change has been accepted, and `declare` is due
        self.encoding: Encoding | Literal["auto"] = "auto"
        given = self._take_overrides()
        config = _with_settings(config, {key: given.pop(key) for key in _FIXED if given.get(key)})
        config = replace(config, layout="over-under") if is_stereo else config  # as the node joins the two
        if "preset" in given:
            config = self._with_preset(config, given.pop("preset"))
        self._config, self.pipeline = config, Pipeline(config)
        self._apply({name: value for name, value in given.items() if self._is_ours(name)})
        self.declare()
        node.add_on_set_parameters_callback(self._on_set)

    @property
    def needs_color(self) -> bool:
        return bool(self._config.color_method)

    def _take_overrides(self) -> dict[str, Any]:
        parameters = self._node.get_parameters_by_prefix("")
        given = {name: _plain(each) for name, each in parameters.items() if not name.startswith(_OF_ROS)}
        for name in given:
            self._node.undeclare_parameter(name)
        return given

    def _is_ours(self, name: str) -> bool:
        """A launch file may give every node the same parameters, so a strange one is no error."""
        entries = self._entries()
        if name not in entries and not self._config.has_setting(name.rpartition(".")[2]):
            self._node.get_logger().warning(
                f"ignoring the parameter '{name}'; {nearest_choice(name, entries)}"
            )
            return False
        return name not in _FIXED

    def _entries(self) -> dict[str, _Entry]:
        config = self._config
        return {
            **{
                name: _Entry(value, text) for name, value, text in config.named_settings() if _fits_ros(value)
            },
            "preset": _Entry(config.name, "A preset or a YAML file. Changing it resets every setting."),
            "frozen": _Entry(self.pipeline.frozen, "Keep the estimate of the light as it is."),
            "encoding": _Entry(self.encoding, "srgb or linear; auto takes only Bayer images as linear."),
            "bits": _Entry(
                config.bits or 16, "The true depth of the data in 16-bit images, such as 10 or 12."
            ),
            "backend": _Entry(config.backend, "auto, cpu or gpu."),
            "layout": _Entry(config.layout or "flat", "flat, 360, side-by-side or over-under."),
            "camera_profile": _Entry(str(config.camera_profile or ""), "A file from 'evenlight calibrate'."),
        }

    def declare(self) -> None:
        """Make the declared parameters match the config. rclpy forbids this while it is setting one."""
        node, entries = self._node, self._entries()
        self._is_declaring = True
        for name in self._declared - {*_FIXED}:
            if node.has_parameter(name) and (
                name not in entries or _plain(node.get_parameter(name)) != entries[name].value
            ):
                node.undeclare_parameter(name)
        for name, entry in entries.items():
            if not node.has_parameter(name):
                # Dynamic typing lets 1 stand for 1.0, and one setting be a number or "auto".
                descriptor = ParameterDescriptor(
                    description=entry.description, dynamic_typing=True, read_only=name in _FIXED
                )
                node.declare_parameter(name, entry.value, descriptor, ignore_override=True)
        self._declared = set(entries)
        self._is_declaring = self.is_stale = False

    def _on_set(self, parameters: list[Parameter]) -> SetParametersResult:
        changes = {each.name: _plain(each) for each in parameters if each.name in self._declared}
        if changes and not self._is_declaring:
            try:
                self._apply(changes)
            except EvenlightError as error:
                return SetParametersResult(successful=False, reason=str(error))
            self.is_stale = True
        return SetParametersResult(successful=True)

    def _apply(self, changes: Mapping[str, Any]) -> None:
        """All of the changes, or none."""
        settings, before = dict(changes), self._config
        frozen = settings.pop("frozen", self.pipeline.frozen)
        encoding = settings.pop("encoding", self.encoding)
        if not isinstance(frozen, bool):
            raise ConfigError(f"'frozen' cannot be {frozen!r}; write true or false")
        if encoding not in _ENCODINGS:
            raise ConfigError(f"'encoding' cannot be {encoding!r}; {nearest_choice(encoding, _ENCODINGS)}")
        config = self._with_preset(before, settings.pop("preset")) if "preset" in settings else before
        self._config = _with_settings(config, settings)
        self.pipeline = self.pipeline if config is before else Pipeline(config)
        self.pipeline.update(settings)
        self.pipeline.frozen, self.encoding = frozen, encoding

    @staticmethod
    def _with_preset(config: Config, preset: Any) -> Config:
        if not isinstance(preset, str):
            raise ConfigError(f"'preset' cannot be {preset!r}; give a preset's name or a file's path")
        if preset == config.name:  # as when a dump of the parameters is loaded
            return config
        kept = {key: value for key in ("bits", "layout") if (value := getattr(config, key))}
        return load_config(preset, kept, backend=config.backend, camera_profile=config.camera_profile)
