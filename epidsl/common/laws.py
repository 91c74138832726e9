"""How each distribution is written, in a spec and after `--vary`. `ir/distributions.py` has their formulas."""

ARGUMENTS = {
    "normal": ("mean", "sd"),
    "student": ("df", "location", "scale"),
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "beta": ("a", "b"),
    "gamma": ("shape", "scale"),
    "exponential": ("mean",),
    "lognormal": ("mu", "sigma"),
    "weibull": ("shape", "scale"),
    "poisson": ("mean",),
    "negbin": ("mean", "size"),
    "binomial": ("n", "p"),
    "beta_binomial": ("n", "p", "size"),
    "zero_inflated_poisson": ("share", "mean"),
    "zero_inflated_negbin": ("share", "mean", "size"),
}
SYNONYMS = {"negative_binomial": "negbin"}
INFLATED = "zero_inflated"
WRITTEN = (*(name for name in ARGUMENTS if not name.startswith(INFLATED)), *SYNONYMS, INFLATED)
"""The names that a spec may use."""
