"""A request: the data and the options, as the user gave them. The command and the page each make one."""

import io
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from omissions._data.inputs import Input, checksum, inputs_at
from omissions._files.source import Held
from omissions._options import option
from omissions._requests.options import Option, options_of

# What was typed, or a file that is in memory.
Word: TypeAlias = str | Held


@dataclass(frozen=True)
class Request:
    """`inputs` are the counts or the files, and `given` has the words of each option, by its keyword."""

    command: str
    inputs: tuple[Word, ...]
    given: Mapping[str, tuple[Word, ...]] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.command, self.inputs, frozenset(self.given.items())))

    def __getitem__(self, keyword: str) -> Any:
        """An option's value, or a tuple if it may have several. A file stands for itself."""
        entry, words = options_of(self.command)[keyword], self.given.get(keyword, ())
        if not entry.takes:
            return bool(words)
        values = tuple(self._value(entry, word) for word in words)
        if entry.repeated == "all":
            return values
        if entry.repeated == "refused" and len(set(words)) > 1:
            raise ValueError(f"{option(keyword)} takes one {_ONLY[keyword]}")
        return values[-1] if values else None

    def _value(self, entry: Option, word: Word) -> Any:
        if isinstance(word, Held) or entry.names_a_file(word, self.command):
            return word
        try:
            return entry.parse(word)
        except ValueError as error:
            raise ValueError(f"{option(entry.keyword)}: {error}") from None

    def values(self, *groups: str) -> dict[str, Any]:
        """The values of the options of these groups that were given."""
        entries = options_of(self.command)
        return {keyword: self[keyword] for keyword in self.given if entries[keyword].group in groups}

    def changed(self, **given: tuple[Word, ...]) -> "Request":
        return replace(self, given={key: words for key, words in {**self.given, **given}.items() if words})

    def is_file(self, keyword: str, word: Word) -> bool:
        return isinstance(word, Held) or options_of(self.command)[keyword].names_a_file(word, self.command)

    def files(self) -> Iterator[Word]:
        """Every file that it names, among which may be sheets that are still to be written."""
        yield from () if self.command == "counts" else self.inputs
        for keyword, words in self.given.items():
            yield from (word for word in words if self.is_file(keyword, word))

    def with_files(self, change: Callable[[Word], Word | None]) -> "Request":
        """Put what `change` gives in place of each file, or leave the file out if that is None."""

        def changed(words: tuple[Word, ...], keyword: str = "") -> tuple[Word, ...]:
            new = (word if keyword and not self.is_file(keyword, word) else change(word) for word in words)
            return tuple(word for word in new if word is not None)

        inputs = self.inputs if self.command == "counts" else changed(self.inputs)
        given = {keyword: changed(words, keyword) for keyword, words in self.given.items()}
        return replace(self, inputs=inputs).changed(**given)

    @property
    def is_self_contained(self) -> bool:
        """Whether it has the inputs that its command takes, and reads and writes nothing on the disk."""
        entries, inputs = options_of(self.command), self.inputs
        if self.command == "counts":
            fits = len(inputs) in (1, 3) and all(isinstance(count, str) for count in inputs)
        else:
            fits = len(inputs) == 1 or (self.command == "lists" and len(inputs) > 1)
        plain = (words for keyword, words in self.given.items() if self.command not in entries[keyword].files)
        return (
            fits
            and all(isinstance(word, str) for words in plain for word in words)
            and all(isinstance(file, Held) for file in self.files())
        )

    def arguments(self) -> list[str]:
        """What to type after `omissions`, to ask the same."""
        words = [
            self.command,
            *(f"./{name}" if name.startswith("-") else name for name in _names(self.inputs)),
        ]
        for keyword, entry in options_of(self.command).items():
            for text in _names(self.given.get(keyword, ())):
                joined = [f"{entry.flag}={text}"] if text.startswith("-") else [entry.flag, text]
                words += joined if entry.takes else [entry.flag]
        return words


def _names(words: tuple[Word, ...]) -> list[str]:
    return [os.fspath(word) for word in words]


_ONLY = {
    "relevant": "list; put several files in a folder, and name that",
    "source": "column; give it the same name in every file",
    "id_column": "column, or several joined by commas; give each the same name in every file",
    "random_sample": "sample; if there were several, add them up",
    "recheck": "recheck; if there were several, add them up",
}


def exists(file: Word) -> bool:
    return isinstance(file, Held) or os.path.exists(file)


def inputs_of(file: Word) -> Iterator[Input]:
    if not isinstance(file, Held):
        yield from inputs_at([file])
    elif isinstance(file.content, bytes):
        yield Input(file.name, checksum(io.BytesIO(file.content)))
    else:
        for each in file.content:
            yield from inputs_of(each)
