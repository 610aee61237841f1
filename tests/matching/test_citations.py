"""Which differences between two full citations make them one item, a near match, or two items."""

import pytest

import omissions as om

TITLE = "Anaemia and sleep in lighthouse keepers after a winter of moonberry tea"
ARTICLE = om.Reference(
    1,
    title=TITLE,
    year="2020",
    authors=("van Quill, Ann", "Varn, B."),
    journal="Journal of Fictional Trials",
    volume="7",
    issue="2",
    pages="101-109",
)
ABSTRACT = ARTICLE._replace(pages="S12")
COLUMN = ARTICLE._replace(title="View from the tower", pages="1-2")
OTHER = "Insulin pens stored in the hot vans of couriers"
UNPLACED = {"volume": "", "issue": "", "pages": ""}


def outcome(first, second):
    """The same in either order, which is checked."""
    results = {
        "one" if matched.histories.found == 1 else "near" if matched.near_matches else "two"
        for matched in (om.match([first], [second]), om.match([second], [first]))
    }
    (result,) = results
    return result


@pytest.mark.parametrize(
    "changes",
    [
        {"title": f"{TITLE} (Structured abstract)"},
        {"title": f"{TITLE} [abstract no: 134]", **UNPLACED},
        {"title": f"[{TITLE}] LA: Chi", **UNPLACED},
        {"title": f"{TITLE} [Anemia e sono em faroleiros]", **UNPLACED},
        {"title": f"{TITLE}. <ORIGINAL> ANEMIE ET SOMMEIL", **UNPLACED},
        {"title": f"Anemia e sono em faroleiros; {TITLE}"},
        {"title": "Anämie und Schlaf bei Leuchtturmwärtern"},
        {"title": f"{TITLE}: a randomised trial", **UNPLACED},
        {"title": TITLE.replace("Anaemia", "Anemia"), **UNPLACED},
        {"title": TITLE.replace("lighthouse keepers", "light house keeper"), **UNPLACED},
        {"title": f"{TITLE[:-17]} ...", **UNPLACED},
        {"title": TITLE.replace("after a winter of", "who drink"), "issue": "", "authors": ()},
        {"journal": "Zeitschrift für erfundene Versuche", "pages": ""},
        {"journal": "Zeitschrift für erfundene Versuche", "authors": (), "pages": "101"},
        {"pages": "110"},
        {"year": "2021"},
        {"year": "2019", **UNPLACED},
        {"year": "2002"},
        {"year": ""},
        {"authors": ("Quill A", "Varn B"), **UNPLACED},
        {"authors": ("Ann van Quill",), **UNPLACED},
        {"authors": ("Ann, Quill",), **UNPLACED},
        {"authors": ("Varn, B.", "Quill, A."), **UNPLACED},
        {"authors": ("The Moonberry Study Group",)},
        {"journal": "J Fict Trials", **UNPLACED},
        {"journal": "JFT", **UNPLACED},
        {"journal": "Jnl Fictl Trls", **UNPLACED},
        {"journal": "Zeitschrift für erfundene Versuche"},
        {"pages": "101-9", "volume": "7 Suppl 1", "issue": "1112"},
        {"pages": "01-Sep"},
        {"pages": "103-111"},
        {"volume": "2020"},
    ],
)
def test_one_article_as_another_database_has_it(changes):
    assert outcome(ARTICLE, ARTICLE._replace(**changes)) == "one"


