import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime import ConfigError
from realtime.config.loading import load_config
from realtime.config.yaml_files import MAX_BYTES, parse_yaml, read_yaml

TEXT = "# café\nversion: 1\nstages:\n  - method: balance\n    scope: global\n    max_gain: 2.5\n"
LAUGHS = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


def load(tmp_path, data):
    (tmp_path / "mine.yaml").write_bytes(data)
    return load_config(tmp_path / "mine.yaml")


@pytest.mark.parametrize(
    "data",
    [
        *(
            TEXT.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" ", "\xa0").encode(),
        TEXT.upper().encode(),
        TEXT.replace("max_gain", "Max-Gain").encode(),
    ],
)
def test_every_way_of_saving_gives_the_same_config(tmp_path, data):
    (stage,) = load(tmp_path, data).stages
    assert (stage.method, stage.settings.scope, stage.settings.max_gain) == ("balance", "global", 2.5)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("extends: café.yaml".encode("cp1252"), "legacy code page"),
        (b"extends: balance\nExtends: invariant", "line 2.*appears twice"),
        (b"stages: &loop [*loop]", "contains itself"),
        (LAUGHS.encode(), "nested aliases"),
        (b"stages: " + b"[" * 5000, "deep"),
        (b"stages: !!python/object/apply:os.getcwd []", "not valid YAML"),
        (b"stages:\n\t- balance", "indent with spaces"),
        (b"#" * (MAX_BYTES + 1), "the limit"),
        (b"", "key: value"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not valid YAML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_name_the_cause(tmp_path, data, message):
    with pytest.raises(ConfigError, match=message):
        load(tmp_path, data)


def test_numbers_are_not_read_as_octal_or_base_sixty():
    assert parse_yaml("[010, 1:30, 0x10, 1.5]", "test") == [10, "1:30", 16, 1.5]


@given(st.integers(0, len(TEXT)), st.text("&*!|>:-[]{},#?'\" \n\t01a", max_size=6))
def test_a_damaged_file_loads_or_is_explained_in_one_line(tmp_path_factory, place, junk):
    try:
        assert load(tmp_path_factory.getbasetemp(), (TEXT[:place] + junk + TEXT[place:]).encode()).stages
    except ConfigError as error:
        assert "mine.yaml" in str(error)


def test_a_long_flat_list_is_refused_for_its_length(tmp_path):
    (tmp_path / "long.yaml").write_text("stages: [" + "1," * 450_000 + "]")
    with pytest.raises(ConfigError, match="lists over 20000 values"):
        read_yaml(tmp_path / "long.yaml")
