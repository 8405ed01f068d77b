"""Covering customers on a bipartite graph. Nothing here reads data or writes files.

The functions for users are in `learning_to_cover.network.public`.
"""

from learning_to_cover.network.degrees import DegreeCheck
from learning_to_cover.network.planning import METHODS, NetworkComparison, NetworkPlan

__all__ = ["METHODS", "DegreeCheck", "NetworkComparison", "NetworkPlan"]
