"""XML for GraphML and GEXF. The reader expands no entity and fetches nothing."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from xml.parsers import expat

from ffddb._formats import limits
from ffddb._formats.export import as_text
from ffddb._formats.registry import NOT_IN_XML
from ffddb._formats.text import Text
from ffddb._wording import show

XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in '"\t\n\r'} | {
    ord("&"): "&amp;",
    ord("<"): "&lt;",
    ord(">"): "&gt;",
}
_FORBIDDEN = re.compile(rf"{NOT_IN_XML}|[\ud800-\udfff]")


def escape(text: str) -> str:
    """Escape text for an element or an attribute. What XML cannot hold becomes U+FFFD."""
    return _FORBIDDEN.sub("\ufffd", text).translate(_ESCAPES)


class Keys:
    """Numbers the attributes of one kind of element, and finds a type for each."""

    def __init__(self, prefix: str, rows: Sequence[Mapping[str, Any]]) -> None:
        self._kinds: dict[str, set[type]] = {}
        for row in rows:
            for name, value in row.items():
                is_long = type(value) is int and not -(2**63) <= value < 2**63
                self._kinds.setdefault(name, set()).add(str if is_long else type(value))
        self._ids = {name: f"{prefix}{number}" for number, name in enumerate(self._kinds)}

    def declarations(self) -> Iterator[tuple[str, str, str]]:
        """Yield each attribute's id, escaped name and type."""
        for name, kinds in self._kinds.items():
            kind = "double" if kinds <= {int, float} else "boolean" if kinds == {bool} else "string"
            yield self._ids[name], escape(name), "long" if kinds == {int} else kind

    def elements(self, template: str, row: Mapping[str, Any]) -> str:
        """Fill in a template with each attribute's id and value."""
        return "".join([template.format(self._ids[n], escape(as_text(x))) for n, x in row.items()])


class XmlReader(ABC):
    """Calls `start` and `end` for each element, named without its namespace."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.open: list[tuple[str, dict[str, str], int]] = []
        """The tag, attributes and line of each element around the current one."""
        self._characters: list[str] = []
        self._starts: list[int] = []
        """Where the text of each open element begins in `_characters`."""
        self._content = text.content.lstrip()
        self._lines_above = text.line_at(len(text.content) - len(self._content)) - 1
        self._parser = expat.ParserCreate()

    @abstractmethod
    def start(self, tag: str, attributes: dict[str, str], line: int) -> None: ...

    @abstractmethod
    def end(self, tag: str, attributes: dict[str, str], line: int, characters: str) -> None: ...

    @property
    def parent(self) -> str:
        return self.open[-1][0] if self.open else ""

    def walk(self, root: str) -> None:
        self._root = root
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters.append
        parser.EntityDeclHandler = self._refuse_entity
        parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(self._content, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if cause in ("no element found", "unclosed token"):
                cause = "the file ends too early"
            line = error.lineno + self._lines_above
            raise self.text.error(line, f"not valid XML: {cause}") from None

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_above

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self._line
        if not self.open and tag.lower() != self._root:
            raise self.text.error(line, f"the XML is {show(tag)}, not {self._root!r}")
        if len(self.open) >= limits.MAX_NESTING:
            raise limits.too_deep(self.text.place(line))
        self._starts.append(len(self._characters))
        self.start(tag, attributes, line)
        self.open.append((tag, attributes, line))

    def _end(self, _: str) -> None:
        start = self._starts.pop()
        characters = "".join(self._characters[start:])
        del self._characters[start:]
        self.end(*self.open.pop(), characters)

    def _refuse_entity(self, name: str, *_: object) -> None:
        cause = f"XML entities such as {show(name)} are not expanded; write their text out"
        raise self.text.error(self._line, cause)
