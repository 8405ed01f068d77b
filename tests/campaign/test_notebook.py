from dataclasses import replace
from xml.etree import ElementTree

from learning_to_cover import Campaign, start_campaign
from tables import sites

FRAME = sites()
FEATURES = FRAME.drop(columns="enrolled")


def shown(value):
    return ElementTree.fromstring(f"<div>{value._repr_html_()}</div>")


def table_rows(page):
    return [[cell.text for cell in row] for row in page.iter("tr")]


def test_a_status_shows_its_rounds_as_a_table():
    campaign = Campaign(FEATURES, target=100, model="logistic")
    assert len(table_rows(shown(campaign.status()))) == 1
    outcomes = FRAME["enrolled"][campaign.ask()]
    campaign.tell(outcomes)
    waiting = campaign.ask()

    page = shown(campaign.status())
    assert table_rows(shown(campaign)) == table_rows(page)
    header, first, second = table_rows(page)
    assert header[:4] == ["Round", "Batch", "Attempts", "Successes"]
    assert first[:4] == ["1", str(len(outcomes)), str(len(outcomes)), str(outcomes.sum())]
    assert second[:4] == ["2", str(len(waiting)), "-", "-"]
    assert f"{outcomes.sum()} of 100 successes" in page.find("p").text


def test_text_stays_text_in_a_notebook(tmp_path):
    started = start_campaign(FEATURES, target=100, periods=3, model="logistic", out=tmp_path / "R&D")
    reason = "<b>bold</b> & " + "long " * 30 + "end"
    status = replace(started.status, rounds=(replace(started.status.rounds[0], reason=reason),))

    page = shown(replace(started, status=status))
    assert page.find(".//b") is None
    assert table_rows(page)[1][-1] == reason
    assert page.findall("p")[-1].text == f"Batch to fill in: {started.batch_file}"
