"""What people do on the page. Each answer is held to the paper's, or to that of the command that is shown."""

import csv
import io
import shlex
import shutil

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from browser.journeys import (
    EXAMPLES,
    REVIEW,
    choose_kind,
    download,
    drop,
    load_example,
    open_tab,
    press,
    says,
    settled,
    unfold,
)
from omissions.cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Where the user keeps the files, and types the command."""
    for source in (EXAMPLES, REVIEW):
        shutil.copytree(source, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def figures(within):
    """The headline and the panels. Each front end words the notes for itself."""
    return within.locator(".lead, .panel").all_text_contents()


def assert_the_command_agrees(page, folder):
    settled(page)
    program, *arguments = shlex.split(page.locator("#command").text_content())
    assert (program, main([*arguments, "--html", "command.html"])) == ("omissions", 0)
    report = download(page, "Download the report", folder)
    viewer = page.context.browser.new_page()
    answers = [figures(page.locator("#results"))]
    checksums = []
    for path in (folder / "command.html", report):
        viewer.set_content(path.read_text(encoding="utf-8"))
        answers.append(figures(viewer))
        inputs = viewer.locator("table").filter(has_text="SHA-256").locator("tr")
        checksums.append({row for row in inputs.all_text_contents() if "decisions" not in row})
    viewer.close()
    assert answers[0] == answers[1] == answers[2] != []
    assert checksums[0] == checksums[1]


def type_counts(page, *counts):
    for label, count in zip(("the first search", "the second search", "both"), counts, strict=True):
        page.get_by_label(f"Found by {label}").fill(str(count))


def test_three_counts_give_the_papers_answer_as_they_are_typed(page, folder):
    type_counts(page, 177, 265, 171)
    says(page, "found 271 ")
    # Webster and Kemp (2013), section 3.4.
    expect(page.locator(".panel").last).to_contain_text("3.9 95% interval 0 to 10, SD 2.5")
    assert_the_command_agrees(page, folder)


def test_the_fields_reach_the_answer(page, folder):
    type_counts(page, 21, 19, 4)
    unfold(page, "Assumptions")
    page.get_by_label("How the searches ended").select_option(label="Each stopped at a set number")
    page.get_by_label("How often the interval").select_option("0.9")
    page.get_by_label("What you knew").select_option(label="It is at most a certain number")
    expect(page.locator("#wanted")).to_contain_text("Fill in “Greatest total”")
    page.get_by_label("Greatest total").fill("1.200")
    expect(page.locator("#error")).to_contain_text("digits alone")
    page.get_by_label("Greatest total").fill("300")
    command = page.locator("#command")
    expect(command).to_have_text("omissions counts 21 19 4 --search fixed --prior uniform:0,300 --level 0.9")
    page.get_by_label("What you knew").select_option(label="A guess that could be out by 2 times")
    page.get_by_label("Your guess").fill("120")
    expect(command).to_contain_text("--prior lognormal:120,0.35")
    assert_the_command_agrees(page, folder)


def test_a_study_from_the_command_comes_back_from_the_page_unchanged(page, folder):
    """Some of its values are among the page's choices, and some are not."""
    line = (
        "counts 177 265 171 --random-sample 19/20 --recheck 0/50 --rest 900 --detection 0.35 --search mixed "
        "--prior uniform:280,900 --level 97.5% --model chao --model jackknife --title Tea --items trials"
    )
    assert main([*line.split(), "--save", "first.omissions"]) == 0
    drop(page, folder / "first.omissions")
    says(page, "found 271 trials")
    expect(page.get_by_label("Least total")).to_have_value("280")
    again = download(page, "Save the study", folder, tab=None)
    assert again.read_bytes() == (folder / "first.omissions").read_bytes()
    drop(page, ("cut.omissions", again.read_bytes()[:100]))
    expect(page.locator("#refused")).to_contain_text("cut.omissions: the saved study is damaged")
    says(page, "found 271 trials")


@pytest.mark.parametrize(
    ("counts", "cause"), [((5, 4, 9), "cannot be above"), (("1.200", 4, 3), "digits alone")]
)
def test_bad_counts_take_the_old_answer_away(page, counts, cause):
    load_example(page, "Three counts")
    type_counts(page, *counts)
    expect(page.locator("#error")).to_contain_text(cause)
    expect(page.locator("#headline")).to_be_hidden()
    expect(page.locator("#tabs")).to_be_hidden()