@pytest.mark.parametrize(
    ("first", "changes", "expected"),
    [
        (ARTICLE, {"authors": ("Maple, V.",), "journal": "Nephrology", "volume": "25", "pages": "88"}, "two"),
        (ARTICLE, {"journal": "Sleep Meetings", "volume": "31", "pages": "S12"}, "two"),
        (ARTICLE, {"title": f"Erratum: {TITLE}", "pages": "377", "issue": "5"}, "two"),
        (ARTICLE, {"year": "2012", **UNPLACED}, "two"),
        (ARTICLE, {"pages": "S12", "issue": "Suppl 1"}, "near"),
        (ARTICLE, {"pages": "110-118"}, "near"),
        (ARTICLE, {"year": "2021", **UNPLACED}, "near"),
        (ABSTRACT, {"year": "2019", **UNPLACED}, "near"),
        (ARTICLE, {"journal": "medRxiv", **UNPLACED}, "near"),
        (ARTICLE, {"authors": ("Maple, V.",), **UNPLACED}, "near"),
        (ARTICLE, {"title": f"{TITLE}: reply", **UNPLACED}, "near"),
        (ARTICLE, {"title": f"{TITLE} [Part 2]", **UNPLACED}, "near"),
        (ABSTRACT, {"title": OTHER}, "near"),
        (ABSTRACT, {"title": OTHER, "authors": ("Maple, V.",)}, "two"),
        (ABSTRACT, {"authors": ("Maple, V.",)}, "near"),
        (ARTICLE, {"title": OTHER, "issue": "3"}, "two"),
        (ARTICLE, {"issue": "3"}, "one"),
        (ARTICLE, {"issue": "3", "pages": ""}, "near"),
        (ABSTRACT, {"issue": "5 Suppl 2", "pages": ""}, "one"),
        (ABSTRACT, {"title": TITLE.replace("after", "not after")}, "near"),
        (ARTICLE._replace(pages="1-9"), {"title": f"Correction to: {TITLE}", "pages": "1-1"}, "near"),
        (COLUMN, {"volume": "8", "pages": "1-3"}, "near"),
        (COLUMN._replace(doi="10.5555/a"), {"doi": "10.5555/b", "issue": ""}, "near"),
        (COLUMN, {"issue": "3"}, "two"),
        (COLUMN._replace(title="Tower notes"), {"issue": "", "pages": "107-108"}, "near"),
        (COLUMN, {"year": "2021", "volume": "8"}, "two"),
        (COLUMN, {"journal": "J Fict Trials"}, "one"),
        (COLUMN._replace(title="Editorial"), {"issue": "3"}, "two"),
        (COLUMN._replace(title="Editorial"), {"pages": ""}, "one"),
        (COLUMN._replace(title="Editorial"), {"line": 2}, "one"),
    ],
)
def test_works_that_share_a_title_or_a_page(first, changes, expected):
    assert outcome(first, first._replace(**changes)) == expected


@pytest.mark.parametrize(
    "words",
    [("men", "women"), ("stable", "unstable"), ("hypertension", "hypotension"), ("part I", "part II")],
)
@pytest.mark.parametrize("place", [{}, UNPLACED])
def test_a_word_that_changes_the_meaning_is_no_slip(words, place):
    first, second = (ABSTRACT._replace(title=f"{TITLE}, {word}", **place) for word in words)
    assert outcome(first, second) != "one"


def test_different_dois_are_one_item_only_if_all_else_agrees():
    first = ARTICLE._replace(doi="10.5555/a")
    assert outcome(first, first._replace(doi="10.2307/1")) == "one"
    assert outcome(first, first._replace(doi="10.2307/1", **UNPLACED)) == "near"
    assert outcome(om.Reference(1, doi="10.1037//a.1"), om.Reference(1, doi="10.1037/a.1")) == "one"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"title": OTHER, "pages": "S87"}, "two"),
        ({"title": OTHER, "authors": ("Maple, V.",)}, "two"),
        ({"title": OTHER}, "near"),
        ({"title": "Anämie und Schlaf bei Leuchtturmwärtern"}, "one"),
        ({"title": "Anämie und Schlaf bei Leuchtturmwärtern", "authors": (), "pages": ""}, "near"),
        ({"title": "Анемия и сон смотрителей маяков", "authors": ("Квилл, Анна",)}, "one"),
        ({"title": "Хранение инсулина в фургонах", "authors": ("Кленов, Иван",), "pages": ""}, "near"),
        ({"pages": "S87"}, "one"),
        ({"title": "Keepers", "authors": ()}, "one"),
        ({"title": "", "authors": ()}, "one"),
    ],
)
def test_a_doi_is_one_item_unless_the_works_differ(changes, expected):
    first = ABSTRACT._replace(doi="10.5555/supplement")
    assert outcome(first, first._replace(**changes)) == expected


