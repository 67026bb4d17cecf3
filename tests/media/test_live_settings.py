import pytest

from realtime.config.loading import load_config
from realtime.config.saving import save_config
from realtime.media.live_settings import OutputSettings
from realtime.support.errors import ConfigError


@pytest.mark.parametrize("given", ["2", "USB2.0 HD UVC WebCam", "rtsp://cam/live.sdp"])
def test_cameras_and_streams_are_not_taken_for_paths(tmp_path, given):
    (tmp_path / "my.yaml").write_text(f"extends: local-shift\nsource: {{input: '{given}'}}")
    assert load_config(tmp_path / "my.yaml").source.input == given


def test_files_start_from_the_configs_folder(tmp_path):
    (tmp_path / "my.yaml").write_text(
        "extends: local-shift\nsource: {input: in.mp4}\noutputs: {record: out.mkv, stats: '-'}"
    )
    config = load_config(tmp_path / "my.yaml")
    assert config.source.input == tmp_path / "in.mp4"
    assert (config.outputs.record, config.outputs.stats) == (tmp_path / "out.mkv", "-")


def test_a_saved_config_holds_no_password(tmp_path):
    config = load_config("local-shift", {"source.input": "rtsp://admin:hunter2@cam/live"})
    save_config(config, tmp_path / "saved.yaml", overwrite=False)
    assert "hunter2" not in (tmp_path / "saved.yaml").read_text()
    assert load_config(tmp_path / "saved.yaml").source.input == "rtsp://***@cam/live"


@pytest.mark.parametrize(
    ("listen", "address"),
    [
        (80, ("127.0.0.1", 80)),
        (":80", ("127.0.0.1", 80)),
        ("0.0.0.0:9", ("0.0.0.0", 9)),
        ("[::1]:9", ("::1", 9)),
    ],
)
def test_addresses(listen, address):
    assert OutputSettings(listen=listen).address == address


def test_the_page_is_on_loopback_by_default():
    assert OutputSettings().address == ("127.0.0.1", 8642)


@pytest.mark.parametrize("listen", ["localhost", 70000, -1, "a b:80"])
def test_a_wrong_address_is_explained(listen):
    with pytest.raises(ConfigError, match=r"outputs\.listen.*HOST:PORT"):
        load_config("local-shift", {"outputs.listen": listen})


def test_an_empty_source_does_not_mean_the_camera():
    with pytest.raises(ConfigError, match="name a camera"):
        load_config("local-shift", {"source.input": ""})
