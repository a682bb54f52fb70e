import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from episodes import _store
from episodes._methods.encoding.encoder import Encoding, learn_encoding
from episodes._methods.encoding.levels import Levels
from episodes._methods.encoding.vectors import number_vectors
from tests.timeline.builders import built, noise, table

ROWS = np.arange(1200)
PLATEAUS = np.repeat([0.0, 10, 3, 10, 6.5, 0], 200)


def timeline(**columns):
    return built(table(**columns))


def encoded(streams="channels", levels=4, **columns):
    own = timeline(**columns)
    return learn_encoding([own], streams=streams, levels=levels).apply(own)


def changes(symbols):
    return (np.flatnonzero(np.diff(symbols)) + 1).tolist()


@pytest.mark.parametrize(
    "states", [[False, True], [0.0, 1.0], [0.0, 1e-9, 1e9], list(range(20)), list("abcdefg")]
)
def test_flags_enums_and_strings_are_symbols_as_they_stand(states):
    order = np.random.default_rng(0).permutation(120) % len(states)
    streams = encoded(a=np.repeat(np.array(states)[order], 10))
    assert streams.sizes == (len(states),)
    assert len(set(zip(streams.symbols[0], np.repeat(order, 10), strict=True))) == len(states)


@pytest.mark.parametrize("levels", [4, 9, 64])
def test_noise_on_a_plateau_does_not_flicker(levels):
    (symbols,) = encoded(levels=levels, a=PLATEAUS + 0.2 * noise(1200)).symbols
    assert changes(symbols) == [200, 400, 600, 800, 1000]


@pytest.mark.parametrize("digits", [0, 9])
def test_a_noisy_ramp_crosses_each_edge_once(digits):
    (symbols,) = encoded(a=np.round(ROWS / 60 + 0.4 * noise(1200), digits)).symbols
    assert symbols[[0, *changes(symbols)]].tolist() == [0, 1, 2, 3]


def test_noise_alone_is_one_symbol():
    assert encoded(a=noise(1200)).sizes == (1,)


def test_a_wild_value_does_not_swallow_the_levels():
    for wild in (slice(500, 501), slice(500, 1200, 70)):
        values = np.sin(ROWS / 50)
        values[wild] = 1e9
        assert len(set(encoded(a=values).symbols[0][:500])) >= 3


@given(arrays(float, st.integers(1, 50), elements=st.floats(-1, 4)))
def test_hysteresis_matches_its_slow_twin(values):
    edges, margins = np.array([0.5001, 1.5001, 2.5001]), np.array([0.2, 0.45, 0.3])
    level, expected = int(np.sum(values[0] > edges)), []
    for value in values:
        while level < 3 and value > edges[level] + margins[level]:
            level += 1
        while level > 0 and value <= edges[level - 1] - margins[level - 1]:
            level -= 1
        expected.append(level)
    assert Levels(edges, margins).of(values).tolist() == expected


def test_dropouts_are_bridged_and_a_long_absence_is_a_symbol():
    values = PLATEAUS + 0.1 * noise(1200)
    values[::17] = values[650:750] = np.nan
    assert changes(encoded(a=values).symbols[0]) == [200, 400, 600, 650, 750, 800, 1000]


def test_a_sparsely_filled_column_holds_its_values():
    values = np.where(ROWS % 20, np.nan, PLATEAUS)
    assert changes(encoded(a=values).symbols[0]) == [200, 400, 600, 800, 1000]


def test_infinities_are_in_the_outer_levels():
    values = np.sin(ROWS / 50)
    values[[300, 900]] = np.inf, -np.inf
    assert encoded(a=values).symbols[0, [300, 900]].tolist() == [3, 0]


@pytest.mark.parametrize(("unit", "offset"), [(1e-6, 0), (57.3, -1e5), (-0.3048, 7)])
def test_order_names_units_and_offsets_make_no_difference(unit, offset):
    columns = [noise(1200).cumsum(), np.round(30 * np.sin(ROWS / 40)), ROWS // 70 % 6, PLATEAUS]
    plain = encoded("hash", **dict(zip("abcd", columns, strict=True)))
    others = {name: c * unit + offset for name, c in zip("qzmp", columns[::-1], strict=True)}
    assert np.array_equal(encoded("hash", **others).symbols, plain.symbols)


def test_hashing_has_no_collisions_beyond_64_bits():
    vectors = np.hstack([np.eye(200, dtype=int)] * 2)
    numbers, firsts = number_vectors(vectors, 400)
    assert numbers.tolist() == [*range(200)] * 2
    assert firsts.tolist() == [*range(200)]


@given(arrays(np.int8, (5, 30), elements=st.sampled_from([0, 1, 127])))
def test_hashing_matches_a_dictionary(vectors):
    numbers = {}
    expected = [numbers.setdefault(tuple(vector), len(numbers)) for vector in vectors.T]
    assert number_vectors(vectors, 30)[0].tolist() == expected


def test_a_channel_is_left_out_only_if_it_is_the_same_in_all_logs():
    logs = [timeline(tool=[tool] * 9, same=[1] * 9) for tool in ("drill", "saw")]
    encoding = learn_encoding(logs, streams="channels")
    assert [encoding.apply(log).symbols.tolist() for log in logs] == [[[0] * 9], [[1] * 9]]
    assert encoding.unseen(logs[0]) == []


def test_what_was_not_learned_is_handled_and_reported():
    learned = timeline(mode=list("aabb"), gear=[1, 2, 2, 1], lamp=[0, 0, 1, 1])
    new = timeline(mode=list("bcda"), gear=[2, 2, 7, 1], extra=[0, 1, 0, 1])
    encoding = learn_encoding([learned], streams="channels")
    streams = encoding.apply(new)
    assert (streams.names, streams.sizes) == (("gear", "lamp", "mode"), (2, 2, 2))
    assert streams.symbols.tolist() == [[1, 1, 3, 0], [2, 2, 2, 2], [1, 3, 4, 0]]
    assert encoding.unseen(new) == ["gear", "mode"]
    assert encoding.unseen(timeline(gear=list("ab"))) == ["gear"]
    hashed = learn_encoding([learned], streams="hash").apply(new)
    assert (hashed.sizes, hashed.symbols.tolist()) == ((4,), [[2, 4, 5, 0]])


def test_a_state_is_the_same_in_single_precision():
    encoding = learn_encoding([timeline(a=[0.1, 0.7, 0.1])], streams="channels")
    assert encoding.apply(timeline(a=np.float32([0.7, 0.1]))).symbols.tolist() == [[1, 0]]


def test_an_encoding_describes_its_symbols_after_being_stored(tmp_path):
    log = timeline(speed=PLATEAUS + 0.1 * noise(1200), on=ROWS > 99, mode=np.repeat([*"ab"], 600))
    encoding = learn_encoding([log], streams="hash")
    _store.save(tmp_path / "file", encoding, _store.Format("model"))
    loaded = _store.load(tmp_path / "file", Encoding, _store.Format("model"))
    assert np.array_equal(loaded.apply(log).symbols, encoding.apply(log).symbols)
    assert loaded.describe(0, 0).startswith("mode = a, on = 0, speed below 1.")
