import codecs
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from freshlot.errors import FreshlotError
from freshlot.formats.json_input import MAX_DEPTH, MAX_VALUES, REPEATED, read_json
from freshlot.formats.json_pieces import split_array, split_object

TEXT = '{"id": "Crème €"}'


def refusal(function, *arguments):
    with pytest.raises(FreshlotError) as caught:
        function(*arguments)
    return caught.value


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (TEXT.encode(), ""),
        (TEXT.encode(), "application/x-www-form-urlencoded"),
        (TEXT.encode("utf-8-sig"), "text/plain"),
        (TEXT.encode("utf-8-sig"), "application/json; charset=windows-1252"),
        (TEXT.encode("utf-16"), "application/json; charset=utf-8"),
        (codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"), ""),
        (TEXT.encode("utf-16-le"), ""),
        (TEXT.encode("utf-16-be"), "application/json; charset=utf-16"),
        (TEXT.encode("utf-32"), ""),
        (TEXT.encode("cp1252"), 'application/json; Charset="Windows-1252"'),
        (TEXT.encode("cp1252"), "text/plain;charset=ISO-8859-1"),
        (TEXT.encode("iso-8859-15"), "text/plain; charset=iso-8859-15"),
    ],
)
def test_every_encoding_gives_the_same_data(body, content_type):
    assert read_json(body, content_type) == {"id": "Crème €"}


@pytest.mark.parametrize(
    ("body", "content_type", "code", "words"),
    [
        (b"", "", "malformed_body", "empty"),
        (b'{\n"a": 1,}', "", "malformed_body", "line 2"),
        (b'{"a": 1} x', "", "malformed_body", "column 10"),
        (TEXT.encode("cp1252"), "", "malformed_body", "charset="),
        (b"\xff\xfe{\0\0\xd8}\0", "", "malformed_body", "utf-16"),
        (b"{}", "text/plain; charset=klingon", "unsupported_media_type", "klingon"),
        (b"{}", "text/plain; charset=zlib", "unsupported_media_type", "zlib"),
        (b"{}", "text/plain; charset=punycode", "unsupported_media_type", "punycode"),
        (b"--x\r\n", "multipart/form-data; boundary=x", "unsupported_media_type", "--data-binary"),
        pytest.param(b"[" * 200_000, "", "invalid_request", "nested", id="endless nesting"),
        pytest.param(b"[%b0]" % (b"[]," * MAX_VALUES), "", "too_large", "values", id="too many values"),
    ],
)
def test_an_unreadable_body_is_refused_with_its_cause(body, content_type, code, words):
    error = refusal(read_json, body, content_type)
    assert error.code == code
    assert words in error.detail


def test_nesting_is_bounded_exactly():
    deepest = b"[" * MAX_DEPTH + b"]" * MAX_DEPTH
    assert read_json(deepest, "") == json.loads(deepest)
    assert "nested" in refusal(read_json, b"[%b]" % deepest, "").detail


@pytest.mark.parametrize(
    "body",
    [
        rb'[{"a": 1, "a": 1}]',
        rb'[{"a": 1, "\u0061": 2}]',
        rb'[{"a": {"b": 1}, "c": "x:y", "a": 2}]',
        rb'[{"a": 1, "a": 2, "c": "\u003a"}]',
    ],
)
def test_a_repeated_key_is_marked_however_it_hides(body):
    assert read_json(body, "")[0]["a"] is REPEATED


VALUES = st.recursive(
    st.none()
    | st.floats()
    | st.integers()
    | st.sampled_from(["NaN", '\\"', "],[", "\ud800", "\\ud8", "é😀"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["a", "NaN", '":']), inner),
    max_leaves=8,
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(VALUES, max_size=4), st.sampled_from([None, 1]))
def test_pieces_are_the_text_that_was_sent(items, indent):
    text = json.dumps({"NaN": "NaN", "items": items}, indent=indent).encode()
    (first, word), (second, array) = split_object(text)
    assert (first, bytes(word), second) == ("NaN", b'"NaN"', "items")
    assert [json.dumps(json.loads(bytes(p))) for p in split_array(array)] == list(map(json.dumps, items))


def test_splitting_keeps_repeated_keys_and_tells_other_types_from_bad_text():
    assert [key for key, _ in split_object(b'{"a": 1, "a": 2}')] == ["a", "a"]
    assert split_object(b"[1]") is None
    assert split_array(b"{}") is None
    assert "line 2, column 5" in refusal(split_object, b'{"a":\n[1, x]}').detail
    assert "ends too early" in refusal(split_object, b'{"a": [1').detail


@pytest.mark.parametrize("entry", [b"0,", b"{},"])
def test_millions_of_tiny_entries_are_refused_before_they_are_listed(entry):
    assert refusal(split_array, b"[%b0]" % (entry * 5_000_000)).code == "too_large"
