"""Steps that the browser tests share."""

import base64
from pathlib import Path

from playwright.sync_api import expect

EXAMPLES = Path(__file__).parents[2] / "examples"
REVIEW = EXAMPLES / "review"
KINDS = (
    "Three counts",
    "Search exports",
    "Reviewers' votes",
    "When to stop",
    "Who found what",
    "A table of counts",
)

_DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, content] of files) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], name));
    }
    const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
    document.getElementById("drop").dispatchEvent(event);
}"""


def choose_kind(page, kind):
    page.get_by_role("radio", name=kind).check()


def press(page, button):
    page.get_by_role("button", name=button).click()


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def unfold(page, summary):
    page.locator("summary").filter(has_text=summary).click()


def settled(page):
    expect(page.locator("#results")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#results.stale")).to_have_count(0)


def load_example(page, kind):
    choose_kind(page, kind)
    press(page, "Load an example")
    expect(page.locator("#headline")).to_be_visible()
    settled(page)


def drop(page, *files):
    """Each file is a path, or a name and its bytes."""
    pairs = [(file.name, file.read_bytes()) if isinstance(file, Path) else file for file in files]
    page.evaluate(_DROP, [(name, base64.b64encode(content).decode()) for name, content in pairs])


def download(page, button, folder, tab="Downloads"):
    if tab:
        open_tab(page, tab)
    with page.expect_download() as waiting:
        press(page, button)
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def says(page, text):
    expect(page.locator("#headline")).to_contain_text(text)
    expect(page.locator("#headline")).to_be_visible()
    settled(page)
