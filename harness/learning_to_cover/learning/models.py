"""From a model's name, or a user's object, to a learner."""

from typing import Any

from learning_to_cover.common.errors import unknown
from learning_to_cover.common.plugins import IMPORT_FORM, imported, instance_of, is_import_name
from learning_to_cover.learning.estimator import Estimator
from learning_to_cover.learning.forest import Forest
from learning_to_cover.learning.learner import Learner
from learning_to_cover.learning.logistic import Logistic

BUILT_IN: dict[str, type[Learner]] = {"forest": Forest, "logistic": Logistic}


def learner_for(model: Any) -> Learner:
    """`module:Name` is imported, so pass only what the user typed, never a name read from a file."""
    if not isinstance(model, str):
        estimator = instance_of(model, kind="model", name=getattr(model, "__name__", ""), method="fit")
        return Estimator(type(estimator).__name__, estimator)
    if model in BUILT_IN:
        return BUILT_IN[model]()
    if not is_import_name(model):
        raise unknown("model", model, [*BUILT_IN, IMPORT_FORM])
    return Estimator(model, instance_of(imported("model", model), kind="model", name=model, method="fit"))
