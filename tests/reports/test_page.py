"""The report as one page, and its pictures."""

import hashlib
import io
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import omissions as om
from omissions._reports import figures, fonts, layout
from omissions.cli import main

REVIEW = Path(__file__).parents[1] / "release" / "0a18197" / "review"
MARKUP = "<script>x</script>"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    files = [str(REVIEW / name) for name in ("medline.nbib", "embase.ris")]
    assert main(["lists", *files, "--compare", "--html", str(path)]) == 0
    return Page(path.read_text(encoding="utf-8"))


def test_it_has_all_that_a_referee_needs(review):
    for words in (
        "The databases found 27 records, and missed about",
        "If the databases are independent",
        "1 near match was not merged",
        "The models compared",
        "Found by exactly",
        "Why they are in doubt",
        "We estimated the number of records missed",
        "Webster AJ, Kemp R (2013)",
        "Schnabel ZE (1938)",
        f"omissions {om.__version__}",
        "omissions lists ",
        hashlib.sha256((REVIEW / "embase.ris").read_bytes()).hexdigest(),
    ):
        assert words in review.text
    assert review.tags.count("svg") == 4


def test_it_needs_no_other_file(review):
    assert not {"script", "link", "img", "image", "iframe"} & set(review.tags)
    ids = [value for name, value in review.attributes if name == "id"]
    links = [value for name, value in review.attributes if name in ("href", "src", "clip-path")]
    assert len(ids) == len(set(ids))
    assert links
    assert {link.removeprefix("url(").removesuffix(")") for link in links} <= {f"#{each}" for each in ids}


def test_users_text_stays_text_in_any_script():
    names = [MARKUP, "文献 $a_1$", "قائمة\x1b"]
    histories = om.Histories({"100": 9, "010": 8, "011": 7, "111": 6}, names)
    html = om.report(histories).to_html()
    assert "script" not in Page(html).tags
    picture = Page(
        next(part for part in html.split("<figure>") if "Who found what" in part).partition("</svg>")[0]
    ).text
    for name in (MARKUP, "文献 $a_1$", r"قائمة\x1b"):
        assert name in picture


def test_a_notebook_gets_a_part_of_a_page():
    report = om.report(60, 50, 10, models=om.models.Jackknife())
    for shown in (report, report.comparison):
        page = Page(shown._repr_html_())
        assert "Jackknife" in page.text
        assert not {"html", "body"} & set(page.tags)


def test_saving_never_replaces_an_input(tmp_path):
    paths = [tmp_path / "a.txt", tmp_path / "b.txt"]
    for path, text in zip(paths, ("a1\na2\n", "a2\na3\n"), strict=True):
        path.write_text(text)
    report = om.report(om.match(*map(om.read_references, paths)))
    with pytest.raises(ValueError, match="would replace the input"):
        report.to_html(paths[0])
    assert paths[0].read_text() == "a1\na2\n"
    assert report.to_html(tmp_path / "r.html") == (tmp_path / "r.html").read_text(encoding="utf-8")


def test_without_matplotlib_the_page_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    page = Page(om.report(60, 50, 10).to_html())
    assert "svg" not in page.tags
    assert "omissions[plot]" in page.text


def test_the_overlap_has_a_bar_for_each_pattern():
    report = om.report(om.Histories({"10": 5, "01": 20, "11": 10}, ["P", "Q"]))
    ax = report.plot_overlap(Figure().add_subplot())
    heights = [bar.get_height() for bar in ax.patches]
    assert [20 * height / heights[0] for height in heights] == pytest.approx([20, 10, 5])
    rows = {label.get_position()[1]: label.get_text() for label in ax.get_yticklabels()}
    assert [[rows[y] for y in line.get_ydata()] for line in ax.lines[1:]] == [["Q"], ["P", "Q"], ["P"]]


def test_the_forest_has_each_models_interval():
    models = [om.models.Calibrated(), om.models.Jackknife()]
    comparison = om.compare(om.Histories({"10": 50, "01": 40, "11": 30}), models)
    lines = [tuple(line.get_xdata()) for line in comparison.plot(Figure().add_subplot()).lines]
    for fit in comparison.fits.values():
        assert fit.interval() in lines
        assert (fit.total,) in lines


@pytest.mark.parametrize("counts", [(0, 0, 0), (8, 6, 0), (5, 5, 5), (1e12, 1e12, 3), (1e12, 1e12, 1e12 - 1)])
def test_extreme_counts_can_be_drawn(counts):
    pictures = layout.for_a_plot(om.report(*counts, models=om.models.Jackknife())._analysis)
    figures.save(pictures, stream := io.BytesIO(), "svg")
    assert b"Jackknife" in stream.getvalue()
    assert (b"Number missed" in stream.getvalue()) == (om.report(*counts).to_dict()["total_low"] is not None)


def test_a_letter_that_the_usual_font_lacks_is_sought_in_others():
    # matplotlib ships this letter in its STIX fonts, and not in DejaVu Sans.
    assert fonts.families_for("abc") == fonts.families_for("é") == ["sans-serif"]
    assert len(fonts.families_for("\N{MATHEMATICAL BOLD FRAKTUR CAPITAL A}")) == 2


def test_letters_that_no_font_has_give_one_warning(monkeypatch):
    monkeypatch.setattr(figures, "families_for", lambda _: ["DejaVu Sans"])
    report = om.report(
        om.Histories({"10": 5, "01": 9, "11": 7}, ["文献", "東京"]), models=om.models.Jackknife()
    )
    with pytest.warns(UserWarning, match="no installed font") as caught:
        figures.save(layout.for_a_plot(report._analysis)[-2:-1], io.BytesIO(), "svg")
    assert len(caught) == 1
