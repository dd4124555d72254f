"""Recognise a file's format from its content. The extension is only a last resort."""

import re
from importlib import import_module

from ffddb._formats.files import File
from ffddb._formats.options import ReadOptions
from ffddb._formats.registry import DEFAULT_FORMAT, Format, input_formats
from ffddb._formats.text import Text
from ffddb._formats.unsupported import UNSUPPORTED
from ffddb._wording import show

_XML_ROOT = re.compile(
    r"(?>(?:\s++|<\?.*?\?>|<!--.*?-->)*)<(?:!DOCTYPE\s++|\w++:)?([\w.-]++)[\s>/\[]",
    re.DOTALL | re.IGNORECASE,
)


def binary_format(file: File, wanted: str | None) -> Format | None:
    """Return the binary format that the first bytes show or that was asked for, if any."""
    binary = [each for each in input_formats().values() if each.magic]
    shown = (each for each in binary if re.match(each.magic, file.content, re.DOTALL))
    return next(shown, None) or next((each for each in binary if each.name == wanted), None)


def text_format(text: Text, options: ReadOptions) -> Format:
    """Return the text format that was asked for, or else the one that the content shows."""
    if options.input_format:
        return input_formats()[options.input_format]
    formats, head = list(input_formats().values()), text.head
    for unsupported in UNSUPPORTED:
        if unsupported.signature and re.match(unsupported.signature, head):
            raise text.error(1, unsupported.message)
    for each in formats:
        if each.signature and re.match(each.signature, head, re.IGNORECASE):
            return each
    if found := _xml_format(text, formats):
        return found
    for unsupported in UNSUPPORTED:
        if text.suffix in unsupported.suffixes:
            raise text.error(1, unsupported.message)
    # These formats have no columns to name, so a user who names some has a table.
    for each in formats if options.source is None and options.target is None else ():
        if each.has_heuristic and import_module(each.module, __package__).resembles(text):
            return each
    # A damaged file is better refused by its own format's reader than read as a table.
    for each in formats:
        if each.nested and text.suffix in each.suffixes and _has_opening_bracket(head):
            return each
    return DEFAULT_FORMAT


def _xml_format(text: Text, formats: list[Format]) -> Format | None:
    """Choose by the root element and refuse other XML. Return None for text that is not XML."""
    head = text.head
    root = _XML_ROOT.match(head)
    if not root:
        return None
    by_root = {each.xml_root: each for each in formats if each.xml_root}
    if "<!DOCTYPE" in root[0]:  # The name that it declares need not be the root's.
        root = re.search(rf"<({'|'.join(by_root)})\b", head) or root
    tag = root[1].lower()
    if tag in by_root:
        return by_root[tag]
    if tag == "html":
        raise text.error(1, "a web page, not a graph; download the raw file")
    closed = text.content[-200:].rstrip().endswith(f"</{root[1]}>") and "," not in head[:100]
    if closed or head.lstrip().startswith("<?xml"):
        cause = f"the XML is {show(root[1])}, not GraphML or GEXF; export it as one of those"
        raise text.error(1, cause)
    return None


def _has_opening_bracket(head: str) -> bool:
    return bool(re.search(r'[<\[{]\s*+[\w"?]', head[:2000]))
