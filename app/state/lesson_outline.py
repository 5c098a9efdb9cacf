"""A lesson's Markdown as a title and sections of labelled parts, in which every line keeps its number."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token

from kscore.errors import InputError

LABEL = re.compile(r"[*_]*(set|predict|watch|explain)[*_]*\s*:[*_]*", re.IGNORECASE)
ANSWER = re.compile(r"(?:[-*+]|\d+[.)])\s+\[(\s?|[xX])\]\s*(.*)")
SPACE_AFTER_MARKER = re.compile(r"^(#+|[-*+]|\d+[.)])\s+")
# Code and escapes are matched too, because "<!--" opens no comment in them.
COMMENT = re.compile(
    r"^(?P<fence>`{3,}(?=[^`\n]*$)|~{3,}).*?(?:^(?P=fence)[`~]*$|\Z)"
    r"|(?<!`)(?P<ticks>`+)(?!`)[^\n]*?(?<!`)(?P=ticks)(?!`)|\\."
    r"|(?P<comment><!--(?:-?>|.*?-->))",
    re.MULTILINE | re.DOTALL,
)


@dataclass(frozen=True)
class Line:
    number: int
    text: str
    indent: int = 0


@dataclass(frozen=True)
class Answer:
    right: bool
    lines: list[Line]


@dataclass(frozen=True)
class Part:
    label: str
    lines: list[Line]  # from the label's own line on, without the answers
    answers: list[Answer] = field(default_factory=list)


@dataclass(frozen=True)
class Section:
    heading: Line
    parts: list[Part] = field(default_factory=list)


def place(file: str, line: int) -> str:
    return f"{file}, line {line}"


def outline(source: Sequence[str], file: str) -> tuple[str, list[Section]]:
    """The title is empty if there is none."""
    lines = _uncommented(source)
    title = ""
    sections: list[Section] = []
    for token, inline, block in _blocks(lines):
        _check_closed(token, block, file)
        first = block[0]
        if token.tag == "h2" and token.level == 0:
            sections.append(Section(Line(first.number, inline)))
        elif not sections:
            title = title or (inline if token.tag == "h1" and token.level == 0 else "")
        elif label := LABEL.match(first.text):
            sections[-1].parts.append(Part(label[1].lower(), [Line(first.number, first.text[label.end() :])]))
        elif sections[-1].parts and token.type != "hr":
            _extend(sections[-1].parts[-1], token, block)
    return title, sections


def _extend(part: Part, token: Token, block: list[Line]) -> None:
    first = block[0]
    if token.type == "fence":
        if part.label == "set" and any(line.text.strip() for line in part.lines):
            return
        # A part is shown as one paragraph, so the code becomes a code span.
        ticks = "`" * (1 + max(map(len, re.findall("`+", token.content)), default=0))
        block = [Line(first.number, ticks, first.indent), *block[1:-1], Line(block[-1].number, ticks)]
    answer = ANSWER.match(first.text) if part.label == "predict" and token.level else None
    if answer:
        part.answers.append(Answer(bool(answer[1].strip()), [Line(first.number, answer[2], first.indent), *block[1:]]))
    elif part.answers and first.indent > part.answers[-1].lines[0].indent:
        part.answers[-1].lines.extend(block)
    else:
        part.lines.extend(block)


def _check_closed(token: Token, block: list[Line], file: str) -> None:
    """Or the rest of the lesson would be left out, or played, without a word."""
    if token.type != "fence":
        for line in block:
            if line.text.startswith("<!--"):
                raise InputError(f"{place(file, line.number)}: this comment is never closed: end it with -->.")
    elif token.level == 0 and len(block) != token.content.count("\n") + 2:
        raise InputError(f"{place(file, block[0].number)}: this code is never closed: end it with {token.markup}.")


def _uncommented(source: Sequence[str]) -> list[Line]:
    """Also unindented, since Markdown would take an indented step for code.

    Markdown's own rule for HTML would miss a comment that opens in mid-line and spans paragraphs.
    """
    bare = [SPACE_AFTER_MARKER.sub(r"\1 ", line.strip()) for line in source]
    text = COMMENT.sub(lambda found: "\n" * found[0].count("\n") if found["comment"] else found[0], "\n".join(bare))
    return [
        Line(number, kept.strip(), _indent(line))
        for number, (line, kept) in enumerate(zip(source, text.split("\n"), strict=True), 1)
        if kept.strip() or not line.strip()
    ]


def _indent(line: str) -> int:
    spaced = line.rstrip().expandtabs(4)
    return len(spaced) - len(spaced.lstrip())


def _blocks(lines: list[Line]) -> Iterator[tuple[Token, str, list[Line]]]:
    """Each innermost block, with its inline text and its lines. Other lines, such as blank ones, come singly."""
    tokens = BLOCKS.parse("".join(f"{line.text}\n" for line in lines))
    other = Token("other", "", 0)
    done = 0
    for index, token in enumerate(tokens):
        if token.map and token.type in ("heading_open", "paragraph_open", "label", "fence", "hr"):
            start, end = token.map
            yield from ((other, "", [line]) for line in lines[done:start])
            yield token, tokens[index + 1].content if token.nesting else "", lines[start:end]
            done = end
    yield from ((other, "", [line]) for line in lines[done:])


def _label(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """The rule for a line such as "Watch: r(t)", which ends the paragraph or the answer above it."""
    if not LABEL.match(state.src, state.src.rfind("\n", 0, state.bMarks[line]) + 1, state.eMarks[line]):
        return False
    if not silent:
        state.push("label", "", 0).map = [line, line + 1]
        state.line = line + 1
    return True


BLOCKS = MarkdownIt("commonmark", {"html": False}).disable(["code", "lheading", "reference"])
BLOCKS.block.ruler.before("paragraph", "label", _label, {"alt": ["paragraph", "blockquote"]})
