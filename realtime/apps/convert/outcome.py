"""Does one job of an archive, and turns whatever happens into a value."""

import logging
from contextvars import ContextVar
from dataclasses import dataclass, replace

from realtime.apps.convert.damage_notes import note_damage, noted_damage
from realtime.apps.convert.job import Conversion, Job
from realtime.ros.bag_names import is_bag
from realtime.support.errors import DamagedInput, EvenlightError
from realtime.support.notices import log

# A Dask worker runs several jobs in one process, so each context has its own list.
_notices: ContextVar[list[str]] = ContextVar("notices")


@dataclass(frozen=True)
class Outcome:
    job: Job
    status: str  # converted, skipped, damaged or failed
    message: str = ""
    notices: tuple[str, ...] = ()


class _Collector(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _notices.get([]).append(record.getMessage())


_collector = _Collector()


def earlier_outcome(job: Job, conversion: Conversion) -> Outcome | None:
    """None if the job is still to do. An output takes its name only when it is complete."""
    target = job.target
    is_written = target.is_file() or (job.kind == "bag" and target.is_dir() and is_bag(target))
    if conversion.overwrite or not is_written:
        return None
    if damage := noted_damage(target):
        return Outcome(job, "damaged", f"{damage} (from an earlier run; delete that output to try again)")
    return Outcome(job, "skipped")


def attempt(job: Job, conversion: Conversion) -> Outcome:
    from realtime.apps.convert.single import convert_one

    if earlier := earlier_outcome(job, conversion):  # of a worker that died before it could report
        return earlier
    try:
        convert_one(job, conversion)
    except DamagedInput as error:
        note_damage(job.target, str(error))
        return Outcome(job, "damaged", str(error))
    except Exception as error:  # one file must not end the run
        surprise = (
            "" if isinstance(error, EvenlightError) else f"{job.name}: unexpected {type(error).__name__}: "
        )
        return Outcome(job, "failed", f"{surprise}{error}")
    return Outcome(job, "converted")


def attempt_in_worker(job: Job, conversion: Conversion) -> Outcome:
    """Its notices travel back with the outcome."""
    import cv2

    from realtime.compiled.threads import set_thread_count

    set_thread_count(conversion.encoder.threads)
    cv2.setNumThreads(conversion.encoder.threads)
    log.addHandler(_collector)
    log.setLevel(logging.INFO)
    notices: list[str] = []
    _notices.set(notices)
    return replace(attempt(job, conversion), notices=tuple(notices))
