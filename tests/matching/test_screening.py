import pytest

import omissions as om
from omissions._files.errors import FileError

YES = [("vote", "1")]


def decisions(*votes):
    return "title,vote\n" + "".join(f"Paper {n},{vote}\n" for n, vote in enumerate(votes))


def rayyan(*notes):
    quoted = (note.replace('"', '""') for note in notes)
    return "key,title,notes\n" + "".join(f'rayyan-{n},Paper {n},"{note}"\n' for n, note in enumerate(quoted))


def cast(**votes):
    return "RAYYAN-INCLUSION: {" + ", ".join(f'"{name}"=>"{vote}"' for name, vote in votes.items()) + "}"


def counts(result):
    return *result.histories.sizes, result.histories.counts.get("11", 0)


def test_include_keeps_included_rows_however_the_value_is_saved(compared):
    result = compared(
        decisions(1, "1.0", " 1E+00", 2, "2.0"), decisions("TRUE", 1, 2, 1, 2), include=[("Vote", "1")]
    )
    assert (counts(result), result.left_out, result.notes) == ((3, 3, 2), 0, ())


def test_records_that_one_reviewer_did_not_screen_are_left_out(compared):
    result = compared(decisions(1, 1, 1, 2, 1, 2), decisions(1, 2, "", 2), include=YES)
    assert counts(result) == (2, 1, 1)
    assert (result.left_out, result.included_but_left_out) == (3, 2)


def test_where_only_inclusions_are_marked_the_rest_are_exclusions(compared):
    result = compared(decisions(1, 1, ""), decisions(1, "", 1, 1), include=YES)
    assert counts(result) == (2, 3, 1)
    assert "marks only inclusions" in result.notes[0]


def test_a_misspelt_inclusion_is_shown(compared):
    result = compared(
        decisions("yes", "no", "yse", "no"), decisions("yes", "no", "yes"), include=[("vote", "yes")]
    )
    assert result.notes[0].endswith("count as excluded in 'vote': 'no' (2), 'yse' (1).")


def test_a_minus_is_the_opposite_of_a_plus(compared):
    result = compared("id,a,b\n1,+,+\n2,+,-\n3,-,+\n4,+,+\n5,?,?\n", include=[("a", "+"), ("b", "+")])
    assert counts(result) == (3, 3, 2)


def test_a_stray_value_among_ticks_is_named(compared):
    result = compared("a,b\nx,x\nx,\n,x\nmaybe,\n", include=[("a", "x"), ("b", "x")])
    assert "as excluded: 'maybe' (1); and these as not screened: '' (1)" in result.notes[0]


def test_the_rows_of_a_single_file_need_no_identifier(compared):
    content, include = "a,b\n1,1\n1,0\n0,1\n0,0\n1,1\n", [("a", "1"), ("b", "1")]
    assert counts(compared(content, include=include)) == (3, 3, 2)
    with pytest.raises(ValueError, match="both the identifiers and the decisions"):
        compared(content, include=include, id_column="a")


@pytest.mark.parametrize("include", [[], [("A", "Included"), ("B", "Included")]])
def test_each_reviewers_own_rayyan_export(compared, include):
    first = rayyan(*(cast(A=vote) for vote in ("Included", "Maybe", "Excluded", "Included")))
    second = rayyan(*(cast(B=vote) for vote in ("Included", "Excluded", "Excluded")), "")
    result = compared(first, second, include=include)
    assert (result.names, counts(result), result.left_out) == (("A", "B"), (2, 1, 1), 1)


def test_generic_titles_pair_up_in_reviewers_files(compared):
    files = (f"title,vote\nEditorial,{a}\nEditorial,{b}\nTea,2\n" for a, b in ((1, 1), (2, 1)))
    assert counts(compared(*files, include=YES)) == (2, 1, 1)


def test_several_values_and_a_column_for_each_file(compared):
    include = [("vote", "yes"), ("vote", "maybe"), ("kw", "keep")]
    tagged = "TY  - JOUR\nTI  - Paper 0\nKW  - tea\nKW  - Keep\nTY  - JOUR\nTI  - Paper 1\nKW  - tea\n"
    assert counts(compared(decisions("Yes", "maybe"), tagged, include=include)) == (2, 1, 1)


def test_one_file_with_a_column_for_each_reviewer(compared):
    result = compared("title,a,b\nTea,y,y\nOats,y,n\nMilk,n,n\n", include=[("a", "y"), ("b", "y")])
    assert (result.names, counts(result)) == (("a", "b"), (2, 1, 1))


