"""Which columns are text, and how text is encoded."""

import json

import numpy as np
import pandas as pd
import pytest

from learning_to_cover import InputError, TableOptions, load_pool
from learning_to_cover.data import encode, text_encoding
from learning_to_cover.data.columns.text import words_of
from papers import LANGUAGES, papers

OPTIONS = TableOptions(label="included", id="paper")


def encoded_texts(texts):
    frame = pd.DataFrame({"note": texts})
    return encode(load_pool(frame, TableOptions(text="note"), labelled=False).features)


@pytest.mark.parametrize("language", LANGUAGES)
def test_titles_are_text_in_any_script(language):
    assert load_pool(papers(language=language), OPTIONS).kinds == {"title": "text", "pages": "number"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Renal_dose, 5-HT!", ["renal", "dose", "5", "ht"]),
        ("ÉTUDE e\u0301tude", ["étude", "étude"]),
        ("चूहा परीक्षण।", ["चूहा", "परीक्षण"]),
        ("小鼠的DNA，肾", ["dna", "小鼠", "鼠的", "肾"]),
    ],
)
def test_words(text, words):
    assert words_of(text) == words


@pytest.mark.parametrize(
    "pattern", ["Ann Lee{}", "{} High Street, Leeds", "ann{}@example.org", "https://example.org/a/b/c/{}"]
)
def test_near_ids_are_left_out_unless_asked_for(pattern):
    table = papers().assign(other=[pattern.format(row) for row in range(200)])
    assert "other" in load_pool(table, OPTIONS).dropped
    assert load_pool(table, TableOptions(label="included", text="other")).kinds["other"] == "text"


def test_short_descriptions_with_a_number_are_text():
    table = papers().assign(item=[f"Blue cotton shirt, size {row}" for row in range(200)])
    assert load_pool(table, OPTIONS).kinds["item"] == "text"


def test_a_few_long_answers_are_a_category():
    table = papers()
    table["answer"] = table["title"].iloc[:5].tolist() * 40
    assert load_pool(table, OPTIONS).kinds["answer"] == "category"


def test_a_column_has_one_kind():
    with pytest.raises(InputError, match="both --category and --text"):
        load_pool(papers(), TableOptions(label="included", category="title", text="title"))


def test_the_fingerprint_follows_the_words_and_not_the_spacing():
    table = papers()
    respaced = table.assign(title=table["title"].str.replace(" ", " \r\n"))
    reworded = table.assign(title=table["title"].str.replace("gene", "genes"))
    first, second, third = (load_pool(each, OPTIONS).fingerprint for each in (table, respaced, reworded))
    assert first == second != third


def test_a_card_keeps_the_flag_and_show_names_the_kind(ltc, tmp_path):
    papers().to_csv(tmp_path / "papers.csv", index=False)
    assert ltc("data", "init", tmp_path / "papers.csv", "--label", "included", "--text", "paper").code == 0
    card = tmp_path / "papers.toml"
    assert 'text = ["paper"]' in card.read_text()
    kinds = json.loads(ltc("data", "show", card, "--json").out)["features"]
    assert kinds == {"paper": "text", "title": "text", "pages": "number"}
    assert "such as P0-0" in ltc("data", "show", card).out
    assert "paper" in json.loads(ltc("data", "show", card, "--drop", "paper", "--json").out)["dropped"]


@pytest.mark.parametrize("most_sampled", [10_000, 40])
def test_the_order_of_the_rows_does_not_matter(monkeypatch, most_sampled):
    monkeypatch.setattr(text_encoding, "_MOST_SAMPLED_TEXTS", most_sampled)
    monkeypatch.setattr(text_encoding, "_BLOCK_ROWS", 64)
    features = load_pool(papers(language="Chinese"), OPTIONS).features
    order = np.random.default_rng(0).permutation(len(features))
    straight, shuffled = encode(features), encode(features.iloc[order])
    assert np.array_equal(straight.matrix[order], shuffled.matrix)
    assert np.array_equal(straight.words[order].toarray(), shuffled.words.toarray())


def test_any_number_of_text_columns_adds_at_most_16_columns():
    table = papers().assign(**{name: papers(language=name)["title"] for name in LANGUAGES})
    encoded = encode(load_pool(table, OPTIONS).features)
    assert (encoded.topics, encoded.matrix.shape[1]) == (16, 17)


@pytest.mark.parametrize("texts", [["a", "b", "c"], ["!", "--", None], ["a b", "a c", None], ["a", "b"] * 2])
def test_texts_with_little_in_them_give_finite_columns(texts):
    matrix = encoded_texts(texts).matrix
    assert matrix.shape[1] >= 1
    assert np.isfinite(matrix).all()
