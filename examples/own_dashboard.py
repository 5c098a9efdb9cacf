"""
How do I build a dashboard of my own?
=====================================

Panel binds two sliders to a function that simulates and draws, here r(t) beside its stationary value. Start it with
``panel serve examples/own_dashboard.py``, and open the address that it prints.
"""

import matplotlib.pyplot as plt
import panel as pn

import kscore as ks

figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
# Each visitor gets a figure. When one leaves, the names of this script are already gone, hence the defaults.
pn.state.on_session_destroyed(lambda session, close=plt.close, figure=figure: close(figure))


def draw(K, N):
    model = ks.Model(K, lam=0.8)
    trace = ks.Simulation(model, N, method="auto", precision="single").record(100, every=0.1)
    stationary, late = ks.mean_field(model).r, trace.r[trace.t > 50]
    print(f"At K = {K:g} and N = {N}, mean r after t = 50 is {late.mean():.3f}, and {stationary:.3f} for N → ∞.")
    axes.clear()
    axes.plot(trace.t, trace.r, "k", linewidth=1, label=f"N = {N}, from random phases")
    axes.axhline(stationary, color="#c94f00", linestyle="--", label="stationary, N → ∞")
    axes.set(xlabel="time t", ylabel="order parameter r", ylim=(-0.02, 1), title=f"K = {K:g}, λ = {model.lam:g}")
    figure.legends.clear()
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


K = pn.widgets.FloatSlider(label="Coupling K", start=0, end=6, step=0.1, value=3)
N = pn.widgets.IntSlider(label="Oscillators N", start=50, end=2000, step=50, value=200)
picture = pn.pane.Matplotlib(pn.bind(draw, K.param.value_throttled, N.param.value_throttled), width=640, height=400)
pn.Column(K, N, picture).servable(title="My Kuramoto dashboard")
