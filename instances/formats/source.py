"""The one place where input is loaded and decoded."""

import io
import os
import re
import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from dueline.instances.formats import limits
from dueline.instances.formats.encodings import decode_legacy, wide_encoding
from dueline.instances.formats.faults import fault
from dueline.instances.formats.options import ReadOptions, check_options
from dueline.instances.phrases import quoted

Readable = str | os.PathLike[str] | IO[bytes] | IO[str]

SETTING = re.compile(
    r'(?m)^"?# ?(objective|columns|format|start|timezone|totals(?=: *(?:keep|drop)\b)): *([^\n";\t]*)'
)
_CHUNK_BYTES = 1 << 20
_SAMPLE = 1 << 16


class Context:
    """What an input is called, the user's options for it, and remarks on how it was understood."""

    def __init__(self, name: str, options: ReadOptions) -> None:
        check_options(options)
        self.name = name
        self.stem = name
        self.options = options
        self.notes: list[str] = []


class Source(Context):
    """The content of a file."""

    def __init__(self, origin: Readable, options: ReadOptions) -> None:
        if isinstance(origin, str | os.PathLike):
            path = os.fspath(origin)
        elif hasattr(origin, "read"):
            path = str(getattr(origin, "name", "input"))
        else:
            raise TypeError(f"expected a path or an open file, not {quoted(origin)}; see also from_table")
        super().__init__("standard input" if path == "-" else path, options)
        file = Path("stdin" if path == "-" else path)
        self.suffix = file.suffix.lower() if file.suffix[1:].isalpha() else ""
        self.stem = file.stem if self.suffix else file.name
        self._origin = origin
        self._path = path if isinstance(origin, str | os.PathLike) and path != "-" else None

    @cached_property
    def data(self) -> bytes:
        content = io.BytesIO()
        for block in self._load():
            content.write(block)
            self._check_size(content.tell())
        return content.getvalue()

    @cached_property
    def size(self) -> int:
        """In bytes. A file on disk is not loaded to tell."""
        return os.path.getsize(self.name) if self._is_on_disk else len(self.data)

    def blocks(self) -> Iterator[bytes]:
        """The content, piece by piece. A file on disk is not held in memory."""
        return self._load() if self._is_on_disk else _blocks(io.BytesIO(self.data))

    @property
    def _is_on_disk(self) -> bool:
        return self._path is not None and os.path.isfile(self._path)

    def _load(self) -> Iterator[bytes]:
        try:
            if self._path is not None:
                with open(self._path, "rb") as file:
                    self._check_size(os.fstat(file.fileno()).st_size)
                    yield from _blocks(file)
            elif isinstance(self._origin, str | os.PathLike):
                yield from _blocks(getattr(sys.stdin, "buffer", sys.stdin))
            else:
                yield from _blocks(self._origin)
        except (OSError, UnicodeError) as error:
            raise fault(self.name, f"cannot be read: {getattr(error, 'strerror', None) or error}") from None

    def _check_size(self, size: int) -> None:
        if size > limits.MAX_FILE_BYTES:
            raise fault(self.name, f"is larger than the limit of {limits.MAX_FILE_BYTES:,} bytes; split it")

    def line(self, number: int) -> str:
        """The place of a line, for messages."""
        return f"{self.name}, line {number}"

    @cached_property
    def text(self) -> str:
        """The decoded content, with one kind of line end."""
        text = self._decode().lstrip("\ufeff").removesuffix("\x1a")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if "```" in text:  # pasted with its Markdown fence
            text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
        if not text or text.isspace():
            raise fault(self.name, "is empty")
        return text

    def _decode(self) -> str:
        encoding = self.options.get("encoding") or wide_encoding(self.data)
        try:
            return self.data.decode(encoding or "utf-8")
        except LookupError:
            raise fault(self.name, f"--encoding {quoted(encoding)} is unknown; try utf-8 or cp1252") from None
        except UnicodeError as error:
            if encoding is None:
                return self._decode_code_page()
            place = self.line(self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1)
            raise fault(place, f"is not {encoding} text; name its encoding with --encoding") from None

    def _decode_code_page(self) -> str:
        """No mark tells code pages apart. They agree on digits, so a wrong guess spoils only names."""
        if re.search(rb"[\x00-\x08\x0e-\x19]", self.data[:_SAMPLE]):
            raise fault(self.name, "is not text or an .xlsx workbook; save it as CSV or .xlsx")
        text, page = decode_legacy(self.data)
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        self.notes.append(
            f"not UTF-8, so read in the code page {page}, which gives {quoted(word and word[0])}; "
            "if that is misspelt, name the right one with --encoding"
        )
        return text


def _blocks(file: IO[Any]) -> Iterator[bytes]:
    while block := file.read(_CHUNK_BYTES):
        yield block.encode() if isinstance(block, str) else block


def settings_in(text: str) -> dict[str, str]:
    """What comments such as `# objective: tardiness` at the top of a file say."""
    return {name: value.strip(" ,") for name, value in SETTING.findall(text[:_SAMPLE])}
