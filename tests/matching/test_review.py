"""A final list, a merged library, and the numbers for a flow diagram."""

import pytest

import omissions as om
from omissions._files.errors import FileError


def dois(letters):
    return [om.Reference(line, doi=f"10.5555/{letter}") for line, letter in enumerate(letters, 1)]


def test_only_relevant_items_count_and_those_in_no_list_are_known_misses():
    matched = om.match(dois("abcdxx"), dois("cdey"), relevant=dois("acdemm"))
    assert matched.histories.counts == {"01": 1, "10": 1, "11": 2}
    assert [record.doi for record in matched.known_misses] == ["10.5555/m"]
    assert matched.unique == (1, 1)
    assert matched.prisma == {
        "identified": {"list 1": 6, "list 2": 4},
        "duplicates_removed": 3,
        "screened": 7,
        "excluded": 3,
        "included": 4,
        "included_from_other_sources": 1,
    }


def test_a_final_list_of_another_review_is_refused():
    with pytest.raises(FileError, match="none of its records is in any list"):
        om.match(dois("ab"), dois("bc"), relevant=dois("z"))


def test_a_final_list_may_be_typed_as_titles(read):
    export = "title,year\nTea for restless goblins,2020\nOats for tired trolls,2019\n"
    matched = om.match(
        read(export), read(export), relevant=read("Tea for restless goblins\nMilk for an elf\n")
    )
    assert (matched.histories.counts, len(matched.known_misses)) == ({"11": 1}, 1)


def test_near_matches_among_irrelevant_records_are_not_raised():
    def lists(title):
        return ([om.Reference(1, title=title, year=year), *dois("a")] for year in ("2020", "2021"))

    assert om.match(*lists("Tea"), relevant=dois("a")).near_matches == ()
    final = [om.Reference(1, title="Tea", year="2020")]
    assert om.match(*lists("Tea"), relevant=final).if_merged.counts == {"11": 1}


def test_a_known_miss_that_nearly_matches_is_called_doubtful():
    found = [om.Reference(1, title="Tea", year="2020"), *dois("a")]
    final = [om.Reference(7, title="Tea", year="2021"), *dois("am")]
    matched = om.match(found, dois("a"), relevant=final)
    (note,) = (note for note in matched.notes if note.kind == "doubtful_miss")
    assert len(matched.known_misses) == 2
    assert "line 7 counts as a known miss, but nearly matches one that was found (1 in all)" in note


def test_a_merged_library_is_split_by_its_sources(read):
    rows = "a,Embase", "a,PubMed", "b,pubmed; Embase", "c,PubMed", "d,"
    library = read("doi,db\n" + "".join(f"10.5555/{row}\n" for row in rows), columns=["db"])
    matched = om.match(library, source="db")
    assert (matched.names, matched.histories.counts) == (("Embase", "PubMed"), {"01": 1, "11": 2})
    assert "line 6 has nothing in 'db'" in matched.notes[0]
    with pytest.raises(FileError, match="no column 'origin'"):
        om.match(library, source="origin")


def test_the_frame_has_a_row_for_each_item():
    frame = om.match(dois("ab"), dois("bc")).to_frame()
    assert list(frame["found_by"]) == ["list 1", "list 1; list 2", "list 2"]


def test_each_database_has_its_recall_and_precision():
    first, second = om.match(dois("abcdxx"), dois("cdey"), relevant=dois("acdemm"))._yields
    assert (first.records, first.included, first.alone, first.recall, first.precision) == (
        6,
        3,
        1,
        3 / 5,
        3 / 5,
    )
    assert second.needed_to_read == 4 / 3


def test_one_search_is_measured_against_known_items():
    matched = om.match(dois("abcx"), relevant=dois("abcm"))
    assert (matched._sizes, [each.doi for each in matched.known_misses]) == ((3,), ["10.5555/m"])
    with pytest.raises(ValueError, match="a single list has no overlap"):
        _ = matched.histories


def test_a_random_sample_is_counted_and_changes_no_history():
    matched = om.match(dois("abc"), dois("cd"), random_sample=dois("admmn"))
    assert (matched.random_sample.size, matched.random_sample.found) == (4, 2)
    assert [each.doi for each in matched._sample_misses] == ["10.5555/m", "10.5555/n"]
    assert matched.histories.counts == {"10": 2, "11": 1, "01": 1}


@pytest.mark.parametrize(
    ("names", "questioned"),
    [
        (["pubmed.nbib", "included_full_text.ris"], 1),
        (["pubmed.nbib", "review/FinalList.csv"], 1),
        (["pubmed_final.nbib", "included/embase.ris"], 0),
        (["ann_included.ris", "bo_included.ris"], 0),
    ],
)
def test_a_search_named_like_a_final_list_is_questioned(names, questioned):
    matched = om.match(*(om.References(name, "RIS", dois("ab")) for name in names))
    assert [note.kind for note in matched.notes] == ["final_list_as_search"] * questioned
