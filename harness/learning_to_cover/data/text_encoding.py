"""Text as numbers: the weight of each word in a row, and a few topics. No label is used."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.utils.extmath import randomized_svd
from threadpoolctl import threadpool_limits

from learning_to_cover.data.columns.text import words_of

# A round has few outcomes to learn from, and trees ranked worse on 48 topics than on 16.
_MOST_TOPICS = 16
# These bound the time and the memory, however many and however long the texts are.
_MOST_WORDS = 20_000
_MOST_CHARACTERS_IN_CELL = 5_000
_MOST_SAMPLED_TEXTS = 10_000
_BLOCK_ROWS = 10_000
# A word that is in one text alone says nothing about any other.
_FEWEST_TEXTS_WITH_WORD = 2
# A topic this much weaker than the first is rounding error.
_NEGLIGIBLE_STRENGTH = 1e-4


def joined_texts(columns: pd.DataFrame) -> pd.Series:
    """One text a row, from all its text columns. A row of blanks gives an empty text."""
    filled = [values.fillna("").tolist() for _, values in columns.items()]
    texts = [" ".join(cell[:_MOST_CHARACTERS_IN_CELL] for cell in row) for row in zip(*filled, strict=True)]
    return pd.Series(texts, index=columns.index, dtype=object)


def encode_texts(texts: pd.Series) -> tuple[sparse.csr_matrix, NDArray[np.float32]]:
    """The TF-IDF weights of each text's words, and its topics: the leading singular directions of those.

    Both are worked out from an even sample of the distinct texts in alphabetical order, so they do not
    depend on the order of the rows. If no two texts share a word, each is one column of zeros.
    """
    distinct = sorted(set(texts))
    step = -(-len(distinct) // _MOST_SAMPLED_TEXTS)
    sample = distinct[::step]
    vectorizer = TfidfVectorizer(
        analyzer=words_of,
        min_df=_fewest_texts_with_word(len(distinct), len(texts)),
        max_features=_MOST_WORDS,
        sublinear_tf=True,
        dtype=np.float32,
    )
    try:
        sampled_words = vectorizer.fit_transform(sample)
    except ValueError:  # No word is left.
        zeros = np.zeros((len(texts), 1), dtype=np.float32)
        return sparse.csr_matrix(zeros), zeros
    if step == 1:
        words = sampled_words[pd.Index(distinct, dtype=object).get_indexer(texts)]
    else:
        starts = range(0, len(texts), _BLOCK_ROWS)
        blocks = [vectorizer.transform(texts.iloc[start : start + _BLOCK_ROWS]) for start in starts]
        words = sparse.vstack(blocks, format="csr")
    return words, words @ _topics(sampled_words).T


def _fewest_texts_with_word(distinct: int, rows: int) -> int:
    """Where most rows repeat another's text, even a word of one text is in several rows."""
    return 1 if distinct <= rows / _FEWEST_TEXTS_WITH_WORD else _FEWEST_TEXTS_WITH_WORD


def _topics(words: sparse.csr_matrix) -> NDArray[np.float32]:
    """A row of weights on the words for each topic."""
    count = min(_MOST_TOPICS, *words.shape)
    with threadpool_limits(1):  # Sums then add up in the same order on any number of cores.
        _, strengths, topics = randomized_svd(words, count, random_state=0)
    return topics[strengths > _NEGLIGIBLE_STRENGTH * strengths[0]]
