"""Whatever is done to a file, reading it gives a model or a one-line `InputError`."""

import json
import os
import re
from pathlib import Path
from random import Random

import openpyxl
import pytest
from file_samples import EXAMPLES, LAYOUTS, MULTI_MODE, RAGGED, as_file, parse

import dueline
from dueline.instances.formats import FORMATS, dumps

ROUNDS = int(os.environ.get("DUELINE_FUZZ_ROUNDS", "100"))
STORED = Path(__file__).parents[2] / "formats/stored"
INSTANCE = (STORED / "instance-v1.json").read_text()
RESULT = (STORED / "result-v1.json").read_text()
TEXTS = LAYOUTS | {
    "shop": (EXAMPLES / "shop.csv").read_text(),
    "table": "job;step;p;r;q;w;pin;optional\nJ;1;1,5;0;3;2;;no\nJ;2;2;1;4;2;7;yes\nK;1;3;;5;1;;\n",
    "json": INSTANCE,
    "multi-mode": MULTI_MODE,
    "ragged": RAGGED,
}
PIECES = [
    *(
        "",
        "0",
        "-1",
        "1",
        "2",
        "1.5",
        "1,234",
        "1e99",
        "9" * 18,
        "9" * 5000,
        "nan",
        "²",
        "٣",
        "1_0",
        "*",
        "-",
        ".",
    ),
    *(
        "\n",
        "\n\n",
        "\0",
        "\t",
        '"',
        "'",
        ",",
        ";",
        ":",
        "#",
        "# ",
        "=",
        "[",
        "{",
        "(",
        "é",
        "\x85",
        "sep=",
        "p",
    ),
    *("instance x", "1:30", "90 min", "25:61", "P1D", "0001-01-01", "9999-12-31 24:00", "2026-03-02T08:00Z"),
    *("9999-12-31 23:00-11", "1/2/2026", "31 Foo 2026", "saw", "saw: 1", "4711", "cut", "all", "Sun-Sat"),
]
VALUES = [
    None,
    True,
    -1,
    0,
    2**70,
    10**400,
    1.5,
    float("inf"),
    "",
    "cut",
    "saw",
    "\ud800",
    [],
    [[]],
    [1],
    {},
    {"a": []},
]
OPTIONS = [
    *({"format": format} for format in FORMATS),
    *(
        {"columns": "p,r"},
        {"columns": "p=due"},
        {"delimiter": "^"},
        {"delimiter": "space"},
        {"encoding": "utf-16"},
    ),
    *({"start": "2026-01-01"}, {"timezone": "Asia/Tokyo"}, {"time_unit": "w"}, {"date_order": "mdy"}),
]


def reads_cleanly(reader, *arguments, **options):
    try:
        reader(*arguments, **options)
    except dueline.InputError as error:
        assert "\n" not in str(error) and len(str(error)) < 900
        return False
    return True


def mangled_text(text, random):
    tokens = re.findall(r"[\w.:-]+|.|\n", text)
    for _ in range(random.choice((1, 1, 2, 4))):
        at = random.randrange(len(tokens) + 1)
        tokens[at : at + random.choice((0, 1, 1, 1, 3, 999))] = [random.choice(PIECES)]
    return "".join(tokens).encode(random.choice(("utf-8",) * 5 + ("utf-16", "cp1252")), "replace")


def mangled_json(text, random):
    holder = document = json.loads(text)
    while True:
        key = random.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (holder[key] and isinstance(holder[key], dict | list)) or random.random() < 0.2:
            holder[key] = random.choice(VALUES)
            return json.dumps(document)
        holder = holder[key]


def read_and_save(content, **options):
    for model in dueline.read_all(as_file(content), **options):
        parse(dumps(model))


@pytest.mark.parametrize("sample", TEXTS)
def test_text(sample):
    random = Random(sample)
    outcomes = {
        reads_cleanly(
            read_and_save, mangled_text(TEXTS[sample], random), **random.choice([{}] * 40 + OPTIONS)
        )
        for _ in range(ROUNDS)
    }
    assert False in outcomes


def test_json_values():
    random, model = Random(0), parse(INSTANCE)
    for _ in range(4 * ROUNDS):
        reads_cleanly(read_and_save, mangled_json(INSTANCE, random))
        reads_cleanly(dueline.read_schedule, as_file(mangled_json(RESULT, random)), model)


def test_schedules():
    random, model = Random(0), parse(INSTANCE)
    text = dumps(dueline.read_schedule(as_file(RESULT), model), "csv")
    for _ in range(2 * ROUNDS):
        reads_cleanly(dueline.read_schedule, as_file(mangled_text(text, random)), model)


@pytest.mark.slow
def test_the_cells_of_a_workbook():
    random = Random(0)
    sheets = {page.title: list(page.values) for page in openpyxl.load_workbook(EXAMPLES / "shop.xlsx")}
    sheets["Orders"] = sheets["Orders"][2:]
    sheets["Deliveries"] = [("material", "time", "amount"), ("steel", "2026-03-02", 5)]
    sheets["Precedences"] = [
        ("before", "after", "lag", "max lag", "link"),
        ("4711.cut", "4712.cut", 0, "1 h", "SS"),
    ]
    sheets["Machines"] = [("machine", "no idle"), ("saw", "no")]
    for _ in range(2 * ROUNDS):
        book = {
            name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in sheets.items()
        }
        row = random.choice(random.choice(list(book.values())))
        row[random.choice(list(row))] = random.choice(PIECES)
        reads_cleanly(dueline.from_table, book)


def test_the_bytes_of_a_workbook():
    random = Random(0)
    for _ in range(ROUNDS // 5):
        data = bytearray((EXAMPLES / "shop.xlsx").read_bytes())
        data[random.randrange(len(data))] ^= 1 << random.randrange(8)
        reads_cleanly(parse, bytes(data))
