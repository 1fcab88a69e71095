"""A real nginx on a free loopback port, in front of a server."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.support.docs import block
from tests.support.server import wait_until

PREFIX = "/freshlot"

_CONFIG = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    {temporary_paths}
    server {{
        listen 127.0.0.1:{port};
        {location}
    }}
}}
"""
_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def documented():
    return block("docs/operations.md", "nginx")


def careless(directives="", under="/"):
    """As many are: it speaks HTTP/1.0, drops the port from Host, and names no prefix."""
    passing = f"proxy_pass http://127.0.0.1:8000{under}; proxy_set_header Host $host;"
    return f"location {PREFIX}{under} {{ {passing} {directives} }}"


@contextmanager
def nginx(service_port, location=None):
    """Yields the service's URL behind it. `location` is by default the block in the docs."""
    program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
    assert program, "Install nginx. On Debian: apt-get install nginx-light"
    location = location or documented()
    assert "127.0.0.1:8000" in location
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory(prefix="freshlot-nginx-") as name:
        folder = Path(name)
        config = _CONFIG.format(
            port=port,
            location=location.replace("127.0.0.1:8000", f"127.0.0.1:{service_port}"),
            temporary_paths=" ".join(f"{kind}_temp_path {kind};" for kind in _TEMPORARY),
        )
        (folder / "nginx.conf").write_text(config)
        process = subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
        try:
            # It writes this once it listens.
            wait_until(lambda: (folder / "nginx.pid").exists() or process.poll() is not None, "nginx")
            assert process.poll() is None, "nginx did not start."
            yield f"http://127.0.0.1:{port}{PREFIX}"
        finally:
            process.kill()
            process.wait()
