"""`mesofit dic` on images whose motion is known, and on those of the DIC Challenge."""

import numpy as np
import pytest
import speckle
from PIL import Image
from support.images import rendered, save, shifted, table


@pytest.fixture
def dic(mesofit):
    """The table of each deformed image."""

    def run(reference, *deformed, flags=(), noise=0.0):
        names = [save(mesofit.folder, f"{i}.png", grey, noise) for i, grey in enumerate([reference, *deformed])]
        mesofit("dic", *names, "--out", "out", *flags)
        return [table(mesofit.folder / f"out/{i + 1}.csv") for i in range(len(deformed))]

    return run


def errors(field, motion):
    u, v = motion(field["x"], field["y"])
    return np.hypot(field["u"] - u, field["v"] - v)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("radius", [1.3, 1.7, 3])
def test_bias_and_scatter_are_below_a_hundredth_of_a_pixel_at_any_fraction_of_one(dic, order, radius):
    shifts = np.linspace(0, 1, 11)
    images = [shifted(u, -u / 2, radius=radius) for u in shifts]
    for u, field in zip(shifts, dic(images[0], *images, flags=["--order", order]), strict=True):
        assert field["valid"].all()
        for error in (field["u"] - u, field["v"] + u / 2):
            assert abs(error.mean()) < 0.01
            assert error.std() < 0.01


def test_the_strain_measures_of_a_large_stretch_and_shear(dic):
    gradient = np.array([[0.08, 0.03], [-0.01, -0.05]])

    def motion(x, y):
        return tuple(row[0] * (x - 100) + row[1] * (y - 80) for row in gradient)

    deformation = np.eye(2) + gradient
    stretches, axes = np.linalg.eigh(deformation.T @ deformation)
    expected = {
        "green": (deformation.T @ deformation - np.eye(2)) / 2,
        "logarithmic": axes @ np.diag(np.log(stretches) / 2) @ axes.T,
        "small": (gradient + gradient.T) / 2,
    }
    for measure, strain in expected.items():
        (field,) = dic(rendered(), rendered(motion), flags=["--strain-measure", measure, "--region", "20,20,180,140"])
        assert errors(field, motion).max() < 0.01
        for name, value in {"exx": strain[0, 0], "eyy": strain[1, 1], "exy": strain[0, 1]}.items():
            assert field[name] == pytest.approx(value, abs=1e-4)


def test_only_the_second_order_follows_a_bend(dic):
    def motion(x, y):
        return 4e-4 * (x - 100) * (y - 80), -4e-4 * (x - 100) ** 2

    flags = ["--region", "10,10,190,150"]
    (first,) = dic(rendered(), rendered(motion), flags=flags)
    (second,) = dic(rendered(), rendered(motion), flags=[*flags, "--order", 2])
    # A plane misses a parabola's middle by its mean over the subset.
    assert errors(first, motion).mean() == pytest.approx(4e-4 * (31**2 - 1) / 12, rel=0.1)
    assert errors(second, motion).max() < 0.01


@pytest.mark.parametrize(("angle", "shift"), [(0, (93.3, -61.6)), (8, (0, 0)), (40, (5, 3)), (180, (0, 0))])
def test_the_first_guess_finds_large_shifts_and_turns(dic, angle, shift):
    x, y = speckle.pixels(400, 300)
    turn = np.exp(1j * np.radians(angle))
    origin = (x - 200 - shift[0] + 1j * (y - 150 - shift[1])) / turn
    (field,) = dic(speckle.pattern(x, y), 0.1 + 0.7 * speckle.pattern(200 + origin.real, 150 + origin.imag))
    place = (field["x"] - 200 + 1j * (field["y"] - 150)) * turn + complex(*shift)
    stays = (abs(place.real) < 175) & (abs(place.imag) < 125)
    valid = field["valid"] == 1
    assert valid[stays].all()
    assert abs(field["x"] + field["u"] - 200 + 1j * (field["y"] + field["v"] - 150) - place)[valid].max() < 0.01
    assert np.nanmax(abs(field["exx"])) < 3e-4


