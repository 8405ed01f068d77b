"""What a user's model is shown of the candidates: the matrix, the typed columns, or the texts."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from sklearn.compose import ColumnTransformer
from sklearn.feature_extraction.text import CountVectorizer, HashingVectorizer
from sklearn.preprocessing import OneHotEncoder, OrdinalEncoder, TargetEncoder

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.encoding import text_columns, topic_name
from learning_to_cover.data.text_encoding import joined_texts
from learning_to_cover.learning.candidates import Candidates, Rows

_ENCODERS = ColumnTransformer, OneHotEncoder, OrdinalEncoder, TargetEncoder
_VECTORIZERS = CountVectorizer, HashingVectorizer  # TfidfVectorizer is a CountVectorizer.


def encodes_for_itself(parts: list[Any]) -> bool:
    """Whether a model with these parts needs the typed columns, and not the matrix."""
    return any(isinstance(part, _ENCODERS + _VECTORIZERS) for part in parts)


def view_for(parts: list[Any], pool: Candidates) -> Callable[[Rows], Any]:
    """A function that gives the features of rows, in the form that a model with these parts takes."""
    if not encodes_for_itself(parts):
        return pool.plain
    assert pool.frame is not None
    texts = text_columns(pool.frame)
    splitters = [part for part in parts if isinstance(part, ColumnTransformer)]
    if splitters:
        return partial(_columns_and_topics, pool, texts, _named_columns(splitters)) if texts else pool.named
    if not any(isinstance(part, _VECTORIZERS) for part in parts):
        # It takes every column as a category, which neither a text nor a topic is.
        return lambda rows: pool.named(rows).drop(columns=texts)
    if not texts:
        raise InputError("The model reads text, and no column is read as text. Name one with --text.")
    return lambda rows: joined_texts(pool.named(rows)[texts])


def _named_columns(splitters: list[ColumnTransformer]) -> set[str]:
    """The columns that any of these transformers asks for by name."""
    names = set()
    for splitter in splitters:
        for _, _, columns in splitter.transformers:
            if isinstance(columns, str):
                names.add(columns)
            elif pd.api.types.is_list_like(columns):
                names.update(columns)
    return names


def _columns_and_topics(pool: Candidates, texts: list[str], named: set[str], rows: Rows) -> pd.DataFrame:
    """The typed columns. A text column that is `named` comes as strings, and topics stand in for the rest."""
    unnamed = [name for name in texts if name not in named]
    frame = pool.named(rows).drop(columns=unnamed)
    frame = frame.fillna({name: "" for name in texts if name in named})
    if not unnamed:
        return frame
    topics = pool.plain(rows)[:, -pool.topics :]
    return frame.assign(**{topic_name(index): values for index, values in enumerate(topics.T)})
