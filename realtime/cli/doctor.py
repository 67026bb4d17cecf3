"""evenlight doctor"""

import typer

from realtime.support.text import printable


def doctor() -> None:
    """Check OpenGL, cameras, codecs and the installation, and say how to mend what is wrong."""
    from realtime.apps.doctor import examine

    failed = False
    for finding in examine():
        print(printable(f"{finding.state:8}{finding.topic:14}{finding.fact}"), flush=True)
        if finding.remedy:
            print(f"{'':22}{finding.remedy}")
        failed |= finding.state == "problem"
    raise typer.Exit(int(failed))
