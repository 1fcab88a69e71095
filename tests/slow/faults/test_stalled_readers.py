"""Callers who ask for more than the sockets hold, and stop reading."""

import time
from http.client import HTTPResponse, IncompleteRead

import psutil
import pytest

from tests.support.calls import EXAMPLE, ended, open_request, submit
from tests.support.server import serve, wait_until

LONG = {"defaults": EXAMPLE, "items": [{"id": f"{number:0100000}"} for number in range(200)]}


def long_result(server):
    path = submit(server.client, LONG)
    ended(server.client, path)
    return f"{path}/result"


def begun(connection):
    response = HTTPResponse(connection)
    response.begin()
    assert response.status == 200
    return response


def test_one_who_stalls_is_cut_off_and_one_who_is_slow_is_not():
    with serve(workers=1, deadline_seconds=2) as server:
        path, process = long_result(server), psutil.Process(server.process.pid)
        with (
            open_request(server, path, b"", method="GET") as stalled,
            open_request(server, path, b"", method="GET") as slow,
        ):
            cut, whole = begun(stalled), begun(slow)
            size = 0
            while piece := whole.read(1_000_000):
                size += len(piece)
                time.sleep(0.15)
            assert size > 20_000_000
            address = stalled.getsockname()
            wait_until(lambda: address not in [one.raddr for one in process.net_connections()], "the cut")
            with pytest.raises(ConnectionResetError):
                cut.read()


def test_a_purge_in_mid_download_shows_in_the_length_and_is_no_fault_of_the_service():
    with serve(workers=1) as server:
        path = long_result(server)
        with open_request(server, path, b"", method="GET") as connection:
            response = begun(connection)
            server.client.delete(f"{path.removesuffix('/result')}?purge=true")
            with pytest.raises(IncompleteRead):
                response.read()
        messages = [entry["message"] for entry in server.log()]
        assert any(message.startswith("An answer was cut short") for message in messages)
        assert "A request failed." not in messages


def test_one_who_stalls_does_not_hold_up_a_shutdown():
    with (
        serve(workers=1, deadline_seconds=600) as server,
        open_request(server, long_result(server), b"", method="GET") as stalled,
    ):
        begun(stalled)
        server.process.terminate()
        assert server.process.wait(30) == 0
