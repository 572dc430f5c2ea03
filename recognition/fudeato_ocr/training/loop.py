"""The one training loop: a network, a function that gives a fresh batch's loss, and a number of steps."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import torch
from torch import Tensor, nn

from fudeato_ocr.training.modules.layers import mixed_precision

Progress = Callable[[int, float], None]
"""Called with the steps done and the last loss. It may raise to stop the training."""
_CHECKPOINT_EVERY = 200


def best_device() -> torch.device:
    if torch.cuda.is_available():
        return torch.device("cuda")
    return torch.device("mps" if torch.backends.mps.is_available() else "cpu")


def fit(
    network: nn.Module,
    loss_of: Callable[[torch.device], Tensor],
    steps: int,
    rate: float,
    progress: Progress | None = None,
    checkpoint: Path | None = None,
) -> None:
    """Train in place, leaving out frozen parameters. Goes on from `checkpoint` when that file exists."""
    device = best_device()
    network.to(device).train()
    for weight in network.parameters():
        if weight.ndim == 4:
            weight.data = weight.data.contiguous(memory_format=torch.channels_last)
    optimisers = _optimisers(network)
    done = _restore(checkpoint, network, optimisers) if checkpoint and checkpoint.exists() else 0
    for step in range(done, steps):
        with mixed_precision(device):
            loss = loss_of(device)
        network.zero_grad()
        torch.autograd.backward(loss)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * _schedule(step, steps)
            optimiser.step()
        if checkpoint and (step + 1) % _CHECKPOINT_EVERY == 0:
            _store(checkpoint, network, optimisers, step + 1)
        if progress:
            progress(step + 1, loss.item())
    network.cpu().eval()


def _schedule(step: int, steps: int) -> float:
    """A short warm-up, a plateau, then straight down."""
    return min((step + 1) / min(50, steps / 10 + 1), 1.0, (steps - step) / (0.7 * steps))


def _optimisers(network: nn.Module) -> list[torch.optim.Optimizer]:
    trained = [(name, weight) for name, weight in network.named_parameters() if weight.requires_grad]
    hidden = {
        name for name, weight in trained if name.endswith(".weight") and min(weight.shape[:2]) >= 16 < weight[0].numel()
    }
    inner, outer = ([weight for name, weight in trained if (name in hidden) == side] for side in (True, False))
    optimisers: list[torch.optim.Optimizer] = [Muon(inner)] if inner else []
    return optimisers + ([torch.optim.AdamW(outer, betas=(0.9, 0.98), weight_decay=0.01, fused=True)] if outer else [])


class Muon(torch.optim.Optimizer):
    """Momentum, orthogonalised (Jordan et al., 2024). torch's own takes no convolution kernels."""

    def __init__(self, weights: Iterable[Tensor]) -> None:
        super().__init__(weights, {"lr": 0.0})

    def step(self, closure: Any = None) -> Any:
        rate = self.param_groups[0]["lr"]
        for weight in self.param_groups[0]["params"]:
            if weight.grad is None:
                continue
            if "momentum" not in self.state[weight]:
                self.state[weight]["momentum"] = torch.zeros_like(weight)
            momentum = self.state[weight]["momentum"].lerp_(weight.grad, 0.1)
            update = weight.grad.lerp(momentum, 0.9).movedim(1, -1)
            matrix = _orthogonalised(update.reshape(len(update), -1))
            size = 0.2 * max(matrix.shape) ** 0.5
            weight.data.mul_(1 - 0.1 * rate).add_(matrix.reshape(update.shape).movedim(-1, 1), alpha=-rate * size)


def _orthogonalised(matrix: Tensor) -> Tensor:
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    x: Tensor = matrix / (torch.linalg.norm(matrix) + 1e-7)
    with mixed_precision(matrix.device):
        for _ in range(4):
            gram = x @ x.T
            x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x.float()


def _store(path: Path, network: nn.Module, optimisers: list[torch.optim.Optimizer], step: int) -> None:
    state = {"step": step, "network": network.state_dict(), "optimisers": [o.state_dict() for o in optimisers]}
    torch.save(state, path.with_suffix(".new"))
    path.with_suffix(".new").replace(path)


def _restore(path: Path, network: nn.Module, optimisers: list[torch.optim.Optimizer]) -> int:
    state = torch.load(path, map_location="cpu", weights_only=True)
    network.load_state_dict(state["network"])
    for optimiser, stored in zip(optimisers, state["optimisers"], strict=True):
        optimiser.load_state_dict(stored)
    return int(state["step"])
