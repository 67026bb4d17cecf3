"""Converts many files: skips the finished, carries on past the bad, and says how each went."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.outcome import Outcome, attempt, earlier_outcome
from realtime.apps.convert.plan import Archive
from realtime.compiled.threads import usable_cores
from realtime.support.atomic import remove_partials
from realtime.support.notices import log
from realtime.support.progress import Progress, counter


def convert_archive(
    archive: Archive,
    conversion: Conversion,
    progress: Progress | None,
    *,
    jobs: int | None,
    cluster: str | None,
) -> list[Outcome]:
    """With neither `jobs` nor `cluster`, files are converted in this process, one by one."""
    earlier = {job: earlier_outcome(job, conversion) for job in archive.jobs}
    outcomes = [outcome for outcome in earlier.values() if outcome]
    pending = [job for job, outcome in earlier.items() if not outcome]
    pending.sort(key=_size, reverse=True)  # a long file that started last would finish alone
    # An encoder's output depends on its threads, so their number is the same however the files are run.
    threads = max(usable_cores() // max(len(archive.jobs), 1), 1)
    conversion = replace(conversion, encoder=replace(conversion.encoder, threads=threads))
    count = min(jobs or (usable_cores() if cluster else 0), len(pending))
    try:
        with closing(_run(pending, conversion, count, cluster)) as results:
            outcomes += _followed(results, counter(progress, len(pending)))
    finally:
        remove_partials([job.target for job in pending])
    for error in archive.inputs.unreadable:
        folder = Job((Path(error.filename),), Path(), "folder")
        outcomes.append(Outcome(folder, "failed", f"cannot list {error.filename}: {error.strerror}"))
    return outcomes


def _followed(results: Iterator[Outcome], advance: Callable[[], object]) -> Iterator[Outcome]:
    """Reports progress, and each notice once."""
    shown = set()
    for outcome in results:
        for notice in outcome.notices:
            if notice not in shown:
                log.warning("%s", notice)
                shown.add(notice)
        advance()
        yield outcome


def _size(job: Job) -> int:
    return job.sources[0].stat().st_size if job.sources[0].exists() else 0


def _run(
    jobs: Sequence[Job], conversion: Conversion, count: int, cluster: str | None
) -> Generator[Outcome, None, None]:
    if jobs and cluster:
        from realtime.apps.convert.cluster import run_on_cluster

        yield from run_on_cluster(jobs, conversion, cluster, count)
    elif not count:
        yield from (attempt(job, conversion) for job in jobs)
    else:
        from realtime.apps.convert.workers import run_in_processes

        yield from run_in_processes(jobs, conversion, count)
