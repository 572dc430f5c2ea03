"""The stock phrases of letters, deeds and petitions (候文)."""

import math
from collections.abc import Iterator
from functools import cache

from fudeato_ocr.lexicon.vocabularies.tables import START, Link, Pairs, Vocabulary, spelled

PHRASES = """
御座候 御座候間 御座候処 御座候得共 御座候得者 御座候以上 無御座候 可有御座候 無御座 有之候 無之候 有之間敷候
無之様 仕候 仕候間 仕候処 仕間敷候 可仕候 仕度候 申候 申候間 申候処 申上候 可申候 可申上候 申間敷候 申間敷
致候 可致候 致間敷候 奉存候 奉願候 奉願上候 奉申上候 奉畏候 奉恐入候 奉差上候 難有奉存候 難有仕合 難有仕合奉存候
被成候 被成下 被下候 被下度候 可被下候 可被成候 可被成下候 被下置 被仰付 被仰付候 被仰渡 被仰渡候 被仰出 被仰聞
被為仰付 被仰付被下置 被成下置 乍恐 乍恐以書付 乍恐書付を以 乍恐以書付奉願上候 乍恐以書付奉申上候 乍恐口上書 乍憚
以書付 以上 如件 仍如件 仍而如件 依而如件 依如件 為後日 為後証 後日之為 為念 一札之事 差上申一札之事
差出申一札之事 入置申一札之事 証文之事 借用申金子之事 借用証文之事 質地証文之事 相渡申 売渡申 譲渡申 請取申候
受取申候 慥請取 慥受取 借用申処 実正也 実正御座候 実正明白也 相違無御座候 相違無之候 無相違 少も相違 相済
相済申候 相成 相成候 相成申候 相勤 相守 相願 相渡 相定 罷在候 罷成候 罷出 罷越 右之通 右之者 右之趣 右之条々
右者 前書之通 書面之通 然上者 然ル上者 然ル処 依之 其節 其段 此段 此度 今般 急度 何卒 何分 何方 如何様
何様之 御年貢 御年貢米 御上納 皆済 御皆済 諸役 御役所 御役人 御役人中 御奉行所 御奉行様 御代官 御代官所
御地頭所 御公儀 御公儀様 御法度 御慈悲 御聞済 御吟味 御検地 御割付 御廻状 村役人 名主 庄屋 組頭 年寄 百姓代
惣百姓 惣代 五人組 証人 請人 親類 借主 売主 宗門人別 切支丹 宗旨 旦那 檀那 代々 利足 元利 返済 返済可仕候
加判 連印 印形 違乱 違背 難渋 迷惑 恐惶謹言 恐々謹言 一筆啓上仕候 一筆致啓上候 得御意候 可得御意候 如此御座候
如斯御座候 珍重奉存候 御機嫌能 者也 可申事 可仕事
""".split()  # noqa: SIM905
_ANY_PHRASE = 4.0


def links(pairs: Pairs) -> Iterator[Link]:
    surprise = _ANY_PHRASE + math.log(len(PHRASES))
    return (Link(START, phrase, surprise) for phrase in PHRASES if phrase[:2] in pairs and spelled(phrase, pairs))


@cache
def _pairs() -> frozenset[str]:
    return frozenset(phrase[at : at + 2] for phrase in PHRASES for at in range(len(phrase) - 1))


@cache
def _alphabet() -> str:
    return "".join(sorted(set("".join(PHRASES))))


VOCABULARY = Vocabulary(lambda pair: pair in _pairs(), _alphabet, links)
