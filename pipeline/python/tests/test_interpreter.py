"""The interpreter stays alive and answers, whatever a call does."""

import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import in_new_python

import effcap

# It would take hours.
ENDLESS = 'effcap.simulate(duration="100000 s", seed=range(1000), progress={})'


def test_ctrl_c_stops_a_call_and_the_next_one_works() -> None:
    code = f"""
        import os, signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        import threading
        is_at_work = threading.Event()
        # This thread runs only if the call has released the interpreter.
        threading.Thread(target=lambda: is_at_work.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
        try:
            {ENDLESS.format("lambda *_: is_at_work.set()")}
        except KeyboardInterrupt:
            print(len(effcap.analyze()))
    """
    assert in_new_python(code) == "1"


def test_python_may_end_while_a_call_goes_on() -> None:
    code = f"""
        import threading
        is_at_work = threading.Event()
        threading.Thread(target=lambda: {ENDLESS.format("lambda *_: is_at_work.set()")}, daemon=True).start()
        is_at_work.wait()
        print(len(effcap.analyze()))
    """
    assert in_new_python(code) == "1"


class Enough(Exception):
    pass


def test_progress_is_reported_on_the_callers_thread_and_may_stop_the_call() -> None:
    def follow(label: str, done: int, steps: int) -> None:
        if done > 0:
            raise Enough(label, done < steps, threading.current_thread())

    with pytest.raises(Enough) as raised:
        effcap.simulate(duration="100 s", seed=range(1000), progress=follow)
    assert raised.value.args == ("simulation", True, threading.current_thread())


def test_a_bar_is_drawn_and_taken_away() -> None:
    code = f"""
        import io, sys
        class Screen(io.StringIO):
            def flush(self):
                if self.getvalue().endswith("s"):
                    raise KeyboardInterrupt
        sys.stderr = screen = Screen()
        try:
            {ENDLESS.format("True")}
        except KeyboardInterrupt:
            sys.stderr = sys.__stderr__
            print(repr(screen.getvalue()))
    """
    drawn = in_new_python(code)
    assert drawn.startswith("'\\rsimulation [") and drawn.endswith(" \\r'")


def test_calls_from_many_threads_agree() -> None:
    def capacity(nodes: int) -> object:
        return effcap.analyze(laa_nodes=nodes)["effective_capacity"][0]

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(capacity, range(1, 65))) == effcap.analyze(laa_nodes=range(1, 65))["effective_capacity"]


def test_a_forked_process_computes_and_returns_its_table(study: Path) -> None:
    code = """
        import multiprocessing
        def compute(nodes):
            return effcap.allocate(laa_nodes=nodes, drops=8)
        def check():
            return bool(effcap.check("study"))
        ours = [list(compute(nodes)) for nodes in (1, 2)]
        fork = multiprocessing.get_context("fork")
        with fork.Pool(2) as pool:
            theirs = [list(table) for table in pool.map(compute, (1, 2))]
            print(theirs == ours, pool.apply(effcap.run, ["study"]).computed)
        assert effcap.check("study")
        with fork.Pool(1) as pool:
            print(pool.apply(check))
    """
    assert in_new_python(code) == "True 2\nTrue"


def test_a_huge_grid_is_refused_before_any_work() -> None:
    with pytest.raises(effcap.InputError, match="limit"):
        effcap.analyze(laa_nodes=range(1, 901), wifi_nodes=range(1, 1001), theta="1e-8..1e-2:1000:log")


def test_rows_that_outgrow_the_memory_raise() -> None:
    code = """
        import resource
        effcap.analyze(jobs=1)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (280 << 20),) * 2)
        try:
            effcap.analyze(laa_nodes=range(1, 1001), theta="1e-8..1e-2:40000:log", jobs=1)
        except MemoryError as error:
            print("--output" in str(error), len(effcap.analyze(jobs=1)))
    """
    assert in_new_python(code) == "True 1"
