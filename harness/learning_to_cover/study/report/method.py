"""The closing sections of a study's report: the method, the data's credits, and how to run it again."""

from typing import Any

from learning_to_cover.common.commands import retyped
from learning_to_cover.common.text import counted, percent
from learning_to_cover.policies.registry import entry_for
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Values
from learning_to_cover.study.results import BASELINE, StudyResults
from learning_to_cover.study.verdicts import VERDICT_RULE
from learning_to_cover.typeset.document import PAPER, Document, Text, bold, math

_MOST_LISTED = 20  # Of a dataset's notes, and of the columns left out of it.
_MODELS = {
    "forest": "100 fully grown trees on bootstrap samples. The calibrated and certified policies rank with a "
    "smoother forest, averaged with a logistic model, so they differ from the others in their model too.",
    "logistic": "Ridge logistic regression on standardised features. The calibrated and certified policies "
    "give it the features' ranks and a stronger ridge.",
}


def method(document: Document, results: StudyResults) -> None:
    """Add the section that says how the study was run, and describes each policy and model."""
    spec = results.spec
    units = results.units
    document.heading("Method")
    document.paragraph(
        f"The setting is that of {PAPER}. Each row is a candidate, and its label is revealed only when it is "
        "attempted. A classifier is retrained on the attempts so far. ",
        _whitelist(spec) if units.is_plain else _stakes(results),
    )
    for name, dataset in results.datasets.items():
        if dataset.get("offline"):
            document.paragraph(_offline(name, dataset["offline"]))
    if len(results.fits):
        document.paragraph(
            f"Learning curves use batches of {spec['batch']:,} and {spec['curve_reps']:,} replications, on seeds of "
            "their own. They take at most half the pool, and stop near its number of successes if they feed a "
            "schedule. After ",
            math("N"),
            " attempts, the paper models the chance that a whitelisted row fails as",
        )
        document.formula(
            '(epsilon p) / (N + 1)^r + epsilon (1 - p) = gamma / n^r + beta, quad "with" n = N + 1,'
        )
        document.paragraph(
            "where ε is the failure rate before learning, p the share of it that can be learned away, and r the "
            "speed. The paper fits the classification error over all untried rows. A schedule needs the failure "
            "rate on the whitelist, so ours use that fit, anchored at the failure rate of a random row."
        )
    if len(results.summary):
        document.paragraph(
            bold(units.cost_noun.capitalize()),
            " is" if units.has_costs else " are",
            " what a policy commits within its rounds. Read that beside the share of replications that met "
            "the target, the ",
            bold("hit rate"),
            ". ",
            bold(units.to_target_label),
            " is our reading of the paper's cost: the last batch is opened one row at a time until the target is "
            "met, and a plan that falls short refits once and goes on down its ranking. The paper does not "
            "describe that last step.",
        )
        document.paragraph(
            "The ",
            bold("promise"),
            f" is to meet the target with {percent(1 - spec['risk'])} confidence. {VERDICT_RULE}",
            _baseline_chance(results),
        )
        if BASELINE in spec["policies"]:
            document.paragraph(
                "A ",
                bold("saving"),
                " is against no-learning. It can come from the model, and also from sizing each batch by the "
                "outcomes so far. The policy no-model, which does only the second, tells the two apart.",
            )
        document.bullets(_policy(name) for name in spec["policies"])
        if spec.get("expected_rate"):
            document.paragraph(
                f"The policies were given an expected rate of {100 * spec['expected_rate']:g}%, a rough guess of "
                "the share of candidates that succeed. Those that size their own pilot size it from that."
            )
        if spec.get("capacity"):
            document.paragraph(
                f"A batch larger than the capacity of {spec['capacity']:,} is cut to its first rows. No-learning "
                "and fully-learned fill one round after another, so the capacity is too small for them only if "
                "the last round cannot hold the rest. The count up to the target goes on past the capacity."
            )
        if "fully-learned" in spec["policies"]:
            document.paragraph(
                f"Each fold of the benchmark trains on at most {spec['benchmark_rows']:,} rows."
            )
    document.bullets(
        [bold(f"{name}. "), _MODELS.get(name, "A scikit-learn model of yours.")] for name in results.models
    )