@pytest.mark.parametrize(
    ("contents", "include", "message"),
    [
        ([decisions(1, 2)] * 2, [("choice", "1")], "no column 'choice' .* title, vote"),
        ([decisions(1, 2)] * 2, [("vote", "yes")], "no record has vote=yes.* '1' .* '2'"),
        ([decisions(1, 2)] * 2, [*YES, ("title", "x")], "more than one of its columns"),
        ([decisions(1, 2), decisions("", "", 1, 2)], YES, "no record was screened by every reviewer"),
    ],
)
def test_decisions_that_cannot_be_compared_are_refused(compared, contents, include, message):
    with pytest.raises(ValueError, match=message):
        compared(*contents, include=include)


def test_rayyan_votes(compared):
    result = compared(
        rayyan(
            "Exported today | " + cast(A="Included", B="Maybe") + ' | USER-NOTES: {"A"=>["Excluded"]}',
            cast(B="Excluded", A="Included") + " | RAYYAN-EXCLUSION-REASONS: wrong tea",
            cast(A="Excluded", B="Included").replace("=>", " => "),
            cast(A="Maybe", B="Excluded"),
            cast(A="Excluded", B="Excluded"),
            cast(A="Included"),
            "",
        )
    )
    assert (result.names, counts(result), result.left_out) == (("A", "B"), (3, 2, 1), 2)


def test_rayyan_votes_in_ris_with_awkward_names(compared):
    note = r'RAYYAN-INCLUSION: {"A, \"x\" }"=>"Included",' + '\n"Bé"=>"Excluded"}'
    result = compared(f"TY  - JOUR\nTI  - Tea\nN1  - Other note\nN1  - {note}\nER  -\n")
    assert (result.names, counts(result)) == (('A, "x" }', "Bé"), (1, 0, 0))


def test_an_arbiter_must_be_left_out_by_choice(compared):
    agreed = cast(A="Included", B="Included")
    export = rayyan(agreed, agreed, cast(A="Included", B="Excluded", C="Included"))
    with pytest.raises(FileError, match=r"C \(1 records\).*include='NAME=Included'"):
        compared(export)
    assert counts(compared(export, include=[("A", "Included"), ("B", "Included")])) == (3, 2, 2)


def test_three_reviewers_who_screened_everything_are_three_lists(compared):
    export = rayyan(
        cast(A="Included", B="Included", C="Excluded"), cast(A="Excluded", B="Excluded", C="Maybe")
    )
    assert compared(export).histories.frequencies == (1, 1, 0)


@pytest.mark.parametrize(
    ("note", "message"),
    [
        (cast(A="Included"), "only one reviewer, A"),
        (cast(A="Included", B="Perhaps"), "line 2: the vote 'Perhaps'"),
        (cast(A="Included", B="Included")[:-5], "line 2: the votes cannot be read"),
        (cast(A="Included", B="Excluded").replace("B", "A"), "both called 'A'"),
    ],
)
def test_votes_that_cannot_be_used_are_refused(compared, note, message):
    with pytest.raises(FileError, match=message):
        compared(rayyan(note))


def test_the_rejected_records_do_not_depend_on_the_order_of_files_or_rows(compared):
    head = "title,year,abstract,vote\n"
    first = ["Tea,2020,,1", "Oats at night,2020,Short,0", "Milk,2020,,0", "Milk,2020,,0", "Rye,2020,,0"]
    second = ["Tea,2020,,0", "OATS AT NIGHT,2020,The longer one,0", "Milk,2020,,0"]
    for lists in ((first, second), (second[::-1], first[::-1])):
        matched = compared(*(head + "\n".join(rows) for rows in lists), include=YES)
        rest = [(record.title, record.abstract) for record in matched._rest]
        assert (rest, matched._screened) == ([("Milk", ""), ("Oats at night", "The longer one")], 3)


@pytest.mark.parametrize("mark", ["ASReview_not_seen", "Unscreened", "Not reviewed"])
@pytest.mark.parametrize("third", [0, 1])
def test_a_mark_for_not_screened_is_no_exclusion(compared, mark, third):
    result = compared(decisions(1, 1, 1, 0), decisions(1, mark, third, mark), include=YES)
    assert (counts(result), result.left_out) == ((2, 1 + third, 1 + third), 2)


def test_a_table_may_have_a_row_for_each_decision(read):
    def matched(*rows):
        table = read("\n".join(["title,year,who,vote", *rows]), columns=["who", "vote"])
        return om.match(table, source="who", include=YES)

    votes = {"Tea": (1, 1), "Oats": (1, 0), "Editorial": (0, 1), "Milk": (0, 0)}
    rows = [f"{title},2020,{who},{own[n]}" for title, own in votes.items() for n, who in enumerate("AB")]
    result = matched(*rows, "Rye,2020,A,1")
    assert (result.names, counts(result), result.left_out) == (("A", "B"), (2, 2, 1), 1)
    with pytest.raises(ValueError, match=r"screened different records.* C \(1 records\)"):
        matched(*rows, "Oats,2020,C,1")
