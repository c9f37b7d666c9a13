"""Every example runs by the commands in its first lines."""

import re
import shlex
from pathlib import Path

import pytest

INPUT = Path(__file__).resolve().parents[2] / "input"
# These take minutes, and another test runs them and judges their results.
RUN_ELSEWHERE = {
    "beam": "test_accuracy.py",
    "calculix": "test_unattended.py",
    "correlation-length": "test_scatter_trends.py",
    "cube": "test_three_dimensions.py",
    "cube-dic": "test_photographs.py",
    "hrbm-stages": "test_point_fits.py",
    "learned-beam": "test_learned_beam.py",
    "photographs": "test_photographs.py",
    "slices": "test_three_dimensions.py",
    "steel-virtual-fields": "test_photographs.py",
    "tension": "test_accuracy.py",
    "two-tests": "test_three_dimensions.py",
}
# Its whole design would double the time of the validation.
MORE_WORDS = {"fine-aggregates": ["--samples", 12]}


def commands_of(folder):
    """A line that chains commands is advice for later."""
    text = "".join(study.read_text() for study in sorted(folder.glob("*.toml")))
    lines = dict.fromkeys(line.strip() for line in re.findall(r"(?m)^#   mesofit ([^#\n]*)", text))
    return [shlex.split(line) for line in lines if "&&" not in line]


@pytest.mark.parametrize("example", sorted(folder.name for folder in INPUT.iterdir()))
def test_an_example_runs_as_its_first_lines_say(mesofit, example):
    if example in RUN_ELSEWHERE:
        assert re.search(f'"{example}["/]', (Path(__file__).parent / RUN_ELSEWHERE[example]).read_text())
        return
    mesofit("example", example, ".")
    commands = commands_of(mesofit.folder)
    assert commands
    for words in commands:
        mesofit(*words, *MORE_WORDS.get(example, []))
    outputs = [mesofit.output(result.parent.name) for result in mesofit.folder.glob("*/result.json")]
    assert outputs
    for out in outputs:
        assert out.result["simulations"]["failed"] == 0
        assert out.headings
