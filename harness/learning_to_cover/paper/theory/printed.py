"""What the paper prints in its Table 1 and Section 5. These are quoted for comparison, never computed."""

from typing import NamedTuple

SETTING = {"epsilon": 0.4, "rate": 0.5, "p": 1.0, "risk": 0.01}


class Column(NamedTuple):
    """One column of Table 1."""

    target: int
    periods: int
    no_learning_regret: int
    algorithm1_regret: int
    algorithm1_schedule: tuple[int, ...]
    exact_regret: int
    exact_schedule: tuple[int, ...]


TABLE_1 = (
    Column(100, 2, 93, 30, (15, 116), 26, (13, 113)),
    Column(100, 3, 93, 28, (5, 23, 99), 20, (6, 25, 89)),
    Column(100, 4, 93, 27, (2, 7, 25, 93), 19, (1, 7, 23, 88)),
    Column(100, 5, 93, 28, (1, 2, 7, 25, 92), 18, (1, 3, 8, 22, 84)),
    Column(100, 6, 93, 28, (1, 1, 2, 7, 25, 92), 18, (0, 1, 2, 9, 24, 82)),
    Column(1000, 2, 746, 104, (65, 1040), 96, (60, 1036)),
    Column(1000, 3, 746, 79, (18, 155, 906), 63, (22, 187, 854)),
    Column(1000, 4, 746, 73, (8, 41, 192, 832), 55, (5, 42, 212, 796)),
    Column(1000, 5, 746, 72, (4, 13, 51, 202, 802), 51, (3, 14, 57, 206, 771)),
    Column(1000, 6, 746, 73, (2, 5, 15, 54, 204, 794), 50, (1, 3, 14, 65, 231, 736)),
)

# By number of periods: the coefficient and the exponent of the regret.
GROWTH = {2: (0.75, 0.67), 3: (1.0, 0.57), 4: (1.2, 0.53), 5: (1.4, 0.52), 6: (1.5, 0.51)}

# By number of periods: the coefficient and the exponent of each batch but the last.
BATCH_GROWTH = {
    2: ((0.63, 0.67),),
    3: ((0.37, 0.57), (0.45, 0.86)),
    4: ((0.21, 0.53), (0.19, 0.80), (0.36, 0.93)),
    5: ((0.11, 0.52), (0.07, 0.77), (0.12, 0.90), (0.31, 0.97)),
    6: ((0.06, 0.51), (0.03, 0.76), (0.04, 0.89), (0.09, 0.95), (0.29, 0.98)),
}

# In percent: what the optimum saves against no learning, and by target, Algorithm 1's excess over it.
SAVING = (30, 40)
OPTIMALITY_GAP = {100: (3, 8), 1000: (1, 2)}

# By target, periods and method. The text gives the last for a target of 100, but beside the 52 of 1,000.
EXPECTED_REGRET = {(100, 4, "semi-adaptive"): 17, (1000, 4, "semi-adaptive"): 52, (1000, 4, "adaptive"): 50}
