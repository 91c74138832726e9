"""The one model that the tests of sweeps share, so that it is compiled once."""

SPEC = """
time discrete for 3
set group = young, old, "=1+1"
set few in group = young, old
index g in group; index f in few
param price = 1 in [0, inf], centre = 3, status = 0, home = "young" in group
param wish[g] = table("wish.csv", "wish"), noise[g] = [5, 1, 3], pair[g, f] = 1
compartment X = 1000, Y
flow decay: X -> Y rate 0.1 * price
control u[f] = 0 in [0, 10]
control v = 9 in [0, 10]
let pull[g] = price * wish[g] / (1 + price)
let early = 1 if t < 1 else 0

cost effort = integral(sum(f, u[f] ^ 2))
cost miss = integral(sum(f, (u[f] - wish[f]) ^ 2))
cost ripple = integral(0.1 * (v - centre) ^ 2 - cos(3 * (v - centre)))
cost left = final(X) + status * wish[home]
constraint small: effort <= centre

policy half { u[f] = wish[f] / 2 + 1 }
problem balance { minimize effort + price * miss; over u; method reduced; starts 1 }
problem tied { minimize effort + price * miss; over u; tie u over few; method reduced; starts 1 }
problem capped { minimize miss; over u; subject to small; method reduced; starts 1 }
problem wavy { minimize ripple; over v; method reduced; starts 1 }
problem guided { minimize ripple; over v; method reduced; start v = 9 }
problem placed { minimize ripple + (status - price) ^ 2; over status; method reduced; starts 1 }
"""
FILES = {"wish.csv": "group,wish\nyoung,2\nold,4\n=1+1,7\n"}


def balanced(price):
    """The effort and the miss at the optimum of `balance`, where u = wish * price / (1 + price)."""
    return 60 * (price / (1 + price)) ** 2, 60 / (1 + price) ** 2