def _baseline_chance(results: StudyResults) -> str:
    """Where no-learning's hit rate comes from, if the study ran it."""
    if BASELINE not in results.spec["policies"]:
        return ""
    if results.units.is_total:
        return " No-learning's size is found by shuffling the pool many times, and its hit rate is sampled."
    if results.judged_summary()["exact_chance"].isna().all():
        return " No-learning's hit rate is sampled, since it draws with replacement over several rounds."
    return " No-learning's hit rate is its exact chance, computed from the pool's number of successes."


def _offline(name: str, offline: dict[str, Any]) -> str:
    """What a dataset's offline rows are, and what uses them."""
    removed = ""
    if offline["removed"]:
        removed = f" The pool leaves out {counted(offline['removed'], 'candidate')} that their table lists."
    return (
        f"On {name}, the classifier also trains on {counted(offline['rows'], 'offline row')} with "
        f"{counted(offline['positives'], 'success', 'successes')} (fingerprint {offline['fingerprint'][:12]}). "
        "These earlier attempts cost nothing and do not count toward the target, so any saving includes what "
        f"they teach. Learning curves and the benchmark do not train on them.{removed}"
    )


def _whitelist(spec: dict[str, Any]) -> str:
    """How the paper's policies draw their rows."""
    replacement = "with replacement" if spec["replacement"] else "without replacement (the paper draws with)"
    exploration = ""
    if spec["exploration"]:
        exploration = f"An exploration set with constant {spec['exploration']:g} joins it. "
    return (
        f"The untried rows that it scores above {spec['threshold']:g} form the whitelist, and the paper's "
        f"policies draw from it at random, {replacement}. {exploration}"
        "Until the sample can train the model, rows are drawn at random. When the whitelist is shorter than the "
        "batch, all of it is taken, then the next-highest scores."
    )


def _stakes(results: StudyResults) -> str:
    """What an attempt costs and what a success brings."""
    units = results.units
    sentences = []
    if units.has_costs:
        sentences.append("Each attempt has its own cost, which is paid whatever the outcome.")
    if units.counts == Values.name:
        sentences.append("A success brings its row's value, and the target is a total of values.")
    if units.counts == Cover.name:
        radius = results.spec["radius"]
        served = f"within {radius:g} km of it" if radius else "that the edges give it"
        sentences.append(f"A successful facility covers the customers {served}.")
        sentences.append("A customer counts once, however many successful facilities serve it.")
    return " ".join(sentences) + units.note


def _policy(name: str) -> Text:
    """A policy's bullet: what it does, and what the study tells it that a live campaign would not know."""
    entry = entry_for(name)
    told = f"Told in hindsight: {entry.hindsight}." if entry.hindsight else "Told nothing in hindsight."
    return [bold(f"{name}. "), f"{entry.summary} {told}"]


def _dataset_notes(dataset: dict[str, Any]) -> list[str]:
    """The notes made when a dataset was read, with one that lists the columns left out."""
    notes = [note for note in dataset["notes"] if not note.startswith("Left out")][:_MOST_LISTED]
    dropped = [f"{column} ({why})" for column, why in dataset["dropped"].items()]
    if dropped:
        listed = "; ".join(dropped[:_MOST_LISTED])
        if len(dropped) > _MOST_LISTED:
            listed += f"; and {len(dropped) - _MOST_LISTED:,} more"
        notes.append(f"Left out: {listed}.")
    return notes


def provenance(document: Document, results: StudyResults) -> None:
    """Add the credits and notes of each dataset, and the command that runs the study again."""
    document.heading("Data and credits")
    for name, each in results.datasets.items():
        credit = [part.rstrip(".") + "." for part in (each["title"], each["credit"]) if part]
        document.paragraph(bold(f"{name}. "), " ".join([*credit, f"Fingerprint {each['fingerprint'][:12]}."]))
        notes = _dataset_notes(each)
        if notes:
            document.bullets(notes)
    document.heading("Run it again")
    document.command(retyped(results.manifest["command"]))
    versions = ", ".join(f"{name} {version}" for name, version in results.manifest["versions"].items())
    document.paragraph(f"Seed {results.manifest['seed']}. Made with {versions}.")
