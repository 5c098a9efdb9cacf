"""Whether a file that came as frequencies is a recording."""

from enum import Enum, auto

from kscore.errors import InputError
from kscore.files.frequencies import names
from kscore.files.signals import Request, SignalFile
from kscore.inference.rhythm import shows_a_rhythm
from kscore.recording import Recording, apparent_kind
from kscore.recording.kinds import SAMPLED_CHANNELS
from kscore.recording.samples import RecordingTooLarge
from kscore.recording.time_units import names_time

from .recording_uploads import open_recording

FEWEST_SAMPLES = 20


class Likeness(Enum):
    NONE = auto()
    POSSIBLE = auto()  # it has times, but a table of frequencies may have them too
    CLEAR = auto()


def likeness_to_a_recording(content: bytes, name: str) -> Likeness:
    found = None
    try:
        found = open_recording(content, name, Request(interval=1))  # so that a file without times is read too
        recording = found.read(found.choose()).recording
    except RecordingTooLarge:
        return Likeness.POSSIBLE
    except InputError:
        return Likeness.POSSIBLE if found and _has_times(found) else Likeness.NONE
    if _oscillates(recording) and not _names_frequencies(recording):
        return Likeness.CLEAR
    return Likeness.POSSIBLE if _has_times(found) else Likeness.NONE


def _has_times(found: SignalFile) -> bool:
    account = found.account
    return names_time(account.time or "") and max(len(account.rows), len(account.places)) >= FEWEST_SAMPLES


def _names_frequencies(recording: Recording) -> bool:
    """A single letter, such as f, may as well name a channel."""
    return any(len(title) > 1 and names.names_the_values(title) for title in recording.names[:SAMPLED_CHANNELS])


def _oscillates(recording: Recording) -> bool:
    if recording.times.size < FEWEST_SAMPLES:
        return False
    return apparent_kind(recording.values) != "signals" or shows_a_rhythm(recording.values)
