"""The fits of doc/point-tests.md. Each test prints what it measured."""

import re

import numpy as np
import pytest
from support.points import channels, point_study

HRBM_CONSTANTS = {
    "K_lock": (5000, 40000),
    "Cv1": (-120, -15),
    "Cv2": (0, 20000),
    "Cs1": (0.4, 2.5),
    "Cs2": (-0.1, 0),
    "Cs5": (0.2, 8),
    "Cd1": (15, 120),
    "Cd2": (5e-4, 2e-2),
    "Cd3": (3e-3, 8e-2),
    "Cd6": (0.1, 0.8),
    "Cn1": (1.5, 8),
}


def misfits(out, shared):
    """The root mean squares over all tests, of the stresses and of the lateral strains, each over its test's largest."""
    errors = []
    for name, file in (("p0", "0p0"), ("p4", "4p3"), ("p17", "17p2"), ("p43", "43p0")):
        stress, axial, lateral = np.loadtxt(shared / f"data/material-point/imran-{file}.dat").T
        run = channels(out, name)
        for data, channel in ((stress, "axial_stress"), (lateral / 1e3, "lateral_strain")):
            model = np.interp(-axial / 1e3, -run["axial_strain"], run[channel])
            errors.append(np.mean(((model - data) / np.abs(data).max()) ** 2))
    result = np.sqrt(np.reshape(errors, (4, 2)).mean(axis=0))
    cost = out.result["simulations"]
    print(f"\nstresses {result[0]:.1%}, lateral strains {result[1]:.1%}; {cost['run']} sets, {cost['seconds']:.0f} s")
    return result


def with_lateral_curves(text):
    curve = re.compile(r"\[\[experiments\.\w+\.curves\]\]\n(?:.+\n?)+")
    lateral = {"axial_stress": "lateral_strain", "y = 1 }": "y = 3 }", "x = 1e-3": "x = 1e-3, y = 1e-3", "3%": "10%"}
    return curve.sub(
        lambda found: f"{found[0]}\n" + re.sub("|".join(lateral), lambda word: lateral[word[0]], found[0]), text
    )


def as_hrbm(text):
    ranges = "".join(f"{name} = {{ min = {low}, max = {high} }}\n" for name, (low, high) in HRBM_CONSTANTS.items())
    keys = "".join(f'{name} = "{name}"\n' for name in HRBM_CONSTANTS)
    head = f"[parameters]\nE = {{ min = 15000, max = 40000 }}\n{ranges}[fit]\nbudget = 1500\n"
    return (
        f'{head}[materials.concrete]\nlaw = "hrbm"\nE = "E"\nnu = 0.18\nk1 = 2.45e-4\n{keys}'
        + text[text.index("[experiments") :]
    )


@pytest.mark.parametrize("lateral", [False, True], ids=["axial", "axial-and-lateral"])
def test_hrbm_fits_the_triaxial_tests_better_than_m4(mesofit, shared, lateral):
    text = (mesofit.folder / mesofit.copy(shared / "studies/triaxial-measured.toml")).read_text()
    text = with_lateral_curves(text) if lateral else text
    results = {}
    for law, study in (("m4", text), ("hrbm", as_hrbm(text))):
        (mesofit.folder / "study.toml").write_text(study)
        results[law] = misfits(mesofit.run("fit", "study.toml", out=law), shared)
    assert results["hrbm"][0] < results["m4"][0]
    assert results["m4"][0] < 0.08
    if lateral:
        assert np.linalg.norm(results["hrbm"] / [3, 10]) < np.linalg.norm(results["m4"] / [3, 10])  # over their noise


def test_lubliner_fits_kupfers_curves_up_to_their_peaks(mesofit, shared):
    ranges = {"E": (2e4, 5e4), "fc": (25, 40), "ratio": (1, 1.4), "kappa": (3e-4, 3e-3), "first": (0.25, 0.8)}
    parameters = "[parameters]\n" + "".join(f"{name} = {{ min = {a}, max = {b} }}\n" for name, (a, b) in ranges.items())
    material = 'law = "lubliner"\nE = "E"\nnu = 0.2\nfc = "fc"\nfb = "ratio * fc"\nft = 3\npsi = 30\n'
    material += 'yield_ratio = "first"\npeak_plastic_strain = "kappa"'
    experiments = {
        name: f"""path = {{ test = "biaxial", ratio = {ratio} }}
loading = {{ channel = "axial_strain", to = {peak} }}
curves = [{{ x = "axial_strain", y = "axial_stress", points = "all", noise = "2%", file = "{shared}/data/material-point/kupfer-{name}.csv" }}]"""
        for name, ratio, peak in (("uniaxial", 0, -0.002), ("biaxial", 1, -0.00251))
    }
    result = mesofit.run("fit", point_study(mesofit, material, experiments, parameters)).result
    print({name: f"{parameter['best_fit']:.4g}" for name, parameter in result["parameters"].items()})
    for name, strength in (("uniaxial", 32.02), ("biaxial", 37.05)):
        print(f"{name}: rms error {result['experiments'][name]['rms_error']:.1%}")
        assert result["experiments"][name]["rms_error"] < 0.03
        assert result["experiments"][name]["peak"] == pytest.approx(strength, rel=0.03)


def test_stages_recover_the_response_of_eighteen_constants(mesofit, examples):
    study = examples / "hrbm-stages/study.toml"
    truth = dict(re.findall(r"(\w+) = (-?[\d.e-]*\d)", study.read_text().partition("seed =")[0]))
    print("\n" + mesofit("fit", study, "--out", "out").stdout)
    out = mesofit.output()
    true = mesofit.run("simulate", study, *(f"--set={name}={value}" for name, value in truth.items()), out="true")
    for name, experiment in out.result["experiments"].items():
        for curve in experiment["curves"]:
            run = channels(true, name)
            expected = np.interp(np.abs(curve["at"]), np.abs(run[curve["x"]]), run[curve["y"]])
            error = np.sqrt(np.mean((curve["fit"]["mean"] - expected) ** 2)) / np.abs(expected).max()
            print(f"{name}, {curve['y']}: {error:.2%} from the true response")
            assert error < 0.01
    parameters = out.result["parameters"]
    inside = [
        name for name, found in parameters.items() if found["interval"][0] <= float(truth[name]) <= found["interval"][1]
    ]
    print(f"{len(inside)} of {len(parameters)} intervals hold the truth")
    assert len(parameters) == 18
    assert not parameters["Cs4"]["has_effect"]