def test_a_review_from_exports_to_a_saved_study_and_its_update(page, folder):
    final = ("included_full_text.ris", (REVIEW / "included.ris").read_bytes())
    (folder / final[0]).write_bytes(final[1])
    drop(page, REVIEW / "pubmed.nbib", final)
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a folder")
    chooser.value.set_files(REVIEW / "embase")
    expect(page.locator("#files")).to_contain_text("55 records in 2 files (RIS)")
    expect(page.locator("#question")).to_contain_text("Is included_full_text.ris your final list")
    expect(page.locator("#headline")).to_be_hidden()
    press(page, "Yes, it is the final list")
    says(page, "found")

    open_tab(page, "Near matches")
    moon = page.locator("#pairs li").filter(has_text="Sleepwalking on the moon")
    before = page.locator("#headline").inner_text()
    moon.get_by_label("The same item").check()
    expect(page.locator("#headline")).not_to_have_text(before)
    decided = page.locator("#headline").inner_text()
    download(page, "Download the decisions", folder)
    assert_the_command_agrees(page, folder)
    rows = CalamineWorkbook.from_path(download(page, "Download the matches", folder)).get_sheet_by_index(0)
    assert any("Sleepwalking on the moon" in str(row) and "decision" in str(row) for row in rows.to_python())
    assert "TY  - " in download(page, "Download the library as RIS", folder).read_text(encoding="utf-8")
    study = download(page, "Save the study", folder, tab=None)

    page.reload()
    with page.expect_file_chooser() as chooser:
        press(page, "Open a saved study")
    chooser.value.set_files(study)
    says(page, decided)
    open_tab(page, "Near matches")
    expect(moon.get_by_label("The same item")).to_be_checked()
    drop(page, REVIEW / "scopus.csv")
    expect(page.locator("#command")).to_contain_text("pubmed.nbib embase scopus.csv --relevant")
    expect(page.locator("#results")).to_contain_text("1 near match was not merged")
    moon.get_by_label("Not decided").check()
    says(page, "found 30 ")

    drop(page, ("pubmed.nbib", (REVIEW / "pubmed.nbib").read_bytes() + b"\nPMID- 9991\nTI  - Owls.\n"), final)
    for old in ("included_full_text.ris", "pubmed.nbib"):
        expect(page.locator("#question")).to_contain_text(f"an update of {old}?")
        press(page, "Yes, use it in its place")
    says(page, "found 30 ")
    expect(page.locator("#files li").first).to_contain_text("37 records")
    expect(page.locator("#command")).to_contain_text("pubmed.nbib embase scopus.csv --relevant included_full")


def test_raw_exports_are_warned_of_beside_the_headline_in_every_tab(page):
    drop(page, REVIEW / "pubmed.nbib", REVIEW / "scopus.csv")
    open_tab(page, "For your paper")
    expect(page.locator("#warnings")).to_contain_text("final list")
    expect(page.locator("#warnings")).to_be_in_viewport()


def judged(sheet, rows):
    """A name and the bytes of the sheet as CSV, with its first rows judged irrelevant."""
    header, *table = CalamineWorkbook.from_path(sheet).get_sheet_by_index(0).to_python()
    for row in table[:rows]:
        row[header.index("relevant")] = "no"
    csv.writer(text := io.StringIO()).writerows([header, *table])
    return "judged.csv", text.getvalue().encode()


@pytest.mark.parametrize("kind", ["Reviewers' votes", "When to stop"])
def test_a_sheet_is_downloaded_judged_and_brought_back(page, folder, kind):
    load_example(page, kind)
    before = page.locator("#headline").inner_text()
    sheet = download(page, "Download the sheet", folder, tab="Narrow it")
    expect(page.locator("#files")).to_contain_text("The recheck: 0 of")
    drop(page, first := judged(sheet, 5))
    expect(page.locator("#files")).to_contain_text("The recheck: 5 of")
    expect(page.locator("#part-answer")).to_contain_text("guarantee")
    assert kind == "When to stop" or page.locator("#headline").inner_text() != before
    (folder / first[0]).write_bytes(first[1])
    assert_the_command_agrees(page, folder)

    asked = []
    page.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    drop(page, sheet)
    expect(page.locator("#files li")).to_have_count(2)
    study = download(page, "Save the study", folder, tab=None)
    page.reload()
    settled(page)
    drop(page, study)
    expect(page.locator("#files")).to_contain_text("The recheck: 5 of")
    assert asked == ["judged.csv has judgements that recheck.xlsx lacks. Use recheck.xlsx all the same?"]


