"""The identity of a user's model or policy."""

import os
import subprocess
import sys
import threading
from functools import partial

import numpy as np
import pytest
from scipy.stats import loguniform
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import RandomizedSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from learning_to_cover import run_study
from learning_to_cover.learning.models import learner_for
from learning_to_cover.policies.named import policy_for
from tables import sites

IMPORTS = "import dataclasses, enum, functools, logging, re, numpy as np, pandas as pd, scipy.sparse\n"
# Each defines `f`, and NUMBER stands where two versions of it differ.
SOURCES = {
    "closure": "f = (lambda k: lambda x: x * k)(NUMBER)",
    "partial": "f = functools.partial(np.multiply, NUMBER)",
    "partial's keyword": "f = functools.partial(np.round, decimals=NUMBER)",
    "default": "k = NUMBER\ndef f(x, k=k): return x * k",
    "keyword default": "k = NUMBER\ndef f(x, *, k=k): return x * k",
    "lambdas on one line": "f = [None, lambda x: x, lambda x: -x][NUMBER]",
    "library function": "f = [None, np.sin, np.cos][NUMBER]",
    "method": "class C:\n def m(self, x): return x * self.k\nc = C()\nc.k = NUMBER\nf = c.m",
    "built-in method": "f = {'k': NUMBER}.get",
    "global": "K = NUMBER\ndef f(x): return [each * K for each in x]",
    "helper": "def g(x): return g(x) * NUMBER\ndef f(x): return g(x)",
    "cached helper": "@functools.cache\ndef g(): return NUMBER\ndef f(x): return g()",
    "decorated": "f = np.vectorize(lambda x: x * NUMBER)",
    "function's attribute": "def f(x): return f.k\nf.k = NUMBER",
    "class attribute": "class B: k = NUMBER\nclass C(B): pass\nf = C",
    "property": "class C:\n @property\n def k(self): return NUMBER\nf = C()",
    "cached property": "class C:\n @functools.cached_property\n def k(self): return NUMBER\nf = C()",
    "slots": "@dataclasses.dataclass(slots=True)\nclass C: k: int\nf = C(NUMBER)",
    "enum": "class E(enum.Enum):\n A = 1\n B = 2\nf = E(NUMBER)",
    "large array": "A = np.zeros(100_000)\nA[50_000] = NUMBER\ndef f(x): return A",
    "frame": "A = pd.DataFrame({'a': ['x', 'y'], 'b': [0, NUMBER]})\ndef f(x): return A",
    "sparse matrix": "f = scipy.sparse.eye(3).tocsr() * NUMBER",
    "set": "S = {'a', 'b', ('c', 'd'), NUMBER}\ndef f(x): return x in S",
    "pattern and logger": "L, P = logging.getLogger('a'), re.compile('NUMBER')\ndef f(x): L.info(P)",
    "generator of numbers": "f = np.random.default_rng(NUMBER)",
}


class Holding:
    def __init__(self, part):
        self.part = part

    def choose(self, situation):
        return situation.available[:10]


def defined(source, number=1):
    namespace = {"__name__": "notebook"}
    exec(IMPORTS + source.replace("NUMBER", str(number)), namespace)
    return namespace["f"]


def model_with(function):
    return make_pipeline(FunctionTransformer(function), LogisticRegression())


def identities(part):
    return learner_for(model_with(part)).identity, policy_for(Holding(part)).identity


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_it_follows_all_that_the_code_can_reach(source):
    first, same, other = (identities(defined(source, number)) for number in (1, 1, 2))
    assert first == same
    assert not set(first) & set(other)


@pytest.mark.parametrize(
    "source",
    [
        "import own_helpers\ndef f(x): return own_helpers.g(x)",
        "from own_helpers import g\ndef f(x): return g(x)",
        "def f(x):\n from own_helpers import g\n return g(x)",
    ],
)
def test_it_follows_another_module_but_not_its_comments(source, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    found = []
    for helpers in ("def g(x): return x", "# A comment.\ndef g(x): return x", "def g(x): return -x"):
        (tmp_path / "own_helpers.py").write_text(helpers)
        found.append(identities(defined(source)))
        del sys.modules["own_helpers"]
    assert found[0] == found[1]
    assert not set(found[0]) & set(found[2])


def test_what_cannot_be_examined_is_computed_afresh(caplog):
    lock = threading.Lock()
    for function in (lambda x: lock, defined("def f(x): return eval('x')")):
        assert not set(identities(function)) & set(identities(function))
    assert "whether the model Pipeline has changed" in caplog.text


def test_a_random_search_keeps_its_identity_as_the_global_generator_moves():
    found = []
    for highest in (10, 10, 20):
        np.random.random()  # noqa: NPY002
        found.append(
            learner_for(RandomizedSearchCV(LogisticRegression(), {"C": loguniform(1, highest)})).identity
        )
    assert found[0] == found[1] != found[2]


def test_it_is_the_same_in_every_process():
    script = "from learning_to_cover.common.identity import identity_of\n"
    script += f"{SOURCES['set']}\nprint(identity_of(f, 'f'))".replace("NUMBER", "1")
    printed = {
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(printed) == 1


def test_a_study_keeps_both_models_and_gives_neither_the_results_of_the_other(tmp_path, no_pdf):
    def attempts(*factors):
        models = [model_with(partial(np.multiply, factor)) for factor in factors]
        settings = {"label": "enrolled", "target": 40, "policies": "greedy", "reps": 2, "jobs": 1}
        return list(run_study(sites(), models=models, out=tmp_path, **settings).summary["attempts"])

    (seeing,), (blind,) = attempts(1), attempts(0)
    assert seeing < blind
    assert attempts(1, 0, 1) == [seeing, blind]
