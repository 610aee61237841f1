"""The words in which people answer yes or no in a spreadsheet. None stands for no answer yet."""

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
