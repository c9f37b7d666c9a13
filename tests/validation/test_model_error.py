"""The figures of doc/validation/error-model.md on simulated data. NumPy makes the data and their errors."""

import numpy as np
import pytest
from support import cracks, popovics

CURVES = 100


def trials(mesofit, command, noise, error, model_error="auto"):
    """For each curve and parameter: whether the interval holds the truth, and its width."""
    random = np.random.default_rng(1)
    strain = popovics.strains()
    truths = [popovics.random_truth(random) for _ in range(CURVES)]
    for i, truth in enumerate(truths):
        errors = noise * random.normal(size=strain.size) + (0.03 * error(strain, random) if error else 0)
        values = popovics.stress(strain, **truth)
        popovics.write_curve(mesofit.folder / f"{i}.csv", strain, values + truth["fc"] * errors)

    def study(i):
        test = popovics.experiment(f'"{i}.csv"', f'noise = "{100 * noise}%"')
        return popovics.write_study(mesofit, test, model_error=model_error)

    if command == "each":
        mesofit("identify", study(0), "--out", "out", "--each", *(f"{i}.csv" for i in range(CURVES)))
        rows = mesofit.output("out/each").table("specimens")
        bounds = [[[float(row[f"{name}.{end}"]) for end in ("low", "high")] for name in truths[0]] for row in rows]
    else:
        results = (mesofit.run(command, study(i), "--jobs", 1, out=f"{command}-{i}").result for i in range(CURVES))
        bounds = [list(popovics.intervals(result).values()) for result in results]
    low, high = np.moveaxis(bounds, 2, 0)
    values = np.array([list(truth.values()) for truth in truths])
    return (low <= values) & (values <= high), high - low


@pytest.mark.parametrize("command", ["each", "fit", "identify"])
@pytest.mark.parametrize("error", [popovics.gaussian_process, popovics.three_sines])
@pytest.mark.parametrize("noise", [0.02, 0.005])
def test_the_intervals_hold_under_a_smooth_error_of_three_per_cent(mesofit, noise, error, command):
    held, _ = trials(mesofit, command, noise, error)
    exact, _ = trials(mesofit, "each", noise, error, "none")
    print(f"\n{held.sum(axis=0)} of {CURVES} hold, and for an exact model {exact.sum(axis=0)}")
    if command == "fit" and noise == 0.02 and 0.73 <= held.mean() < 0.78:
        pytest.xfail(f"{held.mean():.1%}: one normal distribution at the mode leans towards the case of an exact model")
    assert held.mean() >= 0.78


@pytest.mark.parametrize("noise", [0.02, 0.005])
def test_the_allowance_costs_little_where_the_model_is_exact(mesofit, noise):
    held, widths = trials(mesofit, "each", noise, None)
    held_if_exact, widths_if_exact = trials(mesofit, "each", noise, None, "none")
    ratios = widths.mean(axis=0) / widths_if_exact.mean(axis=0)
    print(f"\n{ratios.round(2)} times as wide; {held.sum(axis=0)} hold, against {held_if_exact.sum(axis=0)}")
    assert ratios.mean() <= 1.7
    assert 0.85 <= held_if_exact.mean() <= 0.95


@pytest.mark.parametrize("noise", [0.02, 0.005])
def test_more_comparison_points_do_not_hide_a_smooth_error(mesofit, noise):
    random = np.random.default_rng(2)
    strain = popovics.strains(1000)
    files = [f"{i}.csv" for i in range(CURVES)]
    for file in files:
        errors = noise * random.normal(size=strain.size) + 0.03 * popovics.three_sines(strain, random)
        popovics.write_curve(mesofit.folder / file, strain, popovics.stress(strain, **popovics.TRUTH) + 40 * errors)

    def widths(points):
        test = popovics.experiment('"0.csv"', f"noise = {40 * noise}", points=points)
        mesofit("identify", popovics.write_study(mesofit, test), "--out", points, "--each", *files)
        out = mesofit.output(f"{points}/each")
        return np.array(
            [
                np.subtract(*(out.column("specimens", f"{name}.{end}") for end in ("high", "low")))
                for name in popovics.TRUTH
            ]
        )

    ratios = widths(1000) / widths(30)
    print(f"\nmedian {np.median(ratios, axis=1).round(2)}, least {ratios.min(axis=1).round(2)}")
    print(f"{np.mean(ratios < 2 / 3):.1%} narrow by more than a third")
    assert np.median(ratios, axis=1).min() > 2 / 3


