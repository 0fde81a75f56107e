"""YAML to nodes, from the parser's events: `no` stays text, keys may be lists, and lines are kept."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, shortened
from symdyn_cli.reading.documents.nodes import Node, missing_space, too_deep

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read_yaml(text: str, file: str) -> Node:
    if not re.search(r"(?m)^ *\t", text):
        return _EventReader(text.replace("\t", " "), file).document()
    # YAML forbids tabs. Any width will do, provided that all widths that parse agree.
    readings, errors = [], []
    for width in (2, 4, 8):
        lines = (re.sub(r"^[ \t]+", lambda m, w=width: m[0].expandtabs(w), line) for line in text.split("\n"))  # type: ignore[misc]
        try:
            readings.append(_EventReader("\n".join(lines).replace("\t", " "), file).document())
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if any(reading.data() != readings[0].data() for reading in readings):
        raise InputError(
            "Tabs and spaces are mixed, so the indentation is ambiguous.", "Indent with spaces.", file
        )
    return readings[0]


class _EventReader:
    def __init__(self, text: str, file: str) -> None:
        self.file, self.lines = file, text.split("\n")
        self.events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.count = self.aliased = 0

    def document(self) -> Node:
        try:
            starts = (event for event in self.events if isinstance(event, yaml.DocumentStartEvent))
            documents = [node for _ in starts if not (node := self._node(next(self.events), 0)).is_empty]
        except yaml.MarkedYAMLError as error:
            raise too_deep(self.file) if "depth" in str(error.problem) else self._explained(error) from None
        except yaml.YAMLError:
            raise InputError(
                "The file holds control characters.", "Save it as plain text.", self.file
            ) from None
        if len(documents) > 1:
            raise documents[1].error("A second YAML document starts here.", "Keep one algebra to a file.")
        return documents[0] if documents else Node(self.file)

    def _node(self, event: Any, depth: int) -> Node:
        place = f"{self.file}, line {event.start_mark.line + 1}"
        if depth > limits.NESTING:
            raise too_deep(place)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), place)
        if event.tag not in (None, *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float"))):
            raise InputError(
                "YAML tags are not read.", "Remove the tag, or quote text that starts with !.", place
            )
        before = self.count
        self.count += 1
        if isinstance(event, yaml.ScalarEvent):
            self.count += len(event.value) // 10
            empty = not event.value.strip() or (not event.style and event.value in ("~", "null"))
            node = Node(place, None if empty else event.value)
        else:
            children = []
            while not isinstance(following := next(self.events), yaml.CollectionEndEvent):
                children.append(self._node(following, depth + 1))
            start, end = event.start_mark, following.end_mark
            one_line = event.flow_style and end is not None and start.line == end.line
            source = self.lines[start.line][start.column : end.column] if one_line and end else None
            if isinstance(event, yaml.SequenceStartEvent):
                node = Node(place, items=tuple(children), source=source)
            else:
                node = Node(place, pairs=tuple(zip(children[::2], children[1::2])), source=source)
        if event.anchor:
            self.anchors[event.anchor] = node, self.count - before
        return node

    def _alias(self, anchor: str, place: str) -> Node:
        if anchor not in self.anchors:
            raise InputError(
                f"The alias *{anchor} has no anchor before it.", "Quote text that starts with *.", place
            )
        node, size = self.anchors[anchor]
        self.count += size
        self.aliased += size
        if self.aliased > limits.ALIAS_NODES:
            raise LimitError(
                f"Aliases repeat more than the limit of {limits.ALIAS_NODES:,} values.", "Use fewer.", place
            )
        return node

    def _explained(self, error: yaml.MarkedYAMLError) -> InputError:
        marks = [mark.line for mark in (error.problem_mark, error.context_mark) if mark] or [0]
        numbers = [min(n, len(self.lines) - 1) for n in (*marks, max(marks[0] - 1, 0))]
        mended = [(n, hint) for n in numbers if (hint := _mending(self.lines[n]))]
        number, hint = (
            mended[0] if mended else (numbers[0], "Check the indentation and that each bracket closes.")
        )
        return InputError(
            f"This is not valid YAML: {error.problem}.", hint, f"{self.file}, line {number + 1}"
        )


def _is_valid(line: str) -> bool:
    try:
        return bool(list(yaml.parse(line, Loader=_LOADER)))
    except yaml.YAMLError:
        return False


def _mending(line: str) -> str:
    """How to retype a line that shows one of the usual slips."""
    line = line.partition(" #")[0].strip()
    if re.match(r"(\[[^\]]*\]|\"[^\"]*\"|[^\s:#\[{]+):\S", line):
        return missing_space(line)
    if entry := re.fullmatch(r"(\[[^\]]*\]|[^:]+?) *: +(.+)", line):
        key, value = entry.groups()
        closed = sum(map(value.count, "[{")) == sum(map(value.count, "]}"))
        if closed and not _is_valid(line):
            # Inside a one-line mapping only the offending value needs the quotes.
            inner = re.sub(r"(: +)([\[{][^:]*?[\]}][^,:}]*[^\s,:}])", r'\1"\2"', value)
            quoted = inner if inner != value and _is_valid(f"{key}: {inner}") else f'"{value}"'
            return f"YAML misreads this value unless it is quoted: {shortened(f'{key}: {quoted}', 200)}"
    if assignment := re.fullmatch(r"([^:=]+?) *= *(.+)", line):
        return f"YAML uses a colon: {shortened(assignment[1])}: {shortened(assignment[2])}"
    return ""
