"""Does one job of an archive in a worker, and turns whatever happens into a value to send back."""

import logging
from contextvars import ContextVar
from dataclasses import dataclass

from realtime.apps.convert.damage_notes import note_damage, noted_damage
from realtime.apps.convert.job import Conversion, DamagedInput, Job
from realtime.ros.bag_names import is_bag
from realtime.support.errors import EvenlightError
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
    import cv2

    from realtime.apps.convert.single import convert_one
    from realtime.compiled.threads import set_thread_count

    if earlier := earlier_outcome(job, conversion):  # of a worker that died before it could report
        return earlier
    set_thread_count(conversion.encoder.threads)
    cv2.setNumThreads(conversion.encoder.threads)
    log.addHandler(_collector)
    log.setLevel(logging.INFO)
    notices: list[str] = []
    _notices.set(notices)
    try:
        convert_one(job, conversion)
        status, message = "converted", ""
    except DamagedInput as error:
        status, message = "damaged", str(error)
        note_damage(job.target, message)
    except EvenlightError as error:
        status, message = "failed", str(error)
    except Exception as error:  # one file must not end the run
        status, message = "failed", f"{job.name}: unexpected {type(error).__name__}: {error}"
    return Outcome(job, status, message, tuple(notices))
