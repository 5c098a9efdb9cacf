"""The question that a reader asks when a file can be read in more than one way."""

from kscore.errors import InputError

ADVICE = {
    "column": "Choose the column with column= or --column.",
    "columns": "Choose with columns= or --columns.",
    "decimal": 'Choose the decimal mark with decimal="." or ",", or with --decimal.',
    "directed": "Choose with directed=True or False, or with --directed or --undirected.",
    "events": 'If they are, use kind="events" or --kind events. If they are phases, give the interval or the times.',
    "header": "Give the header's line with header= or --header, or 0 if there is none.",
    "interval": 'Give the sampling interval, as in interval="30 min" or --interval 30min.',
    "kind": 'Choose with kind="edges" or "matrix", or with --network-kind.',
    "layout": 'Say where the oscillators are, with layout="columns", "rows" or "long", or with --layout.',
    "lengths": "Give their file, sheet or column with lengths= or --lengths.",
    "member": "Name one after the archive, as in data.zip/weights.txt.",
    "missing": 'To go on without them, use missing="skip" or --missing skip.',
    "parallel": 'Keep one, or add them up with parallel="sum" or --parallel sum.',
    "rows": 'Give the lines to use, as in rows="2:40" or --rows 2:40.',
    "sheet": "Choose with sheet= or --sheet.",
    "time": "Choose with time= or --time.",
    "weight": "Choose with weight= or --weight.",
}


class NeedsChoice(InputError):
    """`finding` is the message without the advice, which the page gives in its own way."""

    def __init__(self, finding: str, option: str) -> None:
        super().__init__(f"{finding} {ADVICE[option]}")
        self.finding = finding
        self.option = option