@pytest.mark.parametrize(("size", "shift"), [((140, 60), (47, 0)), ((60, 160), (2, -70)), ((900, 130), (-310, 6))])
def test_a_shift_along_a_narrow_image_is_found_wherever_the_images_overlap(dic, size, shift):
    (field,) = dic(shifted(0, 0, size), shifted(*shift, size), flags=["--subset", 15, "--step", 5])
    ends = np.array([field["x"], field["y"]]).T + shift
    stays = ((ends > 10) & (ends < np.subtract(size, 11))).all(axis=1)
    assert field["valid"][stays].mean() > 0.98
    assert np.nanmax(errors(field, lambda x, y: shift)) < 0.05


def test_the_region_that_a_warning_advises_settles_it(mesofit, dic):
    images = shifted(0, 0, (200, 60)), shifted(120, 0, (200, 60))
    dic(*images, flags=["--subset", 15])
    assert "moves out of it, give a --region" in mesofit.output().result["warnings"][0]["message"]
    dic(*images, flags=["--subset", 15, "--region", "0,0,75,59"])
    assert mesofit.output().warnings == []


def cracked(opening, slope=0.0, size=(260, 160)):
    """The part beyond a line through the middle has moved to the right, and left a dark gap."""
    x, y = speckle.pixels(*size)
    beyond = x - 130 - slope * (y - 80)
    return np.where(
        beyond < 0, speckle.pattern(x, y), np.where(beyond < opening, 0.02, speckle.pattern(x - opening, y))
    )


@pytest.mark.parametrize(("slope", "noise", "order"), [(0, 0, 1), (0.4, 0, 1), (0.4, 2, 1), (0.2, 0, 2)])
def test_points_across_a_crack_are_invalid_and_those_beside_it_are_right(dic, slope, noise, order):
    flags = ["--step", 2, "--strain-window", 31, "--order", order]
    (field,) = dic(cracked(0), cracked(5.3, slope), flags=flags, noise=noise)
    beyond = field["x"] - 130 - slope * (field["y"] - 80)
    valid = field["valid"] == 1
    error = errors(field, lambda x, y: (5.3 * (beyond > 0), 0))
    away = (abs(beyond) >= 31) & (abs(field["x"] - 130) < 100)
    assert valid[away].all()
    assert error[away].max() < (0.03 if noise else 0.02)
    assert not valid[abs(beyond) < 12].any()
    assert error[valid].max() < 0.1
    assert np.nanmax(abs(field["exx"])) < 1e-3
    assert np.isnan(field["exx"][~valid]).all()


def test_a_crack_between_two_subsets_makes_no_strain(dic):
    (field,) = dic(cracked(0), cracked(3), flags=["--subset", 15, "--step", 20, "--smooth", 3, "--strain-window", 3])
    assert field["valid"].all()
    assert errors(field, lambda x, y: (3 * (x > 130), 0)).max() < 0.02
    assert abs(field["exx"]).max() < 1e-3


@pytest.mark.parametrize("noise", [0, 2])
def test_points_without_texture_or_on_stripes_are_invalid(dic, noise):
    def image(u):
        x, y = speckle.pixels(360, 120)
        return np.select([x - u < 120, x - u < 240], [speckle.pattern(x - u, y), 0.5], speckle.pattern(x - u, 0 * y))

    (field,) = dic(image(0), image(1.4), flags=["--step", 5], noise=noise)
    assert field["valid"][field["x"] < 100].all()
    assert not field["valid"][field["x"] > 125].any()


def test_a_point_that_was_hidden_comes_back(dic):
    images = [shifted(7 * frame, 0, size=(260, 160)) for frame in range(5)]
    images[2][50:110, 80:160] = 0.3
    images[3][:] = 0
    fields = dic(*images)
    middle = (fields[0]["x"] == 100) & (fields[0]["y"] == 80)
    assert [field["valid"][middle].item() for field in fields] == [1, 0, 0, 1]
    assert fields[3]["u"][middle] == pytest.approx(28, abs=0.01)


def test_a_mask_keeps_the_still_background_out_of_subsets_at_the_edge(mesofit, dic):
    x, y = speckle.pixels(200, 160)
    save(mesofit.folder, "mask.png", 1.0 * (y < 80))
    images = [np.where(y < 83, shifted(u, 0), speckle.pattern(x, y, seed=2)) for u in (0, 2.5)]
    (field,) = dic(*images, flags=["--mask", "mask.png", "--step", 5])
    assert field["valid"][field["y"] <= 75].all()
    assert not field["valid"][field["y"] >= 80].any()
    assert np.nanmax(abs(field["u"] - 2.5)) < 0.02
    assert mesofit.output().warnings == []


