"""A record of every change to a signature, so that it can be seen as it stood at any point.

An editor rolls back to an edited declaration, and a deferred check runs at its own position.
"""

from __future__ import annotations

from typing import Any, Generic, TypeVar, final

Key = TypeVar("Key")
Value = TypeVar("Value")


@final
class Change:
    """An item appended to a list, or a dictionary entry that went from `old` to `new`."""

    def __init__(self, place: list[Any] | dict[Any, Any], key: object, old: object, new: object):
        self.place = place
        self.key = key
        self.old = old
        self.new = new

    def undo(self) -> None:
        if isinstance(self.place, list):
            self.place.pop()
        else:
            _put(self.place, self.key, self.old)

    def redo(self) -> None:
        if isinstance(self.place, list):
            self.place.append(self.new)
        else:
            _put(self.place, self.key, self.new)


def _put(entries: dict[Any, Any], key: object, value: object) -> None:
    if value is None:
        entries.pop(key, None)
    else:
        entries[key] = value


@final
class Journal:
    """Invariant: exactly the first `position` changes are in force."""

    def __init__(self) -> None:
        self.changes: list[Change] = []
        self.position = 0

    def record(self, change: Change) -> None:
        """Make a change. Those that were undone can then no longer be redone."""
        if self.position < len(self.changes):
            del self.changes[self.position :]
        self.changes.append(change)
        self.position += 1
        change.redo()

    def append(self, items: list[Value], item: Value) -> None:
        self.record(Change(items, None, None, item))

    def seek(self, position: int) -> None:
        while self.position > position:
            self.position -= 1
            self.changes[self.position].undo()
        while self.position < position:
            self.changes[self.position].redo()
            self.position += 1


@final
class Table(Generic[Key, Value]):
    """A dictionary whose changes go through a journal. Read `entries` freely."""

    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.entries: dict[Key, Value] = {}

    def get(self, key: Key) -> Value | None:
        return self.entries.get(key)

    def set(self, key: Key, value: Value | None) -> None:
        """`None` removes the entry."""
        self.journal.record(Change(self.entries, key, self.entries.get(key), value))
