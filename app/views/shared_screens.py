"""Visitors with the same run and the same settings, as in a class, see the same screen. It is rendered once."""

import threading
import weakref
from dataclasses import dataclass, field

from kscore.live.live_run import LiveRun

from .scene import Scene
from .screen import Screen, render_screen

MOST_KEPT = 3  # for each run


@dataclass
class _Screens:
    lock: threading.Lock = field(default_factory=threading.Lock)
    by_key: dict[object, Screen] = field(default_factory=dict)


_screens: weakref.WeakKeyDictionary[LiveRun, _Screens] = weakref.WeakKeyDictionary()


def shared_screen(scene: Scene) -> Screen:
    screens = _screens.setdefault(scene.live, _Screens())
    with screens.lock:
        if scene.key not in screens.by_key:
            screens.by_key[scene.key] = render_screen(scene)
            if len(screens.by_key) > MOST_KEPT:
                del screens.by_key[next(iter(screens.by_key))]
        return screens.by_key[scene.key]
