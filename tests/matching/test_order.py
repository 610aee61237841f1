"""What must hold of any records at all."""

from collections import defaultdict

from hypothesis import given, settings
from hypothesis import strategies as st

import omissions as om
from omissions._matching import words
from omissions._matching.linkage import Linkage

TITLE = "Moonberry tea for the sleep of lighthouse keepers"
RECORDS = st.builds(
    lambda **fields: om.Reference(1, **fields),
    doi=st.sampled_from(["", "", "", "10.5555/a", "10.5555/b"]),
    pmid=st.sampled_from(["", "", "", "1", "2"]),
    title=st.sampled_from(
        ["", TITLE, TITLE, f"{TITLE}: a trial", TITLE[:-1], "Oats in the vans", "Editorial"]
    ),
    year=st.sampled_from(["", "2020", "2020", "2021"]),
    authors=st.sampled_from([(), ("Quill, A.",), ("Quill A", "Varn B"), ("Varn, B.",)]),
    journal=st.sampled_from(["", "Sleep", "Tea"]),
    volume=st.sampled_from(["", "7", "8"]),
    pages=st.sampled_from(["", "101-109", "101", "S12"]),
)


def grouped(records):
    linkage = Linkage([om.References("list", "records", records)])
    found = []
    for item in (linkage.item, linkage.if_merged()):
        members = defaultdict(list)
        for record, each in zip(records, item, strict=True):
            members[each].append(record)
        found.append(sorted(map(sorted, members.values())))
    return found, len(linkage.doubts)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(RECORDS, max_size=16), st.data())
def test_the_order_of_records_does_not_matter(records, data):
    assert grouped(data.draw(st.permutations(records))) == grouped(records)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(RECORDS, max_size=12))
def test_without_a_place_an_item_has_one_doi(records):
    (items, _), _ = grouped([record._replace(pages="") for record in records])
    assert all(len({record.doi for record in item} - {""}) <= 1 for item in items)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.text(max_size=12) | st.text("1-[]() aivx", max_size=9), min_size=12, max_size=12))
def test_any_text_can_be_compared(texts):
    def record(title, year, author, journal, volume, pages):
        fields = {"authors": (author,), "journal": journal, "volume": volume, "pages": pages}
        return om.Reference(1, doi="10.5555/a", title=title, year=year, **fields)

    first, second = record(*texts[:6]), record(*texts[6:])
    assert om.match([first], [second]).histories.found == om.match([second], [first]).histories.found


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("abc", max_size=4), st.text("abc", max_size=4))
def test_one_edit_agrees_with_a_list_of_all_edits(first, second):
    cuts = [(first[:at], first[at:]) for at in range(len(first) + 1)]
    edits = {left + new + right[lost:] for left, right in cuts for new in ("", *"abc") for lost in (0, 1)}
    edits |= {left + right[1::-1] + right[2:] for left, right in cuts}
    assert words.one_edit(first, second) == (second in edits - {first})
