"""What the tables of the theory report share."""

import pandas as pd


def group_starts(column: pd.Series) -> list[int]:
    """The positions at which a new group of rows starts."""
    return [index for index in range(1, column.size) if column.iloc[index] != column.iloc[index - 1]]
