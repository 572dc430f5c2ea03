"""Era names from 1185 to 1989, and dates written with them, as a word table."""

from itertools import product

ERAS = """
文治 建久 正治 建仁 元久 建永 承元 建暦 建保 承久 貞応 元仁 嘉禄 安貞 寛喜 貞永 天福 文暦 嘉禎 暦仁 延応 仁治
寛元 宝治 建長 康元 正嘉 正元 文応 弘長 文永 建治 弘安 正応 永仁 正安 乾元 嘉元 徳治 延慶 応長 正和 文保 元応
元亨 正中 嘉暦 元徳 元弘 正慶 建武 延元 興国 正平 建徳 文中 天授 弘和 元中 暦応 康永 貞和 観応 文和 延文 康安
貞治 応安 永和 康暦 永徳 至徳 嘉慶 康応 明徳 応永 正長 永享 嘉吉 文安 宝徳 享徳 康正 長禄 寛正 文正 応仁 文明
長享 延徳 明応 文亀 永正 大永 享禄 天文 弘治 永禄 元亀 天正 文禄 慶長 元和 寛永 正保 慶安 承応 明暦 万治 寛文
延宝 天和 貞享 元禄 宝永 正徳 享保 元文 寛保 延享 寛延 宝暦 明和 安永 天明 寛政 享和 文化 文政 天保 弘化 嘉永
安政 万延 文久 元治 慶応 明治 大正 昭和
""".split()  # noqa: SIM905


def date_rows() -> list[tuple[str, str]]:
    """Pairs of words whose paths spell dates such as 天保五年十二月."""
    years = ["元年", *(_numeral(year) + "年" for year in range(2, 65))]
    months = ["正月", *(_numeral(month) + "月" for month in range(2, 13))]
    return [*product(ERAS, years), *product(years, months)]


def _numeral(number: int) -> str:
    digits = ["", *"一二三四五六七八九"]
    tens, ones = divmod(number, 10)
    return (digits[tens] if tens > 1 else "") + ("十" if tens else "") + digits[ones]
