"""Child processes that start fast, ignore Ctrl-C, and never outlive their parent.

A child is forked where that is safe, which takes a few milliseconds and copies nothing. Otherwise it is a
new interpreter that gets its job through cloudpickle. Neither way runs the user's script again.
"""

import _thread
import gc
import os
import pickle
import signal
import socket
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, NoReturn, Self

import attrs

from dueline.engine.limits import LimitReached, Limits
from dueline.search.workers.channel import Channel

Job = Callable[[Channel], None]

_SECONDS_BETWEEN_LOOKS_AT_PARENT = 0.1
_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve_standard_input; serve_standard_input()"
)


class CannotStart(Exception):
    """The system refused a new process, or the job cannot be pickled."""


@attrs.frozen(eq=False)
class Child:
    """A process and the channel to it. `reap` collects it once it has ended."""

    pid: int
    channel: Channel
    reap: Callable[[], object]


class Children:
    """The processes started in a `with` block. Those still there at its end are killed."""

    def __init__(self) -> None:
        self.living: list[Child] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.living:
            self.end(*self.living)

    def start(self, job: Job, limits: Limits | None = None) -> Child:
        """Run `job` in a new process, without waiting for it. `limits` can cut short a long pickling."""
        if os.name != "posix":
            raise CannotStart("worker processes need Linux, macOS or another POSIX system")
        try:
            ours, theirs = socket.socketpair()
            with theirs:
                if _can_fork():
                    self._fork(job, ours, theirs)
                else:
                    self._spawn(job, ours, theirs, limits or Limits())
        except OSError as error:
            raise CannotStart(f"the system refused a new process: {error}") from error
        return self.living[-1]

    def end(self, *children: Child) -> None:
        """Kill these children. They hold nothing that needs an orderly end."""
        with _interrupts_held():
            for child in children:
                with suppress(ProcessLookupError):
                    os.kill(child.pid, signal.SIGKILL)
            for child in children:
                with suppress(ChildProcessError):  # the application reaps its children itself
                    child.reap()
                child.channel.socket.close()
                self.living.remove(child)

    def _fork(self, job: Job, ours: socket.socket, theirs: socket.socket) -> None:
        parent = os.getpid()
        _flush_standard_streams()  # or the child would hold a copy of what is buffered
        with _interrupts_held(), warnings.catch_warnings():
            # Python warns of the idle threads of numerical libraries, which a child never calls on.
            warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
            pid = os.fork()
            if pid == 0:
                ours.close()
                _serve(job, theirs, parent)
            self.living.append(Child(pid, Channel(ours), lambda: os.waitpid(pid, 0)))

    def _spawn(self, job: Job, ours: socket.socket, theirs: socket.socket, limits: Limits) -> None:
        import subprocess
        import tempfile

        # A file takes a job of any size at once; a pipe would make us wait for the child to read it.
        with tempfile.TemporaryFile() as file:
            pickle.dump(sys.path, file)
            pickle.dump((theirs.fileno(), os.getpid()), file)
            _pickle_job(job, _WatchedFile(file, limits))
            file.seek(0)
            with _interrupts_held():
                command = [sys.executable, "-P", "-c", _BOOTSTRAP]
                process = subprocess.Popen(command, stdin=file, pass_fds=[theirs.fileno()])
                self.living.append(Child(process.pid, Channel(ours), process.wait))


def _can_fork() -> bool:
    # Another thread may hold a lock that the child would wait on for ever; macOS's own libraries do.
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C. A child started meanwhile inherits that for good, so only its parent reacts."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@attrs.frozen
class _WatchedFile:
    """Checks the limits at each write, which a pickler makes every few kilobytes."""

    file: IO[bytes]
    limits: Limits

    def write(self, data: bytes) -> int:
        self.limits.check()
        return self.file.write(data)


def _pickle_job(job: Job, file: _WatchedFile) -> None:
    import cloudpickle

    try:
        cloudpickle.dump(job, file)
    except (LimitReached, MemoryError):
        raise
    except Exception as error:  # a user's object may raise anything
        raise CannotStart(f"the model cannot be sent to another process: {error}") from error


def serve_standard_input() -> NoReturn:
    """The life of a child that is a new interpreter."""
    descriptor, parent = pickle.load(sys.stdin.buffer)
    _serve(lambda channel: pickle.load(sys.stdin.buffer)(channel), socket.socket(fileno=descriptor), parent)


def _serve(job: Job, end: socket.socket, parent: int) -> NoReturn:
    """Do the job and exit, never returning to the parent's code or running its clean-up."""
    try:
        gc.freeze()  # collecting would copy the parent's pages, and finalise its objects a second time
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # Unknown to `threading`, and holding no lock, so the child can still fork children of its own.
        _thread.start_new_thread(_exit_when_orphaned, (parent,))
        channel = Channel(end)
        job(channel)
        channel.drain()
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        _flush_standard_streams()
        os._exit(0)


def _exit_when_orphaned(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_SECONDS_BETWEEN_LOOKS_AT_PARENT)
    os._exit(1)


def _flush_standard_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(Exception):  # closed, or replaced by something odd
            stream.flush()