def test_reviewers_and_their_decisions_are_ticked(page, folder):
    rows = [
        "Tea and sleep,in,in,in",
        "Oats and gout,in,out,out",
        "Rye and rest,out,unsure,in",
        "Figs,out,out,in",
    ]
    (folder / "votes.csv").write_text("\n".join(["Title,Ann,Bo,Cy", *rows]))
    choose_kind(page, "Search exports")
    drop(page, folder / "votes.csv")
    press(page, "Open it as “Reviewers' votes”")
    expect(page.locator("#wanted")).to_contain_text("Tick the column of each reviewer")
    page.get_by_role("checkbox", name="Ann").check()
    page.get_by_role("checkbox", name="Bo").check()
    says(page, "found 2 ")
    page.get_by_role("checkbox", name="unsure").check()
    says(page, "found 3 ")
    expect(page.get_by_role("checkbox", name="unsure")).to_be_focused()
    assert_the_command_agrees(page, folder)


def test_a_file_for_each_reviewer_has_no_answer_until_the_decisions_are_ticked(page):
    rows = "Title,Vote\nTea and sleep,yes\nOats and gout,{}\nRye and rest,no\n"
    choose_kind(page, "Reviewers' votes")
    drop(page, ("ann.csv", rows.format("yes").encode()), ("bo.csv", rows.format("no").encode()))
    expect(page.locator("#wanted")).to_contain_text("Tick the column")
    page.get_by_role("checkbox", name="Vote").check()
    says(page, "reviewers found 2 ")


def test_strata_are_pooled(page, folder):
    choose_kind(page, "A table of counts")
    drop(page, EXAMPLES / "muskellunge.csv")
    unfold(page, "Further estimates")
    page.get_by_label("Pool the strata").check()
    expect(page.locator("#command")).to_contain_text("--pool")
    assert_the_command_agrees(page, folder)


def test_batches_with_one_name_are_joined_into_one_search(page):
    choose_kind(page, "Search exports")
    drop(page, ("tags.txt", b"a1\na2\n"), ("tags.txt", b"a3\na4\n"), ("other.txt", b"a2\na3\na9\n"))
    page.get_by_label("What tags (2).txt is").select_option(label="More of tags.txt")
    expect(page.locator("#part-data")).to_contain_text("Both found 2 ")
    says(page, "found 5 ")
    expect(page.locator("#about-command")).to_contain_text("a folder called “tags and more”")


def test_a_bad_file_gives_its_message_and_loses_nothing(page):
    load_example(page, "Search exports")
    open_tab(page, "Near matches")
    verdict = page.locator("#pairs li").first.get_by_label("The same item")
    verdict.check()
    expect(page.locator("#results")).to_contain_text("1 near match was not merged")
    answer = page.locator("#headline").inner_text()
    drop(page, ("paper.pdf", b"%PDF-1.7"))
    expect(page.locator("#files")).to_contain_text("paper.pdf: the file is a PDF")
    expect(page.locator("#results")).to_contain_text(
        "paper.pdf could not be read, so this answer leaves it out"
    )
    says(page, answer)
    expect(verdict).to_be_checked()
    press(page, "Remove paper.pdf")
    expect(page.locator("#results")).not_to_contain_text("paper.pdf")


def test_a_table_is_summed_and_downloaded(page, folder):
    choose_kind(page, "A table of counts")
    with page.expect_file_chooser() as chooser:
        press(page, "Choose files")
    chooser.value.set_files(EXAMPLES / "webster_kemp_2013.csv")
    expect(page.locator("#files")).to_contain_text("5 rows. The columns 'n_a', 'n_b' and 'n_ab'")
    unfold(page, "Further estimates")
    page.get_by_label("Add the rows up").check()
    says(page, f"found {421 + 39 + 460 + 271 + 158:,} ")
    assert_the_command_agrees(page, folder)
    with download(page, "Download the estimates as CSV", folder).open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["missed"] for row in rows[:2]] == ["10593", "399"]  # The paper's Table 1.
    assert rows[-1]["study"] == "Total"

    drop(page, ("bad.csv", b"n_a,n_b,n_ab\n5,4,9\n"))
    expect(page.locator("#error")).to_contain_text("bad.csv, line 2")
    page.get_by_label("Use this file: webster").check()
    says(page, "Over all the rows")


