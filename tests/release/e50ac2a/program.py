"""A program written against this release. Never edit it: `answers.json` is what the release printed."""

import contextlib
import inspect
import io
import json
import os
import pickle
import shlex
import tempfile
import warnings

import numpy as np
import pandas as pd

import omissions as om
from omissions.cli import main

COMMANDS = [
    "counts 177 265 171 --json --model loglinear --model jackknife",
    "counts 177 265 171 --json --prior uniform:0,400",
    "counts 60 50 10 --json --odds-ratio 2 --level 0.9",
    "table webster_kemp_2013.csv --json --dependence calibrated",
    "table webster_kemp_2013.csv --json --dependence lognormal:2,0.5",
    "histories hepatitis_a.csv --json",
    "histories hepatitis_a.csv --json --model loglinear:darroch --model best-loglinear --model averaged",
    "histories voles.csv --json --by site",
    "histories voles.csv --json --model huggins:weight",
    "histories schnabel.csv --json --shape schnabel --model schnabel",
    "histories voles.csv --by nope",
    "lists review/pubmed.nbib review/embase review/scopus.csv --json --decisions review/decisions.csv",
]
HEPATITIS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
MODELS = {
    "calibrated": om.models.Calibrated(),
    "calibrated with a limit": om.models.Calibrated(om.priors.Uniform(0, 900)),
    "independent": om.models.Independent("fixed", om.priors.PowerLaw(1)),
    "log-linear": om.models.LogLinear([("P", "Q")]),
    "chao": om.models.LogLinear(heterogeneity="chao"),
    "best": om.models.BestLogLinear(),
    "averaged": om.models.Averaged(),
    "huggins": om.models.Huggins(),
    "jackknife": om.models.Jackknife(),
    "schnabel": om.models.Schnabel(),
}
CLASSES = ["Comparison", "Fit", "Histories", "Matched", "Posterior", "Reference", "References", "Report"]
# Sentences may be reworded, and how often a model held may be measured again.
FREE = {"calibrated_note", "note", "notes", "held"}


def fixed(value):
    if isinstance(value, dict):
        return {key: fixed(each) for key, each in value.items() if key not in FREE}
    return [fixed(each) for each in value] if isinstance(value, list) else value


def figures(fit):
    return fit.found, fit.missed, fit.total, fit.interval(level=0.9), fit.deviance, fit.df, fit.aic, fit.bic


def models():
    cases = om.Histories(HEPATITIS, names=["P", "Q", "E"])
    yield "histories", (cases.names, cases.counts, cases.found, cases.sizes, cases.frequencies, cases.strata)
    yield "select", cases.select(["P", 2]).counts
    for name, model in MODELS.items():
        yield name, figures(om.fit(histories=cases, model=model, workers=1, invalid="raise"))
    latent = om.fit(cases, om.models.LatentClass())
    yield "latent class", (latent.posterior.method, bool(350 < latent.total < 900))
    for dependence in ("calibrated", 3, om.priors.LogNormal(2, 0.5)):
        p = om.posterior(60, 50, 10, dependence=dependence)
        yield (
            f"dependence {dependence}",
            (p.counts, p.design, p.method, p.missed.interval(), p.recall.median()),
        )
    lakes = om.Histories({"10": pd.Series([163, 39]), "01": [132, 21], "11": [57, 33]})
    for model in (None, om.models.Independent(), om.models.LogLinear()):
        yield f"strata {type(model).__name__}", figures(om.fit(lakes, model).sum(axis=None))
    yield "pickled", figures(pickle.loads(pickle.dumps(om.fit(cases))))
    table = om.compare(histories=cases, models=[om.models.Independent(), om.models.Jackknife()], level=0.9)
    yield "compare", {name: figures(fit) for name, fit in table.fits.items()}
    rows = om.Histories.from_rows([[1, 0], [1, 1], [0, 1]], [5, 3, 2], ["x", "y"], {"size": [1, 2, 4]})
    yield "from rows", (rows.counts, rows.names)
    yield "note", om.Note("kind", "text").kind


