"""Keep `arcmill serve` running, and exchange frames with it. cmd/arcmill/internal/serve describes them."""

import functools
import importlib.metadata
import io
import json
import os
import signal
import struct
import subprocess
import tempfile
import threading
import warnings
import weakref
from collections.abc import Generator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import pyarrow as pa

from arcmill._errors import Error
from arcmill._progress import Status

Frame = tuple[dict[str, Any], pa.Buffer]
SIZES = struct.Struct("<II")


@functools.cache
def find_binary() -> Path:
    """The one that was installed with this package. Another on the PATH might be of another release."""
    name = "arcmill.exe" if os.name == "nt" else "arcmill"
    installed = [Path(__file__).parents[1] / "bin" / name]  # where pip install --target puts it
    with suppress(importlib.metadata.PackageNotFoundError):
        installed += [Path(file.locate()) for file in importlib.metadata.files("arcmill") or [] if file.name == name]
    for path in installed:
        if path.is_file():
            return path.resolve()
    raise Error("the binary is not installed with this package; install the wheel with pip, and do not only copy it")


class Child:
    """One life of the process. It ends by itself when its input closes, so it cannot outlive Python."""

    def __init__(self, arguments: tuple[str, ...]) -> None:
        self.log = tempfile.TemporaryFile()  # noqa: SIM115 (a pipe could fill up)
        # Without buffers, a fork has nothing to flush. In its own session, a Ctrl-C between calls leaves it warm.
        self.popen = subprocess.Popen(
            [find_binary(), "serve", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            bufsize=0,
            start_new_session=True,
        )
        self.requests, self.replies = cast(io.FileIO, self.popen.stdin), cast(io.FileIO, self.popen.stdout)

    def send(self, request: Mapping[str, object], body: pa.Buffer | bytes) -> None:
        header = json.dumps(request).encode()
        left = memoryview(b"".join([SIZES.pack(len(header), len(body)), header, body]))
        with suppress(OSError):  # it has died, and receive will say why
            while left:
                left = left[self.requests.write(left) :]

    def receive(self) -> Frame:
        header_size, body_size = SIZES.unpack(self._read(SIZES.size))
        return json.loads(self._read(header_size).to_pybytes()), self._read(body_size)

    def _read(self, size: int) -> pa.Buffer:
        buffer = pa.allocate_buffer(size)
        left = memoryview(buffer)
        while left:
            if not (count := self.replies.readinto(left)):
                raise Error(self.cause_of_death())
            left = left[count:]
        return buffer

    def cause_of_death(self) -> str:
        status = self.popen.wait()
        self.log.seek(0)
        said = self.log.read(4000).decode(errors="replace").partition("\nRun 'arcmill")[0].strip()
        if status >= 0:
            return f"the binary ended with status {status}: {said.removeprefix('arcmill: ')}"
        hint = ", which is what the system does when it runs out of memory" if -status == signal.SIGKILL else ""
        return f"the binary was killed by signal {-status} ({signal.Signals(-status).name}){hint}. {said}".strip()

    def end(self) -> None:
        self.popen.kill()  # it holds nothing that could be lost
        self.popen.wait()
        for file in self.requests, self.replies, self.log:
            file.close()


class Process:
    """A process that starts when it is needed, and again after it has died. It serves one thread at a time."""

    def __init__(self, arguments: tuple[str, ...], progress: bool | None) -> None:
        self.arguments, self.progress = arguments, progress
        self._lock = threading.Lock()
        self._child: Child | None = None
        self.model_id, self.cores = "", 1
        # Of the "records" and the "rows" that the binary takes.
        self.schemas: dict[str, pa.Schema] = {}
        _all_processes.add(self)

    def start(self) -> None:
        with self._lock:
            self._running()

    def _running(self) -> Child:
        if self._child and self._child.popen.poll() is not None:
            cause = self._child.cause_of_death()
            self._stop()
            warnings.warn(f"starting arcmill again, since {cause}", stacklevel=2)
        if self._child is None:
            self._child = Child(self.arguments)
            self._end = weakref.finalize(self, self._child.end)
            try:
                self._greet(self._child)
            except BaseException:
                self._stop()
                raise
        return self._child

    def _greet(self, child: Child) -> None:
        with Status(self.progress) as status:
            while (frame := child.receive())[0]["kind"] != "done":
                header, body = frame
                if header["kind"] == "schema":
                    self.schemas[header["text"]] = pa.ipc.read_schema(body)
                elif header["kind"] == "download":
                    status.show(header["text"])
                else:
                    warnings.warn(header["text"], stacklevel=2)
        self.model_id, self.cores = frame[0]["text"], frame[0]["cores"]

    def exchange(self, request: Mapping[str, object], body: pa.Buffer | bytes = b"") -> Generator[Frame, None, None]:
        """Yield the replies to a request. If they are not all taken, as after Ctrl-C, the process is ended."""
        with self._lock:
            child = self._running()
            try:
                child.send(request, body)
                while (frame := child.receive())[0]["kind"] not in ("done", "error"):
                    yield frame
            except BaseException:
                self._stop()
                raise
        if frame[0]["kind"] == "error":
            raise Error(frame[0]["text"])

    def close(self) -> None:
        with self._lock:
            self._stop()

    def _stop(self) -> None:
        if self._child:
            self._child = None
            self._end()

    def disown(self) -> None:
        """After a fork, leave the process to the parent, and close the copies of the pipes that would keep it alive."""
        self._lock = threading.Lock()
        if self._child:
            self._child.popen.returncode = 0  # so it is neither killed nor waited for
            self._stop()


_all_processes: weakref.WeakSet[Process] = weakref.WeakSet()


def _disown_all() -> None:
    for process in _all_processes:
        process.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
