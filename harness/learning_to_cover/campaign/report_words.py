"""What a campaign's report says in words: its method, why it fell short, and what random picks would cost."""

from scipy import stats

from learning_to_cover.campaign.state import State
from learning_to_cover.campaign.status import CampaignStatus, rests_on_theorem
from learning_to_cover.common.text import counted, percent
from learning_to_cover.data.wording import quoted
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Values
from learning_to_cover.policies.stakes.terms import Terms
from learning_to_cover.typeset.document import PAPER

_FEWEST_PILOT_SUCCESSES = 5  # With fewer, the pilot's rate is too rough to quote.
_METHODS = {
    "calibrated": (
        "Every batch but the last is drawn at random with known chances, to estimate what the untried "
        "rows hold. The last batch is the shortest run of the ranking that is estimated to be enough. The "
        "confidence rests on attempting the rows as asked, and on candidates not changing between rounds. It is "
        "an estimate that has been checked by simulation, and no proof."
    ),
    "certified": (
        "In the last round but one, each candidate is drawn on its own with a known chance. A theorem sizes the "
        "last batch from the outcomes of this draw, and the first page says whether it applies here. "
        "It holds for any model, on any pool that holds the target. "
        "Its probability is over the draw, and so is not a forecast for one batch. "
        "It needs the rows of those two batches to be attempted as asked, and candidates not to change between "
        "rounds."
    ),
}


def method_in_words(state: State) -> str:
    """The policy, the model and the terms, and what the confidence rests on."""
    offline = ""
    if len(state.offline):
        offline = f" It also trains on {counted(len(state.offline), 'earlier outcome')}."
    rate = state.loop.goal.expected_rate
    guess = "" if rate is None else f" The first batch was sized for an expected rate of {100 * rate:g}%."
    policy = state.loop.policy_name
    return (
        f"The policy is {policy}. The {state.model} model is retrained after each round, with seed {state.seed}."
        f"{offline}{guess}{_terms_in_words(state.terms)} {_METHODS[policy]} The setting is that of {PAPER}."
    )


def _terms_in_words(terms: Terms) -> str:
    """What is kept low and what the target counts, with a space before each sentence."""
    words = ""
    gain = terms.stakes.gain
    if terms.stakes.costs is not None:
        words += f" An attempt's cost is its {quoted(terms.cost_name)}, and the total cost is kept low."
    if isinstance(gain, Values):
        words += f" A success brings its {quoted(terms.gain_name)}."
    if isinstance(gain, Cover):
        weight = f", by its {quoted(terms.gain_name)}," if terms.gain_name else ","
        words += (
            f" Each of the {counted(len(gain.weights), 'customer')} counts once{weight} however many successes "
            "serve it."
        )
    return words


def why_short(status: CampaignStatus) -> list[str]:
    """Why a campaign ended short of its target."""
    if not status.untried:
        return ["No candidate is left to attempt."]
    last = status.rounds[-1]
    ending = "The rounds ran out" if last.period >= status.periods else "It ended"
    sentences = [f"{ending}, with {counted(status.untried, 'candidate')} untried."]
    if last.hit_probability is not None and not rests_on_theorem(last) and not last.goal_changed:
        sentences.append(
            f"The last batch had an estimated chance of {percent(last.hit_probability)} of reaching the target."
        )
    unattempted = last.size - (last.attempts or 0)
    if unattempted:
        sentences.append(f"Of its {counted(last.size, 'row')}, {unattempted:,} went unattempted.")
    return [" ".join(sentences)]


def against_the_pilot(status: CampaignStatus, candidates: int, *, has_offline: bool) -> list[str]:
    """What random picks would have cost, judged from the pilot, or nothing if the pilot cannot say."""
    # Offline outcomes steer the pilot, so that its rate is not that of random picks.
    if has_offline or not status.rounds:
        return []
    pilot = status.rounds[0]
    if not pilot.attempts or pilot.successes is None or pilot.successes < _FEWEST_PILOT_SUCCESSES:
        return []
    only_the_pilot = status.attempts == pilot.attempts
    if only_the_pilot or not status.untried:
        return []
    rate = stats.binomtest(pilot.successes, pilot.attempts).proportion_ci()
    at_random = status.successes * pilot.attempts / pilot.successes
    taken = f"about {at_random:,.0f} random attempts"
    if at_random > candidates:
        taken = f"more random attempts than the {candidates:,} candidates allow"
    return [
        f"In the random pilot, {pilot.successes} of {pilot.attempts} rows succeeded (95% interval: "
        f"{rate.low:.0%} to {rate.high:.0%}). At that rough rate, the same {status.successes:,} successes would "
        f"have taken {taken}."
    ]
