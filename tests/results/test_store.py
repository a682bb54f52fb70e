import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes import _store
from episodes._arrays import Floats, Ints
from episodes._errors import InputError
from episodes._files import atomic, safe_name

FIRST = _store.Format("model")


@dataclass(frozen=True)
class Left:
    size: int


@dataclass(frozen=True)
class Right:
    size: int


@dataclass(frozen=True, eq=False)
class Everything:
    first: Ints
    second: Ints | None
    matrix: Floats
    sides: tuple[Left | Right | None, ...]
    window: int | Literal["mdl"]
    pair: tuple[str, float]
    path: Path | None
    settings: Mapping[str, object]


@dataclass(frozen=True)
class Grown:
    size: int
    added: dict[str, int] = field(default_factory=dict)


def everything():
    shared = np.arange(300, dtype=np.int16)
    sides = (Right(np.int64(2)), None, Left(1))
    settings = {"include": ["a", "b"], "model": Path("m"), "deep": {"path": 1.5}}
    matrix = np.array([[np.nan, 1], [2, 3]], np.float32).T
    pair = ("é\udcff", float("inf"))
    return Everything(shared, shared, matrix, sides, "mdl", pair, Path("a/b"), settings)


def saved(folder, value, format=FIRST, **options):
    _store.save(folder / "file", value, format, **options)
    return folder / "file"


def load(path, cls=Everything, format=FIRST):
    return _store.load(path, cls, format)


@pytest.mark.parametrize("compress", [False, True])
def test_every_storable_type_comes_back(tmp_path, compress):
    value = everything()
    back = load(saved(tmp_path, value, compress=compress))
    assert back.first is back.second
    assert back.first.flags.writeable
    np.testing.assert_array_equal(back.first, value.first, strict=True)
    np.testing.assert_array_equal(back.matrix, value.matrix, strict=True)
    for name in ("sides", "window", "pair", "path", "settings"):
        assert getattr(back, name) == getattr(value, name)


def test_equal_values_give_equal_bytes(tmp_path):
    first = saved(tmp_path / "a", everything())
    assert first.read_bytes() == saved(tmp_path / "b", everything()).read_bytes()
    assert {entry.date_time[0] for entry in zipfile.ZipFile(first).infolist()} == {1980}


def test_a_repeated_object_is_stored_once(tmp_path):
    value = replace(everything(), sides=(Left(1), Right(1)) * 5000)
    path = saved(tmp_path, value)
    assert path.stat().st_size < 30_000
    assert load(path).sides == value.sides


def test_a_missing_or_unknown_field_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="its Grown lacks the field 'added'"):
        load(saved(tmp_path, Left(3)), Grown)
    with pytest.raises(InputError, match="its Left has an unknown field 'added'"):
        load(saved(tmp_path, Grown(3, {"a": 1})), Left)


def test_a_file_passes_through_the_migrations_after_its_version(tmp_path):
    @dataclass
    class Later:
        width: int
        added: dict[str, int]

    second, third = [_store.added("Left", added={"a": 1})], [_store.renamed("Left", size="width")]
    third += [_store.added("Grown", added={"b": 2}), _store.renamed("Grown", size="width")]
    latest = _store.Format("model", second, third)
    assert load(saved(tmp_path, Left(3)), Later, latest) == Later(3, {"a": 1})
    path = saved(tmp_path, Grown(4), _store.Format("model", second))
    assert load(path, Later, latest) == Later(4, {"b": 2})
    assert load(saved(tmp_path, Left(5), latest), Left, latest) == Left(5)


@pytest.mark.parametrize(
    ("value", "options", "cause"),
    [
        (Left(1), {"format": _store.Format("model", [])}, "newer release"),
        (
            Left(1),
            {"format": _store.Format("saved result")},
            "not a model: it holds a 'saved result'",
        ),
        (Left("one"), {}, "damaged"),
    ],
)
def test_the_wrong_file_is_named_with_its_cause(tmp_path, value, options, cause):
    with pytest.raises(InputError, match=cause):
        load(saved(tmp_path, value, **options), Left)


def test_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        load(tmp_path / "absent")


@pytest.mark.parametrize("value", [np.array([print]), {1: 2}, print])
def test_only_data_can_be_stored(tmp_path, value):
    with pytest.raises(TypeError, match="cannot store"):
        saved(tmp_path, Left(value))
    assert not list(tmp_path.iterdir())


def test_damage_is_refused_or_harmless(tmp_path):
    path = saved(tmp_path, everything())
    whole, refused = path.read_bytes(), 0
    for at in range(0, len(whole), 7):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            path.write_bytes(damaged)
            try:
                back = load(path)
            except InputError:
                refused += 1
            else:
                np.testing.assert_array_equal(back.second, np.arange(300))
                assert back.sides == (Right(2), None, Left(1))
    assert refused > len(whole) // 7


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    def fail_half_way():
        with atomic(tmp_path / "table.csv") as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    (tmp_path / "table.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        fail_half_way()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@given(
    st.text(max_size=300) | st.sampled_from(["..", "../up", "/root", "-rf", "NUL.csv", "\udcff"])
)
def test_safe_names_are_short_visible_and_stay_in_their_folder(name):
    safe = safe_name(name)
    assert 0 < len(safe.encode()) < 140
    assert safe[0] not in ".-"
    assert not set(safe) & set('/\\:*?"<>| \n\0')


def test_safe_names_keep_plain_names_and_part_the_rest():
    assert safe_name("run_1.bag") == "run_1.bag"
    assert safe_name("走行.csv") == "走行.csv"
    names = ["a/b", "a_b", "a b", "x" * 300 + "1", "x" * 300 + "2"]
    assert len(set(map(safe_name, names))) == len(names)
