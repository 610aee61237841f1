"""The headings and marks that people use in tables of histories."""

import re
import unicodedata

_SPACING = re.compile(r"[\W_]+")


def key(heading: str) -> str:
    """A heading without its case, spaces and punctuation."""
    return _SPACING.sub("", unicodedata.normalize("NFKC", heading)).casefold()


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _spellings(digit: str, full_width: str) -> str:
    """As spreadsheets and NumPy write a number."""
    decimals = ["", *(mark + "0" * places for mark in ".," for places in range(1, 19))]
    return " ".join([full_width, *(digit + each + power for each in decimals for power in ("", "e+00"))])


# Each way of writing "found" and "not found". Excel translates TRUE and FALSE when it saves CSV.
_STYLES = {
    "1 and 0": (_spellings("1", "\uff11"), _spellings("0", "\uff10")),
    "TRUE and FALSE": ("true t wahr vrai verdadero verdadeiro vero waar", "false f falsch faux falso onwaar"),
    "yes and no": ("yes y ja oui sí si sim", "no n nein nee non não"),
    "ticks": ("x \u00d7 ✓ ✔ √ + * •", "- \u2013 \u2014"),
}
# These are as often headings, or facts about an item, so they are marks only in a table's body.
WORDED_STYLES = {
    "checked": ("checked", "unchecked"),
    "present": ("present", "absent"),
    "found": (
        "found,seen,caught,captured,detected",
        "missed,not found,not seen,not caught,not captured,not detected",
    ),
    "included": ("included,include", "excluded,exclude"),
}
_MEANINGS = [(style, found.split(), absent.split()) for style, (found, absent) in _STYLES.items()]
_MEANINGS += [(style, yes.split(","), no.split(",")) for style, (yes, no) in WORDED_STYLES.items()]
FOUND = frozenset(word for _, found, _ in _MEANINGS for word in found)
NOT_FOUND = frozenset(word for _, _, absent in _MEANINGS for word in absent)
MARKS = FOUND | NOT_FOUND
STYLE_OF = {word: style for style, found, absent in _MEANINGS for word in found + absent}
PLAIN_MARKS = frozenset(word for word, style in STYLE_OF.items() if style in _STYLES)
MISSING = _words("na n/a #n/a <na> nan null none ? .") | {""}

HISTORY = _words(
    "ch eh history histories capturehistory capturehistories caphist caphistory encounterhistory "
    "detectionhistory pattern capturepattern"
)
COUNT = _words(
    "count counts freq freqs frequency frequencies fréquence frecuencia häufigkeit anzahl effectif"
)
# These also head serial numbers, and the number of times that an item was found.
PERHAPS_COUNT = _words(
    "n nb num number total cases individuals animals people persons patients items records"
)

_THINGS = (
    "animal individual ind indiv tag pit pittag eartag band ring mark fish bird case patient person subject"
)
_IDENTIFIER = re.compile(
    rf"(?:{'|'.join(_THINGS.split())}|item|record|participant|unique)(?:id|no|nr|number|code)?|id|uid|identifier"
)
# These name a row, but two items may share one.
LABEL = _words("name label title code row index rownames unnamed0 no nr")

OCCASION = _words(
    "occasion occ session day date night visit sample survey period week month year time event trip round "
    "list source database register registry searcher observer reviewer capturedate captureoccasion "
    "samplingoccasion trapnight trapday datasource"
)
DETECTED = re.compile(
    r"(?:is|was)?(?:det(?:ect\w*)?|cap(?:t|tured?)?|caught|seen|found|obs(?:erved)?|presen\w+|y)"
)

# What describes an item or its stratum, and so is neither a list nor a count, whatever its values.
TRAIT = _words(
    "sex sexe sexo gender geschlecht male female ismale isfemale age ageclass agegroup adult juvenile "
    "pregnant weight mass length size group stratum treatment species"
)


def is_tally(heading: str) -> bool:
    """As a pivot table heads its counts: "Count of id"."""
    return (
        re.match(r"(?i)\s*(?:count|number|no\.?|anzahl|nombre|cuenta) (?:of|von|de) \S", heading) is not None
    )


def is_identifier(heading: str) -> bool:
    if is_tally(heading):
        return False
    return names_an_item(heading) or bool(re.search(r"(?i:[\W_]id)$|[a-z]ID$", heading))


def names_an_item(heading: str) -> bool:
    """Unlike `trap_id`, which only identifies something."""
    return _IDENTIFIER.fullmatch(key(heading)) is not None


def is_occasion(heading: str) -> bool:
    return re.sub(r"(?:id|no|nr|number|name)$", "", key(heading)) in OCCASION


def stem(heading: str) -> str | None:
    """What numbered headings such as y1 and y2 share, or None if this one has no number."""
    shared, numbers = re.subn(r"\d+", "#", key(heading))
    return shared if numbers else None


def family(heading: str) -> str | None:
    """What the headings of one question share: a numbered stem, or the field of REDCap's checkboxes."""
    choice = re.fullmatch(r"(.+?)(?:___\w+|\W*\(choice=.*\))", heading, re.S)
    return key(choice[1]) + "#" if choice else stem(heading)


def form(text: str) -> str:
    """What like names share: T01 and B7 are both a9."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", text))
