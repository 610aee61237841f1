"""The server's guards and replies, without a browser."""

import gc
import io
import json
import socket
import sys

import pytest

import omissions as om
from omissions._requests import lists
from omissions.cli import main
from omissions.web import guards, kinds
from omissions.web.app import make_app

HOME = "http://127.0.0.1:8713"
RAYYAN = ("rayyan.csv", (kinds.EXAMPLES / "review/rayyan.csv").read_bytes())
OWN = {"X-Omissions": "1"}
COUNTS = ("177", "265", "171")


@pytest.fixture
def client():
    return make_app(8713).test_client()


def post(client, kind="counts", fields=None, files=(), headers=OWN, **changes):
    """Each file is a name, its bytes, and perhaps its role."""
    uploads = [
        {"name": name, "paths": [name], "folder": False, "role": "".join(role)} for name, _, *role in files
    ]
    counts = COUNTS if kind == "counts" else ()
    form = {"kind": kind, "counts": counts, "given": fields or {}, "uploads": uploads} | changes
    parts = {
        "form": (io.BytesIO(json.dumps(form).encode()), "form"),
        "file": [(io.BytesIO(content), "file") for _, content, *_ in files],
    }
    return client.post("/work", base_url=HOME, data=parts, headers=headers, buffered=True)


def events(reply, name):
    assert reply.status_code == 200
    return [event[name] for event in map(json.loads, reply.data.splitlines()) if name in event]


def downloaded(reply):
    """The event of a download, and its bytes."""
    stream = io.BytesIO(reply.data)
    event = next(event for event in map(json.loads, stream) if event.keys() & {"download", "error"})
    assert "error" not in event
    return event, stream.read()


def test_the_answer_is_the_reports(client):
    fields = {"random_sample": ["19/20"], "odds_ratio": ["3"], "models": ["chao"], "level": ["0.9"]}
    (result,) = events(post(client, fields=fields), "result")
    sample = om.checks.Sample(size=20, found=19)
    report = om.report(177, 265, 171, checks=sample, odds_ratio=3, models=om.models.Chao(), level=0.9)
    assert result["headline"] in " ".join(str(report).split())
    assert "odds ratio of 3" in result["parts"]["answer"]
    assert "Chao" in result["parts"]["models"]
    assert result["command"] == (
        "omissions counts 177 265 171 --random-sample 19/20 --level 0.9 --model chao --odds-ratio 3"
    )


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("127.0.0.1:8713", 200),
        ("LOCALHOST:8713", 200),
        ("127.0.0.1:9", 403),
        ("other.invalid:8713", 403),
        ("localhost.other.invalid:8713", 403),
    ],
)
def test_other_host_names_are_refused(client, host, status):
    assert client.get("/about", headers={"Host": host}).status_code == status


@pytest.mark.parametrize(
    "headers",
    [
        {},
        OWN | {"Origin": "http://other.invalid"},
        OWN | {"Origin": "null"},
        OWN | {"Sec-Fetch-Site": "cross-site"},
        OWN | {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_posts_from_other_sites_are_refused(client, headers):
    assert post(client, headers=headers).status_code == 403


def test_the_page_may_load_nothing_from_elsewhere(client):
    assert "default-src 'none'" in client.get("/about", base_url=HOME).headers["Content-Security-Policy"]


def test_only_examples_are_served_as_examples(client):
    assert client.get("/examples/hepatitis_a.csv", base_url=HOME, buffered=True).status_code == 200
    assert client.get("/examples/%2e%2e/README.md", base_url=HOME).status_code == 404


@pytest.mark.parametrize(
    "changes",
    [
        {"kind": "plan"},
        {"counts": [1, 2, 3]},
        {"counts": ["1", "2"]},
        {"verdicts": []},
        {"uploads": [{"name": "a"}]},
        {"given": {"by": ["site"]}},
        {"kind": "lists", "files": [("a", b"x")], "given": {"relevant": ["included.ris"]}},
        {"kind": "histories", "files": [("a", b"x", "relevant")]},
    ],
)
def test_a_malformed_form_is_refused(client, changes):
    assert post(client, **changes).status_code == 400


# Werkzeug leaves the parts that it had read before refusing to the garbage collector.
@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.parametrize("files", [[("a", b"x" * 30_000)], [("a", b"x")] * 4], ids=["bytes", "files"])
def test_uploads_are_limited(monkeypatch, files):
    monkeypatch.setattr(guards, "MAX_REQUEST_BYTES", 20_000)
    monkeypatch.setattr(guards, "MAX_UPLOAD_FILES", 3)
    reply = post(make_app(8713).test_client(), "lists", {}, files)
    assert reply.status_code == 413
    assert "The page takes at most" in reply.text
    del reply
    gc.collect()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"counts": ["5", "4", "9"]}, "cannot be above"),
        ({"fields": {"odds_ratio": ["0"]}}, "“An odds ratio of dependence to try”: 0 is not above 0"),
        ({"fields": {"recheck": ["1/50"]}}, "needs “Records rejected or unread, in all”"),
        (
            {"kind": "histories", "files": [("h.csv", b"A,B\n1,0\n1,1\n")], "fields": {"by": ["nope"]}},
            "“Columns of strata, such as sex or site”",
        ),
    ],
)
def test_errors_name_the_pages_own_fields(client, change, message):
    (error,) = events(post(client, **change), "error")
    assert message in error
    assert "--" not in error


