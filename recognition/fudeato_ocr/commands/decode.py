"""Read lattices of candidate characters against a lexicon, and print a line of JSON for each."""

import argparse
import json
from pathlib import Path
from typing import Any

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.lattices import load_lattices
from fudeato_ocr.lexicon.files import load_lexicon
from fudeato_ocr.methods.tags.costs import DEFAULT_COSTS, PAPER_COSTS, Costs
from fudeato_ocr.methods.tags.search import REJECTION_MARGIN, Answer, is_rejected, search

COSTS: dict[str, Costs] = {"default": DEFAULT_COSTS, "paper": PAPER_COSTS}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lattices", type=Path, metavar="LATTICES.jsonl", help="one lattice a line")
    parser.add_argument("--lexicon", type=Path, required=True, metavar="FILE", help="CSV, TSV, text or xlsx")
    parser.add_argument("--costs", choices=COSTS, default="default", help="'paper' takes the published constants")
    parser.add_argument("--answers", type=int, default=3, metavar="N", help="how many answers to list (default 3)")
    parser.add_argument(
        "--margin",
        type=float,
        default=REJECTION_MARGIN,
        help="reject an answer that leads the next by less than this cost (default %(default)g)",
    )


def run(args: argparse.Namespace) -> int:
    if args.answers < 1:
        raise InputError("--answers must be at least 1.")
    lexicon = load_lexicon(args.lexicon)
    for lattice in load_lattices(args.lattices):
        answers = search(lattice, lexicon, COSTS[args.costs], count=max(args.answers, 3))
        result = {
            "text": answers[0].text if answers else None,
            "cost": round(answers[0].cost, 2) if answers else None,
            "rejected": is_rejected(answers, args.margin),
            "answers": [_describe(answer) for answer in answers[: args.answers]],
        }
        print(json.dumps(result, ensure_ascii=False))
    return 0


def _describe(answer: Answer) -> dict[str, Any]:
    inferred = [index for index, step in enumerate(answer.steps) if step.segment is None]
    return {"text": answer.text, "cost": round(answer.cost, 2), "words": answer.words, "inferred": inferred}
