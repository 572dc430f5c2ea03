"""Train a model from a recipe. Run it again with the same --work folder to go on where it stopped."""

import argparse
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path

from tqdm import tqdm

from fudeato_ocr.errors import InputError
from fudeato_ocr.model import Model
from fudeato_ocr.training.data.material import Material
from fudeato_ocr.training.loop import Progress
from fudeato_ocr.training.parts import LEDGER_STEPS
from fudeato_ocr.training.recipe import SHIPPED_RECIPE, Recipe, read_recipe
from fudeato_ocr.training.stages import TrainingRun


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
    _claim(training.work, recipe)
    with _progress_bar("parts", LEDGER_STEPS) as progress:
        training.parts(progress)
    for stage in recipe.stages:
        if not training.result(stage).exists():
            with _progress_bar(stage.name, stage.steps) as progress:
                training.run(stage, progress)
        print(f"{stage.name}: done", flush=True)
    training.model().save(args.out)
    # Saving rounds the weights, and the card must describe the saved ones.
    model = training.measured(Model.load(args.out))
    model.save(args.out)
    (args.out / "README.md").write_text(model.card.to_markdown(), encoding="utf-8")
    print(f"The model is in {args.out}")
    return 0


def _claim(work: Path, recipe: Recipe) -> None:
    """Stages may be added to a run, but results from other data or another seed must not pass for this one's."""
    record = work / "recipe.json"
    inputs = {key: value for key, value in asdict(recipe).items() if key not in ("stages", "card", "measure")}
    # A run that an earlier release began lacks the keys that came later.
    if record.exists() and _given(json.loads(record.read_bytes())) != _given(inputs):
        raise InputError(f"{work} holds a run with other data or another seed. Remove it, or choose another --work.")
    record.write_text(json.dumps(inputs))


def _given(inputs: dict[str, object]) -> dict[str, object]:
    return {key: value for key, value in inputs.items() if value}


@contextmanager
def _progress_bar(name: str, steps: int) -> Iterator[Progress]:
    with tqdm(desc=name, total=steps or None, mininterval=2, leave=False) as bar:

        def show(done: int, loss: float) -> None:
            bar.set_postfix_str(f"loss {loss:.3f}" if loss else "", refresh=False)
            bar.update(done - bar.n)

        yield show
