from binascii import b2a_base64

from hypothesis import given
from hypothesis import strategies as st

from indexer.model.word_places import RECORD, WordPlaces

usual, steps = st.integers(0, 3000), st.integers(0, 2**16 - 1)
any_size = usual | st.integers(0, 2**32 - 1)


@given(
    st.lists(st.tuples(*[usual] * 7), max_size=20)
    | st.lists(st.tuples(*[any_size] * 3, *[steps] * 4), max_size=3)
)
def test_they_come_back_from_their_text_and_from_an_earlier_catalogs(records):
    packed = b"".join(RECORD.pack(*each) for each in records)
    for text in (WordPlaces(packed).as_text(), b2a_base64(packed, newline=False).decode()):
        read = WordPlaces.from_text(text.encode().decode())
        assert (read.packed, len(read)) == (packed, len(records))
