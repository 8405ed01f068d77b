"""Reach a target number of successes in a few rounds, with stated confidence, by learning between rounds.

The names below are the public interface. Each is imported on first use, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from learning_to_cover.api.campaigns import (
        CampaignFolder,
        advance_campaign,
        campaign_status,
        correct_campaign,
        replan_campaign,
        start_campaign,
    )
    from learning_to_cover.api.networks import compare_network_plans, evaluate_network_plan, plan_network
    from learning_to_cover.api.reports import draw_report
    from learning_to_cover.api.reproduction import reproduce
    from learning_to_cover.api.studies import Study, learning_curves, run_study
    from learning_to_cover.campaign.live import Campaign
    from learning_to_cover.campaign.status import CampaignStatus, RoundStatus
    from learning_to_cover.data import Pool, TableOptions, fetch_dataset, list_datasets, load_pool, write_card
    from learning_to_cover.errors import InputError, RunError, ShortfallWarning
    from learning_to_cover.learning.curve_fit import CurveFit, fit_curve
    from learning_to_cover.network import DegreeCheck, NetworkComparison, NetworkPlan
    from learning_to_cover.theory import (
        Comparison,
        ErrorModel,
        Plan,
        adaptive_batch,
        compare_plans,
        hit_probability,
        last_batch,
        plan,
    )

_HOMES = {
    "api.campaigns": (
        "CampaignFolder",
        "advance_campaign",
        "campaign_status",
        "correct_campaign",
        "replan_campaign",
        "start_campaign",
    ),
    "api.networks": ("compare_network_plans", "evaluate_network_plan", "plan_network"),
    "api.reports": ("draw_report",),
    "api.reproduction": ("reproduce",),
    "api.studies": ("Study", "learning_curves", "run_study"),
    "campaign.live": ("Campaign",),
    "campaign.status": ("CampaignStatus", "RoundStatus"),
    "data": ("Pool", "TableOptions", "fetch_dataset", "list_datasets", "load_pool", "write_card"),
    "errors": ("InputError", "RunError", "ShortfallWarning"),
    "learning.curve_fit": ("CurveFit", "fit_curve"),
    "network": ("DegreeCheck", "NetworkComparison", "NetworkPlan"),
    "theory": (
        "Comparison",
        "ErrorModel",
        "Plan",
        "adaptive_batch",
        "compare_plans",
        "hit_probability",
        "last_batch",
        "plan",
    ),
}
__all__ = [
    "Campaign",
    "CampaignFolder",
    "CampaignStatus",
    "Comparison",
    "CurveFit",
    "DegreeCheck",
    "ErrorModel",
    "InputError",
    "NetworkComparison",
    "NetworkPlan",
    "Plan",
    "Pool",
    "RoundStatus",
    "RunError",
    "ShortfallWarning",
    "Study",
    "TableOptions",
    "adaptive_batch",
    "advance_campaign",
    "campaign_status",
    "compare_network_plans",
    "compare_plans",
    "correct_campaign",
    "draw_report",
    "evaluate_network_plan",
    "fetch_dataset",
    "fit_curve",
    "hit_probability",
    "last_batch",
    "learning_curves",
    "list_datasets",
    "load_pool",
    "plan",
    "plan_network",
    "replan_campaign",
    "reproduce",
    "run_study",
    "start_campaign",
    "write_card",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
