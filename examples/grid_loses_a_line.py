"""
Does a power grid survive the loss of a line?
=============================================

Generators and loads are oscillators with inertia. A node's natural frequency is its power over its damping, and its
speed is how far it runs from the grid's frequency. Each line of a small ring with one cross link is cut in turn.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import kscore as ks

grid = nx.cycle_graph(6)
grid.add_edge(1, 4)
power = ks.Measured([2.0, -0.5, -1.1, 0.9, -0.6, -0.7])
capacity = 1.6  # of each line. kscore divides K by the mean degree, so K follows the number of lines
K_per_line = 2 * capacity / len(grid)
steady = ks.Simulation(ks.Model(K_per_line * grid.size(), distribution=power, network=grid), start="aligned")
steady.advance(100)  # without inertia, which could carry it past the steady state
steady.retune(inertia=2)

figure, axes = plt.subplots(layout="constrained")
critical = []
for line in grid.edges:
    damaged = steady.copy()
    damaged.retune(K=K_per_line * (grid.size() - 1), network=nx.restricted_view(grid, [], [line]))
    trace = damaged.record(60, phases=True)
    spread = np.ptp(trace.speeds, axis=1)
    axes.plot(trace.t - steady.time, spread, label=f"line {line[0]}–{line[1]}")
    critical += [line] if spread[-100:].mean() > 0.1 else []
print(f"The grid falls apart without any one of the lines {critical}.")
axes.set(xlabel="time since the cut", ylabel="spread of the nodes' speeds")
axes.legend(frameon=False, ncols=2)
plt.show()