def test_a_file_of_another_kind_is_sent_to_the_right_place(page, folder):
    choose_kind(page, "Who found what")
    drop(page, EXAMPLES / "webster_kemp_2013.csv")
    press(page, "Open it as “A table of counts”")
    says(page, "The table has 5 rows")


def test_histories_are_read_with_the_options_and_compared(page, folder):
    choose_kind(page, "Who found what")
    drop(page, EXAMPLES / "hepatitis_a.csv")
    says(page, "found 271 ")
    expect(page.locator("#files")).to_contain_text("'count' counts the items in each row")
    unfold(page, "Further estimates")
    page.get_by_label("Compare the standard models").check()
    open_tab(page, "Models")
    # Rcapture's model Mt gives 388.48.
    expect(page.get_by_role("row", name="Log-linear 117 388")).to_be_visible()
    expect(page.locator("#progress")).to_be_hidden()
    page.get_by_label("Compare the standard models").uncheck()
    unfold(page, "How to read the files")
    page.get_by_label("Columns that are lists").fill("Serum test,Hospital")
    says(page, f"found {271 - 63} items")
    assert_the_command_agrees(page, folder)


def test_users_text_stays_text(page):
    markup = "<img src=x onerror=alert(1)>文献"
    choose_kind(page, "Search exports")
    rows = "title,year\nA trial of {} tea for {}sleep in the old,2020\nOats at night,2019\n"
    drop(
        page,
        (f"{markup}.csv", rows.format(markup, "").encode()),
        ("b.csv", rows.format(markup, "a ").encode()),
    )
    says(page, " found ")
    expect(page.locator("#files")).to_contain_text(f"{markup}.csv")
    expect(page.locator("#part-data")).to_contain_text(f"{markup}.csv")
    assert page.locator("img[src=x]").count() == 0


def test_a_file_past_the_limit_is_refused_before_it_is_sent(page, tmp_path):
    load_example(page, "Search exports")
    with (tmp_path / "huge.ris").open("wb") as stream:
        stream.truncate(257 << 20)
    page.locator("#picker").set_input_files(tmp_path / "huge.ris")
    expect(page.locator("#refused")).to_contain_text("huge.ris was not added. The page takes at most 256 MB")
    says(page, "found 30 ")


def test_the_work_outlives_the_server(page, own_server, tmp_path):
    with own_server(tmp_path) as address:
        page.goto(address)
        load_example(page, "Search exports")
    open_tab(page, "Near matches")
    page.locator("#pairs li").first.get_by_label("The same item").check()
    expect(page.locator("#error")).to_contain_text("no longer running")
    with own_server(tmp_path, address.rstrip("/").rpartition(":")[2]):
        press(page, "Try again")
        expect(page.locator("#results")).to_contain_text("1 near match was not merged")


def test_a_sheet_does_not_overturn_a_verdict_on_the_page(page, folder):
    load_example(page, "Search exports")
    open_tab(page, "Near matches")
    moon = page.locator("#pairs li").filter(has_text="Sleepwalking on the moon")
    moon.get_by_label("The same item").check()
    settled(page)
    sheet = download(page, "Download the decisions", folder)
    open_tab(page, "Near matches")
    moon.get_by_label("Different items").check()
    drop(page, sheet)
    expect(page.locator("#refused")).to_contain_text("contradicts 1 of the decisions")
    expect(moon.get_by_label("Different items")).to_be_checked()


def test_an_example_asks_before_it_replaces_the_users_files(page):
    choose_kind(page, "Search exports")
    drop(page, ("mine.txt", b"t1\nt2\n"))
    expect(page.locator("#files")).to_contain_text("2 records")
    asked = []
    page.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    press(page, "Load an example")
    assert asked == ["Replace your files with the example?"]
    expect(page.locator("#files")).to_contain_text("mine.txt")


def test_a_bad_batch_has_its_own_message(page):
    load_example(page, "Search exports")
    drop(page, ("more.ris", "TY  - JOUR\nTI  - Чай и сон у пожилых людей\nER  - \n".encode("cp1251")))  # noqa: RUF001
    page.get_by_label("What more.ris is").select_option(label="More of scopus.csv")
    expect(page.locator("#files")).to_contain_text("left out, since more.ris could not be read")
    expect(page.locator("#files li").last.get_by_role("alert")).to_contain_text(
        "“Language of old text files”"
    )
    expect(page.get_by_label("Language of old text files")).to_be_visible()
