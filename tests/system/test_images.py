"""Image files as cameras and their programs save them."""

import struct

import numpy as np
import pytest
import tifffile
from PIL import Image
from support.images import save, shifted, table


def levels(grey, top, kind):
    return np.rint(top * grey).astype(kind)


def faint(grey):
    """All its contrast lies in the lower byte."""
    return 30_208 + levels(grey, 255, np.uint16)


def green(grey):
    return np.stack([0 * grey + 0.3, grey, 0 * grey], axis=-1)


def pillow(convert, **options):
    return lambda path, grey: convert(grey).save(path, **options)


def tiff(convert, **options):
    return lambda path, grey: tifffile.imwrite(path, convert(grey), **options)


def plain(grey):
    return Image.fromarray(levels(grey, 255, np.uint8))


def coloured(grey):
    return Image.fromarray(levels(green(grey), 255, np.uint8))


WRITERS = {
    "deep.png": pillow(lambda grey: Image.fromarray(faint(grey))),
    "colour.png": pillow(coloured),
    "alpha.png": pillow(lambda grey: coloured(grey).convert("RGBA")),
    "grey.bmp": pillow(plain),
    "colour.bmp": pillow(coloured),
    "alpha.bmp": pillow(lambda grey: coloured(grey).convert("RGBA")),
    "palette.png": pillow(lambda grey: coloured(grey).quantize(256)),
    "inks.jpg": pillow(lambda grey: coloured(grey).convert("CMYK"), quality=98),
    "grey.jpg": pillow(plain, quality=98),
    "progressive.jpg": pillow(coloured, quality=98, progressive=True),
    "misnamed.tif": pillow(plain, format="PNG"),
    "lzw.tif": pillow(plain, compression="tiff_lzw"),
    "palette.tif": pillow(lambda grey: coloured(grey).quantize(256)),
    "deep.tif": tiff(faint),
    "big-endian.tif": tiff(faint, byteorder=">", compression="zlib"),
    "tiles.tif": tiff(faint, tile=(48, 48), bigtiff=True),
    "inverted.tif": tiff(lambda grey: ~faint(grey), photometric="miniswhite"),
    "float.tif": tiff(lambda grey: (4000 * grey).astype(np.float32)),
    "colour.tif": tiff(lambda grey: faint(green(grey)), photometric="rgb"),
    "planes.tif": tiff(lambda grey: np.moveaxis(faint(green(grey)), -1, 0), photometric="rgb", planarconfig="separate"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_shows_the_same_shift(mesofit, name):
    WRITERS[name](mesofit.folder / f"a-{name}", shifted(0, 0))
    WRITERS[name](mesofit.folder / f"b-{name}", shifted(1.3, -0.6))
    mesofit("dic", f"a-{name}", f"b-{name}")
    field = table(mesofit.folder / f"dic.out/b-{name[:-4]}.csv")
    assert np.hypot(field["u"] - 1.3, field["v"] + 0.6).max() < 0.02


@pytest.mark.parametrize("name", ["deep.png", "colour.bmp", "grey.jpg", "lzw.tif", "deep.tif", "tiles.tif"])
def test_an_image_that_was_cut_short_is_refused(mesofit, name):
    WRITERS[name](mesofit.folder / name, shifted(0, 0))
    whole = (mesofit.folder / name).read_bytes()
    for length in (0, 5, 30, len(whole) // 2, len(whole) - 400):
        (mesofit.folder / f"cut-{name}").write_bytes(whole[:length])
        assert f"cut-{name}" in mesofit("dic", name, f"cut-{name}", status=2).stderr


@pytest.mark.parametrize(
    ("tags", "message"),
    [
        ({322: 60_000, 323: 60_000, 324: 8, 325: 10}, "too large for its size"),
        ({277: 60_000, 273: 8, 279: 10}, "too large for its size"),
        ({256: 20_000, 257: 20_000, 273: 8, 279: 10}, "the limit is 250 million"),
    ],
    ids=["tiles", "samples", "pixels"],
)
def test_a_small_tiff_that_asks_for_gigabytes_is_refused_by_its_header(mesofit, tags, message):
    tags = {256: 200, 257: 200, 258: 8, 259: 5, 262: 1} | tags
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in sorted(tags.items()))
    for name in ("a.tif", "b.tif"):
        (mesofit.folder / name).write_bytes(b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries + bytes(4))
    assert message in mesofit("dic", "a.tif", "b.tif", status=2).stderr


def test_a_png_whose_chunk_is_longer_than_the_file_is_refused_by_its_header(mesofit):
    content = bytearray((mesofit.folder / save(mesofit.folder, "a.png", shifted(0, 0))).read_bytes())
    struct.pack_into(">I", content, content.index(b"IDAT") - 4, 1 << 29)
    (mesofit.folder / "b.png").write_bytes(content)
    assert "it ends too soon" in mesofit("dic", "a.png", "b.png", status=2).stderr


def test_changed_bytes_give_a_result_or_an_error_and_never_a_crash(mesofit):
    random = np.random.default_rng(1)
    for name in ("colour.png", "grey.bmp", "progressive.jpg", "palette.tif", "tiles.tif", "planes.tif"):
        WRITERS[name](mesofit.folder / name, shifted(0, 0, (64, 64)))
        for _ in range(3):
            changed = np.fromfile(mesofit.folder / name, np.uint8)
            changed[random.integers(8, 200, 3)] = random.integers(0, 256, 3)
            changed.tofile(mesofit.folder / f"changed-{name}")
            with mesofit.start("dic", name, f"changed-{name}") as process:
                process.communicate()
            assert process.returncode in (0, 2)


def test_images_in_a_shells_order_are_sorted_and_older_tables_are_named(mesofit):
    names = sorted(save(mesofit.folder, f"s{number}.png", shifted(0, 0, (64, 64))) for number in (0, 9, 10))
    mesofit("dic", *names, "--out", "out")
    assert [frame["image"] for frame in mesofit.output().result["frames"]] == ["s9.png", "s10.png"]
    mesofit("dic", *names[:2], "--out", "out")
    assert mesofit.output().warnings == ["older-tables"]


def test_bad_images_and_flags_are_refused_before_any_is_correlated(mesofit):
    for name, size in {"a.png": (200, 160), "b.png": (200, 160), "b.bmp": (200, 160), "narrow.png": (199, 160)}.items():
        save(mesofit.folder, name, shifted(0, 0, size))
    save(mesofit.folder, "black.png", np.zeros((160, 200)))
    (mesofit.folder / "notes.png").write_text("x,y\n1,2\n")
    tifffile.imwrite(mesofit.folder / "stack.tif", np.zeros((5, 160, 200), np.uint8))
    cases = {
        "narrow.png": "199 x 160",
        "notes.png": "TIFF, PNG, BMP or JPEG",
        "none.png": "none.png",
        "stack.tif": "stack.tif",
        "b.bmp": "would replace",
        "--mask black.png": "leaves no point",
        "--subset 30": "odd",
        "--subset 201": "no subset",
        "--region 50,50,10": "left, top, right and bottom",
    }
    for words, message in cases.items():
        assert message in mesofit("dic", "a.png", "b.png", *words.split(), status=2).stderr
        assert not (mesofit.folder / "dic.out").exists()


def test_following_the_remedy_for_a_refused_image_gives_its_shift(mesofit):
    def assert_shift(reference, deformed):
        mesofit("dic", reference, deformed, "--out", f"{deformed}.out")
        field = table(mesofit.folder / f"{deformed}.out/{deformed[:-4]}.csv")
        assert np.hypot(field["u"] - 1.3, field["v"] + 0.6).max() < 0.02

    frames = [levels(shifted(*shift), 255, np.uint8) for shift in ((0, 0), (1.3, -0.6))]
    tifffile.imwrite(mesofit.folder / "stack.tif", np.array(frames))
    assert "save each in a file of its own" in mesofit("dic", "stack.tif", "stack.tif", status=2).stderr
    for name, frame in zip(("a.tif", "b.tif"), frames, strict=True):
        tifffile.imwrite(mesofit.folder / name, frame)
    assert_shift("a.tif", "b.tif")

    Image.fromarray(frames[1]).save(mesofit.folder / "c.pgm")
    assert "best as a TIFF or a PNG" in mesofit("dic", "a.tif", "c.pgm", status=2).stderr
    Image.open(mesofit.folder / "c.pgm").save(mesofit.folder / "c.png")
    assert_shift("a.tif", "c.png")

    Image.fromarray(frames[1][:, :180]).save(mesofit.folder / "d.png")
    assert "crop, turn or scale them all alike" in mesofit("dic", "a.tif", "d.png", status=2).stderr
    Image.fromarray(frames[0][:, :180]).save(mesofit.folder / "cropped.png")
    assert_shift("cropped.png", "d.png")
