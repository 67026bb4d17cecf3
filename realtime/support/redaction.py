"""Hides the passwords in URLs. When in doubt it hides too much."""

import re

HIDDEN = "***"

# Up to the last @, because people paste passwords that hold @, / and # unescaped.
_AFTER_SCHEME = re.compile(r"(:/+[^:/]*:).*@", re.DOTALL)
_WITHOUT_SCHEME = re.compile(r"(\w\w:)[^\s/\\]\S*@")
# IP cameras also take them as ?pwd=..., or in the path as /user=admin_password=...
_PARAMETER = re.compile(
    r"((?:pass(?:word|wd|phrase)?|pw[de]?|loginpas|token|secret|key|auth|sig(?:nature)?)=)[^&\s]+", re.I
)


def redacted(text: str) -> str:
    """A URL, or a message that may quote one, fit for logs, screens and saved files."""
    has_url = "://" in text
    text = (_AFTER_SCHEME if has_url else _WITHOUT_SCHEME).sub(rf"\1{HIDDEN}@", text)
    return _PARAMETER.sub(rf"\1{HIDDEN}", text) if "/" in text else text
