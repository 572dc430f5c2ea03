"""The classifier, to be trained. `networks.classifier` reads with the same layers."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from fudeato_ocr.networks.classifier import COSINE_SCALE, EMBEDDING_SIZE
from fudeato_ocr.training.modules.layers import Conv, Residual


class Tower(nn.Module):
    def __init__(self, fine: bool) -> None:
        """A `fine` tower takes two steps down to 12 px. Towers that see differently make different mistakes."""
        super().__init__()
        stem = (Conv(1, 32, 2, kernel=5), Conv(32, 64, 2)) if fine else (nn.PixelUnshuffle(4), Conv(16, 64))
        self.body = nn.Sequential(
            *stem,
            Residual(64),
            Conv(64, 128, 2),
            Residual(128),
            Residual(128),
            Residual(128),
            Conv(128, 256, 2),
        )
        self.neck = nn.Sequential(
            nn.Flatten(),
            nn.Linear(256 * 9, EMBEDDING_SIZE, bias=False),
            nn.BatchNorm1d(EMBEDDING_SIZE),
        )

    def forward(self, crops: Tensor) -> Tensor:
        return functional.normalize(self.neck(self.body(crops)).float())


class ClassifierModule(nn.Module):
    """Crops [n, 1, 48, 48] give a logit a class. Training takes the class priors out: these are likelihoods."""

    def __init__(self, classes: int, towers: int = 1) -> None:
        super().__init__()
        self.towers = nn.ModuleList(Tower(fine=index % 2 == 1) for index in range(towers))
        self.prototypes = nn.Parameter(torch.randn(classes, EMBEDDING_SIZE) * 0.05)

    def embed(self, crops: Tensor) -> Tensor:
        return functional.normalize(torch.stack([tower(crops) for tower in self.towers]).sum(dim=0))

    def logits(self, embeddings: Tensor) -> Tensor:
        return COSINE_SCALE * (embeddings @ functional.normalize(self.prototypes).T).float()

    def forward(self, crops: Tensor) -> Tensor:
        return self.logits(self.embed(crops))

    def only_tower(self, index: int) -> "ClassifierModule":
        """Shares its weights, to train one tower. The first moves the prototypes, and the others learn to meet them."""
        single = ClassifierModule(0, towers=0)
        single.towers.append(self.towers[index])
        single.prototypes = nn.Parameter(self.prototypes.detach(), False) if index else self.prototypes
        return single
