"""Fits the rule for when to stop, and measures it on each topic with that topic left out of the fit."""

import functools
import json
from pathlib import Path

import numpy as np
from scipy import optimize, special

import omissions as om
from benchmarks.calibration.screenings import Sequence, load
from omissions._models.stopping.forecast import Fitted

SHIPPED = Path(__file__).parents[2] / "src/omissions/_models/stopping/fitted.json"
DECIMALS = 3
RECALL = LEVEL = 0.95
NODES = 40
# Where the intervals are tested, as shares of the records read.
SHARES = (0.1, 0.2, 0.3, 0.5, 0.7)


def most_likely(sequences, start=None):
    """The coefficients and SD that make the true numbers unread likeliest, weighing screenings alike."""
    terms, missed = np.vstack([s.signs for s in sequences]), np.hstack([s.missed for s in sequences])
    weight = np.hstack([np.full(len(s.looks), 1 / len(s.looks)) for s in sequences])
    # These nodes in the log of the rate span all that could have given each number.
    low = np.where(missed == 0, -14, np.log(special.gammaincinv(np.maximum(missed, 1), 1e-9)))
    nodes = np.linspace(low, np.log(special.gammainccinv(missed + 1, 1e-9)), NODES)
    poisson = missed * nodes - np.exp(nodes)

    def cost(x):
        z = (nodes - terms @ x[:-1]) / np.exp(x[-1])
        total = special.logsumexp(joint := poisson - z * z / 2, axis=0)
        share = np.exp(joint - total)
        by_mean, by_sd = (share * z).sum(axis=0) / np.exp(x[-1]), (share * z * z).sum(axis=0) - 1
        return -weight @ (total - x[-1]), -np.append((weight * by_mean) @ terms, weight @ by_sd)

    x = np.zeros(terms.shape[1] + 1) if start is None else np.append(start.coefficients, np.log(start.sd))
    result = optimize.minimize(cost, x, jac=True, tol=1e-5)
    if np.abs(result.jac).max() > 1e-3:
        raise RuntimeError(f"the fit did not converge: {result.message}")
    return Fitted(result.x[:-1].tolist(), float(np.exp(result.x[-1])), np.nan)


def fit(sequences, start=None):
    """The threshold spends half of the error allowed. The rest is a margin for new topics."""
    fitted, closest = most_likely(sequences, start), []
    for each in sequences:
        breaking = each.breaking(RECALL)
        too_soon = each.missed >= breaking
        closest.append(np.min(each.posterior(fitted, too_soon).missed.sf(breaking[too_soon] - 1), initial=1))
    return fitted._replace(caution=float(np.quantile(closest, (1 - LEVEL) / 2) / (1 - LEVEL)))


@functools.cache
def left_out():
    """For each topic, all the numbers, the threshold too, fitted to the other topics."""
    start = most_likely(load())
    topics = {each.topic for each in load()}
    return {topic: fit([each for each in load() if each.topic != topic], start) for topic in topics}


def ours(each, recall=RECALL, level=LEVEL):
    fitted = left_out()[each.topic]
    chances = each.posterior(fitted).missed.sf(each.breaking(recall) - 1)
    return each.stop_at_first(chances < fitted.caution * (1 - level))


def by_p_value(each, recall=RECALL, level=LEVEL):
    labels = np.isin(np.arange(each.records), each.relevant_at)
    return each.stop_at_first(
        [om.stopping(labels[:n], each.records, recall).p_value < 1 - level for n in each.looks]
    )


def after_a_run(length, each):
    """The number read when so many irrelevant records have come in a row."""
    starts, ends = np.append(0, each.relevant_at + 1), np.append(each.relevant_at, each.records)
    return min(starts[ends - starts >= length] + length, default=each.records)


def outcome(rule, sequences, recall=RECALL):
    """The share of screenings that reached the target, and the share of all the records that was read."""
    stops = list(map(rule, sequences))
    reached = np.mean([each.reaches(recall, read) for each, read in zip(sequences, stops, strict=True)])
    return reached, sum(stops) / sum(each.records for each in sequences)


def _percent(shares):
    return [f"{share:.0%}" for share in shares]


def held():
    shares = []
    for each in load():
        chosen = [np.abs(each.looks / each.records - share).argmin() for share in SHARES]
        low, high = each.posterior(left_out()[each.topic], chosen).missed.interval(LEVEL)
        shares.append(np.mean((low <= each.missed[chosen]) & (each.missed[chosen] <= high)))
    return np.mean(shares)


def numbers(_rng):
    """Also writes the numbers that the package ships, and the track record that reports quote."""
    fitted, (reached, read) = fit(load()), outcome(ours, load())
    values = np.round([*fitted.coefficients, fitted.sd, fitted.caution], DECIMALS).tolist()
    record = {
        "screenings": len(load()),
        "most_records": max(each.records for each in load()),
        "reached": round(reached, DECIMALS),
        "read": round(read, DECIMALS),
    }
    stored = {"numbers": Fitted(values[:-2], *values[-2:])._asdict(), "track_record": record}
    SHIPPED.write_text(json.dumps(stored, indent=2) + "\n", encoding="utf-8")
    yield "Number", "Value", "Least and greatest when a topic is left out"
    names = ("constant", "log(k2 + 1/2)", "log(k4 + 1/2)", "log(r + 1/2)", "log(n / N)", "log(1 - n / N)")
    others = np.array([[*each.coefficients, each.sd, each.caution] for each in left_out().values()]).T
    for name, value, spread in zip((*names, "SD", "caution"), values, others, strict=True):
        yield name, f"{value:.3f}", f"{spread.min():.2f} to {spread.max():.2f}"


def rules(_rng):
    yield "Rule", "Reached 95% recall", "Share of records read", "95% interval held"
    yield "`omissions`", *_percent([*outcome(ours, load()), held()])
    others = {
        "The p-value under 0.05, as in buscarpy": lambda each: each.peers["buscar"],
        "Cormack and Grossman's knee": lambda each: each.peers["knee"],
        **{f"{n} irrelevant records in a row": functools.partial(after_a_run, n) for n in (50, 100, 200)},
        "Knowing the answer": lambda each: each.relevant_at[-(len(each.relevant_at) // 20) - 1] + 1,
    }
    for title, rule in others.items():
        yield title, *_percent(outcome(rule, load())), ""


def other_cases(rng):
    def with_relevant(each, places):
        return Sequence(each.topic, each.records, np.sort(places))

    def shuffled(each):
        return with_relevant(each, rng.choice(each.records, len(each.relevant_at), replace=False))

    def buried(each):
        kept = rng.permutation(each.relevant_at)[len(each.relevant_at) // 10 :]
        last = np.setdiff1d(np.arange(each.records), kept)[len(kept) - len(each.relevant_at) :]
        return with_relevant(each, np.append(kept, last))

    yield "Case", "Reached the target", "Read", "By the p-value: reached", "Read"
    cases = {f"A target of {recall:.0%}": (load(), recall, LEVEL) for recall in (0.8, 0.9, 0.99)}
    cases |= {f"A level of {level:.0%}": (load(), RECALL, level) for level in (0.8, 0.99)}
    cases["The records in random order"] = (
        [shuffled(each) for each in load() for _ in range(5)],
        RECALL,
        LEVEL,
    )
    cases["A tenth of the relevant records ranked last"] = list(map(buried, load())), RECALL, LEVEL
    for title, (sequences, recall, level) in cases.items():
        both = (functools.partial(rule, recall=recall, level=level) for rule in (ours, by_p_value))
        yield title, *(cell for rule in both for cell in _percent(outcome(rule, sequences, recall)))
