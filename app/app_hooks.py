"""Run once, before the server takes its first visit."""

from .warmup import warm_up


def on_server_loaded(server_context: object) -> None:
    warm_up()
