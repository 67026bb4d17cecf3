"""Label shadows, people, vehicles and other objects in every photo, from DINOv2's features (Apache-2.0).

    python -m fitting.scene.large_teacher --data DIR --work WORK

Few photos have every kind of label. A small head learns each kind where it is known, and gives it for the
rest, in WORK/opinions/NAME.png. The model comes from Hugging Face.
"""

import hashlib
from pathlib import Path

import cv2
import numpy as np
import torch
from huggingface_hub import hf_hub_download
from torch import nn
from torch.nn import functional
from transformers import Dinov2Model

from fitting import options, training
from fitting.scene.opinions import KINDS, opinion_path
from fitting.scene.photos import MASKED, PERSON, SHADOW, THING, Photo, load_photos, load_stills

MODEL, CHECKSUM = "facebook/dinov2-small", "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1"
PATCH, PATCHES = 14, 400  # its side in pixels, and about how many a photo is cut into
LAYERS = 7, 12  # the middle one still knows light and texture, and the last knows things
STEPS, BATCH = 900, 3
_MEAN, _DEVIATION = np.float32([0.485, 0.456, 0.406]), np.float32([0.229, 0.224, 0.225])


def _load_model() -> Dinov2Model:
    weights = Path(hf_hub_download(MODEL, "model.safetensors"))
    if hashlib.sha256(weights.read_bytes()).hexdigest() != CHECKSUM:
        print(f"{MODEL} has changed, so the networks will differ from those shipped")
    return Dinov2Model.from_pretrained(MODEL).eval()


@torch.no_grad()
def _features(model: Dinov2Model, photo: Photo, folder: Path) -> torch.Tensor:
    """Channels x rows x columns. They are kept, since they take most of the time."""
    path, shape = folder / f"{photo.name}.npy", np.array(photo.image.shape[:2])
    if not path.exists():
        rows, columns = np.rint(shape * np.sqrt(PATCHES / shape.prod())).astype(int).tolist()
        picture = cv2.resize(photo.image, (PATCH * columns, PATCH * rows), interpolation=cv2.INTER_AREA)
        picture = torch.from_numpy((picture / np.float32(255) - _MEAN) / _DEVIATION).permute(2, 0, 1)
        states = model(picture[None], output_hidden_states=True).hidden_states
        tokens = torch.cat([model.layernorm(states[layer])[0, 1:] for layer in LAYERS], 1)
        with path.with_suffix(".new").open("wb") as file:
            np.save(file, tokens.T.reshape(-1, rows, columns).half().numpy())
        path.with_suffix(".new").replace(path)
    return torch.from_numpy(np.load(path))


def _known(photo: Photo, shape: tuple[int, ...]) -> tuple[torch.Tensor, torch.Tensor]:
    """The labels of KINDS and their weights, at twice the patches' resolution."""
    planes, size = [SHADOW, THING, PERSON], (2 * shape[2], 2 * shape[1])
    objects = 0 * photo.image[..., 0] if photo.objects is None else photo.objects
    labels = np.dstack([photo.labels[..., planes] / 255, objects])
    weights = np.dstack([photo.weights[..., planes] / 255, np.full(objects.shape, photo.objects is not None)])
    weights[..., 0] *= 1 if photo.source in MASKED else 0.1
    small = (cv2.resize(np.float32(each), size, interpolation=cv2.INTER_AREA) for each in (labels, weights))
    return tuple(torch.from_numpy(each).permute(2, 0, 1) for each in small)


def _head(width: int) -> nn.Module:
    return nn.Sequential(
        nn.Dropout(0.3),
        nn.Conv2d(width, 64, 1),
        nn.GELU(),
        nn.Conv2d(64, 32, 3, padding=1, padding_mode="replicate"),
        nn.GELU(),
        nn.Conv2d(32, 4 * len(KINDS), 1),
        nn.PixelShuffle(2),
    )


@torch.no_grad()
def _report(head: nn.Module, examples: list[tuple[torch.Tensor, ...]]) -> None:
    both = either = torch.zeros(len(KINDS))
    for features, labels, weights in examples:
        found, marked, known = head(features[None].float())[0] > 0, labels > 0.5, weights > 0.5
        both, either = (
            both + (found & marked & known).sum((1, 2)),
            either + ((found | marked) & known).sum((1, 2)),
        )
    overlaps = zip(KINDS, (both / either.clamp(min=1)).tolist(), strict=True)
    print("overlap on the tuning photos:", ", ".join(f"{kind} {value:.2f}" for kind, value in overlaps))


def main() -> None:
    chosen = options.read(__doc__)
    training.start()
    model, folder = _load_model(), chosen.work / "opinions"
    folder.mkdir(exist_ok=True)

    def examples_of(photos: list[Photo]) -> list[tuple[torch.Tensor, ...]]:
        features = [_features(model, each, folder) for each in photos]
        return [(each, *_known(photo, each.shape)) for each, photo in zip(features, photos, strict=True)]

    photos = [
        each for each in load_photos(chosen.data, chosen.work) if each.source not in ("pairs", "traffic")
    ]
    photos = photos[:: len(photos) // chosen.few(len(photos), 12)]
    examples = examples_of(photos)
    head = _head(len(examples[0][0]))

    def losses(step: int) -> dict[str, torch.Tensor]:
        torch.manual_seed(step)
        total = 0
        for number in np.random.default_rng(step).integers(len(examples), size=BATCH):
            features, labels, weights = examples[number]
            odds = head(features[None].float())[0]
            total = total + functional.binary_cross_entropy_with_logits(odds, labels, weights)
        return {"labels": total / BATCH}

    groups = [{"params": head.parameters(), "lr": 2e-3, "weight_decay": 0.1}]
    training.train(head, groups, losses, chosen.few(STEPS), chosen.work / "opinions.pt")
    tuning = load_stills(chosen.data, chosen.work, "tune")
    _report(head.eval(), examples_of(tuning[: chosen.few(len(tuning))]))
    for photo, (features, _, _) in zip(photos, examples, strict=True):
        chances = head(features[None].float())[0].detach().sigmoid().permute(1, 2, 0).numpy()
        cv2.imwrite(str(opinion_path(chosen.work, photo)), np.uint8(255 * chances + 0.5))


if __name__ == "__main__":
    main()
