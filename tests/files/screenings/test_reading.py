"""Each file is written here, in the layout that its tool's source gives."""

import sqlite3
import zipfile
from contextlib import closing
from datetime import datetime, timedelta

import pytest

import omissions as om

# The records in the order read, of 9 in all. Records 1, 4 and 7 are unread.
READ = {5: 1, 0: 1, 8: 0, 3: 1, 2: 0, 6: 0}
LABELS = list(READ.values())
TIMES = {record: datetime(2026, 1, 30, 23) + timedelta(hours=13 * place) for place, record in enumerate(READ)}
UNREAD = ["Newts of pond 1", "Newts of pond 4", "Newts of pond 7"]


def title(record):
    return f"Newts of pond {record}"


@pytest.fixture
def read(tmp_path):
    def read(text, name="screening.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return om.read_screening(tmp_path / name, **options)

    return read


def is_the_screening(screening):
    return (screening.labels.tolist(), screening.records, [r.title for r in screening._rest]) == (
        LABELS,
        9,
        UNREAD,
    )


def table(heading, words=("0", "1", ""), spell=str):
    rows = (f"{title(r)},{words[READ.get(r, 2)]},{spell(TIMES[r]) if r in READ else ''}" for r in range(9))
    return "\n".join([heading, *rows]) + "\n"


@pytest.mark.parametrize(
    "spell",
    [
        str,
        lambda time: f"{time.isoformat()}.000Z",
        lambda time: f"{time} UTC",
        lambda time: f"{time:%d/%m/%Y %H:%M}",
        lambda time: f"{time.month}/{time.day}/{time:%y %I:%M:%S %p}",
        lambda time: f"{time:%d.%m.%Y %H:%M}",
        lambda time: f"{time.year}/{time.month}/{time.day} {time.hour}:00",
        lambda time: f"{time:%d %b %Y %H:%M:%S}",
        lambda time: str(time.timestamp()),
        lambda time: str(sorted(TIMES.values()).index(time) + 8),
    ],
)
def test_times_in_any_usual_spelling(read, spell):
    assert is_the_screening(read(table("title,asreview_label,asreview_time", spell=spell)))


@pytest.mark.parametrize(
    "words",
    [
        ("0.0", "1.0", "NA"),
        ("0.00E+00", "1E+00", ""),
        ("No", "Yes", ""),
        ("Excluded", "Maybe", "unscreened"),
        ("0", "1", "-1"),
        ("-1", "1", ""),
    ],
)
def test_labels_in_any_usual_spelling(read, words):
    assert is_the_screening(read(table("Title,Decision,Timestamp", words)))


def test_unusual_headings_can_be_named(read):
    assert is_the_screening(read(table("title,keep,when"), label="keep", order="When"))


def test_the_rows_can_be_the_order(read):
    screening = read("label\n1\n1\n0\n1\n0\n0\n", order="rows", records=50)
    assert (screening.labels.tolist(), screening.records) == (LABELS, 50)
    with pytest.raises(ValueError, match="does not give the titles"):
        screening._rest_or_error()


def test_ties_err_towards_reading_on(read):
    assert read("id,label,order\na,1,1\nb,1,2\nc,0,2\nd,,\n").labels.tolist() == [1, 0, 1]
    bulk = "".join(f"r{n},0,{min(n, 60)}\n" for n in range(100))
    assert "40 decisions share" in read(f"id,label,order\n{bulk}", records=200).notes[0]


def test_duplicates_that_asreview_grouped_count_once(read):
    rows = [f"{row},{number}" for number, row in enumerate(table("").splitlines()[1:])]
    text = "\n".join(["title,asreview_label,asreview_time,asreview_group_id", *rows, rows[0], rows[1]])
    assert is_the_screening(read(text))


def test_asreviews_ris(read):
    def entry(r):
        mark = ("irrelevant", "relevant", "not_seen")[READ.get(r, 2)]
        time = f'N1  - asreview_time: "{TIMES[r]}"\n' if r in READ else ""
        return f"TY  - JOUR\nTI  - {title(r)}\nN1  - ASReview_{mark}\n{time}ER  - \n\n"

    assert is_the_screening(read("".join(map(entry, range(9))), "export.ris"))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (
            "title,included,asreview_ranking\nA newt,1,1\nA toad,,2\nA frog,0,3\n",
            {},
            "give that .asreview file",
        ),
        ("title,included,asreview_ranking\nA newt,1,1\nA toad,,2\n", {"order": "rows"}, "cannot be known"),
        (table("title,asreview_label,asreview_time"), {"order": "rows"}, "sorts its export by label"),
        ("title,label\nA newt,1\nA toad,\n", {}, "no column gives the order.*order='rows'"),
        ("title,label,order\nA newt,1,1\nA toad,0,2\n", {}, "none that is unread.*records="),
        (table("title,label,time"), {"records": 8}, "at least the 9 records"),
        ("title,label,order\nA newt,1,1\nA toad,0,\n", {}, "line 3: .* it is empty"),
        ("title,label,order\nA newt,1,1\nA toad,2,2\n", {}, "line 3: .*'2' is not a decision"),
        ("title,label,order\nA newt,0,1\nA toad,-1,2\n", {}, "may mean excluded or unread"),
        ("title,label,vote,order\nA newt,0,1,1\n", {}, "may be under 'label' or 'vote'"),
        ("title,label,time\nA newt,1,1/2/2026\nA toad,0,2/1/2026\n", {}, "day or the month first"),
        ("id,label,time\n" + "".join(f"r{n},0,2026-01-05\n" for n in range(40)), {}, "order cannot be known"),
        ("title,label,order\nA newt,,\n", {}, "no record has been screened"),
    ],
)
def test_what_cannot_be_known_is_refused(read, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, **options)


