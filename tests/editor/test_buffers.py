from hypothesis import given
from hypothesis import strategies as st

from tfs.editor.buffers import Buffer

TEXTS = st.text("a😀é\f\r\n", max_size=12)
UNITS = st.sampled_from(["utf-8", "utf-16", "utf-32"])


def places(text):
    return [at for at in range(len(text) + 1) if text[max(at - 1, 0) : at + 1] != "\r\n" or not at]


@given(TEXTS, TEXTS, UNITS, st.data())
def test_an_edited_buffer_counts_like_a_new_one(text, new, units, data):
    start, end = sorted(data.draw(st.sampled_from(places(text))) for _ in range(2))
    buffer = Buffer(text, units)
    edited = buffer.edited(buffer.range(start, end), new, 2)
    assert edited.text == text[:start] + new + text[end:]
    for at in places(edited.text):
        assert edited.position(at) == Buffer(edited.text, units).position(at)
        assert edited.offset(edited.position(at)) == at
