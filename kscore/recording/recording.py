"""A recording that is ready to be fitted."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kscore.recording.repair import repaired
from kscore.recording.samples import Samples, Window
from kscore.recording.time_units import time_title
from kscore.support import Floats

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Recording:
    """`times` are evenly spaced, and `values` is times × channels, all finite. `unit` is that of time, or ""."""

    times: Floats
    values: Floats
    names: tuple[str, ...]
    unit: str = ""
    repairs: tuple[str, ...] = ()

    @classmethod
    def from_samples(cls, samples: Samples, kind: str = "signals", window: Window | None = None) -> "Recording":
        whole = repaired(samples, kind, window)
        return cls(whole.times, whole.values, whole.names, whole.unit, whole.repairs)

    @property
    def interval(self) -> float:
        return float(self.times[-1] - self.times[0]) / (self.times.size - 1)

    def within(self, window: Window | None) -> "Recording":
        """The part from the window's start to its end, without the channels that are dead in that part."""
        if window is None:
            return self
        samples = Samples(self.times, self.values, self.names, self.unit, "Row {}".format, self.repairs)
        return Recording.from_samples(samples, window=window)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd  # slow to load

        frame = pd.DataFrame(self.values, pd.Index(self.times, name=time_title(self.unit)), list(self.names))
        frame.attrs = {"time_unit": self.unit, "repairs": self.repairs}
        return frame
