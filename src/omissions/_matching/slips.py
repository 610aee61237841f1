"""Find keys of several parts, such as two names and a date, that differ by a slip in typing.

Keys are only ever compared within small blocks, so the work grows in step with their number.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations

from omissions._data import keys
from omissions._data.records import KEY_SEPARATOR
from omissions._matching import words
from omissions._matching.blocking import WHOLE_BLOCK, Pair, blocks, within

_Key = tuple[str, ...]

# A key with a part missing still tells a person from the rest if it has this many.
_FEWEST_PARTS = 3
# In a shorter part, a change of one character makes another value and not a slip.
_SHORTEST_WORD, _SHORTEST_NUMBER = 3, 6
_LONGEST_PART = 40
# One column that has this many letters holds names, and not a tag.
_LETTERS_OF_NAMES = 7
_WORD = re.compile(r"[^\W\d_]+")
_NOT_DIGIT = re.compile(r"\D")
_DATE = re.compile(r"(\d+)-(\d\d)-(\d\d)")


def is_whole(identifier: str) -> bool:
    """Whether enough of a key's parts are there for an equal key to be the same person."""
    parts = identifier.split(KEY_SEPARATOR)
    return all(parts) or sum(map(bool, parts)) >= _FEWEST_PARTS


def slipped(identifiers: Sequence[str], names: Sequence[str]) -> Iterator[tuple[Pair, str]]:
    """Each pair, with what differs. `names` are the columns, and a single one may hold several parts."""
    several = len(names) > 1
    parts = [tuple(each.split(KEY_SEPARATOR)) if several else _parts(each) for each in identifiers]
    for size in sorted(set(map(len, parts)) - {0, 1}):
        numbers = [number for number, key in enumerate(parts) if len(key) == size]
        own = [parts[number] for number in numbers]
        for first, second in chain(_one_slip(own), _swapped(own), _two_slips(own) if several else ()):
            compared = zip(names, own[first], own[second], strict=False)
            differing = " and ".join(repr(name) for name, ours, theirs in compared if ours != theirs)
            reason = f"the same but for {differing}" if several else "similar identifiers"
            if differing or not several:
                yield (numbers[first], numbers[second]), reason


def _parts(identifier: str) -> _Key:
    """The words of a key that was joined by the user, and its digits as one part. A tag has none."""
    if len(identifier) < _LETTERS_OF_NAMES:
        return ()
    found = _WORD.findall(keys.plain(identifier))
    letters = sum(len(word) for word in found if len(word) >= _SHORTEST_WORD)
    return (*found, _NOT_DIGIT.sub("", identifier)) if letters >= _LETTERS_OF_NAMES else ()


def _one_slip(own: list[_Key]) -> Iterator[Pair]:
    for place in range(len(own[0])):
        rests = [key[:place] + key[place + 1 :] for key in own]
        for block in blocks(rests):
            values, rest = {number: own[number][place] for number in block}, rests[block[0]]
            given = sum(map(bool, rest))
            if len(block) > WHOLE_BLOCK:
                pairs = _spelled_alike(values)
            elif given >= _FEWEST_PARTS:
                # So much agrees that even another surname may be the same person's.
                pairs = [
                    pair for pair in combinations(block, 2) if not _are_codes(*map(values.__getitem__, pair))
                ]
                pairs += _typed_alike(values, shortened=False)
            else:
                pairs = _typed_alike(values, shortened=given > 1)
            yield from pairs


def _typed_alike(values: dict[int, str], shortened: bool) -> list[Pair]:
    pairs = [(a, b) for a, b in combinations(values, 2) if _is_slip(values[a], values[b], shortened)]
    # Serial numbers are all a digit away from several others.
    partners = Counter(chain(*({values[a], values[b]} for a, b in pairs)))
    return [
        (a, b)
        for a, b in pairs
        if not (_are_codes(values[a], values[b]) and max(partners[values[a]], partners[values[b]]) > 1)
    ]


def _spelled_alike(values: dict[int, str]) -> list[Pair]:
    """Two words that are one slip apart are equal once a letter is taken from one of them, or from both."""
    entries = [
        (number, shorter)
        for number, word in values.items()
        if word.isalpha() and _SHORTEST_WORD < len(word) <= _LONGEST_PART
        for shorter in {word[:at] + word[at + 1 :] for at in range(len(word) + 1)}
    ]
    alike = {
        (entries[first][0], entries[second][0])
        for block in blocks(shorter for _, shorter in entries)
        for first, second in within(block)
    }
    return [(a, b) for a, b in sorted(alike) if words.one_edit(values[a], values[b])]


def _swapped(own: list[_Key]) -> Iterator[Pair]:
    """Given and family names are often entered the wrong way round."""
    unordered = (
        (*sorted(filter(str.isalpha, key)), *(part for part in key if not part.isalpha())) for key in own
    )
    for block in blocks(each if any(each) else () for each in unordered):
        yield from within(block)


def _two_slips(own: list[_Key]) -> Iterator[Pair]:
    """Those with a rare value in common, and a slip in each of two other parts."""
    if len(own[0]) < _FEWEST_PARTS:
        return
    for column in zip(*own, strict=True):
        for block in blocks(column):
            for first, second in combinations(block, 2) if len(block) <= WHOLE_BLOCK else ():
                differing = [pair for pair in zip(own[first], own[second], strict=True) if pair[0] != pair[1]]
                if len(differing) == 2 and all(_is_slip(*pair, shortened=False) for pair in differing):
                    yield first, second


def _are_codes(first: str, second: str) -> bool:
    return bool(first and second) and not (first.isalpha() or second.isalpha())


def _is_slip(first: str, second: str, shortened: bool) -> bool:
    """With `shortened`, one may also be missing, an initial, or one of a person's two names."""
    short, long = (first, second) if len(first) <= len(second) else (second, first)
    if not _are_codes(short, long):
        if shortened and (long.startswith(short) or (len(short) >= _SHORTEST_WORD and long.endswith(short))):
            return short != long
        return len(long) >= _SHORTEST_WORD and words.one_edit(short, long)
    if date := _DATE.fullmatch(long):
        # Where the day is not known, a registry leaves it out or makes one up.
        in_part = short == date[1] or short.startswith(f"{date[1]}-{date[2]}")
        if short == f"{date[1]}-{date[3]}-{date[2]}" or (shortened and in_part):
            return short != long
    return len(long) >= _SHORTEST_NUMBER and words.one_edit(short, long)
