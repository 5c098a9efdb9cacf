"""The one path that every file takes, whatever it holds."""

import base64
from pathlib import PurePosixPath

from kscore.errors import InputError
from kscore.files.archives import member_of, members_of
from kscore.files.bundled import bundled
from kscore.files.choices import NeedsChoice
from kscore.files.limits import LARGEST_FILE, Limits, network_limits
from kscore.files.networks.lengths import pair_in_archive
from kscore.files.tables import Contents
from kscore.live.capacity import capacity

from ...messages import Upload, UploadReport
from ..saved_runs import is_run_file, open_run
from ..session import Session
from . import frequencies, network, recording
from .preview import choices
from .recognition import Likeness, likeness_to_a_recording

RECOGNISED = "This looks like a recording. If it holds frequencies, choose Frequencies above."
MOST_MEMBERS = 40
QUESTIONS = {
    "column": "Choose the column.",
    "columns": "Choose the columns.",
    "decimal": "Choose the decimal mark.",
    "directed": "Choose the direction.",
    "events": "If they are, choose Events. If they are phases, enter the interval.",
    "header": "Choose the header.",
    "interval": "Enter the interval, such as 30 min.",
    "kind": "Choose how to read it.",
    "layout": "Choose where the oscillators are.",
    "lengths": "Choose the lengths.",
    "member": "Unpack it first.",
    "missing": "",
    "parallel": "Add them up, or keep only one in the file.",
    "rows": "Click a line’s number to leave it out or take it in, or enter the rows.",
    "sheet": "Choose one.",
    "time": "Choose the times.",
    "weight": "Choose the weights.",
}


def receive_upload(session: Session, file: Upload) -> UploadReport:
    """The report for the dialog: as much of a preview as could be had, and what is in the way."""
    session.previewed_recording = None
    session.description = None
    if not (file.get("sample") or "content" in file):  # the dialog was emptied, or the browser could not send the file
        return {"doubts": [str(file["problem"])[:300]]} if file.get("problem") else {}
    report: UploadReport = {}
    try:
        _receive(session, file, report)
    except NeedsChoice as error:
        report["question"] = f"{error.finding} {QUESTIONS[error.option]}".strip()
    except InputError as error:
        report["doubts"] = [str(error)]
    if report.get("recognised"):
        report["text"] = f"{RECOGNISED} {report.get('text', '')}".strip()
    return report


def _receive(session: Session, file: Upload, report: UploadReport) -> None:
    if file.get("sample"):
        name = recording.SAMPLE if file.get("recording") else frequencies.SAMPLE
        content = bundled(f"assets/{name}").read_bytes()
    else:
        name = str(file.get("name", ""))[:120]
        content = base64.b64decode(file["content"])
    if is_run_file(content):
        report |= {"text": open_run(session, content, name), "opened": True}
        return None
    most = capacity()
    of_networks = network_limits(most.nodes, most.edges)
    if len(members := members_of(content)) > 1:
        member = str(file.get("member", ""))
        report["members"] = choices({path: (path[-60:], "") for path in members[:MOST_MEMBERS]}, member)
        if file.get("network") and not member and (pair := pair_in_archive(content, name, of_networks)):
            return network.receive(session, file, pair[0], report, lengths=pair[1])
        if not member:
            raise NeedsChoice(f"{name} holds several files.", "sheet")
        content = member_of(content, member, name, LARGEST_FILE)
        name = PurePosixPath(member).name[:120]
    if file.get("network"):
        return network.receive(session, file, Contents(content, name, of_networks), report)
    contents = Contents(content, name, Limits(most.recording))
    likeness, read = likeness_to_a_recording(contents) if file.get("guess") else (Likeness.NONE, None)
    if likeness == Likeness.CLEAR:
        report["recognised"] = True
    elif likeness == Likeness.POSSIBLE:
        report["offers"] = {"as-recording": "Read it as a recording"}
    if file.get("recording") or likeness == Likeness.CLEAR:
        return recording.receive(session, file, contents, report, read)
    return frequencies.receive(session, file, contents.within(Limits(most.N)), report)
