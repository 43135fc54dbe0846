"""The life of the binary's process. These tests read /proc, so they need Linux."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import MODEL, STORY, binaries_under, eventually, parent_of

import arcmill

# Minutes of work in a single request, so that a call which is not cut short would show.
LONG = STORY * 400_000


def new_parser() -> tuple[arcmill.Parser, int]:
    before = binaries_under(os.getpid())
    parser = arcmill.Parser(MODEL, workers=1)
    [pid] = binaries_under(os.getpid()) - before
    return parser, pid


def once_busy(pid: int, act: Callable[[], None]) -> threading.Thread:
    """Act as soon as a process has written some answers."""

    def written() -> int:
        return int(Path(f"/proc/{pid}/io").read_text().split()[3])

    def watch(before: int) -> None:
        eventually(lambda: written() > before + 100_000)
        act()

    thread = threading.Thread(target=watch, args=[written()])
    thread.start()
    return thread


def first_word(parser: arcmill.Parser, text: str) -> tuple[str, set[int]]:
    return parser.parse(text)["tokens"][0][0]["form"].as_py(), binaries_under(os.getpid())


def test_the_process_stays_warm_and_ends_with_the_parser() -> None:
    parser, pid = new_parser()
    with parser:
        assert pid in first_word(parser, "She left.")[1]
    assert parent_of(pid) is None
    parser, pid = new_parser()
    del parser
    assert parent_of(pid) is None


def test_threads_get_their_own_answers(parser: arcmill.Parser) -> None:
    with ThreadPoolExecutor(8) as pool:
        texts = [f"She left {n} times." for n in range(200)]
        assert [rows["text"][0].as_py() for rows in pool.map(parser.parse, texts)] == texts


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_keeps_one_process_for_each_worker(parser: arcmill.Parser, method: str) -> None:
    assert pickle.dumps(parser) == pickle.dumps(pickle.loads(pickle.dumps(parser)))  # datasets caches by it
    with multiprocessing.get_context(method).Pool(2) as pool:
        found = pool.starmap(first_word, [(parser, f"{n} left.") for n in range(8)], chunksize=1)
    assert [word for word, _ in found] == [str(n) for n in range(8)]
    binaries = set().union(*(pids for _, pids in found))
    assert 1 <= len(binaries) <= 2
    eventually(lambda: not any(map(parent_of, binaries)))


def test_a_fork_in_the_middle_of_a_call_has_a_process_of_its_own() -> None:
    parser, pid = new_parser()
    child = multiprocessing.get_context("fork").Process(target=lambda: sys.exit(parser.parse("A. B? C!").num_rows < 1))
    thread = once_busy(pid, child.start)
    assert parser.parse([STORY * 3000]).num_rows > 3000
    thread.join()
    child.join(60)
    assert child.exitcode == 0
    assert parent_of(pid) == os.getpid()


def test_a_death_is_explained_and_the_next_call_works() -> None:
    parser, pid = new_parser()
    once_busy(pid, lambda: os.kill(pid, signal.SIGKILL))
    with pytest.raises(arcmill.Error, match="SIGKILL.*out of memory"):
        parser.parse(LONG)
    assert first_word(parser, "She left.")[0] == "She"

    parser, pid = new_parser()
    os.kill(pid, signal.SIGABRT)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    with pytest.warns(UserWarning, match="SIGABRT"):
        assert first_word(parser, "He stayed.")[0] == "He"


def test_ctrl_c_stops_a_call_and_the_work() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job starts with it ignored
    parser, pid = new_parser()
    once_busy(pid, lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        parser.parse(LONG)
    assert parent_of(pid) is None
    assert first_word(parser, "She left.")[0] == "She"


@pytest.mark.parametrize("work", ["input()", "parser.parse('She left early. ' * 2_000_000)"])
def test_no_process_outlives_a_killed_python_even_if_a_fork_does(work: str) -> None:
    script = (
        f"import arcmill, os; parser = arcmill.Parser({MODEL!r})\n"
        f"if os.fork() == 0: os.read(0, 1); os._exit(0)\nprint(flush=True); {work}"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
        assert python.stdout and python.stdout.readline()
        [pid] = binaries_under(python.pid)
        if work == "input()":
            python.kill()
        else:
            once_busy(pid, python.kill).join()
        eventually(lambda: parent_of(pid) is None)