def test_the_abstracts_of_a_large_supplement_match_by_their_other_fields():
    def abstracts(style):
        return [
            ABSTRACT._replace(doi="10.5555/s", title=style(f"Tea {n}"), pages=f"S{n}") for n in range(2, 302)
        ]

    matched = om.match(abstracts(str), abstracts(str.upper)[:100])
    assert matched.histories.counts == {"10": 200, "11": 100}
    assert [note.kind for note in matched.notes] == ["shared_doi"]


def test_a_record_that_could_be_either_of_two_joins_neither():
    meeting = ABSTRACT._replace(journal="Sleep Meetings", volume="31")
    bare = om.Reference(1, title=TITLE, year="2020")
    matched = om.match([ARTICLE, meeting], [bare, bare._replace(title=TITLE.upper())])
    assert (matched.histories.counts, len(matched.near_matches)) == ({"01": 1, "10": 2}, 2)


def test_a_trial_is_matched_by_its_number():
    trial = om.Reference(1, title="Warm socks", trial="NCT09990001")
    assert outcome(trial, trial._replace(title="Heated footwear before surgery")) == "one"
    assert outcome(trial, trial._replace(trial="NCT09990002")) == "two"


def test_a_long_title_may_be_cut_inside_a_word():
    whole = ABSTRACT._replace(title=f"{TITLE}, taken at dusk or at midnight throughout the storms")
    assert outcome(whole, whole._replace(title=whole.title[:-15])) == "one"


def test_swapped_letters_are_a_slip():
    assert outcome(ARTICLE, ARTICLE._replace(title=TITLE.replace("winter", "wintre"))) == "one"


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Microvascular", "Macrovascular"),
        ("Intraobserver", "Interobserver"),
        ("Zambian", "Gambian"),
        ("Prednisone", "Prednisolone"),
        ("Effect of diet on gout:", "Effect of gout on diet:"),
        ("Violence by nurses:", "Violence to nurses:"),
        ("Non-small cell", "Small cell"),
        ("Childhood", ""),
    ],
)
def test_opposites_and_reversals_are_no_slips(ours, theirs):
    first, second = (ARTICLE._replace(title=f"{start} {TITLE}", pages="") for start in (ours, theirs))
    assert outcome(first, second) == "near"


@pytest.mark.parametrize(
    "changes",
    [
        {"issue": "Supplement", "pages": ""},
        {"issue": "Suppl 1", "pages": "S101"},
        {"issue": "", "pages": "S1"},
        {"kind": "THES", "journal": "", **UNPLACED},
        {"kind": "JOUR; Conference Abstract", **UNPLACED},
        {"title": f"{TITLE}: study protocol", "pages": ""},
        {"title": f"{TITLE} in Japan", "pages": ""},
        {"year": "2018", **UNPLACED},
    ],
)
def test_what_may_be_another_account_of_the_study_is_a_near_match(changes):
    assert outcome(ARTICLE, ARTICLE._replace(**changes)) == "near"


@pytest.mark.parametrize("pages", ["1-9", "41"])
def test_a_page_that_many_works_share_does_not_outweigh_two_dois(pages):
    first = ARTICLE._replace(pages=pages, doi="10.5555/a")
    assert outcome(first, first._replace(title=f"{TITLE} in Japan", doi="10.5555/b")) != "one"


@pytest.mark.parametrize(
    ("pages", "changes"),
    [
        ("880", {"pages": "881", "authors": ("Kim, B.",)}),
        ("", {"title": "Statins prevent dementia", "authors": ("Kim, B.", "Varn, C.")}),
        ("S3-S60", {"title": OTHER, "authors": ("Kim, B.",)}),
    ],
)
def test_other_authors_works_may_share_a_doi(pages, changes):
    first = ARTICLE._replace(pages=pages, doi="10.5555/a")
    assert outcome(first, first._replace(**changes)) != "one"


def test_a_title_without_spaces_is_as_telling_as_any():
    first = ARTICLE._replace(title="针灸联合中药治疗老年慢性失眠的随机对照临床观察")
    assert outcome(first, first._replace(year="2019", **UNPLACED)) == "one"


