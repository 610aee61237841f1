"""What to call a list where its path would be out of place."""

import re
from collections.abc import Sequence
from pathlib import PurePath

# As their publishers spell them, by a word that an export's name may hold.
_DATABASES = {
    "pubmed": "PubMed",
    "medline": "MEDLINE",
    "embase": "Embase",
    "scopus": "Scopus",
    "wos": "Web of Science",
    "webofscience": "Web of Science",
    "cinahl": "CINAHL",
    "psycinfo": "PsycINFO",
    "central": "CENTRAL",
    "cochrane": "the Cochrane Library",
    "lilacs": "LILACS",
}


def in_a_paper(names: Sequence[str], are_databases: bool = True) -> list[str]:
    """Files' names without folder or suffix, and a database's as it is spelled, if they stay distinct."""
    stems = [re.sub(r"(\.[a-z][a-z0-9]{1,5})+$", "", PurePath(name).name) or name for name in names]
    for candidates in (list(map(_database, stems)) if are_databases else stems, stems):
        if len(set(candidates)) == len(names):
            return candidates
    return list(names)


def _database(stem: str) -> str:
    words = re.findall("[a-z]+", stem.lower())
    named = {_DATABASES[word] for word in (*words, "".join(words)) if word in _DATABASES}
    return named.pop() if len(named) == 1 else stem
