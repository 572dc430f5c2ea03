"""Writes the shipped tables of facts from their published sources: python tools/derive_tables.py DATA/lexicons"""

import csv
import gzip
import json
import re
import sys
from collections import defaultdict
from itertools import groupby
from pathlib import Path

FACTS = Path(__file__).resolve().parents[1] / "recognition" / "fudeato_ocr" / "lexicon" / "facts"


def rows_of(path: Path) -> list[dict[str, str]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def years(months: list[dict[str, str]]) -> dict[str, list[int | str]]:
    """Each year's first Julian day, the month after which its leap month comes, and each month's days."""
    found: dict[str, list[int | str]] = {}
    for year, group in groupby(months, lambda month: month["year"]):
        listed = sorted(group, key=lambda month: int(month["first_julian_day"]))
        leap = next((int(month["month"]) for month in listed if month["leap"] == "1"), 0)
        found[year] = [int(listed[0]["first_julian_day"]), leap, " ".join(month["days"] for month in listed)]
    return found


def grouped(pairs: list[tuple[str, str]]) -> dict[str, str]:
    groups: dict[str, str] = defaultdict(str)
    for usual, form in pairs:
        groups[usual] += form if len(usual) == len(form) == 1 else ""
    return {usual: forms for usual, forms in groups.items() if forms}


def places(register: list[dict[str, str]]) -> dict[str, str]:
    """Each province and district with its villages. Names that the transcribers could not read whole are left out."""
    found = defaultdict(list)
    for row in register:
        if re.fullmatch("[々ぁ-ヶ一-鿿豈-﫿]{2,8}", row["village"]):
            district = row["district"] if re.fullmatch("[々ぁ-ヶ一-鿿]+郡", row["district"]) else ""
            found[f"{row['province']} {district}"].append(row["village"])
    return {district: " ".join(dict.fromkeys(villages)) for district, villages in found.items()}


def write(name: str, table: dict[str, str] | dict[str, list[int | str]]) -> None:
    lines = (json.dumps({key: value}, ensure_ascii=False)[1:-1] for key, value in table.items())
    (FACTS / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main(sources: Path) -> None:
    eras = rows_of(sources / "eras.tsv")
    write("eras", {era["era"]: [int(era["first_year"]), int(era["last_year"] or 2200)] for era in eras})
    write("years", years(rows_of(sources / "lunar-months.tsv")))
    write("variants", grouped([(r["normalized"], r["variant"]) for r in rows_of(sources / "variant-characters.tsv")]))
    write("places", places(rows_of(sources / "tenpo-register.tsv.gz")))
    forms = rows_of(sources / "hentaigana.tsv")
    write("hentaigana", grouped([(row["kana"][0], row["char"]) for row in forms]))
    write("jibo", {row["char"]: [row["kana"].replace(",", ""), row["jibo"]] for row in forms})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
