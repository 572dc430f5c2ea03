"""Whole pages drawn with a brush font on made-up paper: the site's sample collection, and pages for tests.

python -m fudeato_ocr.training.data.sample_pages FOLDER draws the sample collection again.
"""

import random
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from fudeato_ocr import kana
from fudeato_ocr.ink import Floats, Pixels, scaled
from fudeato_ocr.training.data.compose import draw
from fudeato_ocr.training.data.fonts import draw_glyphs, find_font
from fudeato_ocr.training.data.plans import Placed

FONT = "kouzan-mouhitsu-gyosho.ttf"
WIDTH, HEIGHT, _SIZE = 1300, 1800, 104
_TOP, _BOTTOM, _RIGHT, _PITCH = 215, 1630, 1110, 134

SAMPLES = {
    "oku-no-hosomichi-1": """おくのほそ道
        月日は百代の過客にして行かふ年も
        又旅人也舟の上に生涯をうかべ馬の
        口とらえて老をむかふる物は日々旅
        にして旅を栖とす古人も多く旅に死
        せるあり予もいづれの年よりか片雲
        の風にさそはれて漂泊の思ひやまず
        海浜にさすらへ去年の秋江上の破屋""",
    "oku-no-hosomichi-2": """に蜘の古巣をはらひてやゝ年も暮春
        立る霞の空に白川の関こえんとそゞ
        ろ神の物につきて心をくるはせ道祖
        神のまねきにあひて取もの手につか
        ずもゝ引の破をつゞり笠の緒付かえ
        て三里に灸すゆるより松島の月先心
        にかゝりて住る方は人に譲り杉風が
        別墅に移るに""",
    "oku-no-hosomichi-3": """草の戸も住替る代ぞひなの家
        面八句を庵の柱に懸置
        弥生も末の七日明ぼのゝ空朧々とし
        て月は在明にて光おさまれる物から
        不二の峰幽にみえて上野谷中の花の
        梢又いつかはと心ぼそしむつましき
        かぎりは宵よりつどひて舟に乗て送る
        行春や鳥啼魚の目は泪""",
}
"""The opening of Bashō's おくのほそ道 (1702), a column a line."""


def draw_page(columns: Sequence[str], seed: int) -> Pixels:
    """RGB."""
    rng = random.Random(seed)
    glyphs = dict(draw_glyphs(find_font(FONT), set("".join(columns)), _SIZE))
    placed = [each for n, text in enumerate(columns) for each in _column(text, _RIGHT - n * _PITCH, glyphs, rng)]
    ink = np.zeros((HEIGHT, WIDTH), np.uint8)
    draw(ink, placed, rng, joined=0)
    cv2.rectangle(ink, (80, _TOP - 50), (WIDTH - 95, _BOTTOM + 45), 170, 3)
    return on_paper(ink, seed)


def _column(text: str, x: float, glyphs: Mapping[str, Pixels], rng: random.Random) -> list[Placed]:
    inks = [scaled(glyphs[c], (0.95 if kana.is_kanji(c) else 0.84) * rng.uniform(0.93, 1.05)) for c in text]
    gap = min((_BOTTOM - _TOP - sum(len(ink) for ink in inks)) / (len(inks) - 1), 0.32 * _SIZE)
    placed, y, load = [], _TOP + rng.uniform(-5, 5), 1.0
    for ink in inks:
        # The brush runs dry over a few characters, and is dipped again.
        load = 1.0 if load < 0.8 else load - rng.uniform(0.01, 0.05)
        placed.append(Placed(cv2.convertScaleAbs(ink, alpha=load), x - ink.shape[1] / 2 + rng.gauss(0, 2.5), y))
        y += len(ink) + gap
    return placed


def on_paper(ink: Pixels, seed: int = 0) -> Pixels:
    """RGB: ink on fibrous paper that has browned towards its edges."""
    generator, (height, width) = np.random.default_rng(seed), ink.shape

    def noise(across: int, down: int) -> Floats:
        knots = generator.standard_normal((height // down + 2, width // across + 2), np.float32)
        return cv2.resize(knots, (width, height), interpolation=cv2.INTER_CUBIC)

    edge = np.add.outer(np.linspace(-1, 1, height) ** 8, np.linspace(-1, 1, width) ** 8)
    age = 0.07 * edge + 0.012 * noise(260, 260) + 0.005 * noise(40, 40) + 0.005 * noise(14, 2) + 0.005 * noise(2, 9)
    paper = np.array([238, 226, 198]) * (1 - age[..., None] * (0.8, 1.05, 1.5))
    cover = (cv2.GaussianBlur(ink, (3, 3), 0.7) / 255 * (0.95 + 0.035 * noise(4, 4))).clip(0, 1)[..., None]
    return np.asarray((paper * (1 - cover) + np.array([28, 24, 22]) * cover).clip(0, 255), np.uint8)


def write_samples(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for seed, (name, text) in enumerate(SAMPLES.items()):
        Image.fromarray(draw_page(text.split(), seed)).save(folder / f"{name}.jpg", quality=62, optimize=True)
        (folder / f"{name}.txt").write_text("\n".join(text.split()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