@pytest.mark.parametrize("kind", ["RGBA.png", "LA.png", "P.png", "RGBA.tif", "LA.tif"])
def test_what_is_transparent_in_a_mask_is_no_specimen(mesofit, dic, kind):
    x, _ = speckle.pixels(200, 160)
    mask = Image.fromarray(np.dstack([np.full_like(x, 255)] * 3 + [255 * (x < 100)]).astype(np.uint8))
    (mask.quantize(2) if kind == "P.png" else mask.convert(kind.split(".")[0])).save(mesofit.folder / kind)
    (field,) = dic(shifted(0, 0), shifted(1, 0), flags=["--mask", kind])
    assert field["valid"].tolist() == (field["x"] < 100).tolist()


def test_smoothing_stills_noise_and_keeps_a_smooth_motion(dic):
    shifts = 0.02 * np.arange(10) ** 2
    images = [shifted(u, 0) for u in shifts]

    def scatter(*flags):
        fields = dic(*images, flags=["--subset", 15, "--step", 15, *flags], noise=6)
        misses = np.array([field["u"] - u for field, u in zip(fields, shifts[1:], strict=True)])
        assert abs(misses.mean(axis=1)).max() < 0.01
        # The reference's own noise is the same in all frames.
        return (misses - misses.mean(axis=0)).std()

    plain = scatter()
    assert scatter("--smooth", 5) < 0.35 * plain
    # A parabola keeps two of the eight degrees of freedom.
    assert scatter("--smooth-time", 9) == pytest.approx(plain / 2, rel=0.2)


def test_sigma_is_the_scatter_that_noise_causes(dic):
    (field,) = dic(shifted(0, 0, (400, 400)), shifted(2, 1, (400, 400)), flags=["--step", 15], noise=4)
    assert np.median(field["sigma"]) == pytest.approx(field["u"].std(), rel=0.2)


def test_threads_change_no_digit_and_a_scale_adds_millimetres(mesofit, dic):
    tables = []
    for jobs in (1, 3):
        (field,) = dic(cracked(0), cracked(4, 0.3), flags=["--step", 2, "--jobs", jobs, "--pixel-size", 0.25], noise=1)
        tables.append((mesofit.folder / "out/1.csv").read_bytes())
    assert tables[0] == tables[1]
    for name in "xyuv":
        assert field[f"{name}_mm"] == pytest.approx(0.25 * field[name], abs=1e-5, nan_ok=True)
    assert mesofit.output().headings == ["Fields", "Images", "Method"]
    assert mesofit.output().result["frames"][0]["valid"] == field["valid"].sum()


def test_challenge_5_is_a_shift_of_a_tenth_of_a_pixel(mesofit, shared):
    mesofit("dic", *(shared / f"data/images/challenge-5-{name}.tif" for name in ("reference", "shift-0.1")))
    field = table(mesofit.folder / "dic.out/challenge-5-shift-0.1.csv")
    assert field["valid"].mean() > 0.99
    assert [np.nanmean(field["u"]), np.nanmean(field["v"])] == pytest.approx([0.1, 0.1], abs=0.01)


def test_challenge_12_agrees_with_dice(mesofit, shared):
    images = shared / "data/images"
    mesofit("dic", images / "challenge-12-00.tiff", images / "challenge-12-11.tiff", "--subset", 27, "--step", 1)
    theirs = np.genfromtxt(images / "challenge-12-11-by-dice.txt", delimiter=",", comments="***")[1:, :4]
    ours = np.loadtxt(mesofit.folder / "dic.out/challenge-12-11.csv", delimiter=",", skiprows=1, usecols=range(4))
    by_place = {(x, y): (u, v) for x, y, u, v in ours}
    gaps = np.array([np.hypot(*np.subtract(by_place[x, y], (u, v))) for x, y, u, v in theirs])
    assert (gaps < 0.05).mean() >= 0.95
