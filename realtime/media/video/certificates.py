"""Makes FFmpeg check a server's certificate. Left alone, PyAV 18 checks none, and 19 finds no roots."""

import os
import ssl
import sys
from pathlib import Path

_BUNDLES = "/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"


def is_secure(url: str) -> bool:
    return url.lower().startswith(("https:", "rtmps:", "rtsps:", "tls:"))


def tls_options(*, verifies: bool) -> dict[str, str]:
    """On Windows and macOS, FFmpeg asks the system for its roots."""
    usual = [ssl.get_default_verify_paths().cafile, *_BUNDLES] if sys.platform == "linux" else []
    roots = next(
        (each for each in (os.environ.get("SSL_CERT_FILE"), *usual) if each and Path(each).is_file()), None
    )
    return {"tls_verify": str(int(verifies))} | ({"ca_file": roots} if roots and verifies else {})


def certificate_advice(setting: str) -> str:
    return (
        "its certificate may not be valid. If it signed that itself, name it in SSL_CERT_FILE, "
        f"or set {setting}.verify_certificate=false"
    )
