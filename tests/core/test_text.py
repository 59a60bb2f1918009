import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.core import InputError
from boresight.core.text import decode, one_line


@given(
    st.text(st.characters(codec="utf-8", min_codepoint=32, exclude_characters="\ufeff")),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_unicode_comes_back_with_plain_line_ends(words, encoding, end):
    assert decode(f"a{words}{end}b".encode(encoding), "f") == (f"a{words}\nb", None)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Theta [°], 20 °C, 308 ±0.3 K, 5 µV", "cp1252"),
        ("Größe, Höhe, Fréquence, Müller", "cp1252"),
        ("Угол", "cp1251"),
        ("Рупорная антенна, 20 °C", "cp1251"),
        ("角度(°),增益", "gb18030"),
        ('name = "喇叭天线"', "gb18030"),
        ("ホーンアンテナの利得", "cp932"),
        ("angle,level\n0,1\n", "utf-16-le"),
        ("angle,level\n0,1\n", "utf-16-be"),
    ],
)
def test_unmarked_encodings_are_told_apart(text, encoding):
    assert decode(text.encode(encoding), "f") == (text, None if "utf" in encoding else encoding)


def test_the_user_may_name_the_encoding():
    assert decode("Łódź".encode("cp1250"), "f", "cp1250") == ("Łódź", None)


def test_a_binary_file_is_refused():
    with pytest.raises(InputError, match=r"a\.bin: this is not text"):
        decode(bytes(range(256)), "a.bin")


def test_one_line_has_no_breaks_or_controls_and_is_short():
    assert one_line("a\r\n\x1b[2Jb") == "a [2Jb"
    assert one_line("x" * 99, 5) == "xxxx…"