@pytest.mark.parametrize(
    "titles",
    [
        ("Night nurse sleep quality", "Dietary salt predicts stroke", "Digital inhalers improve asthma"),
        ("Schlaf bei Nachtschwestern", "Salz und Schlaganfall im Alter", "Inhalatoren bei Kindern"),
        ("Sommeil des infirmières", "Dietary salt and the risk of stroke", "Ингаляторы при астме"),
        ("夜班护士的睡眠质量", "食盐与中风的关系", "哮喘吸入器研究"),
    ],
)
def test_unlike_titles_under_one_doi_are_different_items_in_any_language(titles):
    records = [om.Reference(1, title=title, year="2020", doi="10.5555/s") for title in titles]
    assert om.match(records[:2], records[1:]).histories.counts == {"10": 1, "11": 1, "01": 1}
    apart = om.match(records[:1], records[1:2])
    assert (apart.histories.found, len(apart.near_matches)) == (2, 1)


@pytest.mark.parametrize(
    "words",
    [("Iceland", "Ireland"), ("ureteral", "urethral"), ("Austria", "Australia"), ("keepers", "kepers")],
)
def test_a_replaced_word_is_a_near_match_unless_pages_or_a_number_agree(words):
    first, second = (ARTICLE._replace(title=f"Sleep and {word} in long winters", pages="") for word in words)
    assert outcome(first, second) == "near"
    for shared in ({"pages": "101-109"}, {"doi": "10.5555/a"}, {"pmid": "11"}):
        assert outcome(first._replace(**shared), second._replace(**shared)) == "one"


@pytest.mark.parametrize(
    ("field", "whole", "mangled"),
    [
        ("pages", "S417-S429", "Suppl-29"),
        ("pages", "417-429", "Suppl-29"),
        ("pages", "S417-S429", "Suppl 2:S417-29"),
        ("pages", "21-28", "21-Aug"),
        ("pages", "21-28", "Aug-21"),
        ("pages", "21-30", "21. Okt"),
        ("pages", "11-19", "09-Nov"),
        ("pages", "ii12-ii18", "II-12-II-18"),
        ("pages", "21-28", "21/08/2019"),
        ("pages", "21-28", "21.08.2019"),
        ("pages", "21-28", "2019-08-21 00:00:00"),
        ("pages", "21-28", "43698"),
        ("pages", "2243-2245", "May-43"),
        ("pages", "1014", "c1804"),
        ("pages", "1014-1016", "d1804"),
        ("pages", "45-52", "e0123456"),
        ("pages", "106482", "1.06E+05"),
        ("pages", "1014-1020", "1014-U12"),
        ("pages", "101-109", "9"),
        ("pages", "245", "11"),
        ("pages", "101-109", "no pagination"),
        ("volume", "57", "1)"),
        ("volume", "57", "SUPPL. 1)"),
        ("volume", "57", "Suppl 2"),
        ("volume", "57", "(3)"),
        ("volume", "57", "Conference: 12th Annual Meeting"),
        ("volume", "11-12", "12-Nov"),
    ],
)
def test_mangled_pages_and_volumes_do_not_part_one_article(field, whole, mangled):
    first = ARTICLE._replace(issue="", pages="")._replace(**{field: whole})
    assert outcome(first, first._replace(**{field: mangled})) == "one"


@pytest.mark.parametrize(("volume", "issue"), [("2", "7"), ("2", ""), ("", "7"), ("101-109", "")])
def test_a_number_in_the_wrong_field_is_no_difference(volume, issue):
    assert outcome(ARTICLE, ARTICLE._replace(volume=volume, issue=issue, pages="")) == "one"


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        *(("101-109", abstract) for abstract in ("e505", "i45", "II-45")),
        *(("c1804", "c2210"), ("45-52", "21-Aug"), ("II-45", "II-230")),
    ],
)
def test_pages_that_damage_does_not_explain_still_differ(ours, theirs):
    first, second = (ARTICLE._replace(issue="", pages=pages) for pages in (ours, theirs))
    assert outcome(first, second) == "near"
