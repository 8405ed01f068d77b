"""From a user's table, a dataset card or a UCI dataset to a pool of candidates."""

from learning_to_cover.data.catalogue import fetch_dataset, list_datasets
from learning_to_cover.data.cells import is_blank, parse_outcome
from learning_to_cover.data.encoding import Encoded, encode
from learning_to_cover.data.loading import load_pool
from learning_to_cover.data.new_card import write_card
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.pool import Pool
from learning_to_cover.data.reading import read_table
from learning_to_cover.data.table import Table
from learning_to_cover.data.toml_files import read_toml
from learning_to_cover.data.writing import csv_bytes, write_csv

__all__ = [
    "Encoded",
    "Pool",
    "Table",
    "TableOptions",
    "csv_bytes",
    "encode",
    "fetch_dataset",
    "is_blank",
    "list_datasets",
    "load_pool",
    "parse_outcome",
    "read_table",
    "read_toml",
    "write_card",
    "write_csv",
]
