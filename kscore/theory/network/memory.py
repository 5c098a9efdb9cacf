"""What has been worked out for each graph. It goes when the graph does, so nothing in it may refer to one."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from weakref import WeakKeyDictionary

from kscore.networks import Graph
from kscore.theory.network.solving import Solution
from kscore.theory.network.wiring import Wiring

# Solutions for one graph: at least those of a curve, and for a small graph those of a class.
FEWEST_KEPT = 100
MOST_KEPT = 1000
KEPT_NODES = 500_000

_lock = threading.Lock()


class Memory:
    def __init__(self, graph: Graph) -> None:
        self.wiring = Wiring(graph)
        self._solutions: OrderedDict[Hashable, Solution] = OrderedDict()
        self._capacity = min(max(KEPT_NODES // graph.N, FEWEST_KEPT), MOST_KEPT)

    def recall(self, key: Hashable, solve: Callable[[], Solution]) -> Solution:
        """Nobody waits for another thread's work. If two solve one model at once, they get equal answers."""
        with _lock:
            solution = self._solutions.get(key)
        solution = solution or solve()
        with _lock:
            self._solutions[key] = solution
            self._solutions.move_to_end(key)
            if len(self._solutions) > self._capacity:
                self._solutions.popitem(last=False)
        return solution


_memories: WeakKeyDictionary[Graph, Memory] = WeakKeyDictionary()


def memory_of(graph: Graph) -> Memory:
    return _memories.get(graph) or _memories.setdefault(graph, Memory(graph))
