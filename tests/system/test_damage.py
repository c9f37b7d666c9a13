"""A journal with a flipped bit."""

import random
import re
import shutil
from pathlib import Path

import pytest

GROWN = Path(__file__).parent / "stored/grown-1"


def places_in(journal, seed):
    """A byte of the heading and of each record that is no sample, the format's digit, and some anywhere."""
    choose = random.Random(seed)
    starts = [match.start() for match in re.finditer(b"\nREC", journal)]
    spans = [range(start, end) for start, end in zip([0, *starts], [*starts, len(journal)], strict=True)]
    no_samples = [span for span in spans if span.start == 0 or journal[span.start + 12] != 2]
    assert len(no_samples) == 5  # the heading, the model and three sizes
    places = [16, *(choose.choice(span) for span in no_samples), *choose.sample(range(len(journal)), 4)]
    return [(place, 1 << choose.randrange(8)) for place in places]


@pytest.mark.parametrize("writer", ["the first release", "this program"])
def test_one_flipped_bit_in_a_design_that_has_grown_twice_costs_one_sample_at_most(mesofit, writer):
    study = GROWN / "study.toml"
    whole = mesofit.output("whole")
    if writer == "this program":
        for samples in (8, 16):
            mesofit.run("sample", study, "--samples", samples, "--jobs", 1, out="whole")
    else:
        shutil.copytree(GROWN, whole.folder)
    assert "damaged" not in mesofit("sample", study, "--jobs", 1, "--out", "whole").stderr
    journal = (whole.folder / "samples.journal").read_bytes()

    for place, bit in places_in(journal, seed=len(writer)):
        damaged = bytearray(journal)
        damaged[place] ^= bit
        name = f"{place}-{bit}"
        (mesofit.folder / name).mkdir()
        (mesofit.folder / name / "samples.journal").write_bytes(damaged)
        assert "is damaged" in mesofit("status", study, "--out", name).stdout
        out = mesofit.run("sample", study, "--jobs", 1, out=name)
        assert out.result["simulations"]["run"] <= 1, name
        assert out.curves("line", "y") == whole.curves("line", "y"), name
        assert "samples.journal is damaged" in out.result["notices"][0], name
