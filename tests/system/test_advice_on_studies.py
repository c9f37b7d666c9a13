"""A remedy for the command line, or for a study that lacks what a command needs, is followed, and works.

Those of the study reader are in tests/study/remedies.toml, where a case needs no process of its own.
"""

import re

import pytest

STUDY = """[parameters]
slope = { min = 1, max = 5 }
[experiments.line]
model = "formula"
channels = { y = "slope * x * exp(-x)" }
[[experiments.line.curves]]
x = "x"
y = "y"
range = [0, 3]
file = "data.csv"
"""
CONSTANT = ("{ min = 1, max = 5 }", "3")
PEAKS = ("[parameters]", '[fit]\npeaks = "data"\n[parameters]')


def write_study(mesofit, *edits):
    (mesofit.folder / "data.csv").write_text("x,y\n0,0\n1,1.104\n2,0.812\n3,0.448\n")
    text = STUDY
    for before, after in edits:
        assert before in text
        text = text.replace(before, after)
    (mesofit.folder / "study.toml").write_text(text)


# The words that are refused, the remedy, and the words that follow it. `\1` is what the message has in that place.
COMMAND_LINES = [
    ("simulat study.toml", 'did you mean "(.*)"', r"\1 study.toml"),
    ("submit sampel study.toml --dry-run", 'did you mean "(.*)"', r"submit \1 study.toml --dry-run"),
    (
        "submit sample study.toml --rounds 2 --dry-run",
        "--rounds: .* leave it out",
        "submit sample study.toml --dry-run",
    ),
    (
        "submit sample study.toml --time soon --dry-run",
        '"H:MM:SS"',
        "submit sample study.toml --time 1:30:00 --dry-run",
    ),
    ("example tensoin", 'did you mean "(.*)"', r"example \1"),
    ("check study.toml --rounds 11", r"from \d+ to (\d+)", r"check study.toml --rounds \1"),
    ("check study.toml --seed -1", r"from \d+ to (\d+)", r"check study.toml --seed \1"),
    ("check .", "name the study file", "check study.toml"),
    ("simulate study.toml --set slop=2", 'did you mean "(.*)"', r"simulate study.toml --set \1=2"),
    ("simulate study.toml --set slope=2,5", r"write it as .* or ft=(.*)", r"simulate study.toml --set slope=\1"),
    ("identify study.toml --samples 5", r"use (\d+) at least", r"identify study.toml --samples \1 --jobs 1"),
    ("fit study.toml --budget 2", r"allow (\d+) at least", r"fit study.toml --budget \1 --jobs 1"),
    ("scatter study.toml --samples 1", r"use more; (\d+) show", r"scatter study.toml --samples \1 --jobs 1"),
]


@pytest.mark.parametrize(("refused", "remedy", "advised"), COMMAND_LINES, ids=[case[0] for case in COMMAND_LINES])
def test_correcting_the_command_line(mesofit, refused, remedy, advised):
    write_study(mesofit)
    error = mesofit(*refused.split(), status=2).stderr
    found = re.search(remedy, error)
    assert found, error
    mesofit(*found.expand(advised).split())


# The command, the edits that make it impossible, the remedy, and the further edit that follows it.
NEEDS = [
    ("sample", [CONSTANT], "give a parameter a range, as (.*), or use", ("slope = 3", r"slope = 3\n\1")),
    ("fit", [CONSTANT], r"give one a range under \[parameters\]", ("slope = 3", "slope = { min = 2, max = 4 }")),
    ("fit", [('file = "data.csv"', "# none")], "name one with the key file", ("# none", 'file = "data.csv"')),
    ("fit", [PEAKS, ("[0, 3]", "[0, 0.5]")], "widen the range", ("[0, 0.5]", "[0, 1]")),
    ("fit", [PEAKS, ('"data"', '"law-of-data"')], 'or use (peaks = ".*")', ('peaks = "law-of-data"', r"\1")),
    ("fit", [PEAKS, ('peaks = "data"', "peak_weight = 2")], "add one, such as (.*)", ("[fit]", r"[fit]\n\1")),
    (
        "simulate",
        [("range = [0, 3]", f"at = {[1] * 2001}")],
        "such as (.*) in place of at",
        (f"at = {[1] * 2001}", r"\1"),
    ),
]


@pytest.mark.parametrize(("command", "fault", "remedy", "way"), NEEDS, ids=[case[2] for case in NEEDS])
def test_giving_a_command_what_it_needs(mesofit, command, fault, remedy, way):
    write_study(mesofit, *fault)
    error = mesofit(command, "study.toml", status=2).stderr
    found = re.search(remedy, error)
    assert found, error
    write_study(mesofit, *fault, (way[0], found.expand(way[1])))
    mesofit(command, "study.toml", "--jobs", 1)
