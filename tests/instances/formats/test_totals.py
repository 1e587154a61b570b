import pytest
from file_samples import noted, parse, workbook

import dueline
from dueline.instances.formats import dumps

LABELS = [
    "Subtotal",
    "Sub-total:",
    "TOTAL",
    "Sum",
    "{} Total",
    "Total for {}",
    "Zwischensumme",
    "Итого",
    "小計",
]


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("column", range(4))
@pytest.mark.parametrize("above", [False, True])
def test_totals_in_any_wording_column_and_place(label, column, above):
    def total(job, amount):
        return ",".join([*(label.format(job) * (at == column) for at in range(4)), amount])

    groups = [["J,a,saw,,1.5", "J,b,mill,,3", total("J", "4.5")], ["K,c,saw,,2", total("K", "2")]]
    rows = [row for group in groups for row in (group[::-1] if above else group)]
    model = parse("\n".join(["Order,Operation,Machine,Note,Hours", *rows, "Grand Total,,,,6.5"]))
    assert sorted(model.names) == ["a", "b", "c"]
    assert noted(model, "and 2 more")


@pytest.mark.parametrize(
    "text",
    [
        "task,duration\na,1\nb,2\nSubtotal,3\nc,4\nSubtotal,4\nTotal,7\n",
        "task,duration\na,1\nb,2\nTotal week 1,3\nc,4\nTotal week 2,4\n",
        "Name,Time\na,1 h\nb,30 min\nSubtotal,1:30\nc,4 h\n",
        "task,duration,due\na,1,5\nb,2,5\nSubtotal,3,\nc,4,9\n",
        "task,duration,due\na,1,5\nb,2,5\nSubtotal\nc,4,9\n",
        "Task,Duration,Machine\na,1,saw\nb,2,saw\nSubtotal,99,\nc,4,mill\n",
        "Task,Duration,Machine\na,1,saw\nb,2,saw\nsaw total,3,saw\nc,4,mill\n",
        "Task,Duration,Due\nTotal,7,\na,1,5\nb,2,5\nc,4,9\n",
        workbook(S=[["task", "p"], ["a", 1], ["b", 2], ["c", 4], ["Total", "=SUM(B2:B4)"]]),
    ],
    ids=range(9),
)
def test_rows_of_totals_are_dropped(text):
    assert parse(text).names == ["a", "b", "c"]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Duration\na,1\nb,2\nTotal,4\nc,1\n",
        "Task,Duration\na,1\nb,2\nTotal,3\nc,1\n",
        "Task,Duration\na,1\nb,2\nc,1\nTotal overhaul,4\n",
        "Task,Duration,Machine\na,1,saw\nb,2,saw\nc,1,mill\nTotal,4,mill\n",
        "Task,Duration,Predecessors\na,1,\nb,2,\nc,1,\nSum,4,a; b\n",
        "Task,Duration,Predecessors\na,1,\nb,2,\nSubtotal,3,\nc,1,Subtotal\n",
        "Task,Duration,Customer\na,1,Shell\nb,2,Eni\nc,1,BP\nd,4,Total\n",
        "task,duration\na,1\nb,2\nSubtotal,3\nc,1\n",  # as release 1.0.0 wrote these four tasks
        "task,duration,machine\na,1,M\nb,2,M\nTotal,3,\nc,1,M\n",
        "task,duration,machine\na,1,M\nb,2,M\nTotal,,M: 1; N: 2\nc,1,M\n",
    ],
)
def test_a_task_that_is_named_like_a_total_stays(text):
    assert parse(text).size == 4


def test_a_doubt_is_noted_and_an_option_settles_it():
    doubtful, sure = "task,p\na,1\nb,2\nTotal,3\nc,1\n", "task,p\na,1\nb,2\nTotal,3\n"
    assert noted(parse(doubtful), "line 4 looks like a total")
    assert parse(doubtful, totals="drop").names == ["a", "b", "c"]
    assert (parse(sure).size, parse(sure, totals="keep").size) == (2, 3)


def test_tasks_named_like_totals_are_written_so_that_they_stay():
    model = dueline.single_machine(duration=[1, 2, 3], names=["a", "b", "Total"])
    assert parse(dumps(model, "csv")).names == model.names
