"""A visitor's frequencies."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from kscore.distributions import Measured, measured_without_warning
from kscore.distributions.ties import describe_spread, describe_ties, has_ties
from kscore.errors import InputError
from kscore.files.frequencies import FrequencyOptions, FrequencyReader, Reading, names
from kscore.files.frequencies.columns import Column
from kscore.files.frequencies.matching import Mismatch
from kscore.files.frequencies.reading import unit_words
from kscore.files.tables import Contents
from kscore.support import Floats
from kscore.support.wording import counted

from ...messages import Choice, Upload, UploadReport
from ..couplings import fitting_coupling, fitting_noise
from ..networks.choices import ALL_TO_ALL, OWN_NETWORK
from ..networks.pairing import NamedFrequencies, on_nodes
from ..own_frequencies import OwnFrequencies
from ..session import Session
from ..settings import OWN
from .preview import choices, previewing, stated, text_of

SAMPLE = "synthetic-circadian-periods.csv"
MOST_COLUMNS = 200
BINS = 30
UNITS = {"period": "Periods", "hz": "Frequencies in Hz", "angular": "Angular frequencies"}


def receive(session: Session, file: Upload, contents: Contents, report: UploadReport) -> None:
    """Fills in the report as far as it gets. Nothing is offered while the unit is in doubt."""
    unit = text_of(file, "unit")
    options = FrequencyOptions(**stated(file, "column"), unit=unit or "angular", missing=file.get("missing") or "error")
    reader = FrequencyReader(contents, options)
    upright: dict[tuple[str, int], str] = {}
    with previewing(
        reader, report, lambda place: upright.get((reader.tables[reader.account.sheet or 0].name, place), "")
    ):
        report["columns"] = [column.name for column in reader.columns[:MOST_COLUMNS]]
        upright |= {(x.table.name, x.places.start): x.name for x in reversed(reader.columns) if len(x.places) == 1}
        unit = unit or _plain_unit(reader.choose_column(None))
        reader.request = replace(options, unit=unit or "angular")
        column = reader.choose_column(unit)
        report |= {"column": column.name, "units": _unit_choices(None, unit)}
        try:
            reading = reader.read(column)
        finally:
            if missing := reader.account.taken.get("missing"):
                report.setdefault("offers", {})["skip-missing"] = f"Skip {counted(missing, 'missing value')}"
    values = reading.written
    report |= {"count": counted(values.size, "value"), "histogram": _histogram(values)}
    report |= {"units": _unit_choices(values, unit), "doubts": list(reading.doubts)}
    if unit:
        _offer(session, file, reading, report)
    else:
        report["question"] = "The file does not say plainly what these numbers are. Choose one of the three."


def spread_ties(session: Session) -> None:
    own = session.settings.own
    g = session.work.live.model.distribution
    if own and isinstance(g, Measured):
        spread = Measured(g.frequencies, ties="spread", seed=session.settings.seed)
        origin = f"{own.origin} {describe_spread(g.frequencies)}"
        _use(session, replace(own, given=spread, origin=origin, smoothing=1.0), session.settings.K)


def _use(session: Session, own: OwnFrequencies, K: float, **more: Any) -> None:
    session.settings.own = own
    noise = fitting_noise(session.settings.noise, own.given)
    changes = {"distribution": OWN, "K": K, "noise": noise, "dt": None, "smoothing": 1, "lesson": ""}
    session.change(changes | more, restart=True)


def _plain_unit(column: Column) -> str | None:
    hinted = names.hinted_units(unit_words(column)) or (["period"] if names.TAU.search(column.header) else [])
    return hinted[0] if len(hinted) == 1 else None


def _offer(session: Session, file: Upload, reading: Reading, report: UploadReport) -> None:
    values = reading.frequencies
    ties = file.get("ties") or "keep"
    offers = {"use-values": "Use these values"}
    g = measured_without_warning(values, ties=ties, seed=session.settings.seed)
    K = fitting_coupling(session.settings.K, g)
    if session.settings.param.K.bounds[1] < K:
        raise InputError(f"The frequencies spread over {g.width:.3g}, too wide for the page: use larger units.")
    remarks = [describe_spread(values)] if ties == "spread" else []
    if has_ties(g.frequencies):
        report["doubts"].append(describe_ties(values))
        offers["spread-ties"] = "Spread the ties"
    origin = " ".join([reading.report, *remarks, reading.skipped]).strip()
    own: OwnFrequencies = NamedFrequencies(g, origin, names=reading.names)
    network = session.settings.own_network
    more = {}
    try:
        if network:
            own, matching = on_nodes(own, network)
            remarks += [] if file.get("confirmed") else [matching]  # from then on the page says so, while it holds
    except Mismatch as error:
        network = None
        if session.settings.network == OWN_NETWORK:
            report["doubts"].append(str(error))
            offers = {"use-alone": "Use them without my network"}
            more = {"network": ALL_TO_ALL}
        else:
            report["doubts"].append("The network that you loaded before does not fit them, and will be forgotten.")
    if file.get("confirmed") and ("use-values" in offers or file.get("alone")):
        if network is None:
            session.settings.forget_network()
        _use(session, own, K, **more)
    report |= {"text": " ".join([reading.report, *remarks]), "offers": report.get("offers", {}) | offers}


def _unit_choices(values: Floats | None, unit: str | None) -> list[Choice]:
    """Each with the period that it implies, which is what people can best judge."""
    details = dict.fromkeys(UNITS, "")
    if values is not None:
        mean = float((values / values.size).sum())
        details["period"] = f"mean period {mean:.4g}" if values.min() > 0 else "but some are not above 0"
        one_sign = values.min() > 0 or values.max() < 0
        for name, cycle in ("hz", 1.0), ("angular", math.tau):
            details[name] = f"mean {mean:.4g}" + (f", so a period of {cycle / abs(mean):.4g}" if one_sign else "")
    return choices({name: (label, details[name]) for name, label in UNITS.items()}, unit)


def _histogram(values: Floats) -> tuple[list[int], str, str]:
    low, high = values.min(), values.max()
    shares = (values / 2 - low / 2) / (high / 2 - low / 2) if high > low else np.full(values.size, 0.5)
    counts = np.bincount((shares * BINS).astype(int).clip(0, BINS - 1), minlength=BINS)
    return counts.tolist(), f"{low:.6g}", f"{high:.6g}"
