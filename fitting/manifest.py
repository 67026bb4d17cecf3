"""Check a data folder against manifest.tsv, which gives the source and the SHA-256 of all that fits read.

    python -m fitting.manifest DIR

Most of those files are reduced copies of their sources. Copies that you reduce yourself will differ in
their checksums, and give networks that are alike but not the same.
"""

import argparse
import csv
import hashlib
from collections.abc import Iterator
from pathlib import Path

MANIFEST = Path(__file__).with_name("manifest.tsv")
_PICTURES = {".jpg", ".png", ".hdr"}


def entries(manifest: Path = MANIFEST) -> list[dict[str, str]]:
    return list(csv.DictReader(manifest.read_text("utf-8").splitlines(), delimiter="\t"))


def faults(data: Path, manifest: Path = MANIFEST) -> Iterator[str]:
    """A picture that is not listed is one too, since a fit would take it."""
    listed = {data / row["file"]: row for row in entries(manifest)}
    for path, row in listed.items():
        if not path.is_file():
            yield f"missing: {row['file']}, from {row['source']}"
        elif hashlib.sha256(path.read_bytes()).hexdigest() != row["sha256"]:
            yield f"differs: {row['file']}"
    for folder in sorted({path.parent for path in listed if path.suffix in _PICTURES}):
        for path in sorted(folder.glob("*")):
            if path.suffix in _PICTURES and path not in listed:
                yield f"not listed: {path.relative_to(data).as_posix()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    if not data.is_dir():
        parser.error(f"{data} is not a folder")
    if found := list(faults(data)):
        print(*found, sep="\n")
        raise SystemExit(f"{data} is not what the shipped networks were fitted on; faults: {len(found)}")
    print(f"all {len(entries())} files agree")


if __name__ == "__main__":
    main()
