"""`uci:<id>`: any dataset that ucimlrepo serves."""

import io
import json
from dataclasses import asdict, dataclass, replace

import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.reading import read_content
from learning_to_cover.data.remote import cache
from learning_to_cover.data.remote.failures import TransferError
from learning_to_cover.data.remote.transfer import download, from_ucimlrepo, with_retries
from learning_to_cover.data.table import Table


@dataclass(frozen=True)
class UciDataset:
    """A dataset as ucimlrepo serves it, in the form in which it is cached."""

    title: str
    credit: str
    # The role of each column: ID, Feature, Target or Other.
    roles: dict[str, str]
    csv: str
    notes: tuple[str, ...] = ()

    def read(self, name: str, options: TableOptions) -> tuple[Table, TableOptions]:
        """The table, and `options` with UCI's target as the label and its other non-features dropped."""
        table = read_content(self.csv.encode(), name, TableOptions(delimiter=",", header_row=1))
        roles = {column: role for column, role in self.roles.items() if column in table.names}
        targets = [column for column, role in roles.items() if role == "Target"]
        label = options.label or (targets[0] if len(targets) == 1 else None)
        used = [label, options.id, *options.number, *options.category, *options.date, *options.text]
        kept = {table.column(each) for each in used if each}
        drop = [column for column, role in roles.items() if role != "Feature" and column not in kept]
        table = replace(table, notes=(*self.notes, *table.notes))
        return table, replace(options, label=label, drop=(*options.drop, *drop))


def obtain_uci(uci_id: int) -> UciDataset:
    """A dataset from the cache, or else from the network, in which case it is kept."""
    key = f"uci-{uci_id}-as-published"
    stored = cache.recall(key)
    if stored:
        return UciDataset(**json.loads(stored))
    try:
        dataset = with_retries(lambda: _fetch(uci_id))
    except TransferError as error:
        parsed = cache.recall(f"uci-{uci_id}")  # A cache may hold the table as pandas had parsed it.
        if parsed:
            note = (
                f"Could not get uci:{uci_id} again ({error}). In the cached copy, the value None is a blank."
            )
            return replace(UciDataset(**json.loads(parsed)), notes=(note,))
        remedy = "Check the id and the connection" if error.final else "Try again later"
        raise InputError(
            f"Could not get uci:{uci_id} ({error}). {remedy}, or download it from "
            f"https://archive.ics.uci.edu/dataset/{uci_id} and give that file's path."
        ) from None
    if dataset.notes:
        return dataset
    notes = cache.keep(key, json.dumps(asdict(dataset)).encode())
    return replace(dataset, notes=tuple(notes))


def _fetch(uci_id: int) -> UciDataset:
    reply = from_ucimlrepo(uci_id)
    frame, about = reply.data.original, reply.metadata
    if frame.shape[1] < 2 or reply.variables.empty:
        raise TransferError("the reply was not the dataset")
    creators = ", ".join(map(str, about.creators or ()))
    credit = [creators, about.year_of_dataset_creation, "UCI Machine Learning Repository"]
    if about.dataset_doi:
        credit.append(f"doi:{about.dataset_doi}")
    notes = []
    # UCI's own counts are sometimes wrong, so a short table is used, but never kept.
    if isinstance(about.num_instances, int) and len(frame) < about.num_instances:
        notes.append(
            f"Warning: UCI lists {about.num_instances:,} rows for uci:{uci_id} and sent {len(frame):,}. "
            "The download may be cut short, so it was not cached."
        )
    return UciDataset(
        title=str(about.name or ""),
        credit=", ".join(str(part) for part in credit if part),
        roles=dict(zip(reply.variables["name"], reply.variables["role"], strict=True)),
        csv=_as_published(about.data_url, frame.shape),
        notes=tuple(notes),
    )


def _as_published(url: str, shape: tuple[int, int]) -> str:
    """The table's own text. ucimlrepo gives only what pandas made of it, where None is blank and 007 is 7."""
    try:
        cells = pd.read_csv(io.BytesIO(download(url)), dtype=str, keep_default_na=False)
    except ValueError:
        raise TransferError("the reply was not the dataset") from None
    if cells.shape != shape:
        raise TransferError("the reply was not the dataset, or was cut short")
    return cells.to_csv(index=False)
