"""Converts many files: skips the finished, carries on past the bad, and ends with a report."""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.outcome import Outcome, earlier_outcome
from realtime.apps.convert.plan import Archive
from realtime.apps.progress import progress
from realtime.compiled.threads import usable_cores
from realtime.support.atomic import remove_partials
from realtime.support.errors import EvenlightError
from realtime.support.notices import log

STATUSES = ("converted", "skipped", "damaged", "failed")


def convert_archive(
    archive: Archive, conversion: Conversion, *, jobs: int | None, cluster: str | None
) -> None:
    earlier = {job: earlier_outcome(job, conversion) for job in archive.jobs}
    outcomes = [outcome for outcome in earlier.values() if outcome]
    pending = [job for job, outcome in earlier.items() if not outcome]
    pending.sort(key=_size, reverse=True)  # a long file that started last would finish alone
    # An encoder's output depends on its threads, so their number is the same however the files are run.
    threads = max(usable_cores() // max(len(archive.jobs), 1), 1)
    conversion = replace(conversion, encoder=replace(conversion.encoder, threads=threads))
    count = min(jobs or usable_cores(), len(pending))
    try:
        with closing(_run(pending, conversion, count, cluster)) as results:
            outcomes += _followed(results, len(pending))
    finally:
        remove_partials([job.target for job in pending])
    _report(outcomes, archive)


def _followed(results: Iterator[Outcome], total: int) -> Iterator[Outcome]:
    """Shows progress, and each notice once."""
    shown = set()
    with progress("converting", total, unit="files") as advance:
        for outcome in results:
            for notice in outcome.notices:
                if notice not in shown:
                    log.warning("%s", notice)
                    shown.add(notice)
            advance(1)
            yield outcome


def _size(job: Job) -> int:
    return job.sources[0].stat().st_size if job.sources[0].exists() else 0


def _run(
    jobs: Sequence[Job], conversion: Conversion, count: int, cluster: str | None
) -> Generator[Outcome, None, None]:
    if jobs and cluster:
        from realtime.apps.convert.cluster import run_on_cluster

        yield from run_on_cluster(jobs, conversion, cluster, count)
    elif jobs:
        from realtime.apps.convert.workers import run_in_processes

        yield from run_in_processes(jobs, conversion, count)


def _report(outcomes: Sequence[Outcome], archive: Archive) -> None:
    counts = Counter(outcome.status for outcome in outcomes)
    troubles = [f"{each.status}: {each.message}" for each in outcomes if each.message]
    for error in archive.inputs.unreadable:
        troubles.append(f"failed: cannot list {error.filename}: {error.strerror}")
        counts["failed"] += 1
    for line in sorted(troubles):
        print(" ".join(line.encode(errors="replace").decode().splitlines()))
    ignored = f"; {archive.inputs.ignored} other files ignored" if archive.inputs.ignored else ""
    print(", ".join(f"{counts[status]} {status}" for status in STATUSES) + ignored, flush=True)
    if counts["skipped"]:
        log.info("skipped files have an output already; --overwrite converts them again")
    if troubles:
        raise EvenlightError(
            f"{len(troubles)} of {counts.total()} files failed or are damaged; see the report"
        )
