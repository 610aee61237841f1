"""The warnings that a call's tally earns: how many rows, why, and what would mend it."""

from omissions._arrays.threads import Tally
from omissions._errors import ConvergenceWarning, UndefinedWarning, warn

_LIGHTER_PRIOR = (
    "A prior with a lighter tail mends this: priors.Uniform(low, high) or priors.LogNormal(median, sigma), "
    "or for the mean and SD of an exhaustive search priors.AlmostInverseSquare()."
)
_WIDER_PRIOR = (
    "Use a prior that reaches past the number found, such as priors.Uniform(0, high) with a larger high. "
    "If a Custom prior has its weight in a narrow range far away, give that range as low and high."
)


def rows(count: int, total: int) -> str:
    return f"{count:,} of {total:,} row{'' if total == 1 else 's'}"


def warn_about(tally: Tally, moment: str | None = None) -> None:
    """Warn at most once of each kind. `moment` names what was asked for; by default, the mean and SD."""
    causes = []
    if tally.improper:
        causes.append((tally.improper, "the overlap is too small for the posterior to be normalised (NaN)"))
    if moment is None and tally.no_mean:
        causes.append((tally.no_mean, "the posterior's tail is so long that the mean and SD diverge (inf)"))
    diverged = tally.diverged - (tally.no_mean if moment is None else 0)
    if diverged:
        causes.append((diverged, f"the posterior's tail is so long that the {moment or 'SD'} diverges (inf)"))
    sentences = [f"In {rows(count, tally.rows)} {cause}." for count, cause in causes]
    if causes:
        sentences.append(_LIGHTER_PRIOR)
    if tally.weightless:
        where = rows(tally.weightless, tally.rows)
        sentences += [f"In {where} the prior gives no weight to any total N >= found (NaN).", _WIDER_PRIOR]
    if sentences:
        warn(" ".join(sentences), UndefinedWarning)
    if tally.unconverged:
        warn(
            f"In {rows(tally.unconverged, tally.rows)} the summation missed its tolerance; "
            f"the relative error may be {tally.worst_error:.1g} (see Posterior.error). The "
            "usual cause is a prior that is rough, or computed with rounding noise, over more than a few "
            "million values, or so wide that a moment overflows. Smooth a rough prior, or put it in a "
            "priors.Table, which is always summed in full. Another cause is a prior or a check that is far "
            "at odds with counts in the billions.",
            ConvergenceWarning,
        )
