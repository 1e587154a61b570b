"""Reading and writing files: spreadsheets, our own JSON, and the layouts of published benchmark sets."""

from dueline.instances.formats.json_result import result_record
from dueline.instances.formats.options import FORMATS, ReadOptions
from dueline.instances.formats.output import atomic_write
from dueline.instances.formats.reading import from_table, parse_time, read, read_all, read_schedule
from dueline.instances.formats.writing import MODEL_FORMATS, RESULT_FORMATS, dumps, output_format, write

__all__ = [
    "FORMATS",
    "MODEL_FORMATS",
    "RESULT_FORMATS",
    "ReadOptions",
    "atomic_write",
    "dumps",
    "from_table",
    "output_format",
    "parse_time",
    "read",
    "read_all",
    "read_schedule",
    "result_record",
    "write",
]
