"""The command line that every step of fitting shares."""

import argparse
from dataclasses import dataclass
from pathlib import Path

import cv2


@dataclass(frozen=True)
class Options:
    data: Path
    work: Path
    is_trial: bool
    share: slice  # of the items of work

    def few(self, count: int, in_trial: int = 3) -> int:
        return min(count, in_trial) if self.is_trial else count


def _share(text: str) -> slice:
    which, count = map(int, text.split("/"))
    if not 1 <= which <= count:
        raise ValueError(text)
    return slice(which - 1, None, count)


def parser_for(description: str | None, *, shares: bool = False) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True, help="see fitting/manifest.py")
    parser.add_argument("--work", type=Path, required=True, help="the folder for all that fitting makes")
    parser.add_argument("--trial", action="store_true", help="take only a few steps, to see that it runs")
    parser.set_defaults(share=slice(None))
    if shares:
        parser.add_argument(
            "--share", type=_share, default=slice(None), help="such as 1/2, for one of two processes"
        )
    return parser


def of(arguments: argparse.Namespace) -> Options:
    """From here on, OpenCV keeps to one core."""
    if not arguments.data.is_dir():
        raise SystemExit(f"{arguments.data} is not a folder; see 'Fitting them again' in docs/models.md")
    arguments.work.mkdir(parents=True, exist_ok=True)
    # Checkpoints are carried on from, so a trial's must never be taken for a real fit's.
    mark = arguments.work / "trial"
    if mark.exists() != arguments.trial and any(arguments.work.iterdir()):
        raise SystemExit(
            f"{arguments.work} holds {'a trial' if mark.exists() else 'a real fit'}; name another folder"
        )
    if arguments.trial:
        mark.touch()
    cv2.setNumThreads(1)
    return Options(arguments.data, arguments.work, arguments.trial, arguments.share)


def read(description: str | None, *, shares: bool = False) -> Options:
    return of(parser_for(description, shares=shares).parse_args())
