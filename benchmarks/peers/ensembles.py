"""specs/chain.epi in vectorised NumPy, and specs/jumps.epi in rebop. Each returns the cost of every run."""

import numpy as np
import rebop


def chain_deaths(runs: int) -> np.ndarray:
    draw = np.random.default_rng(0).binomial
    susceptible, latent, mild, severe, dead = np.outer(
        [9_500_000, 120_000, 240_000, 18_000, 30_000], np.ones(runs, int)
    )
    for _ in range(90):
        caught, ill = draw(susceptible, 1 - np.exp(-1.3 * 0.041 / 9_988_000 * mild)), draw(latent, 0.2)
        mild_exits, severe_exits = draw(mild, 0.041), draw(severe, 0.021)
        worse, died = draw(mild_exits, 17 / 41), draw(severe_exits, 9 / 21)
        susceptible -= caught
        latent += caught - ill
        mild += ill - mild_exits
        severe += worse - severe_exits
        dead += died
    return dead


def spared(runs: int) -> np.ndarray:
    system = rebop.Gillespie()
    system.add_reaction(0.5e-5, ["S", "I"], ["I", "I"])
    system.add_reaction(0.25, ["I"], ["R"])
    paths = (system.run({"S": 99_900, "I": 100}, tmax=250, nb_steps=250, rng=seed) for seed in range(runs))
    return np.array([path.S[-1] for path in paths])
