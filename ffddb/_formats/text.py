"""Decode a file's bytes as text, detecting the encoding and normalizing the line endings."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ffddb._errors import InputError
from ffddb._formats.files import File
from ffddb._formats.options import flag
from ffddb._formats.unsupported import UNSUPPORTED
from ffddb._wording import show

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 950)] + ["gbk"]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]+)""")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_WESTERN_SIGNS = "\u00a0\u2018\u2019\u201c\u201d\u2013\u2014\u2026€°«»®™·"
_UTF8_LETTER = re.compile("[\u00c0-\u017f\u2013-\u2026]")
_LINE_END = re.compile(r'(?<![^,\n])("(?>(?:[^"]++|"")*)")|\r\n?')
_MARKDOWN_FENCES = re.compile(r"\A\s*```\w*[ \t]*$|^```\s*\Z", re.MULTILINE)


@dataclass
class Text:
    """A file's text, with every line ended by a line feed."""

    name: str
    suffix: str
    content: str
    warnings: list[str] = field(default_factory=list)

    @property
    def head(self) -> str:
        """Enough of the start of the text to recognise its format."""
        return self.content[: 2**20]

    def place(self, line: int) -> str:
        return f"{self.name} line {line}"

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def line_at(self, offset: int) -> int:
        return self.content.count("\n", 0, offset) + 1

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line with its number, counted from 1."""
        start = 0
        number = 1
        while start < len(self.content):
            end = self.content.find("\n", min(start + 2**16, len(self.content) - 1))
            chunk = self.content[start:end].split("\n")
            yield from enumerate(chunk, number)
            start, number = end + 1, number + len(chunk)


def decode(file: File, encoding: str | None) -> Text:
    for each in UNSUPPORTED:
        if each.magic and re.match(each.magic, file.content, re.DOTALL):
            raise InputError(f"{file.name}: {each.message}")
    warnings: list[str] = []
    known = marked_encoding(file.content, encoding) or _declared_encoding(file.content)
    try:
        content = file.content.decode(known or "utf-8")
    except UnicodeError as error:
        _check_not_binary(file, known)
        guess = None if known else _guess_code_page(file.content)
        if guess is None:
            start = getattr(error, "start", 0)
            before = file.content[:start].decode(known or "utf-8", "ignore")
            line = len(re.findall(r"\r\n?|\n", before)) + 1
            raise decoding_error(f"{file.name} line {line}", known) from None
        content = file.content.decode(guess)
        warnings.append(_code_page_warning(file.content, guess))
    text = Text(file.name, file.suffix, _normalize(content), warnings)
    if (offset := text.content.find("\0")) >= 0:
        raise text.error(text.line_at(offset), "a NUL character: the file is damaged or not text")
    return text


def marked_encoding(start: bytes, given: str | None) -> str | None:
    """Return the encoding of a byte-order mark, else `given`, else UTF-16 if NULs suggest it."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if given:
        return given
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if max(even, odd) * 8 > len(start[:200]) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess_code_page(content: bytes) -> str | None:
    """Return the Windows code page of text that is not UTF-8, or None if it is unclear."""
    lines = b"\n".join([line for line in content.splitlines() if not line.isascii()][:2000])
    words = list(dict.fromkeys(word for word in _WORD.findall(lines) if not word.isascii()))
    if any(_UTF8_LETTER.search(_decoded(word, "utf-8") or "") for word in words):
        return None  # The file mixes two encodings, and either would garble some labels.
    guess: str | None = "cp1252"
    if not all(_is_western(_decoded(word, "cp1252")) for word in words):
        guess = _detect_code_page(b" ".join(words))
    return guess if guess and _decoded(content, guess) is not None else None


def _code_page_warning(content: bytes, encoding: str) -> str:
    word = next(word[0] for word in _WORD.finditer(content) if not word[0].isascii())
    return (
        f"The text is not UTF-8, and was read as {encoding}; "
        f"if {show(word.decode(encoding, 'replace'))} looks wrong, use {flag('encoding', 'E')}."
    )


def decoding_error(place: str, encoding: str | None) -> InputError:
    return InputError(
        f"{place}: the text is not valid {encoding or 'UTF-8'}; name its encoding, "
        f"such as cp1250, cp1251, cp1252 or gbk, with {flag('encoding', 'E')}"
    )


def _declared_encoding(content: bytes) -> str | None:
    if declared := _DECLARED.match(content):
        encoding = declared[1].decode()
        # A file that was saved again often keeps a declaration that is no longer true.
        if _decoded(b"<?xml ", encoding) == "<?xml " and _decoded(content, "utf-8") is None:
            return None if encoding.lower() in ("utf-8", "utf8") else encoding
    return None


def _check_not_binary(file: File, encoding: str | None) -> None:
    if encoding is None and b"\0" in file.content[:4096]:
        raise InputError(f"{file.name}: not text, and not a binary format that ffddb reads")


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except (UnicodeError, LookupError):
        return None


def _is_western(word: str | None) -> bool:
    """Tell whether a word looks Western European: mostly ASCII letters, with a few accents."""
    if word is None:
        return False
    letters = word.translate(dict.fromkeys(map(ord, _WESTERN_SIGNS)))
    if len(letters) <= 1:
        return not letters or letters.isalpha()
    if re.search(r"[^\0-\x7f]{3}|[ƒˆ]|[a-z][À-ÞŒŸ][a-z]", letters):
        return False
    return letters.isalpha() and any(map(str.isascii, letters))


def _detect_code_page(words: bytes) -> str | None:
    from charset_normalizer import from_bytes

    matches = list(from_bytes(words, cp_isolation=_CODE_PAGES))
    if not matches or len(words) < 40 or matches[0].coherence < 0.2 or matches[0].chaos > 0.05:
        return None
    best, *others = matches
    as_likely = (m for m in others if m.chaos <= best.chaos and m.coherence > best.coherence - 0.1)
    return None if any(as_likely) else str(best.encoding)


def _normalize(content: str) -> str:
    """End every line with a line feed, and drop byte-order marks and Markdown code fences."""
    content = content.lstrip("\ufeff").rstrip("\x1a")
    if not _has_quoted_returns(content):
        content = content.replace("\r\n", "\n")
    if _has_quoted_returns(content):
        content = _LINE_END.sub(lambda found: found[1] or "\n", content)
    else:
        content = content.replace("\r", "\n")
    content = content.replace("\n\ufeff", "\n")
    if "```" in content[:100]:
        content = _MARKDOWN_FENCES.sub("", content)
    return content if content.endswith("\n") else content + "\n"


def _has_quoted_returns(content: str) -> bool:
    """Tell whether a carriage return may belong to a quoted label, as lines end in line feeds."""
    first_return = content.find("\r")
    return first_return > 0 and '"' in content and content.find("\n", 0, first_return) >= 0
