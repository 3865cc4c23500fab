import pytest

from symrot.errors import FileError
from symrot.files import decode

RUSSIAN = ["Поворот", "Ось угол", "Матрица поворота ортогональна, и её определитель равен единице."]
KOREAN = ["회전", "회전 행렬", "회전 행렬은 직교 행렬이며 행렬식은 1이다."]
JAPANESE = ["回転行列は直交行列であり、その行列式は1です。", "ベクトルの回転"]
CHINESE = ["旋转", "缩放", "欧拉角", "四元数", "旋转矩阵是正交的，它的行列式等于一。", "α + β ≤ 90°", "绕 z 轴转 θ 角"]
WESTERN = ["é", "rotação", "Größe", "90° ± 2°, x² × y³", "Géométrie “à la main” – déjà vu…", "¿Qué ángulo?", "päällä"]


def saved(text, encoding):
    return f"x == x\n# {text}\n".encode(encoding)


@pytest.mark.parametrize(("encoding", "texts"), [("gb18030", CHINESE), ("cp1252", WESTERN)])
def test_code_pages_that_are_read(encoding, texts):
    for text in texts:
        assert decode(saved(text, encoding), "f") == f"x == x\n# {text}\n"


@pytest.mark.parametrize(
    ("encoding", "texts"),
    [
        ("cp1251", RUSSIAN),
        ("koi8-r", RUSSIAN),
        ("cp949", KOREAN),
        ("cp932", JAPANESE),
        ("euc-jp", JAPANESE),
        ("cp1253", ["Ο πίνακας στροφής είναι ορθογώνιος."]),
        ("big5", ["旋轉矩陣是正交的，它的行列式等於一。"]),
        ("cp1250", ["Obrót wokół osi zachowuje długość i kąty, a mnożenie jest łączne."]),
    ],
)
def test_other_code_pages_are_named(encoding, texts):
    for text in texts:
        with pytest.raises(FileError, match=f"f:2: .*{encoding}"):
            decode(saved(text, encoding), "f")


@pytest.mark.parametrize("stray", [b"\xe9", b"\xe9t", b"\xff", b"\x92s", b"\xa0"])
def test_a_stray_byte_in_utf8_is_pointed_at(stray):
    for text in RUSSIAN + KOREAN + CHINESE + WESTERN:
        with pytest.raises(FileError, match=r"not valid utf-8 .* line 3"):
            decode(saved(text, "utf-8") + b"caf" + stray + b"\n", "f")


@pytest.mark.parametrize("text", ["结论", "证明", "定理", "例", "附录", "坐标", "模型", "角度", "姿态", "位置", "小结"])
def test_a_word_in_gbk_is_read_or_shown_beside_its_encoding(text):
    try:
        said = decode(saved(text, "gbk"), "f")
    except FileError as error:
        said = str(error)
    assert said == f"x == x\n# {text}\n" or f'if it says "{text}": iconv -f gb18030' in said
