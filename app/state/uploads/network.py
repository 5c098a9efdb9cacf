"""A visitor's network."""

from functools import partial
from typing import Any

from kscore.errors import InputError, one_of
from kscore.files.frequencies.matching import Mismatch
from kscore.files.networks import NetworkOptions, NetworkReader, NetworkReading
from kscore.files.networks.request import EDGES, MATRIX, SUM, UNWEIGHTED
from kscore.files.tables import Contents
from kscore.networks import Network

from ...messages import Upload, UploadReport
from ..networks.choices import OWN_NETWORK
from ..networks.pairing import on_nodes
from ..own_frequencies import OwnFrequencies
from ..session import Session
from ..settings import DEFAULTS, OWN, Settings
from .preview import choices, previewing, shortened, stated, text_of

KINDS = {EDGES: ("Edge list", "an edge in each row"), MATRIX: ("Matrix", "a node in each row")}
DIRECTIONS = {"undirected": ("Undirected", "edges act both ways"), "directed": ("Directed", "edges act one way")}
PARALLELS = {"once": ("Count once", "a repeated edge"), SUM: ("Add up", "repeated edges")}
MOST_WEIGHTS = 8


def receive(
    session: Session, file: Upload, contents: Contents, report: UploadReport, lengths: Contents | None = None
) -> None:
    """Fills in the report as far as it gets."""
    reading = _read(file, contents, report, lengths)
    report |= {"text": reading.report, "doubts": list(reading.doubts)}
    settings = session.settings
    offers = {"use-values": "Use this network"}
    changes: dict[str, Any] = {"network": OWN_NETWORK, "dt": None, "lesson": ""}
    own = settings.own
    try:
        own, matching = on_nodes(own, reading.network) if own else (None, "")
        report["text"] = reading.report if file.get("confirmed") else f"{reading.report} {matching}".strip()
    except Mismatch as error:
        own = None
        if settings.distribution == OWN:
            report["doubts"].append(str(error))
            offers = {"use-alone": "Use it without my frequencies"}
            changes |= {key: DEFAULTS[key] for key in ("distribution", "width", "center", "K", "noise", "smoothing")}
        else:
            report["doubts"].append("The frequencies that you loaded before do not fit it, and will be forgotten.")
    _check_playable(settings, own, reading.network, changes)
    report["offers"] = offers
    if file.get("confirmed") and ("use-values" in offers or file.get("alone")):
        settings.own = own
        settings.own_network = reading.network
        session.change(changes, restart=True)


def _read(file: Upload, contents: Contents, report: UploadReport, lengths: Contents | None) -> NetworkReading:
    direction = text_of(file, "direction")
    directed = one_of("direction", direction, DIRECTIONS) == "directed" if direction else None
    parallel = SUM if file.get("parallel") == SUM else None
    reader = NetworkReader(
        contents, NetworkOptions(**stated(file, "kind", "weight", "lengths"), directed=directed, parallel=parallel)
    )
    taken = reader.account.taken
    offered = reader.account.offered
    try:
        with previewing(reader, report, partial(_pick, reader)):
            return reader.read(lengths_file=lengths)
    finally:
        direction = direction or {True: "directed", False: "undirected", None: None}[taken.get("directed")]
        weights = {name: (shortened(name), "") for name in offered.get("weight", [])[:MOST_WEIGHTS]}
        report["kinds"] = choices(KINDS if "kind" in offered else {}, taken.get("kind"))
        report["directions"] = choices(DIRECTIONS if "kind" in taken else {}, direction)
        report["parallels"] = choices(PARALLELS if "parallel" in taken else {}, parallel or "once")
        columns = {name: (shortened(name), "") for name in offered.get("lengths", [])[:MOST_WEIGHTS]}
        report["lengths"] = choices(columns and columns | {"": ("None", "")}, taken.get("lengths", ""))
        report["weights"] = choices(weights and weights | {UNWEIGHTED: ("None", "")}, taken.get("weight") or UNWEIGHTED)


def _pick(reader: NetworkReader, place: int) -> str:
    """A matrix ends at the column that is clicked. An edge list's sources, targets and weights are clicked in turn."""
    if "kind" not in reader.account.offered:
        return ""
    if reader.account.taken.get("kind") == MATRIX:
        return f"1:{place + 1}"
    before = list(reader.request.columns or [])  # type: ignore[arg-type]
    return ",".join(map(str, [*before, place + 1] if len(before) < 3 else [place + 1]))


def _check_playable(settings: Settings, own: OwnFrequencies | None, network: Network, changes: dict[str, Any]) -> None:
    """Tried on a copy, so that a refusal leaves the run alone."""
    trial = Settings(**settings.values() | {"network": DEFAULTS["network"]})
    trial.own = own
    trial.own_network = network
    complaints = trial.apply_by_name(changes)
    if trial.network != OWN_NETWORK:
        raise InputError(complaints["network"])
