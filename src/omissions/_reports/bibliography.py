"""The works that a report may cite."""

import re

# For each class of model, its name in a sentence and its source.
OF_MODEL = {
    "LogLinear": ("log-linear models", "Fienberg 1972; Baillargeon and Rivest 2007"),
    "BestLogLinear": ("a log-linear model chosen by an information criterion", "Fienberg 1972"),
    "Averaged": ("an average over decomposable graphical models", "Madigan and York 1997"),
    "LatentClass": ("a Bayesian latent class model", "Manrique-Vallier 2016"),
    "Huggins": ("a conditional likelihood model", "Huggins 1989"),
    "Jackknife": ("the jackknife estimator", "Burnham and Overton 1978"),
    "Schnabel": ("Schnabel's estimator", "Schnabel 1938"),
    "Chao": ("Chao's lower bound", "Chao 1987"),
    "Pooled": ("a Poisson log-normal model of the strata", "Aitchison and Ho 1989"),
    "Removal": ("removal estimators", "Carle and Strub 1978"),
    "ZeroTruncated": ("zero-truncated models", "van der Heijden and others 2003"),
}

_WORKS = {
    "Aitchison and Ho 1989": "Aitchison J, Ho CH (1989). The multivariate Poisson-log normal distribution. "
    "Biometrika 76: 643-653.",
    "Baillargeon and Rivest 2007": "Baillargeon S, Rivest L-P (2007). Rcapture: loglinear models for "
    "capture-recapture in R. Journal of Statistical Software 19(5).",
    "Burnham and Overton 1978": "Burnham KP, Overton WS (1978). Estimation of the size of a closed "
    "population when capture probabilities vary among animals. Biometrika 65: 625-633.",
    "Carle and Strub 1978": "Carle FL, Strub MR (1978). A new method for estimating population size from "
    "removal data. Biometrics 34: 621-630.",
    "Callaghan and Müller-Hansen 2020": "Callaghan MW, Müller-Hansen F (2020). Statistical stopping criteria "
    "for automated screening in systematic reviews. Systematic Reviews 9: 273.",
    "Chao 1987": "Chao A (1987). Estimating the population size for capture-recapture data with unequal "
    "catchability. Biometrics 43: 783-791.",
    "Darroch 1958": "Darroch JN (1958). The multiple-recapture census: I. Estimation of a closed population. "
    "Biometrika 45: 343-359.",
    "Chapman 1951": "Chapman DG (1951). Some properties of the hypergeometric distribution with applications "
    "to zoological sample censuses. University of California Publications in Statistics 1: 131-160.",
    "Fienberg 1972": "Fienberg SE (1972). The multiple recapture census for closed populations and "
    "incomplete 2^k contingency tables. Biometrika 59: 591-603.",
    "Huggins 1989": "Huggins RM (1989). On the statistical analysis of capture experiments. Biometrika 76: "
    "133-140.",
    "Link 2003": "Link WA (2003). Nonidentifiability of population size from capture-recapture data with "
    "heterogeneous detection probabilities. Biometrics 59: 1123-1130.",
    "Madigan and York 1997": "Madigan D, York JC (1997). Bayesian methods for estimation of the size of a "
    "closed population. Biometrika 84: 19-31.",
    "Manrique-Vallier 2016": "Manrique-Vallier D (2016). Bayesian population size estimation using Dirichlet "
    "process mixtures. Biometrics 72: 1246-1254.",
    "Schnabel 1938": "Schnabel ZE (1938). The estimation of the total fish population of a lake. American "
    "Mathematical Monthly 45: 348-352.",
    "van der Heijden and others 2003": "van der Heijden PGM, Bustami R, Cruyff MJLF, Engbersen G, van "
    "Houwelingen HC (2003). Point and interval estimation of the population size using the truncated Poisson "
    "regression model. Statistical Modelling 3: 305-322.",
    "Webster and Kemp 2013": "Webster AJ, Kemp R (2013). Estimating omissions from searches. The American "
    "Statistician 67: 82-89.",
}


def cited_in(text: str) -> list[str]:
    """The full reference of each work that the text cites, in the order of the alphabet."""
    bare = re.sub(r"'s|[()]", "", text)
    return [reference for citation, reference in _WORKS.items() if citation in bare]
