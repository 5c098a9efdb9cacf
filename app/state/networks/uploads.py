"""A visitor's network. Like frequencies, it is previewed first and used only once it is confirmed."""

from typing import Any

from kscore.errors import InputError, one_of, whole
from kscore.files.frequencies.matching import Mismatch
from kscore.files.networks import Limits, NetworkFile, NetworkReading, Request
from kscore.files.networks.request import SUM
from kscore.files.text import LARGEST_FILE
from kscore.live.capacity import capacity
from kscore.networks import Network

from ...messages import Upload, UploadReport
from ..own_frequencies import OwnFrequencies
from ..preview import DIRECTIONS, network_choices, network_preview, sheet_choices
from ..session import Session
from ..settings import DEFAULTS, OWN, Settings
from .choices import OWN_NETWORK
from .pairing import on_nodes


def receive_network(session: Session, file: Upload, content: bytes, name: str, report: UploadReport) -> None:
    """Fills in the report as far as it gets."""
    reading = _read(file, content, name, report)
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


def _read(file: Upload, content: bytes, name: str, report: UploadReport) -> NetworkReading:
    kind, direction, weight, decimal = (
        str(file.get(key, "")) or None for key in ("kind", "direction", "weight", "decimal")
    )
    directed = one_of("direction", direction, DIRECTIONS) == "directed" if direction else None
    limits = Limits(capacity().nodes, capacity().edges, LARGEST_FILE, LARGEST_FILE)
    parallel = SUM if file.get("parallel") == SUM else None
    request = Request(kind, directed, weight, None, decimal, limits, parallel)
    found = NetworkFile(content, name, request)
    sources = found.sources
    source = sources[0]
    is_chosen = False
    try:
        source = sources[whole("sheet", file["sheet"], 1, len(sources)) - 1] if file.get("sheet") else found.choose()
        is_chosen = True
        return found.read(source)
    finally:
        report["table"] = network_preview(source.table, found.account)
        report["sheets"] = sheet_choices([other.table for other in sources], source.table if is_chosen else None)
        report |= network_choices(source, request, found.account)


def _check_playable(settings: Settings, own: OwnFrequencies | None, network: Network, changes: dict[str, Any]) -> None:
    """Tried on a copy, so that a refusal leaves the run alone."""
    trial = Settings(**settings.values() | {"network": DEFAULTS["network"]})
    trial.own = own
    trial.own_network = network
    complaints = trial.apply_by_name(changes)
    if trial.network != OWN_NETWORK:
        raise InputError(complaints["network"])
