"""Everything that passes between static/connection.js and the server, as JSON."""

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict

Value = str | float | bool | None
Action = Literal[
    "set", "preset", "restart", "clear", "jump", "shift", "refine", "pause",
    "sweep", "cancel", "pick", "upload", "spread", "download", "dismiss",
    "pin", "next", "back", "open", "qr", "join", "vote", "class", "cancel-fit", "use-fit", "use-observed",
]  # fmt: skip


class Upload(TypedDict, total=False):
    sample: bool  # asks for the bundled sample in place of a file
    name: str
    content: str  # base64. Without it and without `sample`, the dialog holds no file
    problem: str  # why the browser could not send it
    sheet: int  # counted from 1
    unit: str  # empty to take it from the header
    column: str
    header: str
    rows: str
    columns: str
    decimal: str
    missing: str
    ties: str
    network: bool  # whether the file holds one, in place of frequencies
    kind: str
    direction: str
    weight: str
    parallel: str
    lengths: str
    member: str  # of a zip archive
    recording: bool  # whether the file holds one
    guess: bool  # whether a file that came as frequencies may be read as a recording
    layout: str  # of a recording, like the next nine
    time: str
    values: str
    holds: str  # signals, phases, degrees or events
    interval: str
    start: str  # of the window
    end: str
    shortest: str  # period of the band
    longest: str
    save: bool  # asks for the phases as a file
    alone: bool  # gives up the visitor's other upload, which does not fit this one
    confirmed: bool  # until then the file is only previewed


class Request(TypedDict, total=False):
    serial: int
    link: str  # the address's query, from which the first request takes the settings
    browser: str  # its key, sent only for a class. The lecturer's is the secret that steers
    dark: bool
    sequence: int | None  # of the clips that the browser holds
    buffered: float  # seconds of play in them
    led: str  # the code of the class that this browser last led
    call: int  # numbers the actions, so that one which is sent again is not done twice
    resync: bool  # asks for everything again
    action: Action
    argument: dict[str, Value] | Upload | Value


class ControlState(TypedDict, total=False):
    """A slider's setting is its position, in `degrees` or as it is, its square, or `base` to the power of it."""

    value: Value
    text: str
    hidden: bool
    min: float
    max: float
    step: float
    degrees: bool
    base: float
    whole: bool
    squared: bool
    marks: list[tuple[float, str]]  # place from 0 to 1, and text
    words: tuple[str, str]  # the label and the line of help, where they change
    unavailable: list[str]
    options: list[tuple[str, str]]  # the values and words of a menu that changes
    asks: dict[str, str]  # choices that need a file first, each with the event that asks for it


class Guide(TypedDict):
    """The paper's mean r, its band of two standard deviations, and the root mean square of ζ."""

    r: float
    band: float
    zeta: float


class Stretch(TypedDict):
    """A piece of a steady run, as floats of 32 bits in base64."""

    interval: float
    r: str
    re: str  # of ζ
    im: str


class Focus(TypedDict):
    """What a lesson's step asks of the page."""

    step: str  # differs from step to step
    show: Sequence[str]
    held: bool
    answered: bool


class NetworkShape(TypedDict):
    shape: str  # "grid", "ring" or "free"
    summary: str
    names: list[str]  # safe for a spreadsheet
    lines: str  # pairs of nodes, as 16 bits each in base64


class PageState(TypedDict, total=False):
    network: NetworkShape | None
    places: str  # x and y of each node, within ±1, as floats of 32 bits in base64
    byFrequency: str  # the nodes from the slowest to the fastest, as 16 bits each in base64
    focus: Focus | None
    pinned: bool
    ghost: Stretch | None  # of the pinned run
    stretch: Stretch | None  # of this one, for the panels that need it
    twin: Stretch | None  # its Gaussian stand-in
    curve: list[tuple[float, float | None]]  # the stable r against K, with gaps
    followed: str  # the label of the oscillator that the circle marks
    guide: Guide | None
    plots: int
    link: str
    settings: str  # as a link that leaves nothing to a lesson, for exported data
    paused: bool
    host: str  # by which other machines reach this server, if it is known
    lecturing: str  # the code of the class that this page leads