def files():
    voles = om.read_histories("voles.csv", by="site")
    yield "by", (voles.strata, voles.found, voles.select([0, 1]).strata)
    weighed = om.read_histories("voles.csv", covariates=["weight"])
    yield "huggins", round(om.fit(weighed, om.models.Huggins(covariates=["weight"])).total, 5)
    samples = om.read_histories("schnabel.csv", shape="schnabel")
    yield "schnabel table", (isinstance(samples, om.Histories), samples.names, samples.sizes, samples.found)
    yield "schnabel fit", (samples.strata, figures(om.fit(samples, om.models.Schnabel())))
    yield "schnabel as independent", figures(om.fit(samples, om.models.Independent()))
    for name in ("counts", "frequencies"):
        try:
            getattr(samples, name)
        except ValueError:
            yield f"schnabel has no {name}", True
    lists = [om.read_references(f"review/{name}") for name in ("pubmed.nbib", "embase", "scopus.csv")]
    final = om.read_references("review/included.ris")
    matched = om.match(*lists, relevant=final, decisions="review/decisions.csv")
    yield (
        "matched",
        (matched.histories.counts, matched.names, matched.records, matched.unique, matched.prisma),
    )
    yield "known", (len(matched.known_misses), matched.decided, matched.screening, list(matched.to_frame()))
    votes = om.match(om.read_references("review/rayyan.csv"))
    yield "votes", (votes.histories.counts, votes.screening, votes.left_out, votes.included_but_left_out)
    report = om.report(177, 265, 171, level=0.9, odds_ratio=2, models=om.models.Jackknife(), compare=False)
    yield "report", fixed(report.to_dict())
    with tempfile.TemporaryDirectory() as folder:
        matched.write_matches(os.path.join(folder, "matches.csv"))
        om.match(*lists).write_decisions(os.path.join(folder, "decisions.csv"))
        report.to_html(path=os.path.join(folder, "report.html"))
        yield "written", sorted(os.listdir(folder))


def command(line):
    output = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
        status = main(shlex.split(line))
    text = output.buffer.getvalue().decode()
    return status, fixed(json.loads(text)) if text else None


def flags(name):
    output = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main([name, "--help"])
    words = (word.strip("[],.;") for word in output.buffer.getvalue().decode().split())
    return {word: True for word in words if word.startswith("--") and not word.endswith("-")}


def parameters(function):
    described = inspect.signature(function).parameters.values()
    return {each.name: [each.kind.name, place * (each.kind != each.KEYWORD_ONLY), repr(each.default)]
            for place, each in enumerate(described)}  # fmt: skip


def surface():
    calls = [
        "compare",
        "estimate",
        "fit",
        "match",
        "posterior",
        "read_histories",
        "read_references",
        "report",
    ]
    for name in (*calls, "Histories", "Note"):
        yield name, parameters(getattr(om, name))
    yield "from_rows", parameters(om.Histories.from_rows)
    for name in om.models.__all__:
        yield f"models.{name}", parameters(getattr(om.models, name))
    for name in CLASSES:
        yield f"members of {name}", {member: True for member in dir(getattr(om, name)) if member[0] != "_"}
    for name in ("counts", "table", "lists", "histories", "plan", "serve"):
        yield f"flags of {name}", flags(name)


def rounded(value):
    """Iterative fits are promised to fewer digits than a float holds."""
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    if isinstance(value, list):
        return [rounded(each) for each in value]
    return float(f"{value:.6g}") * (abs(value) > 1e-9) if isinstance(value, float) else value


if __name__ == "__main__":
    os.chdir(os.path.dirname(os.path.abspath(__file__)))
    warnings.simplefilter("ignore", RuntimeWarning)
    answers = {"surface": dict(surface()), "models": dict(models()), "files": dict(files())}
    answers["commands"] = {line: command(line) for line in COMMANDS}
    plain = json.loads(json.dumps(answers, default=lambda value: np.asarray(value).tolist()))
    print(json.dumps(rounded(plain), indent=1))
