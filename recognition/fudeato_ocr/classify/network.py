"""The character classifier: a residual network whose head compares unit vectors."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from fudeato_ocr.layers import Conv, Residual

EMBEDDING_SIZE = 256
COSINE_SCALE = 24.0


class ClassifierNetwork(nn.Module):
    """Crops [n, 1, 48, 48] give a logit a class. Training takes the class priors out: these are likelihoods."""

    def __init__(self, classes: int) -> None:
        super().__init__()
        self.body = nn.Sequential(
            nn.PixelUnshuffle(4),
            Conv(16, 64),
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
        self.prototypes = nn.Parameter(torch.randn(classes, EMBEDDING_SIZE) * 0.05)

    def embed(self, crops: Tensor) -> Tensor:
        return functional.normalize(self.neck(self.body(crops)).float())

    def logits(self, embeddings: Tensor) -> Tensor:
        return COSINE_SCALE * (embeddings @ functional.normalize(self.prototypes).T).float()

    def forward(self, crops: Tensor) -> Tensor:
        return self.logits(self.embed(crops))