class PlotData(TypedDict):
    frame: str
    axes: tuple[str, str]
    ranges: tuple[tuple[float, float], tuple[float, float]]
    sources: dict[str, dict[str, str]]  # columns of doubles in base64, by the source's name
    labels: dict[str, str]
    marks: dict[str, list[float | str]]  # the columns of the source of that name


class ClipHeader(TypedDict):
    """Describes the bytes that come with it: the four arrays of a kscore.live.picture.Clip."""

    end: float
    interval: float
    pace: float  # simulated time in a second of play
    frames: int
    perFrame: int
    dots: int
    mean: tuple[float, float]
    N: int
    headlines: dict[int, str]  # markup, for each stage among the frames
    drive: float | None  # its phase, in turns
    fires: bool  # whether the dots are neurons
    populations: str  # a digit for each dot, if there are several
    shuffled: float | None  # when the rogues were last shuffled


class RasterData(TypedDict):
    turns: str  # a byte for each cell, row after row, in 256ths of a turn. In base64
    rows: int
    channels: int  # of which the rows may be a selection
    times: tuple[float, float]
    axes: tuple[str, str]


class FitProgress(TypedDict):
    busy: bool
    share: float
    words: str  # empty once there is a result
    earlier: bool  # whether the dialog now shows another file, or another reading of it


class ResultState(TypedDict, total=False):
    """The plots of a recording's description or of its fit. Only a fit has a progress."""

    progress: FitProgress
    plots: list[PlotData] | None  # None without a result, like `raster`
    raster: RasterData | None


class Download(TypedDict):
    name: str
    content: str  # base64


class PreviewRow(TypedDict):
    line: str
    role: Literal["header", "values", "skipped", "gap"]
    cells: list[str]
    marked: list[bool]
    timing: NotRequired[list[bool]]  # whether each cell holds a recording's time
    pick: NotRequired[str]  # the rows that a click on its number chooses


class Preview(TypedDict):
    rows: list[PreviewRow]
    picks: list[str]  # for each column in view, what a click on it chooses, if anything


class Choice(TypedDict):
    value: str | int
    label: str
    detail: str
    chosen: bool


class UploadReport(TypedDict, total=False):
    text: str
    doubts: list[str]  # or the reason for a refusal
    question: str
    sheets: list[Choice]
    headers: list[Choice]
    columns: Sequence[str]  # to choose from
    column: str
    units: list[Choice]
    kinds: list[Choice]  # of a network, like the next three
    directions: list[Choice]
    weights: list[Choice]
    parallels: list[Choice]
    lengths: list[Choice]
    members: list[Choice]  # of a zip archive
    opened: bool  # whether it was a run file, which needs no confirming
    recognised: bool  # whether the file was read as a recording although it came as frequencies
    layouts: list[Choice]  # of a recording, like the next four
    times: list[Choice]
    values: list[Choice]
    holdings: list[Choice]
    span: tuple[str, str, str]  # the first time, the last, and their unit
    table: Preview
    count: str
    histogram: tuple[list[int], str, str]  # counts, and the values at its ends
    offers: dict[str, str]  # the text of each button to show, by its id
    file: Download


class Update(TypedDict, total=False):
    """`regions`, `controls`, `page`, `frames`, `observed` and `fit` hold only the entries that have changed."""

    serial: int | None  # of the request. News of a class comes without one
    first: bool  # of a visit. To a page that has had others, it means that the server has forgotten it
    rest: float  # seconds until the browser should ask again
    regions: dict[str, str]  # markup, by data-region
    controls: dict[str, ControlState]
    page: PageState
    frames: dict[str, str]  # empty plots as Bokeh's JSON, by key
    plots: list[PlotData]
    sequence: tuple[int, bool]  # its number, and whether it continues the one before
    clip: ClipHeader
    upload: UploadReport
    observed: ResultState
    fit: ResultState
    file: Download
    qr: tuple[str, str]  # a link, and its code as SVG
