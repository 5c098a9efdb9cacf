"""What a title says about its column or its row."""

import re

from kscore.recording.time_units import UNIT, words_of

COUNTER = re.compile(
    r"(frame|index|idx|sample|step|slice|scan|cycle|row|reading|record|image|measurement|point)s?"
    r"( (no|nr|num|number|index|id|count))?|no|nr|n|unnamed \d+|level \d|"
)
NAMING = re.compile(
    r"(\w+ )?(name|label|id|oscillator|osc|cell|neuron|channel|chan|ch|roi|well|track|unit|electrode|metronome|subject"
    r"|node|series|variable|sensor|site|key)s?( ?(id|name|no|nr|number|index))?"
)
VALUE = re.compile(r"val(ue)?s?|signal|phases?|theta|θ|intensity|(bio)?luminescence|fluorescence|wert")
SUMMARY = r"mean|average|avg|median|sum|total|s ?d|std|st ?dev|sem|err|error|variance|min(imum)?|max(imum)?"
SURROUNDINGS = (
    r"background|bg|bkg|bkgd|blank|baseline|temp|temperat\w+|humidity|co2|pressure|lights?|lux|stim|stimulus|trigger"
    r"|marker|events?|ttl|drug|dose|treatment|condition|group|order parameter"
)
# Only as the whole title, so that "cell 3 mean" or "SD rat 2" stays an oscillator.
NO_OSCILLATOR = re.compile(
    rf"((grand|population|pop|overall|ensemble|room|ambient|bath|chamber|mean) )?({SUMMARY}|{SURROUNDINGS})"
    r"( (of )?(all|cells|all cells|signal|trace|field|roi|value|level|intensity|c|k))?|(background|bg|blank) ?\d+"
)
POSITION = re.compile(r"((position|pos|centroid|center|centre) )?[xyz]( (position|pos|coord\w*))?|area|radius|quality")
# What imaging programs measure for each region, as in Area1, Mean1, Area2, Mean2.
MEASURE = re.compile(rf"{SUMMARY}|std dev|area|(raw )?int den|[xyz]m?|phase|amp|amplitude|perim")
DEFAULT_TITLE = re.compile(r"(v|x|var|col|column)?[ _]*\d*", re.IGNORECASE)  # what programs call any column
NUMBERED_TIME = re.compile(rf"(t|zt|ct|tp|time ?(point)?|frame|sample|{UNIT})[ _=]?(?=[-+]?\d)", re.IGNORECASE)


def bare_words(title: str) -> str:
    """Without a unit in brackets."""
    return words_of(re.sub(r"(?<=.)[(\[].*", "", title[:200]))


def stem_of(title: str) -> str:
    """What the titles of one family share, such as "cell" for "cell 3 (WT)"."""
    return re.sub(r"[\d ]+", "", bare_words(title))


def bracketed(title: str) -> str:
    found = re.search(r"(?<=.)[(\[]([^)\]]*)", title[:200])
    return found[1].strip() if found else ""


def is_default_title(title: str) -> bool:
    return bool(DEFAULT_TITLE.fullmatch(title))


def names_counter(title: str) -> bool:
    return bool(COUNTER.fullmatch(bare_words(title)))


def names_channels(title: str) -> bool:
    return bool(NAMING.fullmatch(bare_words(title)))


def names_values(title: str) -> bool:
    return bool(VALUE.fullmatch(bare_words(title)))


def names_no_oscillator(title: str) -> bool:
    return bool(NO_OSCILLATOR.fullmatch(bare_words(title))) or bool(re.search(r"^T ?[(\[]?°|^T \(K\)", title))


def names_position(title: str) -> bool:
    return bool(POSITION.fullmatch(bare_words(title)))
