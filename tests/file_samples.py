"""Inputs for the tests of file formats, and short ways to read them."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

import dueline
from dueline.instances.formats.conversion import meaning

EXAMPLES = Path(__file__).parent.parent / "examples"

LAYOUTS = {
    "columns": "4\n0 27 78\n140 7 67\n14 36 54\n133 76 5\n",
    "jobshop": "3 2\n0 3 1 2\n1 4 0 11\n0 2 1 12\n",
    "taillard": (
        "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
        "3 2 1 1 0 0\nTimes\n3 2\n4 11\n2 12\nMachines\n1 2\n2 1\n1 2\n"
    ),
    "openshop": "4 4\n34 15 38 95\n12 89 19 7\n54 70 28 34\n61 9 87 29\n",
    "flowshop": "4 2\n31 22 13 44\n25 16 37 18\n",
    "fjsp": "2 3 1.5\n2 2 1 4 3 6 1 2 5\n1 2 2 7 3 3\n",
    "jobshop-setup": "2 2 2\n2 4 1 1 5 2 1\n2 3 2 2 6 1 2\n1 2\n0 7\n8 0\n1 2 0\n1 4 0\n",
    "patterson": "4 2\n\n3 2\n\n0 0 0 2 2 3\n5 2 1 1 4\n4 2 0 1 4\n0 0 0 0\n",
    "rcpsp-max": (
        "2 1 0 0\n0 1 2 1 2 [0] [0]\n1 1 2 2 3 [1] [5]\n2 1 2 1 3 [-6] [4]\n3 1 0\n"
        "0 1 0 0\n1 1 5 2\n2 1 4 2\n3 1 0 0\n3\n"
    ),
    "stg": "2\n0 0 0\n1 5 1 0\n2 4 1 0\n3 0 2 1 2\n# a comment\n",
    "orlib-wt": "5 3 8 2 9 4 7\n1 2 10 4 3 3 1\n12 30 9 0 25 18 40\n",
    "psplib": """\
************
jobs (incl. supersource/sink ):  3
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  1   N
  - doubly constrained        :  0   D
************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          1           2
   2        1          1           3
   3        1          0
************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1
------------
  1      1     0       0    0
  2      1     8       4    2
  3      1     0       0    0
************
RESOURCEAVAILABILITIES:
  R 1  N 1
   12    5
""",
}

MULTI_MODE = """\
jobs  (incl. supersource/sink ):\t4
RESOURCES
- renewable                 : 1 R
- nonrenewable              : 1 N
- doubly constrained        : 0 D
************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
1\t1\t2\t\t2 3
2\t2\t1\t\t4
3\t3\t1\t\t4
4\t1\t0
************
REQUESTS/DURATIONS
jobnr.\tmode\tdur\tR1\tN1
------------
1\t1\t0\t0\t0
2\t1\t2\t3\t5
\t2\t6\t1\t1
3\t1\t1\t3\t6
\t2\t3\t2\t3
\t3\t9\t1\t0
4\t1\t0\t0\t0
************

 RESOURCE AVAILABILITIES
\tR 1\tN 1
\t3\t8
"""
RAGGED = "3 3\n0 13 2 12\n1 14\n2 11 0 15 2 16 1 17\n"


def as_file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def parse(content, **options):
    return dueline.read(as_file(content), **options)


def refusal(content, **options):
    """The message with which the content is refused, which is always one line."""
    with pytest.raises(dueline.InputError) as caught:
        parse(content, **options)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def sense(model, named=True):
    return dict(meaning(model, named))


def arcs(model):
    return {(model.names[arc.before], model.names[arc.after]) for arc in model.precedences}


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def patched(book, part, change):
    """A workbook with the XML of one part changed, as another program would have saved it."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if part in name else old.read(name))
    return data.getvalue()


def noted(model, words):
    return any(words in note for note in model.notes)
