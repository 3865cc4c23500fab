"""`simplify` on each question, and on a long product, as a command, and the growth of a proof by laws."""

import json
import time

from measure import symrot, target


def product_seconds(count):
    import symrot as sr

    times = []
    for run in range(7):
        names = [f"R{run}_{k}" for k in range(count)]
        text = f"let {', '.join(names)} in SO3; let u in R3; let M = {'*'.join(names)}; M^-1*hat(M*u)*M == hat(u)"
        start = time.perf_counter()
        assert sr.verify(text)
        times.append(time.perf_counter() - start)
    return min(times)


def main():
    from types import SimpleNamespace

    from questions import OURS, SHARED, is_brief

    rows = SHARED or OURS
    runs = [symrot("simplify", row["question"], "--given", row["given"], "--json") for row in rows]
    brief = sum(is_brief(row, SimpleNamespace(**json.loads(run.output))) for row, run in zip(rows, runs, strict=True))
    target(f"share of {len(rows)} questions answered briefly, %", 100 * brief / len(rows), at_least=90)
    target("slowest question, seconds", max(run.seconds for run in runs), at_most=2)
    target("peak MB over all questions", max(run.megabytes for run in runs), at_most=300)
    turns = symrot("simplify", "*".join(f"R{'zyx'[k % 3]}(a{k})" for k in range(40)))
    target("simplify a product of 40 turns, seconds", turns.seconds, at_most=5)
    target("simplify a product of 40 turns, peak MB", turns.megabytes, at_most=300)
    target("a product of 50 rotations / one of 5", product_seconds(50) / product_seconds(5), at_most=30)
