"""The trends of Unger's section 5.4. Each test prints what it measured."""

import itertools


def test_strength_is_lowest_at_a_length_near_the_width_and_scatters_more_with_length(mesofit, examples):
    width = 24
    result = mesofit.run("scatter", examples / "correlation-length/study.toml").result
    peaks = {group["value"]: group["peak"] for group in result["experiments"]["strip"]["sweep"]}
    for length, peak in peaks.items():
        print(f"\nlength {length:g}: mean {peak['mean']:.3f}, std {peak['std']:.3f}", end="")
    assert result["simulations"]["failed"] == 0

    weakest = min(peaks, key=lambda length: peaks[length]["mean"])
    assert width / 4 <= weakest <= 2 * width
    for end in (min(peaks), max(peaks)):
        assert peaks[weakest]["mean_interval"][1] < peaks[end]["mean_interval"][0]
    for shorter, longer in itertools.pairwise(peaks.values()):
        assert longer["std_interval"][1] > shorter["std"]
    assert peaks[max(peaks)]["std"] > 2 * peaks[min(peaks)]["std"]


def test_no_sample_of_the_acceptance_study_fails(mesofit, shared):
    result = mesofit.run("scatter", shared / "studies/scatter-random-fields.toml").result
    print(f"\n{result['experiments']['tension']['scatter']['peak']}")
    assert (result["simulations"]["run"], result["simulations"]["failed"]) == (50, 0)
