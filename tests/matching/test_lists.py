"""Lists that hold only identifiers, titles and years."""

import pytest

from omissions._files.errors import FileError

LONG = "Moonberry tea for sleep in lighthouse keepers of the north"


def both(histories):
    return histories.frequencies[1]


def table(*rows):
    return "\n".join(["doi,pmid,title,year", *rows])


def test_each_rule_matches_and_repeats_count_once(compared):
    first = table("10.5555/a,,One,2020", ",11,Two,2020", ",,Three,2020", ",,three.,2020", ",,Four,2020")
    second = table("10.5555/A,,One more,2021", "10.5555/b,11,,2020", "10.5555/c,12,THREE,2020", ",,Four,2015")
    result = compared(first, second)
    assert (result.histories.sizes, both(result.histories), result.near_matches) == ((4, 4), 3, ())
    assert result.matched_by == {"DOI": 1, "PMID": 1, "title and year": 1}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (["10.5555/a,11,Tea,2020"], ["10.5555/b,11,Tea,2020"]),
        ([",11,Tea,2020"], [",12,Tea,2020"]),
        (["10.5555/a,,Tea,2020"], ["10.5555/b,,Tea,2020", ",,Tea,2020"]),
        ([",,Editorial,2020", ",,Tea,2020"], [",,Editorial,2020", ",,Sleep,2020"]),
        ([",,Tea,2020"], [",,Tea,2021"]),
        ([",,Tea,2020"], [",,Tea,", ",,Oats,2020"]),
        ([f",,{LONG},2020"], [f"10.5555/a,,{LONG}: a randomised controlled trial,2020"]),
        ([f",,{LONG},2020"], [f",,{LONG.replace('Moon', 'Mon')},2020"]),
    ],
)
def test_doubtful_pairs_are_near_matches_and_not_merged(compared, first, second):
    result = compared(table(*first), table(*second))
    assert (both(result.histories), both(result.if_merged)) == (0, 1)
    assert result.near_matches


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (f",,{LONG} part 1,2020", f",,{LONG} part 2,2020"),
        (f",,{LONG} 1,2020", f",,{LONG} 12,2020"),
        (f"10.5555/a,,{LONG},2020", f"10.5555/b,,{LONG}s,2020"),
        (f",,{LONG},2020", f",,{LONG},2022"),
    ],
)
def test_distinct_papers_are_not_near_matches(compared, first, second):
    assert compared(table(first), table(second)).near_matches == ()


def test_a_list_with_no_years_matches_titles_that_have_one_year_elsewhere(compared):
    result = compared("title\nTea\nOats\n", table(",,Tea,2020", ",,Oats,2010", ",,Oats,2020"))
    assert result.histories.counts == {"01": 2, "10": 1, "11": 1}


def test_a_slip_in_the_first_letter_is_found_among_many_titles(compared):
    others = [f",,{letter * 30},2020" for letter in "bcdefghijkl"]
    assert len(compared(table(f",,A{LONG},2020", *others), table(f",,{LONG},2020")).near_matches) == 1


def test_different_dois_do_not_merge_through_a_chain(compared):
    result = compared(table("10.5555/a,11,,2020"), table(",11,Sleep,2020"), table("10.5555/b,,Sleep,2020"))
    assert result.histories.counts == {"001": 1, "110": 1}


def test_tags_match_exactly_and_loose_spellings_are_near(compared):
    result = compared("A1\n007\nb-2\nC3\n", "A1\n7\nB2\nC30\n")
    assert (both(result.histories), both(result.if_merged)) == (1, 3)


def test_tags_with_other_numbers_are_not_near(compared):
    assert compared("1-11\n", "11-1\n").near_matches == ()
    assert both(compared("985.012\nb-02\n", "985012\nB 2\n").if_merged) == 2


def test_a_first_word_that_lists_share_may_be_a_heading(compared):
    lists = "species\nfox\notter\n", "species\nfox\nstoat\n"
    assert "begin with 'species'" in compared(*lists).notes[0]
    named = compared(*lists, id_column="species")
    assert (named.histories.sizes, both(named.histories), named.notes) == ((2, 2), 1, ())


def test_plain_dois_and_pmids_match_an_export(compared):
    result = compared("doi:10.5555/A\n12\n13\n", table("10.5555/a,11,Tea,2020", ",12,Sleep,2020"))
    assert both(result.histories) == 2


def test_id_replaces_the_rules_but_never_merges_dois(compared):
    first = "n,doi,title\n1,,Tea\n2,10.5555/a,Milk\n3,,Sleep\n,,Oats\n"
    result = compared(first, "n,doi,title\n1,,Coffee\n2,10.5555/b,Milk\n4,,Sleep\n", id_column="n")
    assert (result.histories.sizes, both(result.histories), len(result.near_matches)) == ((4, 3), 1, 1)
    assert "line 5 has no value for id_column=" in result.notes[0]
    assert "'1' have different titles" in result.notes[1]


def test_records_that_cannot_match_are_counted_and_reported(compared):
    result = compared("10.5555/a\n", table("10.5555/a,,Tea,2020", ",,Sleep,2020"))
    assert result.histories.sizes == (1, 2)
    assert "line 3 has nothing to be matched by" in result.notes[0]


def test_lists_with_no_kind_of_key_in_common_are_refused(compared):
    with pytest.raises(FileError, match="have DOI, and the other lists have title and year"):
        compared("10.5555/a\n", "title\nTea\n")


def test_a_letter_typed_for_a_digit_is_near(compared):
    result = compared("B0025\nI12\n", "BO025\nL12\n")
    assert (both(result.histories), both(result.if_merged), len(result.near_matches)) == (0, 1, 1)
