"""The plain values that stages hand to backends.

A correction's `kind` names the module that applies it, in both `backends.cpu` and `backends.gpu`.
Colours in a correction are always in RGB order, and its fields may have any size: the backend
stretches them bilinearly over the frame.
"""

from typing import ClassVar


class Correction:
    kind: ClassVar[str]

    @property
    def gives_grey(self) -> bool:
        return False
