import gzip
import io
import subprocess
import sys
import zipfile

import pytest
from formats.results import refusal

from ffddb._formats import limits
from ffddb._formats.options import ReadOptions


def test_a_long_line(read):
    assert "line 2: longer than" in refusal(read, "a,b\nc," + "d" * limits.MAX_LINE)


def test_too_many_columns(read):
    assert "line 1: over the limit" in refusal(read, "a," * limits.MAX_COLUMNS)
    assert read("a,b,2" + ",x" * (limits.MAX_COLUMNS - 3)).edges == {("a", "b"): 2}


def test_decompressed_size(read, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", 2**20)
    content = b"a b\n" * 2**19
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", content)
    for packed in (gzip.compress(content), buffer.getvalue()):
        assert "decompresses to more than" in refusal(read, packed)


def test_file_size(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 7)
    assert "larger than" in refusal(read, "a b\nb c\n")


@pytest.mark.parametrize(
    "content", ["[" * 10**5, "graph [" + " a [" * 10**5, "<graphml>" + "<a>" * 10**5], ids=len
)
def test_nesting(read, content):
    assert "nested deeper" in refusal(read, content)


@pytest.mark.parametrize("content", ["p sp 2000000000 0\n", "*Vertices 2000000000\n"])
def test_declared_vertices(read, content):
    assert "over the limit" in refusal(read, content)


def test_a_huge_exponent(read):
    assert "exponent" in refusal(read, "a b 1e999999999\n")


def test_xml_entities_are_not_expanded(read, tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("b")
    body = '<graphml><graph><node id="a"><data key="label">&x;</data></node></graph></graphml>'
    for doctype in ('[<!ENTITY x "b">]', f'[<!ENTITY x SYSTEM "{other}">]', f'SYSTEM "{other}"'):
        assert "not expanded" in refusal(read, f"<!DOCTYPE graphml {doctype}>{body}")


@pytest.mark.parametrize(
    "options",
    [
        {"duplicates": "first"},
        {"min_weight": 0},
        {"weight": "w", "unweighted": True},
        {"input_format": "dot"},
        {"encoding": "hex"},
        {"directed": "no"},
        {"delimiter": "::"},
        {"decimal": ";"},
    ],
)
def test_a_bad_option_is_named(options):
    assert next(iter(options)).split("_")[-1] in refusal(ReadOptions, **options)


def test_heavy_libraries_are_imported_only_when_needed(tmp_path):
    (tmp_path / "g.csv").write_text("a,b,1\n")
    script = """
import sys
from ffddb._formats import cells
from ffddb._formats import options
from ffddb._formats import registry
assert "numpy" not in sys.modules
from ffddb._formats import reading
from ffddb._formats.updates import operations
from ffddb._formats import writing
reading.read_graph(sys.argv[1], options.ReadOptions(), len)
print({"pandas", "scipy", "networkx", "pyarrow", "openpyxl", "charset_normalizer"} & {*sys.modules})
"""
    command = [sys.executable, "-c", script, tmp_path / "g.csv"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "set()\n"
