"""OMG IDL, read as data: modules, structs, enums, typedefs and constants.

Names are looked up by IDL's scoping rules, so two modules may each have a type of one name. A type
whose layout is not supported, such as a union, costs only the topics that use it.
"""

import math
import re
from collections.abc import Container
from typing import NamedTuple

from episodes._readers.limits import MAX_NESTING
from episodes._readers.ros.definitions.schema import (
    PLACEHOLDER,
    SEQUENCE,
    UNSUPPORTED,
    Field,
    Types,
    UndecodableError,
    type_name,
)

_TOKEN = re.compile(
    r"//.*|/\*(?s:.*?)(?:\*/|\Z)|^[ \t]*#.*|"  # Comments and includes, which are passed over.
    r"""("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'|[\w:]+|\S)""",
    re.MULTILINE,
)
_BASE_TYPES = {
    "boolean": "bool",
    "float": "float32",
    "double": "float64",
    "long double": "float128",
    "short": "int16",
    "long": "int32",
    "long long": "int64",
    "unsigned short": "uint16",
    "unsigned long": "uint32",
    "unsigned long long": "uint64",
}
_PLAIN_TYPES = re.compile(r"u?int(8|16|32|64)|octet|w?char|w?string")
_CLOSING = {"(": ")", "{": "}", "<": ">", "[": "]"}

_Scope = tuple[str, ...]


class _Member(NamedTuple):
    name: str
    type: str
    """As written."""
    lengths: tuple[int | str, ...]
    """Of the arrays around it, outermost first: SEQUENCE, or a number or constant as written."""
    scope: _Scope


def parse_idl(text: str) -> Types:
    parser = _Parser([token for token in _TOKEN.findall(text) if token])
    try:
        parser.definitions(())
        return _Resolver(parser).types()
    except (LookupError, ValueError, RecursionError) as error:
        raise UndecodableError("its IDL definition cannot be parsed") from error


