import pytest

from episodes._decoding import decode_noting, decode_text
from episodes._errors import InputError


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Zeit;Größe;Höhe °C;µs", "cp1252"),
        ("temps,arrêt,été", "cp1252"),
        ("czas,prędkość,położenie", "cp1250"),
        ("время,скорость,Состояние", "cp1251"),
        ("时间,速度,状态", "gbk"),
        ("诞浩飞睬诞,café", "gbk"),
        ("時間,速度,狀態", "cp950"),
        ("時間,速度,待機中です", "cp932"),
        ("시간,속도,상태", "cp949"),
    ],
)
def test_a_code_page_is_guessed_and_owned_up_to(text, page):
    decoded, notes = decode_noting(text.encode(page), "file", None)
    assert decoded == text
    assert "--encoding" in notes[0]


def test_a_named_encoding_is_used_unless_the_file_is_marked():
    assert decode_text("χρόνος".encode("cp1253"), "file", "cp1253") == "χρόνος"
    assert decode_text("χρόνος".encode("utf-16"), "file", "cp1253") == "χρόνος"


def test_a_wrong_encoding_is_refused():
    with pytest.raises(InputError, match="is not ascii text"):
        decode_text("été".encode(), "file", "ascii")
