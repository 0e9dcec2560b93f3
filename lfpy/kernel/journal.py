"""A record of every change to a signature, so that it can be seen as it stood at any point.

An editor rolls back to an edited declaration, and a deferred check runs at its own position.
"""

from __future__ import annotations

from typing import Any, Final, Generic, TypeVar, final

Key = TypeVar("Key")
Value = TypeVar("Value")

# The keys under which a read of a whole table, and of whether it is empty, are noted.
ALL: Final = object()
ANY: Final = object()


@final
class Change:
    """A dictionary entry, or a list's last item, went from `old` to `new`. `None` is absence."""

    def __init__(self, place: list[Any] | dict[Any, Any], key: object, old: object, new: object):
        self.place = place
        self.key = key
        self.old = old
        self.new = new
        self.table = -1  # The number of the table that `place` belongs to, if any.

    def undo(self) -> None:
        if isinstance(self.place, list):
            _put_last(self.place, self.old)
        else:
            _put(self.place, self.key, self.old)

    def redo(self) -> None:
        if isinstance(self.place, list):
            _put_last(self.place, self.new)
        else:
            _put(self.place, self.key, self.new)


def _put_last(items: list[Any], item: object) -> None:
    if item is None:
        items.pop()
    else:
        items.append(item)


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
        # If set, what is read is added to it: a place, and the key asked for there; or two
        # families, if it was asked whether one is within the other.
        self.reads: dict[tuple[object, object], None] | None = None
        self.tables = 0  # How many there are.

    def note(self, place: object, key: object) -> None:
        if self.reads is not None:
            self.reads[(place, key)] = None

    def record(self, change: Change) -> None:
        """Make a change. Those that were undone can then no longer be redone."""
        if self.position < len(self.changes):
            del self.changes[self.position :]
        self.changes.append(change)
        self.position += 1
        change.redo()

    def append(self, items: list[Value], item: Value) -> None:
        self.record(Change(items, None, None, item))

    def pop(self, items: list[Value]) -> None:
        self.record(Change(items, None, items[-1], None))

    def put(self, entries: dict[Key, Value], key: Key, value: Value | None) -> None:
        """`None` removes the entry."""
        self.record(Change(entries, key, entries.get(key), value))

    def seek(self, position: int) -> None:
        while self.position > position:
            self.position -= 1
            self.changes[self.position].undo()
        while self.position < position:
            self.changes[self.position].redo()
            self.position += 1


@final
class Table(Generic[Key, Value]):
    """A dictionary whose changes, and whose reads, go through a journal."""

    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.number = journal.tables
        journal.tables += 1
        self._entries: dict[Key, Value] = {}

    @property
    def entries(self) -> dict[Key, Value]:
        """All of it, to read."""
        self.journal.note(self, ALL)
        return self._entries

    def is_empty(self) -> bool:
        self.journal.note(self, ANY)
        return not self._entries

    def get(self, key: Key) -> Value | None:
        self.journal.note(self, key)
        return self._entries.get(key)

    def set(self, key: Key, value: Value | None) -> None:
        self.journal.put(self._entries, key, value)
        self.journal.changes[-1].table = self.number
