from hypothesis import given, settings
from hypothesis import strategies as st

from jobs.processes.page_ranges import page_ranges


@settings(derandomize=True, max_examples=60)
@given(st.integers(1, 600), st.sets(st.integers(1, 600), max_size=4), st.integers(1, 32))
def test_each_page_is_in_one_range_unless_it_is_left_out(count, lost, readers):
    lost = {number for number in lost if number <= count}
    pages = [number for each in page_ranges(count, lost, readers) for number in each]
    assert pages == [number for number in range(1, count + 1) if number not in lost]


def test_readers_finish_a_long_file_within_two_pages_of_each_other():
    for count in (100, 333, 500):
        done = [0, 0]
        ranges = list(page_ranges(count, (), len(done)))
        for each in ranges:
            done[done.index(min(done))] += len(each)
        assert max(done) - min(done) <= 2
        assert len(ranges) < count / 4
