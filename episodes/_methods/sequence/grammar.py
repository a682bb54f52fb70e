"""Sequitur's grammar: no pair of neighbours occurs twice, and every rule is used at least twice."""

from collections.abc import Iterable, Iterator

_GUARD = None
"""The item of the link that closes a rule's ring."""


def infer_grammar(symbols: Iterable[int]) -> dict[int, list[int]]:
    """The body of each rule. Rules are negative numbers, and -1 is the whole sequence."""
    grammar = _Grammar()
    for symbol in symbols:
        grammar.append(symbol)
    return {rule: list(grammar.body(rule)) for rule in grammar.guards}


class _Link:
    __slots__ = ("item", "next", "previous", "rule")

    def __init__(self, item: int | None, rule: int = 0) -> None:
        self.item = item
        self.rule = rule
        self.next = self.previous = self

    @property
    def pair(self) -> tuple[int | None, int | None]:
        return self.item, self.next.item


class _Grammar:
    def __init__(self) -> None:
        self.guards = {-1: _Link(_GUARD, -1)}
        self._uses: dict[int | None, int] = {}
        self._pairs: dict[tuple[int | None, int | None], _Link] = {}
        self._latest = -1

    def body(self, rule: int) -> Iterator[int]:
        link = self.guards[rule].next
        while link.item is not None:
            yield link.item
            link = link.next

    def append(self, symbol: int) -> None:
        last = self.guards[-1].previous
        self._insert(last, symbol)
        self._check(last)

    def _check(self, link: _Link) -> bool:
        """Index the pair that starts here, or replace it if it is a repeat. True if replaced."""
        if _GUARD in link.pair:
            return False
        twin = self._pairs.setdefault(link.pair, link)
        if twin is link or twin.next is link or link.next is twin:
            return False
        if twin.previous.rule < -1 and twin.next.next.item is _GUARD:
            guard = twin.previous
            self._substitute(link, guard.rule)
        else:
            self._latest -= 1
            guard = self.guards[self._latest] = _Link(_GUARD, self._latest)
            self._insert(self._insert(guard, link.item), link.next.item)
            self._substitute(twin, guard.rule)
            self._pairs[guard.next.pair] = guard.next
            self._substitute(link, guard.rule)
        if guard.rule in self.guards:
            self._inline_if_used_once(guard.next)
            self._inline_if_used_once(guard.previous)
        return True

    def _substitute(self, link: _Link, rule: int) -> None:
        before = link.previous
        for _ in range(2):
            self._uses[before.next.item] -= 1
            self._remove(before.next)
        new = self._insert(before, rule)
        if not self._check(before):
            self._check(new)

    def _inline_if_used_once(self, link: _Link) -> None:
        if link.item is None or link.item >= 0 or self._uses[link.item] != 1:
            return
        guard = self.guards.pop(link.item)
        before, after = link.previous, link.next
        self._remove(link)
        self._join(before, guard.next)
        self._join(guard.previous, after)
        for seam in (before, guard.previous):
            if _GUARD not in seam.pair:
                self._pairs.setdefault(seam.pair, seam)

    def _insert(self, before: _Link, item: int | None) -> _Link:
        link, after = _Link(item), before.next
        self._uses[item] = self._uses.get(item, 0) + 1
        link.next, after.previous = after, link
        self._join(before, link)
        return link

    def _remove(self, link: _Link) -> None:
        self._forget(link, link.next)
        self._join(link.previous, link.next)

    def _join(self, left: _Link, right: _Link) -> None:
        self._forget(left, left.previous)
        left.next, right.previous = right, left

    def _forget(self, link: _Link, neighbour: _Link) -> None:
        """Take a pair out of the index. In `aaa` the overlapping pair takes its place."""
        if self._pairs.get(link.pair) is link:
            if neighbour.pair == link.pair:
                self._pairs[link.pair] = neighbour
            else:
                del self._pairs[link.pair]
