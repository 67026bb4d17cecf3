"""TLS in front of a server on loopback, with a certificate that is made for the test."""

import select
import socket
import socketserver
import ssl
import subprocess
import threading
from contextlib import contextmanager, suppress

from tests.helpers.requirements import require_program


def certificate(folder, name="localhost"):
    path, request = (
        folder / f"{name}.pem",
        f"req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN={name}".split(),
    )
    files = "-addext", f"subjectAltName=DNS:{name}", "-keyout", path.with_suffix(".key"), "-out", path
    subprocess.run([require_program("openssl"), *request, *files], check=True, capture_output=True)
    return path


@contextmanager
def behind_tls(port, path):
    """Gives the port to connect to."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path, path.with_suffix(".key"))

    def relay(connection, address, server):
        with suppress(OSError), context.wrap_socket(connection, server_side=True) as outer:
            data, ready = outer.recv(1 << 16), outer  # a client that doubts the certificate sends nothing
            with socket.create_connection(("127.0.0.1", port)) if data else outer as inner:
                while data:
                    (inner if ready is outer else outer).sendall(data)
                    ready = select.select([outer, inner], [], [])[0][0]
                    data = ready.recv(1 << 16)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), relay) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server.server_address[1]
        server.shutdown()
