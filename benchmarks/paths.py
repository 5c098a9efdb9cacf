"""Thirty random paths of slider moves in Chromium: does the V at the end depend on the way there?

The argument, if any, is another number of paths.
"""

import sys

import kscore as ks
from tests.browser.paths import beside_a_fresh_run, random_moves, walk
from tests.browser.visit import Visit
from tests.server import chromium, serving

PATHS = int(sys.argv[1]) if sys.argv[1:] else 30


def main():
    print("| path | g | K | λ | N | V on the page | V fresh | distance ÷ allowed |\n" + "|---" * 8 + "|")
    missed = 0
    with serving() as server, chromium() as browser:
        for seed in range(PATHS):
            tab = Visit(browser, server.url)
            walk(tab, random_moves(seed))
            shown, fresh, distance = beside_a_fresh_run(tab)
            model, kind = shown.model, tab.link.get("distribution", "gaussian")
            tab.close()
            single = sum(state.stable for state in ks.stationary_states(model)) == 1
            missed += single and distance > 1
            cells = f"{model.K:.3g} | {model.lam:.2f} | {shown.N} | {shown.V:.4g} | {fresh.V:.4g} | {distance:.2f}"
            print(f"| {seed} | {kind} | {cells}{'' if single else ', bistable'} |", flush=True)
    sys.exit(f"{missed} paths missed" if missed else 0)


if __name__ == "__main__":
    main()
