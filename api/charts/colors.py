"""The colours of all charts. Red means late and nothing else; white text is legible on every bar."""

INK = "#1f2937"
MUTED = "#5f6b7a"
GRID = "#e9edf2"
FRAME = "#c5ccd6"
WINDOW = "#dde8f5"
BREAK = "#dfe2e7"
IDLE = "#a3b1c4"
SPAN = "#475569"
SETUP = "#f2bf4d"

# Neighbours take turns, so that they can be told apart however narrow they are.
PLAIN = ("#3b6fb0", "#5283c0")
LATE = ("#c9302c", "#d64a44")
JOBS = (
    "#3b6fb0",
    "#23897d",
    "#7a5ab5",
    "#9a7424",
    "#2b86ab",
    "#55883a",
    "#a2569b",
    "#5a6b85",
    "#4c54b8",
    "#80624e",
)
