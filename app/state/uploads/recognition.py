"""Whether a file that came as frequencies is a recording."""

from enum import Enum, auto

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.frequencies import names
from kscore.files.signals import SignalOptions, SignalReader, SignalReading
from kscore.files.tables import Account, Contents
from kscore.observation.rhythm import shows_a_rhythm
from kscore.recording import Recording, apparent_kind
from kscore.recording.kinds import SAMPLED_CHANNELS
from kscore.recording.samples import TooLarge
from kscore.recording.time_units import names_time

FEWEST_SAMPLES = 20
Read = tuple[SignalReader, SignalReading]


class Likeness(Enum):
    NONE = auto()
    POSSIBLE = auto()  # it has times, but a table of frequencies may have them too
    CLEAR = auto()


def likeness_to_a_recording(contents: Contents, interval: int | None = None) -> tuple[Likeness, Read | None]:
    """Also gives the recording, if it could be read as it stands."""
    account = Account()
    try:
        reader = SignalReader(contents, SignalOptions(interval=interval))
        account = reader.account
        reading = reader.read()
        recording = reading.recording
        if isinstance(recording, Recording) and _oscillates(recording) and not _names_frequencies(recording):
            return Likeness.CLEAR, None if interval else (reader, reading)
    except TooLarge:
        return Likeness.POSSIBLE, None
    except InputError as error:
        if isinstance(error, NeedsChoice) and error.option == "events":
            return Likeness.POSSIBLE, None
        if isinstance(error, NeedsChoice) and error.option == "interval" and not interval:
            return likeness_to_a_recording(contents, 1)
    is_long = max(len(account.rows), len(account.places)) >= FEWEST_SAMPLES
    return Likeness.POSSIBLE if is_long and names_time(account.taken.get("time", "")) else Likeness.NONE, None


def _names_frequencies(recording: Recording) -> bool:
    """A single letter, such as f, may as well name a channel."""
    return any(len(title) > 1 and names.names_the_values(title) for title in recording.names[:SAMPLED_CHANNELS])


def _oscillates(recording: Recording) -> bool:
    if recording.times.size < FEWEST_SAMPLES:
        return False
    return apparent_kind(recording.values) != "signals" or shows_a_rhythm(recording.values)
