"""The words in which people answer yes or no in a spreadsheet. None stands for no answer yet."""

import re

from omissions._data import keys

# A spreadsheet shows TRUE and FALSE in its user's language, and saves what it shows.
ANSWERS: dict[str, bool | None] = {
    **dict.fromkeys(("yes", "y", "1", "true", "wahr", "vrai", "verdadero", "vero", "waar"), True),
    **dict.fromkeys(("no", "n", "0", "false", "falsch", "faux", "falso", "onwaar"), False),
    **dict.fromkeys(("", "?", "maybe", "unsure"), None),
}
RELEVANCE = {
    **dict.fromkeys(("relevant", "include", "included"), True),
    **dict.fromkeys(("irrelevant", "not relevant", "exclude", "excluded"), False),
}


def plain_vote(cell: str) -> str:
    """A vote without its case, or a spreadsheet's apostrophe, typographer's minus, decimals or exponent."""
    text = keys.identifier(cell.strip().lstrip("'").replace("\N{MINUS SIGN}", "-")).casefold()
    return re.sub(r"(?<=\d)(?:[.,]0+)?(?:e\+0+)?$", "", text)
