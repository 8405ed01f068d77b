"""A plan, made before any data exists: how large is each round, and which sites cover 300 towns?"""

from pathlib import Path

from learning_to_cover import plan, plan_network

EDGES = Path(__file__).with_name("edges.csv")
EPSILON = 0.4  # We assume that 40% of attempts fail before any learning,
RATE = 0.5  # and that this share falls with the square root of the attempts made.

rounds = plan(target=60, periods=3, risk=0.05, epsilon=EPSILON, rate=RATE, method="exact")
print(f"Batches of {rounds.schedule} give 60 successes with probability {rounds.hit_probability:.1%}.")

reacting = plan(target=60, periods=3, risk=0.05, epsilon=EPSILON, rate=RATE, method="exact-adaptive")
print(
    f"If the last batch waits for the results, {reacting.total:.1f} attempts on average "
    f"give them with probability {reacting.hit_probability:.1%}."
)

cover = plan_network(EDGES, target=300, periods=3, risk=0.05, epsilon=EPSILON, rate=RATE)
print(f"{cover.total} sites cover 300 towns with probability {cover.hit_probability:.1%}.")
print(f"Open these first: {', '.join(cover.schedule[0])}")
