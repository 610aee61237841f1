"""The page for people who use a keyboard, a screen reader or a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from browser.journeys import KINDS, download, drop, load_example, open_tab, settled

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 360, "height": 740}


def faults(page):
    violations = Axe().run(page).response["violations"]
    return [(each["id"], each["nodes"][0]["html"]) for each in violations if each["impact"] != "minor"]


def assert_usable(page):
    assert faults(page) == []
    for size in (PHONE, LAPTOP):
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]


# Axe passes over what is hidden, and one run over every tab and field is quicker than a run for each.
SHOW_ALL = """() => {
    for (const each of document.querySelectorAll("details")) each.open = true;
    for (const tab of document.querySelectorAll("[role=tab]:not([hidden])")) {
        document.getElementById(tab.getAttribute("aria-controls")).hidden = false;
    }
}"""


@pytest.mark.parametrize("kind", KINDS)
def test_axe_finds_no_fault_and_nothing_overflows(page, kind):
    page.set_viewport_size(PHONE if kind in KINDS[1::2] else LAPTOP)
    load_example(page, kind)
    page.evaluate(SHOW_ALL)
    assert_usable(page)


def test_axe_finds_no_fault_in_a_question_or_an_error(page):
    drop(page, ("a.txt", b"t1\nt2\n"), ("included.txt", b"t1\n"), ("paper.pdf", b"%PDF-1.7"))
    expect(page.locator("#question")).to_be_visible()
    expect(page.get_by_text("the file is a PDF")).to_be_visible()
    settled(page)
    assert_usable(page)


def test_axe_finds_no_fault_in_the_empty_page_or_the_report(page, tmp_path):
    assert faults(page) == []
    load_example(page, "Search exports")
    report = download(page, "Download the report", tmp_path)
    viewer = page.context.browser.new_page()
    viewer.set_content(report.read_text(encoding="utf-8"))
    assert faults(viewer) == []
    viewer.evaluate("document.querySelector('main').append(document.createElement('input'))")
    assert [name for name, _ in faults(viewer)] == ["label"]  # So the check can fail.
    viewer.close()


def tab_to(page, target):
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"Tab never reaches {target}")


def test_the_keyboard_is_enough(page):
    keys, button = page.keyboard, lambda name: page.get_by_role("button", name=name)
    tab_to(page, page.get_by_label("Found by the first search"))
    for key in (*"177", "Tab", *"265", "Tab", *"171", "Enter"):
        keys.press(key)
    expect(page.get_by_role("status")).to_contain_text("found 271 items")
    tab_to(page, page.get_by_role("tab", name="Answer"))
    for _ in range(page.get_by_role("tab").all_text_contents().index("Narrow it")):
        keys.press("ArrowRight")
    tab_to(page, button("Type in the result of a check"))
    for key in ("Enter", *"19", "Tab", *"20"):
        keys.press(key)
    expect(page.locator("#command")).to_contain_text("--random-sample 19/20")

    tab_to(page, page.get_by_role("radio", name="Three counts"))
    keys.press("ArrowRight")
    tab_to(page, button("Choose files"))
    with page.expect_file_chooser():
        keys.press("Enter")
    tab_to(page, button("Load an example"))
    keys.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("found 30 ")

    open_tab(page, "Near matches")
    pair = page.locator("#pairs li").first
    tab_to(page, pair.get_by_label("Not decided"))
    keys.press("ArrowRight")
    expect(page.locator("#results")).to_contain_text("1 near match was not merged")
    expect(pair.get_by_label("The same item")).to_be_focused()
    tab_to(page, page.get_by_role("tab", name="Near matches"))
    keys.press("End")
    tab_to(page, button("Download the study"))
    with page.expect_download() as waiting:
        keys.press("Enter")
    assert waiting.value.suggested_filename == "study.omissions"
