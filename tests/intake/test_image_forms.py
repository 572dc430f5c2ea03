import io
import struct
import zlib

import numpy as np
import pypdfium2
import pytest
import pyvips
from PIL import Image, ImageOps, TiffImagePlugin

from fudeato.library.pictures import scan_of, store_pyramid
from fudeato.library.storage import local_path
from fudeato_ocr.errors import ImageError
from fudeato_ocr.images import Scan, count_frames
from tests.support.factories import make_page


def marked_page(size=(160, 240)):
    """White, with a dark top left corner."""
    image = Image.new("RGB", size, "white")
    image.paste((20, 20, 20), (0, 0, size[0] // 2, size[1] // 3))
    return image


def store_streamed(path):
    scan = Scan.open(path)
    return store_pyramid(scan, scan.streamed())


def assert_same(scan, expected, scale=1.0):
    expected = expected.convert("RGB").resize((round(expected.width * scale), round(expected.height * scale)))
    assert np.array_equal(scan.streamed().numpy(), scan.pixels())
    assert np.abs(scan.pixels(scale).astype(int) - np.asarray(expected)).mean() < 8


@pytest.mark.parametrize(
    ("name", "mode", "options"),
    [
        ("a.jpg", "L", {"progressive": True}),
        ("a.png", "P", {}),
        ("a.png", "LA", {}),
        ("a.webp", "RGBA", {}),
        ("a.tif", "RGB", {"compression": "tiff_lzw"}),
        ("a.tif", "RGB", {"big_tiff": True}),
        ("a.tif", "YCbCr", {"compression": "jpeg"}),
        ("a.tif", "P", {}),
        ("a.jp2", "RGB", {}),
        ("a.jp2", "LA", {}),
        ("a.bmp", "P", {}),
        ("a.gif", "P", {}),
        ("a.pdf", "RGB", {"resolution": 400}),
    ],
)
def test_each_form_gives_the_same_picture(tmp_path, name, mode, options):
    marked_page().convert(mode).save(tmp_path / name, **options)
    assert count_frames(tmp_path / name) == 1
    assert_same(Scan.open(tmp_path / name), marked_page())


@pytest.mark.parametrize(("name", "mode"), [("a.jpg", "CMYK"), ("a.tif", "CMYK"), ("a.tif", "1")])
def test_ink_is_dark_and_paper_light(tmp_path, name, mode):
    image = marked_page().point(lambda value: 255 * (value > 128)).convert(mode)
    image.save(tmp_path / name, **({"compression": "group4"} if mode == "1" else {}))
    pixels = Scan.open(tmp_path / name).pixels()
    assert pixels[10, 10].max() < 90 < 230 < pixels[200, 100].min()


@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.jp2"])
@pytest.mark.parametrize("white", [4095, 65535])
def test_deep_samples_are_scaled(tmp_path, name, white):
    grey = np.asarray(marked_page().convert("L")) / 255
    Image.fromarray((grey * white).astype(np.uint16)).save(tmp_path / name)
    assert_same(Scan.open(tmp_path / name), marked_page())


def test_transparent_paper_is_white(tmp_path):
    Image.new("RGBA", (9, 9), (0, 0, 0, 0)).save(tmp_path / "a.png")
    assert Scan.open(tmp_path / "a.png").pixels().min() == 255


@pytest.mark.parametrize("suffix", ["jpg", "png", "webp", "tif"])
@pytest.mark.parametrize("orientation", range(9))
def test_orientation_is_applied_once_at_every_size(tmp_path, suffix, orientation):
    exif, upright = Image.Exif(), marked_page()
    exif[0x0112] = orientation
    marked_page().save(tmp_path / f"a.{suffix}", exif=exif)
    upright.getexif()[0x0112] = orientation
    for scale in (1, 0.25):
        assert_same(Scan.open(tmp_path / f"a.{suffix}"), ImageOps.exif_transpose(upright), scale)


def test_a_tiff_of_orientation_0_is_still_checked_for_its_end(tmp_path):
    marked_page().save(tmp_path / "a.tif", tiffinfo={0x0112: 0})
    (tmp_path / "a.tif").write_bytes((tmp_path / "a.tif").read_bytes()[:-5000])
    with pytest.raises(ImageError, match="cut short"):
        Scan.open(tmp_path / "a.tif").pixels()


def test_a_stored_page_is_not_turned_again(document, shared):
    upright, turned = (make_page(document, shared / f"formats/images/exif/Portrait_{n}.jpg") for n in (1, 6))
    assert (turned.width, turned.height) == (upright.width, upright.height)
    assert_same(
        scan_of(turned), Image.fromarray(scan_of(upright).pixels(0.1)).resize((upright.width, upright.height)), 0.1
    )


@pytest.mark.parametrize("size", [(1, 1), (60, 90), (3000, 2)])
def test_a_page_smaller_than_a_tile_can_be_read_back(document, tmp_path, size):
    Image.new("RGB", size, "white").save(tmp_path / "a.png")
    assert scan_of(make_page(document, tmp_path / "a.png")).pixels().shape == (*size[::-1], 3)


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif", "a.webp"])
def test_a_picture_of_many_tiles_can_be_streamed_into_a_pyramid(tmp_path, name):
    marked_page((1100, 1700)).save(tmp_path / name)
    assert_same(Scan.open(local_path(store_streamed(tmp_path / name))), marked_page((1100, 1700)), 0.25)


def test_a_pyramids_levels_and_a_scanners_preview_are_not_pages(tmp_path):
    pyvips.Image.black(700, 900).tiffsave(str(tmp_path / "pyramid.tif"), tile=True, pyramid=True)
    for name, kind in (("preview.tif", 1), ("leaves.tif", 2)):
        with TiffImagePlugin.AppendingTiffWriter(tmp_path / name, new=True) as file:
            for image, subfile_type in ((marked_page(), 0), (marked_page((16, 24)), kind)):
                image.save(file, "TIFF", tiffinfo={254: subfile_type})
                file.newFrame()
    assert [count_frames(tmp_path / f"{name}.tif") for name in ("pyramid", "preview", "leaves")] == [1, 1, 2]


def test_a_pdf_keeps_its_scans_resolution_when_turned_or_wrapped_in_a_form(tmp_path):
    marked_page().save(tmp_path / "scan.pdf", resolution=100)
    source, wrapped = pypdfium2.PdfDocument(tmp_path / "scan.pdf"), pypdfium2.PdfDocument.new()
    form = source.page_as_xobject(0, wrapped).as_pageobject()
    form.transform(pypdfium2.PdfMatrix().scale(2, 2))
    page = wrapped.new_page(*(2 * side for side in source[0].get_size()))
    page.insert_obj(form)
    page.gen_content()
    page.set_rotation(90)
    wrapped.save(tmp_path / "wrapped.pdf")
    assert_same(Scan.open(tmp_path / "wrapped.pdf"), marked_page().rotate(-90, expand=True))


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "WEBP", "JPEG2000", "BMP", "GIF", "PDF"])
@pytest.mark.parametrize("share", [0.002, 0.6])
def test_a_file_that_is_cut_short_is_named(tmp_path, kind, share):
    content = io.BytesIO()
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (200, 200, 3), np.uint8)).save(content, kind)
    (tmp_path / "cut").write_bytes(content.getvalue()[: int(content.tell() * share)])
    with pytest.raises(ImageError, match=r"^cut: the file is damaged or cut short"):
        Scan.open(tmp_path / "cut").pixels()
    with pytest.raises(ImageError, match="cut short"):
        store_streamed(tmp_path / "cut")


