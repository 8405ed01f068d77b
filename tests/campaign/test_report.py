from learning_to_cover import Campaign
from learning_to_cover.typeset.drawers import draw_report
from tables import pdf_text, sites

HEADING = "What goes with success"


def begun(table, target, **settings):
    return Campaign(table.drop(columns="enrolled"), target, 3, seed=0, model="logistic", **settings)


def report_of(campaign, folder):
    campaign.save(f"{folder}/")
    return pdf_text(draw_report(folder))


def played(table, target):
    campaign = begun(table, target)
    while not campaign.done:
        campaign.tell(table["enrolled"][campaign.ask()])
    return campaign


def test_associations_come_from_the_attempts_and_say_so(tmp_path):
    campaign = played(sites(1500), 250)
    text = report_of(campaign, tmp_path)
    assert f"Only the {campaign.status().attempts} attempts with known outcomes" in text
    assert "not a plain random sample" in text
    assert "size" in pdf_text(tmp_path / "figures" / "associations.pdf")


def test_noise_gets_no_associations(tmp_path):
    assert HEADING not in report_of(played(sites(signal=0), 60), tmp_path)


def test_offline_outcomes_give_no_associations(tmp_path):
    earlier = sites(seed=1)
    campaign = begun(
        sites(), 60, offline=earlier.drop(columns="enrolled"), offline_outcomes=earlier["enrolled"]
    )
    campaign.ask()
    assert HEADING not in report_of(campaign, tmp_path)


def test_many_pending_ids_go_to_the_appendix(tmp_path):
    table = sites(1500)
    campaign = begun(table, 250)
    batch = campaign.ask()
    campaign.tell(table["enrolled"][batch[:5]], pending=batch[5:])
    body, appendix = report_of(campaign, tmp_path).split("Appendix")
    assert "in the appendix" in body
    assert "The ids of the pending attempts" in appendix
