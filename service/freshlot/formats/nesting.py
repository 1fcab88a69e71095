"""Measures of parsed JSON. Each walks every value of every item, so this module is compiled."""

from typing import Any


class Nesting:
    def __init__(self, data: Any) -> None:
        self.depth = 0
        """How many levels of objects and lists there are."""
        self.keys = 0
        """In all the objects together."""
        self.most_keys = 0
        """In any one object."""
        level = [data] if isinstance(data, (dict, list)) else []
        while level:
            self.depth += 1
            level = self._level_below(level)

    def _level_below(self, containers: list[Any]) -> list[Any]:
        below = []
        for container in containers:
            if isinstance(container, dict):
                self.keys += len(container)
                self.most_keys = max(self.most_keys, len(container))
                for value in container.values():
                    if isinstance(value, (dict, list)):
                        below.append(value)
            else:
                for value in container:
                    if isinstance(value, (dict, list)):
                        below.append(value)
        return below
