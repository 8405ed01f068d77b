"""What a table's text is worth to the calibrated policy, and what text that says nothing costs it.

    python benchmarks/text.py worth bannach-brown-2019.csv --label label_included --id record_id --target 140
    python benchmarks/text.py harm

That table of titles and abstracts is from Bannach-Brown et al. (2019), doi:10.5281/zenodo.151190, CC BY 4.0.
`harm` adds random columns of one sort at a time to tables that have no text.
"""

import numpy as np
import pandas as pd
from cyclopts import App

from learning_to_cover import Pool, TableOptions, load_pool
from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Candidates
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.calibrated.policy import Calibrated
from learning_to_cover.policies.policy import Goal
from learning_to_cover.study.simulation import play
from pools import pool_named

PERIODS = 3
RISK = 0.05
HARM_TABLES = ("mortgage", "churn", "credit")
HARM_TARGET_SHARE = 0.3  # of a table's successes
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstv" for vowel in "aeiou"]

app = App(help=__doc__)


def measure(name: str, pool: Pool, target: int, model: str, reps: int, seed: int) -> None:
    """Print the mean attempts of `reps` campaigns, and how many reach the target."""
    candidates = Candidates.from_features(pool.features)
    attempts = []
    hits = 0
    for replication in range(reps):
        own_seed = int(stream(seed, "text", replication).integers(2**31))
        trainer = Trainer(candidates, learner_for(model), own_seed)
        loop = play(Calibrated(), Goal(target, PERIODS, RISK), trainer, pool.labels)
        attempts.append(len(loop.tried))
        hits += loop.reached
    error = np.std(attempts, ddof=1) / np.sqrt(reps)
    print(f"{name}: {np.mean(attempts):.1f} attempts (s.e. {error:.1f}), {hits} hits of {reps}", flush=True)


def idle_columns(rows: int) -> dict[str, dict[str, list[str]]]:
    """Random columns of each sort, made of invented words of which a few are common and most are rare."""
    rng = stream(0, "idle text")
    vocabulary = ["".join(rng.choice(SYLLABLES, 3)) for _ in range(3_000)]
    shares = 1 / np.arange(1, len(vocabulary) + 1)

    def phrases(words: int) -> list[str]:
        return [" ".join(row) for row in rng.choice(vocabulary, (rows, words), p=shares / shares.sum())]

    near_ids = {
        "name": [name.title() for name in phrases(2)],
        "address": [f"{rng.integers(1, 300)} {place.title()} Street" for place in phrases(3)],
        "email": [f"{name.replace(' ', '.')}@example.org" for name in phrases(3)],
        "url": [f"https://example.org/{path.replace(' ', '/')}" for path in phrases(4)],
    }
    return {
        "nothing": {},
        "near-ids": near_ids,
        "long names": {"full name": [name.title() for name in phrases(4)]},
        "comments": {"comment": phrases(30)},
    }


@app.command
def worth(
    table: str,
    *,
    label: str,
    target: int,
    id: str | None = None,
    model: str = "forest",
    reps: int = 200,
    seed: int = 1,
) -> None:
    """Play campaigns on a table with text."""
    pool = load_pool(table, TableOptions(label=label, id=id))
    measure(f"{pool.name} {pool.kinds}", pool, target, model, reps, seed)


@app.command
def harm(*tables: str, model: str = "forest", reps: int = 100, seed: int = 1) -> None:
    """Play campaigns on tables from pools.py, with and without columns that say nothing about success."""
    for name in tables or HARM_TABLES:
        plain = pool_named(name)
        target = round(HARM_TARGET_SHARE * plain.labels.sum())
        for sort, columns in idle_columns(len(plain)).items():
            table = pd.concat([plain.features, pd.DataFrame(columns)], axis=1).assign(success=plain.labels)
            pool = load_pool(table, TableOptions(label="success"))
            used = {column: pool.kinds[column] for column in columns if column in pool.kinds}
            measure(f"{name} with {sort}, using {used}", pool, target, model, reps, seed)


if __name__ == "__main__":
    app()
