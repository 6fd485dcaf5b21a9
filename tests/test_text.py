import pytest

from pamshell.errors import InputError
from pamshell.text import open_text, read_text

TEXT = "# étude 研究\nn: 50\n\nlabel: σ\n"
ENCODINGS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_every_unicode_form_gives_the_same_text(tmp_path, encoding, mark, end):
    path = tmp_path / "a.txt"
    path.write_bytes((mark + TEXT.replace("\n", end)).encode(encoding))
    assert read_text(path) == TEXT
    with open_text(path) as file:
        assert list(file) == TEXT.splitlines(keepends=True)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("text", ["", "1", "12", "# " + "研究の設定" * 20 + "\nn: 50\n"])
def test_short_and_mostly_foreign_text(tmp_path, encoding, text):
    path = tmp_path / "a.txt"
    path.write_bytes(text.encode(encoding))
    assert read_text(path) == text


def test_a_code_page_is_refused_with_its_line_unless_only_numbers_matter(tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes(("1\r\n" * 9000 + "étude\r\n").encode("cp1252"))
    with pytest.raises(InputError, match=r"a\.txt, line 9001: byte 0xe9 .* save the file as UTF-8"):
        read_text(path)
    with open_text(path, lenient=True) as file:
        assert file.read().endswith("1\n\ufffdtude\n")


def test_what_is_not_text_is_refused(tmp_path):
    (tmp_path / "a.bin").write_bytes(bytes(64))
    with pytest.raises(InputError, match="not a text file"):
        read_text(tmp_path / "a.bin")
    for path in (tmp_path / "missing", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_text(path)
