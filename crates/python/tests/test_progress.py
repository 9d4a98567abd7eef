import contextlib
import os
import pty
import subprocess
import sys

import pytest

CALLS = {
    "minimize(lambda x: 2, [(0, 1)], max_evals=50, callback=id, progress={})": "best 2, 50 evals",
    "spsa(lambda x: 2, [0], max_evals=50, progress={})": "best 2, 50 evals",
    "sample(lambda x: -x @ x, [0], until_ess=400, seed=1, progress={})": "converged after",
    "solve_tour([(0, 0), (3, 4), (3, 0), (0, 4)], progress={})": "best 14, ",
}


def run(call, stderr):
    command = [sys.executable, "-c", f"from tempering import *; {call}"]
    return subprocess.run(command, stderr=stderr, check=True, env=os.environ | {"TERM": "xterm"})


def on_a_terminal(call):
    screen, line = pty.openpty()
    run(call, line)
    os.close(line)
    drawn = b""
    with contextlib.suppress(OSError):
        while more := os.read(screen, 4096):
            drawn += more
    os.close(screen)
    return drawn.decode()


@pytest.mark.parametrize(("call", "words"), CALLS.items())
def test_a_bar_is_drawn_only_on_a_terminal_and_when_asked(call, words):
    assert words in on_a_terminal(call.format(True))
    assert on_a_terminal(call.format(False)) == ""
    assert run(call.format(True), subprocess.PIPE).stderr == b""
