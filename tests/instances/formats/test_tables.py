import pytest
from file_samples import EXAMPLES, arcs, parse, refusal, sense

import dueline
from dueline.instances.formats import limits, reading, source

CLEAN = "task,duration,release,due\nGrün,1.5,0,1200\nB,2,3,-4\nC,4,1,\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("ü", "u\u0308"),
    "decimal comma": SEMICOLONS,
    "thousands point": SEMICOLONS.replace("1200", "1.200"),
    "thousands space": SEMICOLONS.replace("1200", "1\xa0200"),
    "thousands comma": CLEAN.replace("1200", '"1,200"'),
    "sep line": "sep=;\n" + SEMICOLONS,
    "title": "Orders, week 10\nTime,12:00\n\n" + CLEAN,
    "empty rows": CLEAN.replace("B,", ",,,\n\n  \nB,") + ",,,\n",
    "comment": CLEAN.replace("B,", "# next, the small ones\nB,"),
    "totals": CLEAN + "Total,7.5,,\n",
    "spaces": CLEAN.replace(",", " , "),
    "quotes": '"task","p","r","due" \n"Grün","1.5","0","1200" \n"B","2","3","-4"\n"C","4","1",""',
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "synonyms": CLEAN.replace("task,duration,release,due", "Name,Processing Time,r_j,due_date"),
    "order": "D,R,P,ID\n1200,0,1.5,Grün\n\u22124,3,2.0,B\nn/a,1,4e0,C\n",
    "markdown": "| task | p | r | d |\n|---|---|---|---|\n| Grün | 1.5 | 0 | 1200 |\n|B|2|3|(4)|\n|C|4|1||\n",
}


def test_a_clean_table():
    model = parse(CLEAN)
    assert (model.names, model.time_scale.tick, model.notes) == (["Grün", "B", "C"], 0.5, [])
    assert (model.durations, model.releases, model.dues) == ([3, 4, 8], [0, 6, 2], [2400, -8, None])
    assert (model.machine_of, model.objectives) == ([0, 0, 0], ("max-lateness",))


@pytest.mark.parametrize("way", SAVED)
def test_a_table_means_the_same_however_it_was_saved(way):
    assert sense(parse(SAVED[way])) == sense(parse(CLEAN))


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Фреза", "cp1251"),
        ("Obsługa", "cp1250"),
        ("フレーム表", "cp932"),
        ("절단기", "cp949"),
        ("钻孔", "gbk"),
    ],
)
def test_a_code_page_is_guessed_aloud(name, page):
    model = parse(f"task,p\n{name},1\n".encode(page))
    assert model.names == [name]
    assert "--encoding" in model.notes[0]
    assert parse("task,p\nΩ,1\n".encode("cp1253"), encoding="cp1253").names == ["Ω"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("task,due\nA,3\n", "line 1: no header names duration"),
        ("task,p,processing time\nA,1,2\n", "could be the duration"),
        ("task,p\nA,1\nB,\n", "line 3, column 'p': the duration is missing"),
        ("task,p\nA,1\nB,-2\n", "line 3, column 'p': '-2' is negative"),
        ('task,p\n"A\nB",1\nC,x\n', "line 4, column 'p': 'x' is not a number"),
        ("task,p\nA,1\nA,2\n", "'A' is also the name on line 2"),
        ("task,p\nA,1\n,2\n", "line 3, column 'task': the name is missing"),
        ("task,p\n#REF!,1\n", "spreadsheet's error"),
        ("task,p,d\nA,1,5,9\n", "line 2: 4 cells for 3 columns"),
        ("task,p,d\nA,1,5\nB,2", "line 3: only 2 of 3 cells"),
        ('task,p\nA,1\n"B,2\nC,3\n', "line 3: unexpected end of data"),
        ("task;p\nA;1.234\n", "--decimal"),
        ("task,p\nA,0.3333333333333\n", "more than 9 decimals"),
        ("task,p\nA,1e17\n", "beyond the limit of 2**56"),
        ("task,p,d,q\nA,1,2,3\n", "due dates or tails"),
        ("task,p,after\ncut,1,\nweld,2,cutt\n", "no task or job 'cutt' (did you mean 'cut'?)"),
        ("task,p,optional\nA,1,perhaps\n", "neither yes nor no"),
        ("job,step,p\nJ,1,5\n,2,5\nJ,3,5\n", "line 3"),
        ("job,p,d,w\nJ,1,9,2\nJ,1,9,3\n", "needs one weight"),
        ("3\nr p q\n0 1 2\n0 1 2\n", "announces '3' jobs"),
    ],
)
def test_a_fault_is_named_with_its_place(text, message):
    assert message in refusal(text)


def test_options_settle_doubts():
    assert parse("task;p\nA;1.234\n", decimal=",").durations == [1234]
    assert parse("task;p\nA;1.234\n", decimal=".").time_scale.show_duration(617) == "1.234"
    assert parse("task:p\nA:2\n", delimiter=":").durations == [2]
    assert parse("Auftrag;Dauer\nA;2\n", columns="Dauer=duration,Auftrag=task").names == ["A"]
    assert parse("Auftrag;Dauer\nA;2\n", columns="task,p").names == ["A"]
    assert "--columns names" in refusal("task,p\nA,1\n", columns={"Termin": "due"})


def test_an_ignored_column_is_named():
    assert parse("task,p,dedline,colour\nA,1,5,red\n").notes == [
        "ignored columns: 'dedline' (did you mean 'deadline'?), 'colour'"
    ]


def test_a_vague_header_is_taken_aloud():
    assert "'Delivery time' read as the tail" in parse("p,Delivery time\n1,2\n").notes[0]


