"""Puts a server on loopback at a distance. As a program it takes two ports and the seconds of a round trip."""
import contextlib
import queue
import socket
import subprocess
import sys
import threading
import time
from typing import Iterator

from harness.program import eventually, free_port, is_listening


def carry(source: socket.socket, target: socket.socket, delay: float) -> None:
    """Each piece is late by the same time, however many are on their way."""
    pieces: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()

    def deliver() -> None:
        with contextlib.suppress(OSError):
            for due, piece in iter(pieces.get, (0.0, b"")):
                time.sleep(max(0.0, due - time.monotonic()))
                target.sendall(piece)
            target.shutdown(socket.SHUT_WR)

    threading.Thread(target=deliver).start()
    with contextlib.suppress(OSError):
        while piece := source.recv(1 << 16):
            pieces.put((time.monotonic() + delay, piece))
    pieces.put((0.0, b""))


def relay(port: int, server_port: int, round_trip: float) -> None:
    with socket.create_server(("127.0.0.1", port)) as listener:
        while True:
            ends = listener.accept()[0], socket.create_connection(("127.0.0.1", server_port))
            for source, target in ends, ends[::-1]:
                source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=carry, args=(source, target, round_trip / 2)).start()


@contextlib.contextmanager
def at_a_distance(server_port: int, round_trip: float) -> Iterator[int]:
    """The port that leads to the server. The relay is a process, so that it does not wait for the caller's threads."""
    port = free_port()
    with subprocess.Popen(
        [sys.executable, "-B", "-m", __name__, str(port), str(server_port), str(round_trip)]
    ) as process:
        try:
            eventually(lambda: is_listening(port))
            yield port
        finally:
            process.kill()


if __name__ == "__main__":
    relay(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))
