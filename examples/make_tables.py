"""Make the example tables, in the current folder. They are synthetic: no site or town in them is real."""

import numpy as np
import pandas as pd
from scipy.special import expit

SITES = 600
TOWNS = 900
KIND_EFFECT = {"clinic": -0.8, "hospital": 0.0, "university": 1.0}
SOUTH_WEST, NORTH_EAST = (44.0, 0.0), (49.0, 6.0)
KM_PER_DEGREE = (111.0, 77.0)  # of latitude and of longitude, in the middle of that area
REACH_KM = 18

rng = np.random.default_rng(0)

places = rng.uniform(SOUTH_WEST, NORTH_EAST, size=(SITES, 2))
sites = pd.DataFrame({"site": [f"S{number:03d}" for number in range(1, SITES + 1)]})
sites["kind"] = rng.choice(list(KIND_EFFECT), SITES, p=[0.45, 0.35, 0.2])
sites["patients"] = rng.lognormal(mean=5.5, sigma=0.6, size=SITES).astype(int)
sites["past_trials"] = rng.poisson(2, SITES)
sites["coordinator"] = rng.choice(["yes", "no"], SITES, p=[0.4, 0.6])
sites["cost"] = (8000 + 20 * sites["patients"] + rng.gamma(2, 2000, SITES)).round(-2).astype(int)
sites["latitude"] = places[:, 0].round(3)
sites["longitude"] = places[:, 1].round(3)

# Large, experienced sites with a trial coordinator are the likeliest to enrol.
log_odds = -3.0 + sites["kind"].map(KIND_EFFECT)
log_odds += 2.0 * (np.log(sites["patients"]) - 5.5)
log_odds += 0.8 * (sites["past_trials"] - 2)
log_odds += 3.0 * (sites["coordinator"] == "yes")
enrolled = rng.random(SITES) < expit(log_odds)

sites.to_csv("candidates.csv", index=False, lineterminator="\n")
sites["enrolled"] = np.where(enrolled, "yes", "no")
sites.to_csv("sites.csv", index=False, lineterminator="\n")

# A site serves every town within its reach.
towns = rng.uniform(SOUTH_WEST, NORTH_EAST, size=(TOWNS, 2))
offsets_km = (places[:, np.newaxis] - towns) * KM_PER_DEGREE
site_rows, town_rows = np.nonzero(np.linalg.norm(offsets_km, axis=2) <= REACH_KM)
edges = pd.DataFrame({"facility": sites["site"].to_numpy()[site_rows]})
town_names = np.array([f"T{number:03d}" for number in range(1, TOWNS + 1)])
edges["customer"] = town_names[town_rows]
edges.to_csv("edges.csv", index=False, lineterminator="\n")

customers = pd.DataFrame({"customer": town_names})
customers["latitude"] = towns[:, 0].round(3)
customers["longitude"] = towns[:, 1].round(3)
customers["population"] = rng.lognormal(mean=8.5, sigma=1.0, size=TOWNS).round(-1).astype(int)
customers.to_csv("towns.csv", index=False, lineterminator="\n")

print(f"{SITES} sites, of which {enrolled.sum()} enrolled, serve {edges['customer'].nunique()} towns.")
