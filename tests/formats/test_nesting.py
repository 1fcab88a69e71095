import pytest

from freshlot.formats.nesting import Nesting


@pytest.mark.parametrize(
    ("data", "depth", "keys", "most_keys"),
    [
        ("a:b", 0, 0, 0),
        ([], 1, 0, 0),
        ({"a": 1, "b": None}, 1, 2, 2),
        ([{"a": [[{"b": 1, "c": {}, "d": 3}]]}, 4, {"e": 5}], 6, 5, 3),
    ],
)
def test_every_level_is_measured(data, depth, keys, most_keys):
    nesting = Nesting(data)
    assert (nesting.depth, nesting.keys, nesting.most_keys) == (depth, keys, most_keys)