def test_a_task_may_be_named_sum():
    assert parse("task,p\nload,1\nmultiply,2\nsum,4\n").size == 3


def test_a_job_column_alone_names_the_tasks():
    model = parse("job,p,d\n7,1,5\n8,2,6\n")
    assert (model.names, model.jobs) == (["7", "8"], [])


def test_operations_run_in_the_order_of_rows_or_of_steps():
    assert arcs(parse("job,p\nA,1\nB,1\nA,1\n")) == {("A.1", "A.2")}
    assert arcs(parse("job,op,p\nA,20,1\nA,100,1\nA,10,1\nB,10,1\n")) == {("A.10", "A.20"), ("A.20", "A.100")}
    assert arcs(parse("job,task,step,p\nJ,c,2,1\nJ,a,1,1\nJ,b,1,1\n")) == {("a", "c"), ("b", "c")}


def test_the_order_reaches_across_an_optional_operation():
    assert ("a", "c") in arcs(parse("job,task,p,optional\nJ,a,1,\nJ,b,1,yes\nJ,c,1,\n"))


@pytest.mark.parametrize("dues", [("9", "9", "9"), ("9", "", ""), ("", "", "9")])
def test_a_job_is_late_once(dues):
    model = parse("job,p,d,w\nJ,1,{},4\nJ,1,{},\nJ,1,{},\n".format(*dues))
    assert (model.jobs[0].due, model.jobs[0].weight, model.dues) == (9, 4, [None] * 3)


def test_operations_may_have_due_dates_of_their_own():
    model = parse("job,p,d\nJ,1,4\nJ,1,9\n")
    assert (model.jobs[0].due, model.dues) == (None, [4, 9])


def test_machines():
    model = parse('task,p,machine\na,2,Saw\nb,3,saw | mill\nc,,mill: 4; Saw: 1\nd,1,\ne,5,"mill, Saw"\n')
    assert [machine.name for machine in model.machines] == ["mill", "Saw"]
    assert model.alternatives == {1: ((1, 3), (0, 3)), 2: ((0, 4), (1, 1)), 4: ((0, 5), (1, 5))}
    assert model.task("d").machine is None
    assert len(model.notes) == 2  # on the spelling, and on the task with no machine


def test_machines_that_differ_by_a_full_stop_are_noted():
    assert parse("p,machine\n1,saw.\n1,saw\n").notes == [
        "'saw.' and 'saw' differ by a full stop, and count as two"
    ]


def test_the_example_shop():
    model = dueline.read(EXAMPLES / "shop.csv")
    assert (model.size, len(model.jobs), len(model.machines)) == (17, 6, 6)
    assert {("4713.weld", "4715.weld"), ("4714.drill", "4715.weld")} < arcs(model)
    assert model.time_scale.show_time(model.job("4712").due) == "2026-03-02 14:00"


def test_limits(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MAX_TASKS", 2)
    assert "limit of 2" in refusal(CLEAN)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 20)
    assert "limit of 20 bytes" in refusal(CLEAN)
    with pytest.raises(dueline.InputError, match="cannot be read"):
        dueline.read(tmp_path / "absent.csv")


LONG_TABLES = {
    "plain": ("task,p\n", "task {},1\n"),
    "titled": ("Week 10\n# made at 9\ntask;p\n", "task {};1\n"),
    "padded": ("task,p\r\n", "task {},1\r\n,\r\n# after 5\r\n"),
    "old Mac": ("task,p\r", "task {},1\r"),
    "quoted": ('"task","p"\n', '"task {}","1"\n'),
    "two lines a cell": ("task,p\n", '"task {}\n1 ""a""",1\n'),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("kind", LONG_TABLES)
def test_one_row_too_many_is_refused_before_the_file_is_loaded(monkeypatch, tmp_path, kind, encoding):
    def save(rows):
        head, row = LONG_TABLES[kind]
        path.write_bytes((head + "".join(map(row.format, range(rows)))).encode(encoding))

    path = tmp_path / "long.csv"
    monkeypatch.setattr(limits, "MAX_TASKS", 500)
    monkeypatch.setattr(source, "_CHUNK_BYTES", 301)
    save(500)
    assert dueline.read(path).size == 500
    save(501)
    monkeypatch.setattr(reading, "_parse", None)
    with pytest.raises(dueline.InputError, match="more rows than the limit of 500"):
        dueline.read(path)


@pytest.mark.parametrize(
    ("text", "objective", "advice"),
    [
        ("p,d,w\n1,2,1\n1,2,9\n", None, "--objective tardiness"),
        ("p,d,w\n1,2,1\n1,2,9\n", "makespan", "--objective tardiness"),
        ("p,d,w\n1,2,1\n1,2,9\n", "skipped-tasks", "--objective tardiness"),
        ("p,w\n1,0.5\n1,\n", None, "--objective completion"),
        ("job,p,d,w,machine\nA,1,5,3,M\nA,1,,,N\nB,1,5,,M\n", None, "--objective tardiness"),
        ("job,p,w,machine\nA,1,3,M\nA,1,2,N\n", "completion", "give its rows one weight"),
        ("p,d,w\n1,2,1\n1,2,9\n", ["max-lateness", "late-tasks"], None),
        ("# objective: tardiness\np,d,w\n1,2,1\n1,2,9\n", None, None),
        ("p,d,w\n1,2,9\n1,2,9\n", None, None),
    ],
)
def test_weights_that_count_for_nothing_are_noted(text, objective, advice):
    notes = parse(text, objective=objective).notes
    assert [advice in note for note in notes] == ([True] if advice else [])
