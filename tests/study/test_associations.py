import pandas as pd

from learning_to_cover import learning_curves, run_study
from learning_to_cover.typeset.drawers import draw_report
from tables import pdf_text, sites

QUICK = {"label": "enrolled", "target": 20, "policies": "no-learning", "reps": 2, "jobs": 1}
HEADING = "What goes with success"


def test_the_report_draws_from_the_stored_table_and_opens_without_it(tmp_path):
    table = sites().rename(columns={"size": "=size $x$"})
    study = run_study(table, out=tmp_path, **QUICK)
    assert "=size $x$" in pdf_text(study.report)
    assert "associations, and not causes" in pdf_text(study.report)
    (tmp_path / "associations.csv").unlink()
    assert HEADING not in pdf_text(draw_report(tmp_path))


def test_noise_gets_no_section(tmp_path):
    study = run_study(sites(signal=0), out=tmp_path, **QUICK)
    assert pd.read_csv(tmp_path / "associations.csv").empty
    assert HEADING not in pdf_text(study.report)


def test_many_datasets_share_one_figure(tmp_path):
    tables = [sites(300, signal=3, seed=seed) for seed in range(5)]
    study = run_study([*tables, sites(signal=0)], out=tmp_path, **QUICK)
    text = pdf_text(study.report)
    assert "matters in 5 of the 6 datasets" in text
    assert text.count(": size") == 5
    assert len(list(tmp_path.glob("figures/associations*.png"))) == 1


def test_a_further_model_measures_nothing_again(tmp_path, no_pdf, monkeypatch):
    run_study(sites(), models="logistic", out=tmp_path, **QUICK)
    before = (tmp_path / "associations.csv").read_bytes()
    monkeypatch.delattr("learning_to_cover.study.tasks.associations")
    run_study(sites(), models=["forest", "logistic"], out=tmp_path, **QUICK)
    assert (tmp_path / "associations.csv").read_bytes() == before


def test_curves_alone_measure_none(tmp_path, no_pdf):
    learning_curves(
        sites(), label="enrolled", models="logistic", reps=2, max_samples=50, jobs=1, out=tmp_path
    )
    assert not (tmp_path / "associations.csv").exists()