def database(path, **tables):
    with closing(sqlite3.connect(path)) as connection, connection:
        for name, (columns, rows) in tables.items():
            connection.execute(f"CREATE TABLE {name} ({columns})")
            connection.executemany(f"INSERT INTO {name} VALUES ({','.join('?' * len(rows[0]))})", rows)
    return path


@pytest.mark.parametrize("version", [1, 2, 3])
def test_asreviews_projects(tmp_path, version):
    # Record 4 has been shown, but not yet judged.
    rows = [(r, READ[r], str(TIMES[r]) if version == 1 else TIMES[r].timestamp()) for r in sorted(READ)]
    results = f"record_id, label, {'labeling_time' if version == 1 else 'time'}", [*rows, (4, None, None)]
    records = (
        "record_id, title, authors, duplicate_of",
        [(r, title(r), '["Quill, A."]', None) for r in range(9)],
    )
    with zipfile.ZipFile(tmp_path / "review.asreview", "w") as project:
        project.writestr("project.json", "{}")
        if version == 1:
            own = database(
                tmp_path / "a", results=results, record_table=("record_id", [(r,) for r in range(9)])
            )
            project.write(own, "reviews/1f/results.sql")
            project.writestr(
                "data/mine.csv", "title,year\n" + "".join(f"{title(r)},2020\n" for r in range(9))
            )
        elif version == 2:
            project.write(database(tmp_path / "a", results=results), "reviews/1f/results.db")
            project.write(database(tmp_path / "b", record=records), "data_store.db")
        else:
            results[1].append((9, 1, TIMES[0].timestamp()))
            records[1].extend([(9, title(0), "[]", 0), (10, title(1), "[]", 1)])
            project.write(database(tmp_path / "a", results=results, record=records), "results.db")
    assert is_the_screening(om.read_screening(tmp_path / "review.asreview"))


def test_a_damaged_project_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "review.asreview", "w") as project:
        project.writestr("results.db", "not a database, though long enough to be one" * 20)
    with pytest.raises(ValueError, match="the project is damaged"):
        om.read_screening(tmp_path / "review.asreview")


LOG = "".join(
    [
        "created_at,user_id,user_email,article_id,key,value\n",
        *(
            f"{TIMES[r].isoformat()}Z,1,a@example.org,90{r},included,{1 if r in (5, 0, 2) else -1}\n"
            for r in sorted(READ)
        ),
        "2026-03-01T10:00:00Z,2,b@example.org,903,included,0\n",
        "2026-03-01T10:01:00Z,1,a@example.org,902,included,-1\n",
        "2026-03-01T10:02:00Z,1,a@example.org,904,included,1\n",
        "2026-03-01T10:03:00Z,1,a@example.org,904,included,deleted\n",
        "2026-03-01T10:04:00Z,1,a@example.org,907,to discuss,1\n",
    ]
)


@pytest.mark.parametrize(
    ("name", "articles"),
    [
        ("articles.csv", "key,title\n" + "".join(f"rayyan-90{r},{title(r)}\n" for r in range(9))),
        (
            "articles.ris",
            "".join(f"TY  - JOUR\nAN  - rayyan-90{r}\nTI  - {title(r)}\nER  - \n" for r in range(9)),
        ),
    ],
    ids=["csv", "ris"],
)
def test_rayyans_export(tmp_path, name, articles):
    with zipfile.ZipFile(tmp_path / "export.zip", "w") as export:
        export.writestr("customizations_log.csv", LOG)
        export.writestr(name, articles)
    screening = om.read_screening(tmp_path / "export.zip")
    assert is_the_screening(screening)
    assert "several people voted" in screening.notes[0]


def test_rayyans_log_alone_needs_the_number_of_records(read):
    assert read(LOG, records=9).labels.tolist() == LABELS
    with pytest.raises(ValueError, match="records="):
        read(LOG)


@pytest.mark.parametrize(("label", "lacking"), [(1, "irrelevant"), (0, "relevant")])
def test_an_export_of_asreview_without_one_of_its_collections_is_refused(read, label, lacking):
    rows = (f"{title(r)},{label},{TIMES[r]}\n" for r in READ if READ[r] == label)
    with pytest.raises(ValueError, match=f"it has no {lacking} records"):
        read(f"title,asreview_label,asreview_time\n{''.join(rows)}{title(1)},,\n")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,1,1\nb,0,2\nc,,3\n", []),
        ("a,1,1\nb,0,3\nc,,2\n", ["If that column is a ranking"]),
        ("a,1,1\nb,0,2\na,1,3\nc,,\n", ["several votes on one record"]),
    ],
)
def test_a_table_that_may_not_be_what_it_seems_gets_a_note(read, rows, words):
    notes = read(f"id,label,rank\n{rows}").notes
    assert len(notes) == len(words)
    assert all(word in note for word, note in zip(words, notes, strict=True))
