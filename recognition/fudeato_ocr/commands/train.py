"""Train a model from a recipe. Run it again with the same --work folder to go on where it stopped."""

import argparse
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from fudeato_ocr.errors import InputError
from fudeato_ocr.train.material import Material
from fudeato_ocr.train.recipe import SHIPPED_RECIPE, Stage, read_recipe
from fudeato_ocr.train.stages import TrainingRun


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", type=Path, metavar="DATA", help="the folder that the recipe's paths start from")
    parser.add_argument("--out", type=Path, required=True, metavar="MODEL", help="the model folder to write")
    parser.add_argument(
        "--recipe", type=Path, default=SHIPPED_RECIPE, metavar="FILE", help="default: the shipped model's"
    )
    parser.add_argument("--seed", type=int, help="default: the recipe's")
    parser.add_argument("--work", type=Path, metavar="DIR", help="for checkpoints (default: MODEL-work)")
    parser.add_argument(
        "--fonts", type=Path, action="append", default=[], metavar="DIR", help="also look here for fonts"
    )


def run(args: argparse.Namespace) -> int:
    if not args.data.is_dir():
        raise InputError(f"{args.data} is no folder")
    recipe = read_recipe(args.recipe)
    recipe = recipe if args.seed is None else replace(recipe, seed=args.seed)
    training = TrainingRun(Material(recipe, args.data, args.fonts), args.work or Path(f"{args.out.resolve()}-work"))
    for stage in recipe.stages:
        if not training.result(stage).exists():
            _run_stage(training, stage)
        print(f"{stage.name}: done", flush=True)
    training.model().save(args.out)
    print(f"The model is in {args.out}")
    return 0


def _run_stage(training: TrainingRun, stage: Stage) -> None:
    with tqdm(desc=stage.name, total=stage.steps or None, mininterval=2, leave=False) as bar:

        def show(done: int, loss: float) -> None:
            bar.set_postfix_str(f"loss {loss:.3f}" if loss else "", refresh=False)
            bar.update(done - bar.n)

        training.run(stage, show)
