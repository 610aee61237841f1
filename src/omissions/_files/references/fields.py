"""Spell the fields that every format has in one way."""

import re
from urllib.parse import unquote

from omissions._data import keys

_BETWEEN_PEOPLE = re.compile(r"\s*(?:[;|\n\uff1b\uff0c\u3001]|//)\s*")
_AND = re.compile(r",? (?:and|AND|&) ")
_INITIALS = re.compile(r"(?:[^\W\d_a-z]\.?[ -]{0,2}){1,4}|[JS]r\.?|I{2,3}")
_PARTICLE = re.compile(r"(?:van|von|de[lnr]?|d[aiou]s?|l[ae]|te[nr]?|[ae]l) ", re.I)
# Python and R write a list into one cell as ['A', 'B'].
_LISTED = re.compile(r"'([^']+)'|\"([^\"]+)\"")

# The primary registries of the WHO's network, and ClinicalTrials.gov.
_TRIAL = re.compile(
    r"\b(?:NCT\d{8}|ISRCTN\d{8}|ACTRN\d{14}|DRKS\d{8}|ChiCTR[-A-Z]{0,8}\d{8,10}|CTRI/\d{4}/\d{2,3}/\d{6}"
    r"|IRCT\d{8,20}N\d{1,3}|UMIN\d{9}|jRCTs?\d{9,10}|KCT\d{7}|PACTR\d{15,16}|TCTR\d{11}|RBR-[a-z0-9]{6,8}"
    r"|EUCTR\d{4}-\d{6}-\d\d|NTR\d{2,4}|SLCTR/\d{4}/\d{3}|RPCEC\d{8}|LBCTR\d{10})(?!\d)",
    re.I,
)
_REGISTRY_LINK = re.compile(
    r"clinicaltrials\.gov|who\.int/|isrctn\.com|anzctr\.org|clinicaltrialsregister\.eu", re.I
)

# Ovid's links name the segment of the database. Only in MEDLINE's is the accession number a PMID.
# EBSCO's do the same.
_MEDLINE_SEGMENT = re.compile(
    r"(?:ovid.*[?&;]D=(?:me[ds]|prem|pmnm|ppez)\w*|ebsco.*[?&;]db=(?:cmedm|mdc|mnh))\b"
)
_ACCESSION = re.compile(r"[?&;]AN=([1-9]\d{0,8})(?![\w-])")
_OVID_DOI = re.compile(r"[?&;]DO=(10\.[^&\s]+)")
_LINK_CHARACTERS = 1000
# Ovid's Embase follows the number with a link.
_BEFORE_LINK = re.compile(r"(\d{1,9})\s*\[")
_EUROPE_PMC = re.compile(r"europepmc\.org/(?:abstract|article)/med/([1-9]\d{0,8})(?!\d)", re.I)
# What stands on the line after a whole DOI: a second one, a link, a label or a word.
_NOT_REST_OF_DOI = re.compile(r"10\.\d{4,9}/|https?:|www\.|doi|\[|[A-Z]?[a-z]+[.:]?$|S\d{4}-?\d{3}[\dX]")
# Exporters wrap at 70 characters or more, less the tag. A shorter line was not wrapped, unless it ends open.
_SHORTEST_WRAPPED = 60
# As in "Lancet. 2020 Feb;63(2):103-9."
_CITED = re.compile(r"\. \d{4}[^.;:]{0,20};([^(:.]{0,30})(?:\(([^)]{0,30})\))?(?::([^. ]{1,30}))?")


def people(text: str) -> tuple[str, ...]:
    """The names in a field that holds them all."""
    if not text:
        return ()
    if text.startswith(("['", '["')):
        return tuple(single or double for single, double in _LISTED.findall(text))
    names = _BETWEEN_PEOPLE.split(text)
    if len(names) == 1:
        names = _AND.split(text)
        if len(names) == 1 or (len(names) == 2 and names[0].count(",") > 1):
            names = [name for part in names for name in _split_at_commas(part)]
    return tuple(filter(None, map(str.strip, names)))


def _split_at_commas(text: str) -> list[str]:
    """A comma may stand between two people, or between a family name and the rest."""
    parts = [part for part in map(str.strip, text.split(",")) if part]
    if len(parts) == 2 and (" " not in parts[0] or " " not in parts[1] or _PARTICLE.match(text)):
        return [", ".join(parts)]
    names: list[str] = []
    for part in parts:
        if names and len(part) < 12 and _INITIALS.fullmatch(part):
            names[-1] += f", {part}"
        else:
            names.append(part)
    return names


def page_range(first: str, last: str) -> str:
    """The pages, from fields that hold the first (or the whole range) and the last."""
    return f"{first}-{last}" if first and last and "-" not in first else first


def trial_number(text: str) -> str:
    """The number of a trial, in a field that is meant to hold one."""
    match = _TRIAL.search(text)
    return match[0].upper() if match else ""


def linked_trial(text: str) -> str:
    """The number of a trial, in a link to its registration."""
    return trial_number(text) if "." in text and _REGISTRY_LINK.search(text) else ""


def leading_pmid(text: str) -> str:
    """The PMID in a field that is meant to hold one."""
    return keys.pmid(match[1] if (match := _BEFORE_LINK.match(text)) else text)


def linked_pmid(text: str) -> str:
    """The PMID in a link to PubMed, Europe PMC, or the MEDLINE of Ovid or EBSCO."""
    if "ovid" in text or "ebsco" in text:
        link = unquote(text[:_LINK_CHARACTERS])  # A library's proxy encodes it.
        match = _ACCESSION.search(link) if _MEDLINE_SEGMENT.search(link) else None
    else:
        match = _EUROPE_PMC.search(text)
    return match[1] if match else keys.labelled_pmid(text)


def linked_doi(text: str) -> str:
    """The DOI in a link to doi.org, or to the full text at Ovid."""
    found = _OVID_DOI.search(text) if "ovid" in text else None
    return keys.doi(found[1]) if found else keys.linked_doi(text)


def wrapped_doi(text: str) -> str:
    """The DOI in a field that may have been wrapped in the middle of it."""
    if "\n" not in text:
        return keys.doi(text)
    whole, *others = map(str.strip, text.split("\n"))
    last = whole
    for part in others:
        is_open = last.endswith(("-", "/", "_", "(", ":")) or any(
            whole.count(left) > whole.count(right) for left, right in ("<>", "()", "[]")
        )
        may_continue = len(last) >= _SHORTEST_WRAPPED and not _NOT_REST_OF_DOI.match(part)
        if " " in part or not (is_open or may_continue):
            break
        whole, last = whole + part, part
    return keys.doi(whole) or keys.doi(text)


def citation_numbers(text: str) -> tuple[str, ...]:
    """The volume, issue and pages in a citation in PubMed's style."""
    match = _CITED.search(text)
    return match.groups("") if match else ("", "", "")
