from hypothesis import given
from hypothesis import strategies as st

from episodes._pipeline.grouping import Layout, group


def layouts(*channel_sets):
    return [Layout(tuple(sorted(channels))) for channels in channel_sets]


def test_different_robots_are_different_groups():
    assert group(layouts("abcd", "wxyz", "abcd", "awxq")) == [[0, 2], [1], [3]]


def test_a_few_absent_or_extra_channels_make_no_new_group():
    assert group(layouts("abcdef", "abcde", "abcdefg", "abcd", "abcdef")) == [[0, 1, 2, 3, 4]]


def test_a_chain_of_small_differences_does_not_join_two_robots():
    letters = "abcdefghijklmnop"
    first, *others = group(layouts(*(letters[start : start + 8] for start in range(9))))
    assert others
    assert 8 not in first


def test_a_text_is_not_grouped_with_a_table_of_the_same_channel():
    assert group([Layout(("text",), text=True), Layout(("text",))]) == [[0], [1]]


@given(st.lists(st.frozensets(st.sampled_from("abcdef"), min_size=1), min_size=1), st.randoms())
def test_the_order_of_logs_does_not_change_who_goes_with_whom(channel_sets, random):
    def partition(logs):
        return sorted(sorted(logs[index] for index in members) for members in group(logs))

    logs = layouts(*channel_sets)
    assert partition(random.sample(logs, len(logs))) == partition(logs)
