"""From a model's name, or a user's object, to a learner."""

import importlib
import re
from typing import Any

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.learning.estimator import Estimator
from learning_to_cover.learning.forest import Forest
from learning_to_cover.learning.learner import Learner
from learning_to_cover.learning.logistic import Logistic

BUILT_IN: dict[str, type[Learner]] = {"forest": Forest, "logistic": Logistic}


def learner_for(model: Any) -> Learner:
    """`module:Name` is imported, so pass only what the user typed, never a name read from a file."""
    if not isinstance(model, str):
        estimator = _instance(model, getattr(model, "__name__", ""))
        return Estimator(type(estimator).__name__, estimator)
    if model in BUILT_IN:
        return BUILT_IN[model]()
    if not re.fullmatch(r"\w+(\.\w+)*:\w+", model):
        raise unknown("model", model, [*BUILT_IN, "package.module:Name"])
    module_name, attribute = model.split(":")
    try:
        module = importlib.import_module(module_name)
    except Exception as error:
        raise InputError(f"Cannot import the model {model}: {type(error).__name__}: {error}") from error
    if not hasattr(module, attribute):
        public = (name for name in dir(module) if not name.startswith("_"))
        raise unknown(f"name in {module_name}", attribute, public)
    return Estimator(model, _instance(getattr(module, attribute), model))


def _instance(found: Any, name: str) -> Any:
    """A class or a function is called with no arguments."""
    if not isinstance(found, type) and (hasattr(found, "fit") or not callable(found)):
        return found
    try:
        return found()
    except TypeError as error:
        raise InputError(
            f"The model {name} cannot be made without arguments ({error}). "
            "Build it in a module of your own and name that object."
        ) from None