class _Parser:
    """Gathers declarations by their full scoped names."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = tokens[::-1]
        self.last = ""
        """The token that `_until` stopped at."""
        self.structs: dict[_Scope, list[_Member]] = {}
        self.typedefs: dict[_Scope, _Member] = {}
        self.enums: dict[_Scope, Field] = {}
        self.constants: dict[_Scope, str] = {}

    def definitions(self, scope: _Scope) -> None:
        while not self._take("}") if scope else self.tokens:
            annotations, word = self._annotations(), self.tokens.pop()
            if word == "module":
                name, _ = self.tokens.pop(), self._expect("{")
                self.definitions(_within(scope, name))
            elif word == "struct":
                self._struct(scope)
            elif word == "enum":
                self._enum(scope, int(annotations.get("bit_bound", "32")))
            elif word == "typedef":
                self.typedefs |= {_within(scope, each.name): each for each in self._members(scope)}
            elif word == "const":
                *_, name = self._until("=")
                self.constants[_within(scope, name)] = "".join(self._until(";"))
            elif word in ("union", "bitmask", "bitset"):
                name, *_ = self._until(";")
                self.typedefs[_within(scope, name)] = _Member(name, word, (), scope)
            elif word != ";":
                raise ValueError(word)

    def _struct(self, scope: _Scope) -> None:
        name, colon, base = "".join(self._until("{", ";")).partition(":")
        members = [_Member("", base, (), scope)] if colon else []
        if self.last == ";":  # Only declared.
            return
        while not self._take("}"):
            is_optional = self._annotations().get("optional", "FALSE").upper() != "FALSE"
            found = self._members(scope)
            members += [each._replace(type="@optional") for each in found] if is_optional else found
        self.structs[_within(scope, name)] = members

    def _enum(self, scope: _Scope, bits: int) -> None:
        name, _ = self.tokens.pop(), self._expect("{")
        members, number = [], -1
        while not self._take("}"):
            given, member = self._annotations().get("value"), self.tokens.pop()
            if self._take("="):
                given = "".join(self._take("-")) + self.tokens.pop()
            number = _integer(given) if given else number + 1
            members.append((number, member))
            self._take(",")
        size = 8 if bits <= 8 else 16 if bits <= 16 else 32
        self.enums[_within(scope, name)] = Field("", f"int{size}", members=tuple(members))

    def _members(self, scope: _Scope) -> list[_Member]:
        """One declaration, such as `double x, y[3];`."""
        kind, sequences = self._type()
        members = []
        while not self._take(";"):
            name, lengths = self.tokens.pop(), []
            while self._take("["):
                lengths.append("".join(self._until("]")))
            members.append(_Member(name, kind, (*lengths, *sequences), scope))
            self._take(",")
        return members

    def _type(self) -> tuple[str, tuple[int, ...]]:
        word = self.tokens.pop()
        if word == "sequence":
            self._expect("<")
            kind, sequences = self._type()
            self._until(">")
            return kind, (SEQUENCE, *sequences)
        while word == "unsigned" or f"{word} {self.tokens[-1]}" in _BASE_TYPES:
            word += f" {self.tokens.pop()}"
        if self._take("<"):
            self._until(">")
        return word, ()

    def _annotations(self) -> dict[str, str]:
        found = {}
        while self._take("@"):
            name = self.tokens.pop()
            found[name] = "".join(self._until(")")).rpartition("=")[2] if self._take("(") else ""
        return found

    def _until(self, *ends: str) -> list[str]:
        """The tokens before the first of `ends` that lies outside any brackets."""
        passed = []
        while (token := self.tokens.pop()) not in ends:
            passed.append(token)
            if token in _CLOSING and (token != "<" or ">" in ends):
                passed += [*self._until(_CLOSING[token]), _CLOSING[token]]
        self.last = token
        return passed

    def _take(self, token: str) -> list[str]:
        return [self.tokens.pop()] if self.tokens[-1:] == [token] else []

    def _expect(self, token: str) -> str:
        if not self._take(token):
            raise ValueError(f"expected {token}")
        return token


class _Resolver:
    def __init__(self, parsed: _Parser) -> None:
        self.parsed = parsed
        self.found: Types = {}
        self.names: dict[_Scope, str] = {}
        for path in parsed.structs:
            name = type_name("/".join(path))  # The same for a package's `msg` and `srv` modules.
            self.names[path] = "/".join(path) if name in self.found else name
            self.found[self.names[path]] = ()

    def types(self) -> Types:
        for path, name in self.names.items():
            self.found[name] = tuple(self._fields(path))
        return self.found

    def _fields(self, struct: _Scope) -> list[Field]:
        fields = []
        for member in self.parsed.structs[struct]:
            if not member.name:  # The struct that this one extends.
                fields += self._fields(_look_up(member.type, member.scope, self.names))
            elif member.name != PLACEHOLDER:
                fields.append(self._field(member))
        return fields

    def _field(self, member: _Member) -> Field:
        lengths: list[int] = []
        known = (self.parsed.typedefs, self.parsed.enums, self.names)
        name = member.name.removeprefix("_")  # How IDL escapes a keyword.
        for _ in range(MAX_NESTING):
            lengths += [self._length(each, member.scope) for each in member.lengths]
            path = _look_up(member.type, member.scope, *known)
            if path not in self.parsed.typedefs:
                break
            member = self.parsed.typedefs[path]
        field = self.parsed.enums.get(path) or Field("", self._type(member.type, path))
        return self._nested(field, lengths)._replace(name=name)

    def _type(self, written: str, path: _Scope) -> str:
        if _PLAIN_TYPES.fullmatch(written) or written in UNSUPPORTED:
            return written
        return _BASE_TYPES.get(written) or self.names.get(path) or type_name(written)

    def _nested(self, field: Field, lengths: list[int]) -> Field:
        """Fixed dimensions lie flat. An array of sequences gets a struct in between."""
        if len(lengths) < 2:
            return field._replace(length=lengths[0] if lengths else None)
        if SEQUENCE not in lengths:
            return field._replace(length=math.prod(lengths))
        between = f"sequence/{len(self.found)}"
        self.found[between] = ()
        self.found[between] = (self._nested(field, lengths[1:])._replace(name="data"),)
        return Field("", between, lengths[0])

    def _length(self, written: int | str, scope: _Scope) -> int:
        if isinstance(written, int):
            return written
        if path := _look_up(written, scope, self.parsed.constants):
            return self._length(self.parsed.constants[path], path[:-1])
        if _integer(written) < 0:
            raise ValueError(written)
        return _integer(written)


def _within(scope: _Scope, name: str) -> _Scope:
    return (*scope, name)


def _look_up(written: str, scope: _Scope, *tables: Container[_Scope]) -> _Scope:
    """The full name, from the innermost scope that has it; empty if none does."""
    parts = tuple(written.removeprefix("::").split("::"))
    depths = [0] if written.startswith("::") else reversed(range(len(scope) + 1))
    paths = ((*scope[:depth], *parts) for depth in depths)
    return next((path for path in paths if any(path in table for table in tables)), ())


def _integer(text: str) -> int:
    return int(text, 8) if re.fullmatch(r"0\d+", text) else int(text, 0)
