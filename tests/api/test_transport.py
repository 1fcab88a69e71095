"""However a body travels, every route gives the same answer."""

import codecs
import gzip
import json
import random
import zlib
from http.client import HTTPResponse

import pytest

from tests.support.calls import EXAMPLE, SOLVE, assert_problem, open_request
from tests.support.routes import ROUTES


def in_pieces(data):
    return (data[start : start + 7] for start in range(0, len(data), 7))


def two_members(data):
    return gzip.compress(data[:20]) + gzip.compress(data[20:])


HABITS = {
    "gzip": (gzip.compress, {"Content-Encoding": "gzip"}),
    "gzip in two members": (two_members, {"Content-Encoding": "GZIP"}),
    "deflate": (zlib.compress, {"Content-Encoding": "deflate"}),
    "bare deflate": (lambda data: zlib.compress(data, wbits=-15), {"Content-Encoding": "deflate"}),
    "chunks": (in_pieces, {}),
    "gzip in chunks": (lambda data: in_pieces(two_members(data)), {"Content-Encoding": "gzip"}),
    "h2c": (bytes, {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAMAAABk"}),
    "h2c in chunks": (in_pieces, {"Connection": "Upgrade", "Upgrade": "h2c"}),
    "curl -d": (bytes, {"Content-Type": "application/x-www-form-urlencoded"}),
    "text": (bytes, {"Content-Type": "text/plain"}),
    "no content type": (bytes, {}),
    "byte-order mark": (lambda data: codecs.BOM_UTF8 + data, {"Content-Type": "application/json"}),
    # EBCDIC, since it differs from UTF-8 even where the text is plain.
    "legacy charset": (
        lambda data: data.decode().encode("cp037"),
        {"Content-Type": "text/plain; charset=IBM037"},
    ),
    "utf-16": (lambda data: data.decode().encode("utf-16"), {"Content-Type": "application/json"}),
}


@pytest.mark.parametrize("route", ROUTES, ids=str)
def test_every_habit_gets_the_plain_answer(client, route):
    plain = route.answer(client, json=route.brief_example)
    for habit, (encode, headers) in HABITS.items():
        content = encode(json.dumps(route.brief_example).encode())
        assert route.answer(client, content=content, headers=headers) == plain, habit


@pytest.mark.parametrize("size", [256 * 1024 - 1, 256 * 1024, 256 * 1024 + 1, 1024 * 1024])
@pytest.mark.parametrize("habit", ["gzip", "bare deflate"])
def test_a_body_that_ends_near_a_step_of_decompression_is_whole(client, habit, size):
    encode, headers = HABITS[habit]
    content = encode(json.dumps(EXAMPLE).encode().rjust(size))
    assert client.post(SOLVE, content=content, headers=headers).status_code == 200


@pytest.mark.parametrize(
    "damage",
    [
        lambda z: z[:-5],
        lambda z: z[:-8] + bytes(8),
        lambda z: z + b"more",
        lambda z: random.Random(1).randbytes(99),
    ],
    ids=["cut short", "wrong checksum", "trailing bytes", "noise"],
)
def test_damaged_compression_is_refused(client, damage):
    content = damage(gzip.compress(json.dumps(EXAMPLE).encode()))
    assert_problem(
        client.post(SOLVE, content=content, headers={"Content-Encoding": "gzip"}), 400, "malformed_body"
    )


def test_unknown_compression_is_refused(client):
    response = client.post(SOLVE, json=EXAMPLE, headers={"Content-Encoding": "br"})
    assert "gzip" in assert_problem(response, 415, "unsupported_media_type")


def test_a_caller_who_expects_100_is_invited_to_send(server):
    body = json.dumps(EXAMPLE).encode()
    with open_request(server, SOLVE, b"", ["Expect: 100-continue"], length=len(body)) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 100")
        connection.sendall(body)
        response = HTTPResponse(connection)
        response.begin()
        assert response.status == 200
