"""The report of a live campaign."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from learning_to_cover.campaign.state import FILE_NAME, load
from learning_to_cover.campaign.status import CampaignStatus, status_of
from learning_to_cover.common.text import counted, percent
from learning_to_cover.typeset.document import PAPER, Document, bold
from learning_to_cover.typeset.style import drawing, panels, series


def draw_campaign_report(folder: Path) -> Path:
    state = load(folder / FILE_NAME)
    status = status_of(state.loop)
    subtitle = (
        f"Goal: {counted(status.target, 'success', 'successes')} from {len(state.ids):,} candidates, in "
        f"{status.periods} rounds, with {percent(1 - status.risk)} confidence"
    )
    document = Document(folder, f"Campaign: {state.name}", subtitle)
    headline, *rest = str(status).splitlines()
    if status.done and not status.reached:
        rest += _why_short(status)
    else:
        rest += _against_the_pilot(status, len(state.ids), guided=bool(len(state.offline)))
    document.answer([bold(headline), *rest])
    rows = [
        [
            *("–" if value is None else f"{value:,.0f}" for value in counts),
            f"{(each.successes or 0) / each.attempts:.0%}" if each.attempts else "–",
            "–" if each.hit_probability is None else percent(each.hit_probability),
        ]
        for each in status.rounds
        for counts in [(each.period, each.size, each.attempts, each.expected_successes, each.successes)]
    ]
    header = ["Round", "Batch", "Attempts", "Expected", "Successes", "Yield", "Chance of target"]
    caption = (
        "The rounds. The expected successes and the chance of the target are as judged before each round."
    )
    document.table(header, rows, caption, align="rrrrrrr")
    if status.attempts:
        with drawing():
            caption = "Left: successes against attempts, a point for each round. Right: each round's yield."
            document.figure(_progress(status), "progress", caption)
    document.heading("Why each batch has its size")
    document.bullets([bold(f"Round {each.period}. "), each.reason] for each in status.rounds)
    document.heading("Method")
    offline = (
        f" It also trains on {counted(len(state.offline), 'earlier outcome')}." if len(state.offline) else ""
    )
    document.paragraph(
        f"The {state.model} model is retrained after each round, with seed {state.seed}.{offline} Every batch but "
        "the last is drawn at random with known chances, so its outcomes show what the untried rows hold. The "
        "last batch is the shortest run of the ranking that they show to be enough. The confidence rests on "
        "attempting the rows as asked, and on candidates not changing between rounds. It is an estimate that has "
        f"been checked by simulation, and no proof. The setting is that of {PAPER}."
    )
    if state.notes:
        document.heading("Notes on the table")
        document.bullets(state.notes[:30])
    return document.save()


def _why_short(status: CampaignStatus) -> list[str]:
    if not status.untried:
        return ["No candidate is left to attempt: the pool did not hold enough successes."]
    last = status.rounds[-1]
    words = [f"The rounds ran out, with {counted(status.untried, 'candidate')} untried."]
    if last.hit_probability is not None:
        words.append(
            f"The last batch had a chance of {percent(last.hit_probability)} of reaching the target."
        )
    if unopened := last.size - (last.attempts or 0):
        words.append(f"Of its {counted(last.size, 'row')}, {unopened:,} went unattempted.")
    return [" ".join(words)]


def _against_the_pilot(status: CampaignStatus, candidates: int, *, guided: bool) -> list[str]:
    """A pilot drawn wholly at random shows what random picks would cost, if it had enough successes."""
    pilot = status.rounds[0] if status.rounds else None
    if (
        guided
        or not pilot
        or not pilot.attempts
        or (pilot.successes or 0) < 5
        or status.attempts == pilot.attempts
        or not status.untried
    ):
        return []
    at_random = min(status.successes * pilot.attempts / (pilot.successes or 1), candidates)
    return [
        f"In the random pilot, {pilot.successes} of {pilot.attempts} rows succeeded. At that rough rate, the same "
        f"{status.successes:,} successes would have taken about {at_random:,.0f} random attempts."
    ]


def _progress(status: CampaignStatus) -> Figure:
    figure, (total, yields) = panels(2, 2, 2.6)
    told = [each for each in status.rounds if each.attempts is not None]
    attempts = np.cumsum([0, *(each.attempts or 0 for each in told)])
    total.plot(attempts, np.cumsum([0, *(each.successes or 0 for each in told)]), label="so far", **series(0))
    if status.waiting and (expected := status.rounds[-1].expected_successes) is not None:
        ahead = (
            [status.attempts, status.attempts + status.rounds[-1].size],
            [status.successes, status.successes + expected],
        )
        total.plot(*ahead, label="expected", markerfacecolor="none", markevery=[1], **series(1))
    total.axhline(status.target, color="black", linewidth=0.7, linestyle=":", label="target")
    total.set(title="Progress", xlabel="Attempts", ylabel="Successes", ylim=(0, total.get_ylim()[1] * 1.05))
    total.set_xlim(0, max(total.get_xlim()[1], status.target))
    total.legend(loc="lower right")
    for axis in (total.xaxis, total.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True))
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))

    rates = [(each.successes or 0) / (each.attempts or 1) for each in told]
    bars = yields.bar([each.period for each in told], rates, width=0.6, color="#9db4cc")
    forecasts = {
        each.period: each.expected_successes / each.size for each in status.rounds if each.expected_successes
    }
    marks = yields.plot(list(forecasts), list(forecasts.values()), "s", color=series(1)["color"])
    if forecasts:
        yields.legend([bars, *marks], ["observed", "expected"], loc="upper left", ncols=2)
    yields.set(title="Yield", xlabel="Round", ylim=(0, 1.15), xlim=(0.4, status.periods + 0.6))
    yields.xaxis.set_major_locator(MaxNLocator(integer=True))
    yields.yaxis.set_major_formatter(PercentFormatter(1))
    return figure