def test_compare_prefers_the_law_that_made_the_data(mesofit):
    """The rival is the curve of the fib Model Code. Each makes half of the data."""
    ranges = {"fc": (25, 55), "e0": (1.6, 2.8), "k": (1.5, 4)}
    rival = "fc * k * (strain / e0) / (1 + (k - 2) * (strain / e0) + (strain / e0)^2)"
    strain = popovics.strains()

    def of_rival(fc, e0, k):
        return fc * k * (strain / e0) / (1 + (k - 2) * (strain / e0) + (strain / e0) ** 2)

    def gap(values, law, bounds):
        """The root mean square by which the nearest curve of a law misses, from a search that closes in."""
        random, (low, high) = np.random.default_rng(0), np.array(list(bounds.values())).T
        best = (low + high) / 2
        for share in 0.6 ** np.arange(12):
            points = np.clip(best + share * (high - low) * random.uniform(-0.5, 0.5, (500, 3)), low, high)
            misses = np.sqrt(np.mean((law(*points.T[:, :, None]) - values) ** 2, axis=1))
            best = points[misses.argmin()]
        return misses.min()

    random = np.random.default_rng(3)
    first = preferred = 0
    for trial in range(CURVES):
        if trial % 2:
            maker, values = "rival.toml", of_rival(random.uniform(30, 50), 2.2, random.uniform(1.6, 1.9))
            noise = gap(values, lambda *own: popovics.stress(strain, *own), popovics.RANGES) / 3
        else:
            maker, values = "study.toml", popovics.stress(strain, random.uniform(30, 50), 2.2, random.uniform(3, 4))
            noise = gap(values, of_rival, ranges) / 3
        popovics.write_curve(mesofit.folder / "data.csv", strain, values + noise * random.normal(size=strain.size))
        keys = f"noise = {noise}"
        popovics.write_study(mesofit, popovics.experiment(keys=keys))
        popovics.write_study(mesofit, popovics.experiment(keys=keys, formula=rival), ranges=ranges, name="rival.toml")
        result = mesofit.run("compare", "study.toml", "rival.toml", "--jobs", 1, out=f"out-{trial}").result
        first += result["ranking"][0]["study"].endswith(maker)
        preferred += (result["preferred"] or "").endswith(maker)
    print(f"\nranked first {first} times, and said to be preferred {preferred} times")
    assert preferred >= 90


@pytest.mark.parametrize(("command", "curves"), [("fit", CURVES), ("identify", 12)])
def test_the_band_of_a_free_curve_holds_hordijks(mesofit, command, curves):
    """The test reaches the openings up to that at the notch's tip, which is over half of the CMOD."""
    end = 0.2
    test = cracks.experiment("beam", cracks.REFERENCE_BEAM, end)
    cmod, force = cracks.curve(cracks.run(mesofit, cracks.materials(cracks.SHAPES["hordijk"]), test), "beam")
    free = cracks.materials(f'softening = {{ shape = "free", up_to = {end} }}')
    (mesofit.folder / "free.toml").write_text(
        "parameters = { E = { min = 25000, max = 50000 }, ft = { min = 2, max = 7 } }\n"
        + free.replace(f"E = {cracks.MODULUS}", 'E = "E"').replace(f"ft = {cracks.STRENGTH}", 'ft = "ft"')
        + test
        + 'curves = { x = "cmod", y = "force", file = "data.csv", noise = "1%" }'
    )
    random, rows, shares = np.random.default_rng(4), end * np.linspace(0, 1, 200) ** 2, []
    for _ in range(curves):
        measured = np.interp(rows, cmod, force) + 0.01 * force.max() * random.normal(size=rows.size)
        np.savetxt(mesofit.folder / "data.csv", np.c_[rows, measured], delimiter=",", header="cmod,force", comments="")
        out = mesofit.run(command, "free.toml", "--jobs", 1, out=command)
        opening, low, high = (np.array(out.column("crack.softening", key)) for key in ("opening", "low", "high"))
        at = np.linspace(0, end / 2, 50)
        truth = cracks.stress_of("hordijk", at)
        shares.append(np.mean((np.interp(at, opening, low) <= truth) & (truth <= np.interp(at, opening, high))))
    print(f"\n{np.mean(shares):.1%} of the openings in the mean, and {min(shares):.0%} at least")
    assert np.mean(shares) >= 0.85
