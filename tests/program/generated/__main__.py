"""The long run: `python -m tests.program.generated 100000 --processes 2`."""

import argparse
import gc
import random
import signal
import sys
import time
from collections import Counter
from functools import partial
from multiprocessing import Pool

from . import comparing, many, modules
from .comparing import FAULTS, Verdict
from .shrinking import shrunk

FAMILIES = {"modules": (modules.generate, comparing.compare), "many": (many.generate, many.compare)}
LEAST_READ = {"modules": 0.8, "many": 0.3}


class Late(BaseException):
    pass


def within(seconds, compare, case):
    def ring(*_):
        raise Late

    signal.signal(signal.SIGVTALRM, ring)
    try:
        # It rings again, in case a `finally` swallows it.
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.1)
        return compare(case)
    except Late:
        return Verdict("crashes", f"no answer in {seconds} seconds")
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def judged(family, seed):
    generate, compare = FAMILIES[family]
    return seed, within(30, compare, generate(random.Random(seed)))


def show(family, seed, verdict):
    generate, compare = FAMILIES[family]
    case = generate(random.Random(seed))

    def is_faulty(text):
        return within(1, compare, case._replace(text=text)).symptom == verdict.symptom

    if not verdict.detail.startswith("no answer"):
        case = case._replace(text=shrunk(case.text, is_faulty))
        verdict = compare(case)
    print(f"Seed {seed} {case[1:]}: {verdict.detail}\n{case.text}", flush=True)


def main():
    parser = argparse.ArgumentParser(description="Test the reader against CPython.")
    parser.add_argument("count", type=int, help="how many modules, of those that can be imported")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--family", choices=FAMILIES, default="modules")
    parser.add_argument("--show", type=int, default=2, help="how many to shrink, of each symptom")
    options = parser.parse_args()
    start, seed, kinds, reasons, faults = time.time(), options.first, Counter(), Counter(), {}
    returning = 0
    # To look through the reader's many small objects less often saves a seventh of the time.
    with Pool(options.processes, gc.set_threshold, (100_000, 50, 100)) as pool:
        while missing := options.count - kinds.total() + kinds["no case"]:
            seeds, seed = range(seed, seed + missing), seed + missing
            for each, verdict in pool.imap(partial(judged, options.family), seeds, 50):
                kinds[verdict.kind] += 1
                returning += verdict.returns
                if verdict.kind == "declined":
                    reasons[verdict.detail] += 1
                elif verdict.kind in FAULTS:
                    faults.setdefault(verdict.symptom, []).append((each, verdict))
    seconds, share = time.time() - start, (kinds["agrees"] + kinds["disagrees"]) / options.count
    for symptom, alike in faults.items():
        print(f"\n== {symptom}: seeds {', '.join(str(each) for each, _ in alike[:20])}")
        for each, verdict in alike[: options.show]:
            show(options.family, each, verdict)
    for reason, count in reasons.most_common(20):
        print(f"{count:7,} declined: {reason}")
    print(
        f"{options.count:,} modules in {seconds:.0f} s: {share:.1%} read, {returning:,} of them"
        f" returning numbers; {kinds['disagrees']} disagreements, {kinds['crashes']} crashes."
        f" {kinds['no case']:,} more were no case."
    )
    return bool(faults) or share < LEAST_READ[options.family]


if __name__ == "__main__":
    sys.exit(main())