def test_too_large_an_image_is_refused_by_its_header(tmp_path):
    content = io.BytesIO()
    Image.new("L", (1, 1)).save(content, "PNG")
    header = b"IHDR" + struct.pack(">II", 25_000, 20_001) + content.getvalue()[24:29]
    data = content.getvalue()[:12] + header + struct.pack(">I", zlib.crc32(header)) + content.getvalue()[33:]
    (tmp_path / "a.png").write_bytes(data)
    with pytest.raises(ImageError, match="the limit is 500 megapixels"):
        Scan.open(tmp_path / "a.png")


def test_every_real_sample_has_a_picture_on_every_page(shared):
    frames = {}
    for path in (shared / "formats/images").glob("*.*"):
        frames[path.name] = count_frames(path)
        assert all(Scan.open(path, frame).pixels().dtype == np.uint8 for frame in range(frames[path.name]))
        assert path.name == "multipage.tiff" or np.ptp(Scan.open(path).pixels()) > 0
    assert (len(frames), frames["multipage.tiff"]) == (14, 3)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.jp2", {}),
        ("a.pdf", {"resolution": 300}),
        ("a.bmp", {}),
        ("a.webp", {}),
        ("a.gif", {}),
        ("a.jpg", {"progressive": True}),
    ],
)
def test_a_form_that_is_decoded_whole_is_refused_when_that_would_take_too_much_memory(
    tmp_path, monkeypatch, name, options
):
    monkeypatch.setattr("fudeato_ocr.image_formats.MAX_DECODING_BYTES", 160 * 240 * 4)
    marked_page().save(tmp_path / name, **options)
    with pytest.raises(ImageError, match=f"{name}: the image is 160 x 240 pixels; in this format the limit is"):
        Scan.open(tmp_path / name)
    marked_page().save(tmp_path / "streamed.jpg")
    assert Scan.open(tmp_path / "streamed.jpg").width == 160
