"""What `kscore serve --share` prints: where the page is, and who can open it."""

from collections.abc import Sequence

import segno
from rich.console import Console
from rich.text import Text

from kscore.cli.network import Address

NO_NETWORK = (
    "No network was found, so only this machine can open the page.\n"
    "Join a network, and start the server again. On a network with only IPv6, add --address ::"
)
ONLY_LOOPBACK = (
    "No other device can reach the address {address}, so only this machine can open the page.\n"
    "To share it, join a network and leave out --address and KSCORE_ADDRESS."
)
QUIET_ZONE = 4  # modules, as the standard asks
BLOCKS = {(0, 0): "█", (0, 1): "▀", (1, 0): "▄", (1, 1): " "}  # the light modules are the ones drawn


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _qr_lines(link: str, console: Console) -> list[Text]:
    """The colours are fixed, since on a light terminal the code would be a negative, which some phones cannot read."""
    rows = [list(row) for row in segno.make_qr(link).matrix_iter(border=QUIET_ZONE)]
    if _can_encode("".join(BLOCKS.values()), console.encoding):
        pairs = zip(rows[::2], [*rows[1::2], rows[-1]], strict=True)  # the number of rows is odd
        lines = ["".join(BLOCKS[cell] for cell in zip(*pair, strict=True)) for pair in pairs]
        return [Text(line, "bright_white on black") for line in lines]
    if console.color_system and not console.no_color:
        return [Text.assemble(*[("  ", "on black" if dark else "on bright_white") for dark in row]) for row in rows]
    return [Text("This output cannot show a QR code. The page's own QR code button shows one.")]


def _link(host_and_port: str, prefix: str) -> str:
    return f"http://{host_and_port.removesuffix(':80')}/{prefix.strip('/')}".removesuffix("/") + "/"


def print_invitation(best: str, addresses: Sequence[Address], port: int, prefix: str) -> None:
    console = Console(soft_wrap=True)
    link = _link(best, prefix)
    for line in _qr_lines(link, console):
        console.print(line)
    print(f"\nPhones on the same network open {link}")
    if others := [each for each in addresses if f"{each.host}:{port}" != best]:
        print("If that does not work, try another address of this machine:")
    for each in others:
        print(f"  {_link(f'{each.host}:{port}', prefix)}  ({each.interface})")
    print("Anyone on that network can open the page. There is no login.")
    if public := [each.host for each in addresses if each.ip.is_global]:
        print(f"Unless a firewall prevents it, so can anyone on the internet, at {', '.join(public)}.")
    print()
