"""Learned materials against the specimens that they stand for, and bars against closed forms."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from support.points import channels, point_study

STORED = Path(__file__).parent / "stored/material-1/bar.material"
LEARNED = f'law = "learned"\nfile = "{STORED}"'


def bar(length, weak_length, loading, size=50, weakening=0.03):
    return f"""model = "fe"
        analysis = "uniaxial"
        specimen = {{ shape = "bar", length = {length}, area = 100, weak_length = {weak_length}, weakening = {weakening} }}
        mesh = {{ size = {size} }}
        loading = {{ {loading} }}"""


def legs(run, x="displacement", y="force"):
    """The values at twenty points of each leg."""
    turns = np.flatnonzero(np.diff(np.sign(np.diff(run[x])))) + 1
    values = []
    for first, last in zip([0, *turns], [*turns, len(run[x]) - 1], strict=True):
        way = abs(run[x][first : last + 1] - run[x][first])
        values.append(np.interp(np.linspace(0, way[-1], 20), way, run[y][first : last + 1]))
    return np.array(values)


def test_an_elastic_bar_is_its_parts_in_a_row_through_many_cycles(mesofit):
    loading = 'channel = "strain", to = 1e-3, cycles = 40, back = 2e-4'
    study = point_study(mesofit, 'law = "elastic"\nE = 30000\nnu = 0.3', {"bar": bar(350, 50, loading, weakening=0.5)})
    run = channels(mesofit.run("simulate", study), "bar")
    assert len(legs(run)) == 81
    assert run["displacement"] == pytest.approx(350 * run["strain"], abs=1e-12)
    assert run["force"] == pytest.approx(run["displacement"] * 30000 * 100 / 400, abs=0.01)


def test_a_crack_band_in_a_bar_dissipates_the_fracture_energy(mesofit):
    bars = {f"b{size}": bar(120, size, 'channel = "displacement", to = 0.4', size) for size in (10, 40)}
    output = mesofit.run(
        "simulate", point_study(mesofit, 'law = "isotropic-damage"\nE = 30000\nnu = 0.2\nft = 3\nGf = 0.1', bars)
    )
    for experiment in output.result["experiments"].values():
        assert [experiment["peak"], experiment["work"]] == pytest.approx([3 * 97, 0.1 * 97], rel=0.01)


def test_a_material_that_is_learned_anew_gives_the_direct_bar_for_any_weak_element(mesofit, examples):
    shutil.copytree(examples / "learned-bar", mesofit.folder, dirs_exist_ok=True)
    taught = mesofit.run("learn", "learn.toml", out="taught")
    unseen = [history for history in taught.result["learn"]["histories"] if not history["trained"]]
    assert [history["size"] for history in unseen] == [250, 350, 450]
    assert max(history["rms_error"] for history in unseen) < 0.01
    assert taught.result["learn"]["classifier"]["accuracy"] > 0.98
    assert (taught.warnings, taught.headings[0]) == ([], "The material")
    status = mesofit("status", "learn.toml", "--out", "taught").stdout
    assert "has finished" in status
    assert "left:" not in status

    for source, lengths in ((examples / "learned-bar", [350]), (taught.folder, [250, 300, 450])):
        shutil.copy(source / "bar.material", mesofit.folder)
        for weak in lengths:
            output = mesofit.run("simulate", "study.toml", "--set", f"weak={weak}")
            learned, direct = output.result["experiments"].values()
            assert learned["peak"] == pytest.approx(direct["peak"], rel=0.03)
            assert learned["work"] == pytest.approx(direct["work"], rel=0.05)
            assert legs(channels(output, "learned")) == pytest.approx(legs(channels(output, "direct")), abs=0.03 * 291)
            assert output.warnings == []


def test_a_point_and_one_element_follow_the_nonlocal_bar_of_their_length(mesofit, examples):
    loading = 'channel = "strain", to = [3e-4, 2e-4, 8e-4]'
    mesoscale = (examples / "learned-bar/learn.toml").read_text().split("[materials.mesoscale]")[1].split("[exp")[0]
    direct = channels(mesofit.run("simulate", point_study(mesofit, mesoscale, {"bar": bar(350, 50, loading)})), "bar")
    point = (
        'path = { test = "uniaxial" }\nlength = 350\nloading = { channel = "axial_strain", to = [3e-4, 2e-4, 8e-4] }'
    )
    output = mesofit.run(
        "simulate", point_study(mesofit, LEARNED, {"point": point, "one": bar(350, 350, loading, 350, 0)})
    )
    expected = legs(direct, "strain", "stress")
    assert legs(channels(output, "point"), "axial_strain", "axial_stress") == pytest.approx(expected, abs=0.03 * 2.91)
    assert legs(channels(output, "one"), "strain", "stress") == pytest.approx(expected, abs=0.03 * 2.91)
    assert output.warnings == []


@pytest.mark.parametrize(
    ("length", "to", "words"), [(100, "5e-4", "not within the lengths"), (300, "-2e-3", "pressed far harder")]
)
def test_a_question_outside_the_training_gets_a_warning(mesofit, length, to, words):
    point = f'path = {{ test = "uniaxial" }}\nlength = {length}\nloading = {{ channel = "axial_strain", to = {to} }}'
    (warning,) = mesofit.run("simulate", point_study(mesofit, LEARNED, {"point": point})).result["warnings"]
    assert warning["code"] == "outside-training"
    assert words in warning["message"]


def test_a_last_unloading_is_learned_too(mesofit, examples):
    turns = ('"0.4 / l", cycles = 14, back = 2e-4', "[2e-4, 1e-4, 4e-4, 3e-4, 8e-4, 7e-4]")
    taught = mesofit.run("learn", mesofit.copy(examples / "learned-bar/learn.toml", turns))
    assert max(history["rms_error"] for history in taught.result["learn"]["histories"]) < 0.02


def test_a_strain_beyond_short_histories_gets_a_warning(mesofit, examples):
    mesofit.run("learn", mesofit.copy(examples / "learned-bar/learn.toml", ("0.4 / l", "0.1 / l")), out="taught")
    study = point_study(
        mesofit,
        'law = "learned"\nfile = "taught/bar.material"',
        {"bar": bar(300, 300, 'channel = "strain", to = 1e-3', 300)},
    )
    assert "stretched further" in mesofit.run("simulate", study).result["warnings"][0]["message"]


def test_the_learned_beam_is_the_same_on_a_team(mesofit, examples):
    shutil.copytree(examples / "learned-beam", mesofit.folder, dirs_exist_ok=True)
    (mesofit.folder / "study.toml").write_text(
        (mesofit.folder / "study.toml").read_text().split("[experiments.mesoscale]")[0]
    )
    alone = mesofit.run("simulate", "study.toml")
    team = mesofit.run("simulate", "study.toml", "--ranks-per-simulation", 2, ranks=2, out="team")
    assert legs(channels(team, "learned"), "cmod") == pytest.approx(legs(channels(alone, "learned"), "cmod"), abs=10)
    assert alone.warnings == []


def test_a_damaged_or_foreign_file_is_refused_and_one_from_windows_is_not(mesofit):
    study = point_study(
        mesofit, 'law = "learned"\nfile = "m"', {"bar": bar(300, 300, 'channel = "strain", to = 1e-4', 300)}
    )
    whole = STORED.read_bytes()
    cases = [
        (b"", "no learned material"),
        (b'{"modulus": 1}', "no learned material"),
        (b"\x89HDF\r\n\x1a\n\0\0", "no learned material"),
        (whole.replace(b"material 1", b"material 2"), "newer mesofit"),
        (whole.replace(b'"modulus":2', b'"modulus":3'), "damaged or was edited"),
        *((whole[:length], "damaged or was edited") for length in (17, 36, 500, len(whole) - 3)),
    ]
    for content, words in cases:
        (mesofit.folder / "m").write_bytes(content)
        assert words in mesofit("check", study, status=2).stderr
    (mesofit.folder / "m").write_bytes(b"\xef\xbb\xbf" + whole.replace(b"\n", b"\r\n"))
    assert "valid" in mesofit("check", study).stdout


def test_a_study_that_cannot_teach_says_why(mesofit, examples):
    cases = [
        ((", cycles = 14, back = 2e-4", ""), "never unloaded", 2),
        (('"strain"', '"displacement"'), "driven by its strain", 2),
        (("[200, 300, 400, 500]", "[300]"), "one size", 2),
        (("[200, 300, 400, 500]", "[100, 300]"), "outside the range of l", 2),
        (('length = "l", area', "length = 200, area"), "not the length that is learned", 2),
        (("400, 500]", "400, 500]\ncheck_sizes = [300]"), "tests nothing", 2),
        (("400, 500]", "400, 500]\nlayers = [32, 32]"), "the limit is 300", 2),
        (("0.4 / l", "0.01 / l"), "stays elastic", 1),
    ]
    for edit, words, status in cases:
        assert words in mesofit("learn", mesofit.copy(examples / "learned-bar/learn.toml", edit), status=status).stderr
