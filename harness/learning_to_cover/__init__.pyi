# The public names. Type checkers read this file, and so does __init__.py, to import each name on first use.

from .campaign.changed_plans import (
    add_candidates as add_candidates,
    amend_campaign as amend_campaign,
    record_attempts as record_attempts,
)
from .campaign.folders import CampaignFolder as CampaignFolder
from .campaign.live import Campaign as Campaign
from .campaign.public import (
    advance_campaign as advance_campaign,
    campaign_status as campaign_status,
    correct_campaign as correct_campaign,
    replan_campaign as replan_campaign,
    start_campaign as start_campaign,
)
from .campaign.status import CampaignStatus as CampaignStatus, RoundStatus as RoundStatus
from .common.errors import (
    InputError as InputError,
    RunError as RunError,
    ShortfallWarning as ShortfallWarning,
)
from .data import (
    Pool as Pool,
    TableOptions as TableOptions,
    fetch_dataset as fetch_dataset,
    list_datasets as list_datasets,
    load_pool as load_pool,
    write_card as write_card,
)
from .learning.curve_fit import CurveFit as CurveFit, fit_curve as fit_curve
from .network import (
    DegreeCheck as DegreeCheck,
    NetworkComparison as NetworkComparison,
    NetworkPlan as NetworkPlan,
)
from .network.public import (
    compare_network_plans as compare_network_plans,
    evaluate_network_plan as evaluate_network_plan,
    plan_network as plan_network,
)
from .paper.public import reproduce as reproduce
from .policies.policy import Batch as Batch, Policy as Policy, Situation as Situation
from .study.public import Study as Study, learning_curves as learning_curves, run_study as run_study
from .theory import (
    Comparison as Comparison,
    ErrorModel as ErrorModel,
    Plan as Plan,
    adaptive_batch as adaptive_batch,
    compare_plans as compare_plans,
    hit_probability as hit_probability,
    last_batch as last_batch,
    plan as plan,
)
from .typeset.drawers import draw_report as draw_report
