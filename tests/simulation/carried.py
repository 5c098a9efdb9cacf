import kscore as ks
from kscore.simulation.forgetting import Forgetting
from kscore.support.facade import core_of


def carried(before, after, N=1000, forget=True, **options):
    old = ks.Simulation(before, N, precision="single", **options)
    old.advance(60)
    new = ks.Simulation(after, N, precision="single", **options)
    core_of(new).take_phases_of(core_of(old))
    core_of(new).forgetting = Forgetting(0) if forget else None
    return new
