import hashlib
from pathlib import Path

from fitting import manifest
from fitting.photos import LABELS


def test_a_missing_a_changed_and_an_added_picture_are_each_named(tmp_path):
    (tmp_path / "set").mkdir()
    rows = [f"set/{name}.jpg\t{hashlib.sha256(name.encode()).hexdigest()}\tsomewhere" for name in "abc"]
    (listing := tmp_path / "manifest.tsv").write_text("\n".join(["file\tsha256\tsource", *rows]))
    for name in "abc":
        (tmp_path / "set" / f"{name}.jpg").write_text(name)
    assert list(manifest.faults(tmp_path, listing)) == []
    (tmp_path / "set/a.jpg").rename(tmp_path / "set/d.jpg")
    (tmp_path / "set/b.jpg").write_text("other")
    assert list(manifest.faults(tmp_path, listing)) == [
        "missing: set/a.jpg, from somewhere",
        "differs: set/b.jpg",
        "not listed: set/d.jpg",
    ]


def test_every_file_has_a_source_and_our_labels_name_only_those_files():
    rows = manifest.entries()
    assert all(len(row["sha256"]) == 64 and "." in row["source"] for row in rows)
    with_casts = (LABELS / "photos_with_casts.txt").read_text().splitlines()[1:]
    assert set(with_casts) <= {row["file"] for row in rows}
    assert not [row for row in rows if Path(row["file"]).parts[0] in ("calls", "charts", "wrong_balance")]
