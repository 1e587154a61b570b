"""Messages between two processes, over a socket on which neither ever has to wait."""

import pickle
import select
import socket
import struct
from collections.abc import Iterable
from typing import Any

_HEADER = struct.Struct("<Q")  # the length of the pickle that follows
_CHUNK = 1 << 16


class Channel:
    """One end of a socket pair. What the socket cannot take yet stays here until the next `flush`."""

    def __init__(self, end: socket.socket) -> None:
        end.setblocking(False)
        self.socket = end
        self.ended = False  # the other end is gone, and all it sent has been received
        self._unsent = bytearray()
        self._unread = bytearray()

    def send(self, message: object) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._unsent += _HEADER.pack(len(data)) + data
        self.flush()

    def flush(self) -> bool:
        """Send what the socket takes, and say whether that was everything."""
        try:
            while self._unsent:
                del self._unsent[: self.socket.send(self._unsent)]
        except BlockingIOError:
            return False
        except ConnectionError:
            self._unsent.clear()
        return True

    def drain(self) -> None:
        """Wait until everything is sent. The other end must be sure to read, rather than wait in turn."""
        while not self.flush():
            _poll([self], select.POLLOUT, None)

    def receive(self) -> list[Any]:
        """The messages that have arrived whole. One cut short by its sender's death is dropped."""
        try:
            while chunk := self.socket.recv(_CHUNK):
                self._unread += chunk
            self.ended = True
        except BlockingIOError:
            pass
        except ConnectionError:
            self.ended = True
        messages = []
        while len(self._unread) >= _HEADER.size:
            end = _HEADER.size + _HEADER.unpack_from(self._unread)[0]
            if len(self._unread) < end:
                break
            messages.append(pickle.loads(self._unread[_HEADER.size : end]))
            del self._unread[:end]
        return messages


def wait_for_any(channels: Iterable[Channel], seconds: float | None = None) -> None:
    """Sleep until one of the channels has something to receive or has ended, or for that long."""
    _poll(channels, select.POLLIN, seconds)


def _poll(channels: Iterable[Channel], event: int, seconds: float | None) -> None:
    poll = select.poll()
    for channel in channels:
        poll.register(channel.socket, event)
    poll.poll(None if seconds is None else seconds * 1000)
