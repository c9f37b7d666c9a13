"""Beams of several sizes (Le Bellégo and others 2003)."""

import numpy as np
import pytest

TRUTH = {"lc": 40, "kappa0": 3e-5, "At": 0.95, "Bt": 9000}
SETTINGS = [f"--set={name}={value}" for name, value in TRUTH.items()]


def test_the_built_in_beams_carry_the_papers_loads_and_give_its_law(mesofit, examples):
    out = mesofit.run("simulate", examples / "size-effect/study.toml", *SETTINGS)
    model = out.result["size_effect"]["model"]
    assert model["peak"] == pytest.approx([3353, 5420, 8756], rel=0.05)

    depth = np.array([80, 160, 320])
    stress = 1.5 * np.array(model["peak"]) * 3 * depth / (40 * (0.9 * depth) ** 2)
    slope, intercept = np.polyfit(depth, stress**-2, 1)
    assert (model["D0"], model["Bft"]) == pytest.approx((intercept / slope, intercept**-0.5))
    # Tada's handbook has K = 0.98 stress sqrt(pi a) at a span of 4 depths; 3 depths take off about 2.5 %.
    factor = 0.955 * np.sqrt(0.1 * np.pi) * 0.9**2
    assert model["Gf"] == pytest.approx(factor**2 / (38500 * slope), rel=0.05)
    assert "Size effect" in out.headings


def test_three_sizes_recover_the_law(mesofit, examples):
    out = mesofit.run("fit", examples / "size-effect/study.toml")
    for name, truth in TRUTH.items():
        assert out.result["parameters"][name]["estimate"] == pytest.approx(truth, rel=0.02)
        assert out.result["parameters"][name]["identifiable"] == "yes"


def test_one_size_leaves_the_internal_length_open(mesofit, examples):
    result = mesofit.run("fit", examples / "size-effect/one-size.toml").result
    assert result["experiments"]["d80"]["rms_error"] < 0.005
    assert result["parameters"]["lc"]["identifiable"] != "yes"
    assert any(warning["code"] == "trade-off" and "lc" in warning["message"] for warning in result["warnings"])


def elastic_beams(mesofit, peaks, fit):
    """Beams whose peaks are proportional to E."""
    text = f'[parameters]\nE = {{ min = 0.2, max = 5, value = 1 }}\n[fit]\n{fit}\n[materials.m]\nlaw = "elastic"\nE = "E"\nnu = 0.2\n'
    for depth, peak in peaks.items():
        (mesofit.folder / f"{depth}.csv").write_text(f"displacement,force\n0,0\n1,{peak}\n")
        text += f"""[experiments.d{depth}]
model = "fe"
analysis = "plane-stress"
specimen = {{ shape = "beam", length = {4 * depth}, depth = {depth}, thickness = 10, span = {3 * depth} }}
material = "m"
mesh = {{ size = "{depth} / 3 * (1 + E / 10)" }}
loading = {{ channel = "displacement", to = 1 }}
curves = [{{ x = "displacement", y = "force", file = "{depth}.csv", points = 2 }}]
"""
    (mesofit.folder / "beams.toml").write_text(text)
    return "beams.toml"


def test_a_heavy_term_on_the_peaks_holds_them_to_the_law_of_the_data(mesofit):
    peaks = {10: 1.0, 20: 2.1, 40: 2.4}
    out = mesofit.run("fit", elastic_beams(mesofit, peaks, 'peaks = "law-of-data"\npeak_weight = 1e6'))
    depth = np.array(list(peaks))
    per_force = 1.5 * 3 / (10 * depth)
    line = np.polyfit(depth, (per_force * list(peaks.values())) ** -2, 1)
    ratios = out.result["size_effect"]["model"]["peak"] * per_force * np.sqrt(np.polyval(line, depth))
    assert np.sum(ratios * (ratios - 1)) == pytest.approx(0, abs=2e-3)
    assert "its size is held at 3.4 mm" in " ".join(out.result["notices"])


def test_the_law_of_the_model_needs_three_sizes(mesofit):
    study = elastic_beams(mesofit, {10: 1, 20: 2}, 'peaks = "law-of-model"')
    assert "3 sizes or more" in mesofit("fit", study, status=2).stderr
