from pathlib import Path

import pytest

# A then B makes B 2 late. Waiting for B, and then running A over [3, 6), makes A 1 late.
ORDERS = "task,duration,release,due\nA,3,0,5\nB,2,1,3\n"
IMPOSSIBLE = "task,duration,release,deadline\nA,3,0,4\nB,2,1,4\nC,1,0,50\n"

RULES = '''
import os, signal, time
from pathlib import Path

import dueline


class NotBefore(dueline.Propagator):
    def __init__(self, task, time):
        super().__init__([task])
        self.task, self.time = task, time

    def propagate(self, store):
        store.set_earliest_start(self.task, self.time)


class Calls(dueline.Propagator):
    """Calls `action` with the model's name, in whichever process solves the model."""

    def __init__(self, model, action):
        super().__init__(model.tasks)
        self.instance, self.action = model.name, action

    def propagate(self, store):
        self.action(self.instance)


def delay_a(model):
    model.add_propagator(NotBefore(model.task("A"), 10))


def broken(model):
    return 1 / 0


def raising(model):
    model.add_propagator(Calls(model, lambda name: {}[name]))


def fatal(model):
    if model.name == "fatal":
        model.add_propagator(Calls(model, lambda name: os.kill(os.getpid(), signal.SIGKILL)))


def gated(model):
    """Each instance named slow... writes down its process, and waits for a file named go."""
    here = Path(__file__).resolve().parent

    def wait(name):
        (here / f"{name}.{os.getpid()}.pid").touch()
        while not (here / "go").exists():
            time.sleep(0.01)

    if model.name.startswith("slow"):
        model.add_propagator(Calls(model, wait))
'''


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ORDERS)
    Path("impossible.csv").write_text(IMPOSSIBLE)
    Path("rules.py").write_text(RULES)


@pytest.fixture
def folder():
    """Makes a folder holding a copy of the orders under each name."""

    def make(*names):
        Path("in").mkdir()
        for name in names:
            Path("in", f"{name}.csv").write_text(ORDERS)
        return "in"

    return make
