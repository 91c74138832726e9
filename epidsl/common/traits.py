"""The names of the engines and methods, for the checker and the command line to validate without loading them."""

STOCHASTIC = ("binomial", "ssa")
ENGINES = ("ode", "euler", "mean", *STOCHASTIC)
FEEDBACK = ("neural", "dp")  # the methods that answer with a policy
METHODS = ("convex", "gp", "ipopt", "reduced", "pyomo", "rold", "cma", "grid", *FEEDBACK)
