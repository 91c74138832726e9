"""What the judge says of an answer."""

OPTIMAL, INFEASIBLE, STOPPED = "optimal", "infeasible", "stopped"