@pytest.mark.parametrize("keyword", ["recheck", "random_sample"])
def test_a_field_cannot_name_a_file_on_the_disk(client, tmp_path, keyword):
    fields = {keyword: [str(tmp_path / "sheet.csv")]}
    (error,) = events(post(client, "screening", fields, [RAYYAN]), "error")
    assert "is not two whole numbers" in error
    assert list(tmp_path.iterdir()) == []


def test_a_bad_file_leaves_the_others_to_be_counted(client):
    files = [("a.txt", b"t1\nt2\nt3\n"), ("paper.pdf", b"%PDF-1.7"), ("b.txt", b"t2\nt3\nt4\n")]
    reply = post(client, "lists", {}, files)
    assert [each["upload"] for each in events(reply, "read") if "error" in each] == [1]
    result = json.dumps(events(reply, "result"))
    assert "found 4 " in result
    assert "paper.pdf could not be read" in result


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", "--port", str(port), "--no-browser"]) == 2
    assert f"port {port} cannot be used" in capsys.readouterr().err


def test_a_missing_extra_is_named(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "waitress", None)
    assert main(["serve", "--no-browser"]) == 2
    assert "[web]" in capsys.readouterr().err


def test_a_stray_text_file_is_left_out(client):
    export = b"Title,Year\nTea and sleep,2020\n"
    reply = post(
        client, "lists", {}, [("a.csv", export), ("notes.txt", b"to do\nask Ann\n"), ("b.csv", export)]
    )
    assert [each["upload"] for each in events(reply, "read") if "error" in each] == [1]
    assert "notes.txt could not be read" in json.dumps(events(reply, "result"))


def test_the_columns_that_could_hold_decisions_are_offered(client):
    rows = b"Tea and sleep,2020,in,in\nOats and gout,2020,in,out\nRye and rest,2021,out,out\n"
    files = [("votes.csv", b"Title,Year,Ann,Bo\n" + rows)]
    reply = post(client, "screening", {}, files)
    (offered,) = events(reply, "reviewers")
    assert [(each["name"], each["values"]) for each in offered["columns"]] == [
        ("Ann", ["in", "out"]),
        ("Bo", ["in", "out"]),
    ]
    assert events(reply, "result") == []
    (result,) = events(post(client, "screening", {"include": ["Ann=in", "Bo=in"]}, files), "result")
    assert "found 2 " in result["headline"]


def test_a_name_like_a_final_lists_is_asked_about_until_it_has_a_role(client):
    files = [("a.txt", b"t1\nt2\nt3\n"), ("b.txt", b"t2\nt3\nt4\n")]
    final = ("included_full_text.txt", b"t1\nt2\n")
    reply = post(client, "lists", {}, [*files, final])
    assert (events(reply, "question"), events(reply, "result")) == (
        [{"upload": 2, "final": True, "earlier": None}],
        [],
    )
    for role, found in (("relevant", 2), ("search", 4)):
        (result,) = events(post(client, "lists", {}, [*files, (*final, role)]), "result")
        assert f"found {found} " in result["headline"]


def test_the_columns_left_out_are_shown(client):
    table = b"A,B,weight\n1,0,3.5\n1,1,4.5\n0,1,2.5\n"
    (read,) = events(post(client, "histories", {}, [("h.csv", table)]), "read")
    assert read["notes"] == ["These columns were left out: 'weight'."]


def test_slow_work_is_done_once_and_only_the_latest_is_kept(client, monkeypatch):
    calls = []
    for name in ("read_list", "match"):
        real = getattr(lists, name)
        monkeypatch.setattr(lists, name, lambda *a, _=(name, real), **k: calls.append(_[0]) or _[1](*a, **k))

    def work_for(*files, **changes):
        calls.clear()
        assert b'"error"' not in post(client, "lists", files=files, **changes).data
        return calls

    a, b, edited = ("a.txt", b"t1\nt2\n"), ("b.txt", b"t2\nt3\n"), ("b.txt", b"t2\nt4\n")
    assert work_for(a, b) == ["read_list", "read_list", "match"]
    assert work_for(a, b, fields={"level": ["0.9"]}) == []
    assert work_for(a, b, download="study.omissions") == work_for(a, b) == []
    assert work_for(a, edited) == work_for(a, b) == ["read_list", "match"]


def test_a_sheet_is_recognised_and_is_drawn_only_once(client):
    _, sheet = downloaded(post(client, "screening", {}, [RAYYAN], download="recheck.xlsx"))
    (read,) = events(post(client, "screening", {}, [RAYYAN, ("mine.xlsx", sheet)]), "read")
    assert read == {"upload": 1, "sheet": {"keeps": True}}
    files = [RAYYAN, ("mine.xlsx", sheet, "recheck")]
    assert downloaded(post(client, "screening", {}, files, download="recheck.xlsx"))[1] == sheet


def test_a_study_opens_as_it_was_saved(client):
    fields = {"title": ["Moonberry"], "include": ["Reviewer A=Included", "Reviewer B=Included"]}
    _, study = downloaded(post(client, "screening", fields, [RAYYAN], download="study.omissions"))
    event, contents = downloaded(post(client, "open", {}, [("s.omissions", study)]))
    assert (event["study"]["kind"], event["study"]["given"], contents) == ("screening", fields, RAYYAN[1])
    (error,) = events(post(client, "open", {}, [("s.omissions", study[:-30])]), "error")
    assert "s.omissions: the saved study is damaged" in error
