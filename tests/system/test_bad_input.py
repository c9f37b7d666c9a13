"""Bad input ends with status 2 and one clear message, before anything is written."""

import html

import pytest


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["identfy"], 'did you mean "identify"?'),
        (["sample", "--samples", "0"], "from 1 to"),
        (["sample", "--seed", "-1"], "--seed"),
        (["sample", "--sample", "3"], "--sample"),
        (["simulate", "--set", "fy=3"], 'did you mean "ft"?'),
        (["simulate", "--set", "ft=3,5"], "ft=2.5"),
        (["simulate", "--set", "ft=-1"], "small.toml:12"),
        (["identify", "--samples", "50"], "needs a measurement"),
        (["sample", "--out", "/dev/null/out"], "--out"),
    ],
)
def test_bad_arguments(mesofit, small_study, words, expected):
    assert expected in mesofit(words[0], small_study, *words[1:], status=2).stderr
    assert not list(mesofit.folder.iterdir())


@pytest.mark.parametrize("cell", ["n/a", "NaN", "inf", "1.2.3"])
def test_text_among_the_numbers_is_named_by_its_line(mesofit, cell):
    mesofit("example", "softening-bar", ".")
    lines = (mesofit.folder / "measured.csv").read_text().splitlines()
    lines[6] = f"{lines[6].split(',')[0]},{cell}"
    (mesofit.folder / "measured.csv").write_text("\n".join(lines))
    assert "measured.csv:7" in mesofit("identify", "study.toml", status=2).stderr
    assert not (mesofit.folder / "study.out").exists()


def test_ranks_under_a_launcher_complain_once(mesofit, small_study):
    study = mesofit.copy(small_study, ("radius", "radios"))
    assert mesofit("sample", study, ranks=3, status=2).stderr.count("study.toml:14") == 1


def test_too_few_ranks_for_a_team(mesofit, small_study):
    assert "2 were started" in mesofit("sample", small_study, "--ranks-per-simulation", 3, ranks=2, status=2).stderr


def test_the_output_never_replaces_the_data(mesofit, small_study):
    data = "displacement,stress\n0,0\n0.04,1\n"
    (mesofit.folder / "pull.csv").write_text(data)
    study = mesofit.copy(small_study, ('y = "stress"', 'y = "stress"\nfile = "pull.csv"'))
    assert "would replace" in mesofit("simulate", study, "--out", ".", status=2).stderr
    assert (mesofit.folder / "pull.csv").read_text() == data


def test_odd_names_stay_text(mesofit, small_study):
    study = mesofit.copy(small_study, name="a <b> $(touch x) 'c'.toml")
    out = mesofit.run("sample", study, "--samples", 2, "--jobs", 2, out="my results; touch y")
    page = (out.folder / "report.html").read_text()
    assert "a <b>" not in page
    assert "a <b>" in html.unescape(page)
    assert sorted(path.name for path in mesofit.folder.iterdir()) == [study, out.folder.name]
