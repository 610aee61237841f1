import json

import pytest

import omissions as om

# Hepatitis A in Taiwan, from the R package CARE1.
HEPATITIS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
REGIONS = {"North": (40, 30, 22), "South": (60, 45, 2), "East": (24, 19, 11)}


@pytest.fixture
def cases(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text("P,Q,E,count\n" + "".join(f"{','.join(key)},{n}\n" for key, n in HEPATITIS.items()))
    return path


@pytest.fixture
def regions(tmp_path):
    path = tmp_path / "regions.csv"
    patterns = "1,0", "0,1", "1,1"
    rows = (f"{name},{p},{n}\n" for name, ns in REGIONS.items() for p, n in zip(patterns, ns, strict=True))
    path.write_text("region,hospital,registry,count\n" + "".join(rows))
    return path


def result_of(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_the_json_is_that_of_the_same_data_as_lists(command, cases, tmp_path):
    lists = [tmp_path / name for name in "PQE"]
    for place, path in enumerate(lists):
        tags = (f"t{key}-{n}\n" for key in HEPATITIS if key[place] == "1" for n in range(HEPATITIS[key]))
        path.write_text("".join(tags))
    histories, matched = (
        result_of(command("histories --json", cases)),
        result_of(command("lists --json", *lists)),
    )
    assert histories.pop("lists") == ["P", "Q", "E"]
    assert histories.items() <= matched.items()
    assert (histories["sizes"], histories["unique"]) == ([135, 122, 126], [69, 55, 63])
    fit = om.fit(om.Histories(HEPATITIS))
    assert histories["calibrated_total"] == fit.total
    assert (histories["calibrated_total_low"], histories["calibrated_total_high"]) == fit.interval()


def test_the_report_says_how_the_file_was_read(command, cases):
    assert "The lists are the columns 'P', 'Q', 'E'" in command("histories", cases).prose


def test_a_model_is_picked_by_name(command, cases):
    line = "histories --json --model loglinear:chao,equal-lists --model jackknife"
    chao, jackknife = result_of(command(line, cases))["models"]
    assert chao["total"] == pytest.approx(479.14881, rel=1e-6)  # Rcapture
    assert jackknife["total"] == pytest.approx(271 + 187 * 2 / 3)


def test_compare_puts_the_calibrated_model_first_and_agrees_with_the_answer(command):
    result = command("counts 60 50 10 --compare --level 0.9 --prior uniform:0,900 --json").json
    calibrated, independent, *others = result["models"]
    assert (calibrated["model"], independent["model"], bool(others)) == ("calibrated", "independent", True)
    for end in ("total_low", "total_high"):
        assert (calibrated[end], independent[end]) == (result[f"calibrated_{end}"], result[end])


def test_a_model_that_fails_is_a_row_with_a_note(command, cases):
    line = "histories --model loglinear:P*Z --model jackknife"
    failed, other = result_of(command(f"{line} --json", cases))["models"]
    assert (failed["total"], other["total"] > 271) == (None, True)
    assert "could not be fitted" in failed["note"]
    assert "Note 1: It could not be fitted" in command(line, cases).prose


def test_strata_have_their_own_answers_and_a_total(command, regions):
    result = result_of(command("histories --by region --json", regions))
    assert [each["stratum"] for each in result["strata"]] == list(REGIONS)
    for stratum, (only_a, only_b, both) in zip(result["strata"], REGIONS.values(), strict=True):
        alone = command(f"counts {only_a + both} {only_b + both} {both} --json").json
        for key in ("found", "total_low", "total_high", "calibrated_total", "calibrated_note"):
            assert stratum[key] == alone[key]
    total = om.fit(om.read_histories(regions, by="region"))
    with pytest.warns(RuntimeWarning, match="fewer than 4"):
        total = total.sum()
    assert (result["found"], result["calibrated_total"]) == (253, total.total)
    assert "In South: Fewer than 3 items were found twice" in result["calibrated_note"]
    assert "North" not in result["calibrated_note"]


def test_python_names_the_strata_as_the_command_does(command, regions):
    histories = om.read_histories(regions, by="region")
    assert histories.strata == histories.select([1, 0]).strata == tuple(REGIONS)
    in_python = json.dumps(om.report(histories).to_dict()).replace("pool=True", "--pool")
    assert json.loads(in_python) == result_of(command("histories --by region --json", regions))


def test_a_schnabel_table_gets_the_models_that_suit_it(command, tmp_path):
    path = tmp_path / "days.csv"
    path.write_text("day,marked,caught,recaptured\n1,0,100,0\n2,100,90,37\n3,153,80,53\n")
    result = result_of(command("histories --json", path))
    assert (result["found"], result["calibrated_total"]) == (180, None)
    assert "Schnabel table does not say" in result["calibrated_note"]
    assert [row["model"] for row in result["models"]] == ["independent", "schnabel"]
    assert "If they are independent, they missed about" in command("histories", path).prose


def test_the_plot_has_both_answers_the_models_and_the_overlap(command, cases, tmp_path):
    assert command("histories --model jackknife", cases, "--plot", tmp_path / "p.svg").status == 0
    picture = (tmp_path / "p.svg").read_text(encoding="utf-8")
    for words in ("Calibrated: ", "If independent: ", "Jackknife", "Who found what"):
        assert words in picture


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--model nonsense", "choose from calibrated"),
        ("--by absent", "absent"),
        ("--odds-ratio 2", "for two lists"),
        ("--html {}", "would replace the input"),
    ],
)
def test_bad_input(command, cases, flags, message):
    before = cases.read_bytes()
    outcome = command("histories", cases, *(word.format(cases) for word in flags.split()))
    assert (outcome.status, outcome.out, cases.read_bytes()) == (2, "", before)
    assert message in outcome.err
