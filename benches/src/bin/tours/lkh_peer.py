"""LKH-3, as the package elkai ships it, on the TSPLIB text of the standard input.

The arguments are the seconds, the seed and the optimum, at which it stops. It prints the tour.
LKH is licensed for research, and serves here as a peer only.
"""

import re
import signal
import sys

from elkai import _elkai

# Above this many cities, LKH's default preparation alone takes longer than any budget here.
LARGE = 2000


def main(seconds: float, seed: str, optimum: str) -> None:
    problem = sys.stdin.read()
    settings = [
        "RUNS = 100000",
        f"SEED = {seed}",
        f"TIME_LIMIT = {seconds}",
        f"TOTAL_TIME_LIMIT = {seconds}",
        f"OPTIMUM = {optimum}",
        "STOP_AT_OPTIMUM = YES",
    ]
    if int(re.findall(r"DIMENSION : (\d+)", problem)[0]) > LARGE:
        settings += ["CANDIDATE_SET_TYPE = DELAUNAY", "INITIAL_PERIOD = 100"]
    # LKH reads its clock only between trials, so it may run half as long again.
    signal.setitimer(signal.ITIMER_PROF, 1.5 * seconds)
    tour = _elkai.solve_problem("\n".join([*settings, "PROBLEM_FILE = :stdin:\n"]), problem)
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(*tour)


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2], sys.argv[3])
