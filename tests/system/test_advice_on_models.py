"""Each warning about a model gives a remedy. Here it is followed, and the warning must be gone."""

import re
from pathlib import Path

import pytest
from support.specimens import BEAM, DAMAGE, ENERGY, MODULUS, PLASTIC, STRENGTH, pulled, study_of

ELASTIC = f'law = "elastic"\nE = {MODULUS}\nnu = 0.2\n'
OTHERS = (
    f'[materials.ends]\n{ELASTIC}[materials.crack]\nlaw = "cohesive"\npenalty = 1e6\nft = {STRENGTH}\nGf = {ENERGY}\n'
)
SHORT_BEAM = BEAM.replace("to = 0.25", "to = 0.1")
DISCRETE = 'cracks = { material = "crack" }\n'
FIELD = 'random_field = { of = ["ft"], cov = 0.1, length = 4 }'
LEARNED = f'law = "learned"\nfile = "{Path(__file__).parent}/stored/material-1/bar.material"'
POINT = 'model = "point"\npath = { test = "uniaxial" }\nlength = 100\nloading = { channel = "axial_strain", to = 5e-4 }'

# The code, words of its remedy, the material and the experiment, and the edit that follows the remedy.
CASES = [
    ("elements-too-large", "Use 6 mm or less", DAMAGE + "radius = 6", SHORT_BEAM, ("size = 8", "size = 6")),
    (
        "elements-too-large",
        "Raise mesh.refine",
        ELASTIC.replace(str(MODULUS), "2000"),
        SHORT_BEAM.replace('"fe"', '"xfem"').replace("to = 0.1", "to = 0.6") + DISCRETE,
        ("size = 8", "size = 8, refine = 1"),
    ),
    (
        "law-mesh-dependent",
        "Give its material Gf",
        DAMAGE.replace("Gf = 0.1", "ef = 4e-3"),
        BEAM,
        ("ef = 4e-3", "Gf = 0.1"),
    ),
    (
        "law-mesh-dependent",
        "or a radius",
        DAMAGE.replace("Gf = 0.1", "ef = 2e-3"),
        BEAM,
        ("ef = 2e-3", "ef = 2e-3\nradius = 10"),
    ),
    (
        "damage-at-window-edge",
        "Raise window.width",
        PLASTIC + "radius = 10",
        BEAM + 'window = { width = 12, outside = "ends" }',
        ("width = 12", "width = 80"),
    ),
    (
        "damage-under-load",
        "End the loading sooner",
        PLASTIC + "radius = 12",
        BEAM.replace("to = 0.25", "to = 0.9"),
        ("to = 0.9", "to = 0.15"),
    ),
    (
        "overstressed",
        "Raise cracks.max_count",
        ELASTIC,
        pulled(60, 5, to=0.03, model="xfem") + DISCRETE + "notches = [[[10, 0], [10, 10]]]",
        ('"crack" }', '"crack", max_count = 2 }'),
    ),
    (
        "random-field-not-resolved",
        "Keep mesh.size below the length",
        DAMAGE + FIELD,
        pulled(40, 8, to=0.002),
        ("size = 8", "size = 3.5"),
    ),
    (
        "random-field-held-at-limit",
        'use "lognormal"',
        DAMAGE + 'random_field = { of = ["ft"], cov = 0.7, length = 10, distribution = "normal" }',
        pulled(100, 8, to=0.0002),
        ('"normal"', '"lognormal"'),
    ),
    ("outside-training", "change the mesh", LEARNED, POINT, ("length = 100", "length = 300")),
]


@pytest.mark.parametrize(("code", "remedy", "material", "keys", "edit"), CASES, ids=[case[1] for case in CASES])
def test_following_the_remedy_ends_the_warning(mesofit, code, remedy, material, keys, edit):
    experiments = {"test": (material, keys)}
    before = mesofit.run("simulate", study_of(mesofit, experiments, more=OTHERS)).result["warnings"]
    assert any(warning["code"] == code and remedy in warning["message"] for warning in before), before
    assert mesofit.run("simulate", study_of(mesofit, experiments, edit, more=OTHERS)).result["warnings"] == []


def test_a_random_field_of_the_length_that_is_advised_fits_its_grid(mesofit):
    experiments = {"test": (DAMAGE + FIELD, pulled(100, 8))}
    error = mesofit("check", study_of(mesofit, experiments, ("length = 4", "length = 1e-3")), status=2).stderr
    advised = re.search(r"use (\S+) mm or more", error)[1]
    assert "is valid" in mesofit("check", study_of(mesofit, experiments, ("length = 4", f"length = {advised}"))).stdout
