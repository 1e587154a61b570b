"""The most a file may hold. Beyond these it is refused before memory is spent on it."""

MAX_FILE_BYTES = 1 << 30
MAX_UNPACKED_BYTES = 1 << 29
"""Of a workbook, which is a zip archive."""
MAX_CELLS = 50_000_000
"""Of one sheet of a workbook, counting the empty cells to the left of a filled one."""
MAX_TASKS = 10_000_000
MAX_MACHINES = 100_000
"""That the header of a text layout may announce."""
MAX_JSON_DEPTH = 32
MAX_DECIMAL_PLACES = 9
