"""The voting estimator, written literally for NumPy or PyTorch (`xp`), on a batch of pictures.

PyTorch fits it. With NumPy it is the reference for the kernel in realtime/methods/balance/votes.py.
"""

import numpy as np

from realtime.methods.balance.cues import BRIGHTNESS, COLOR, EDGE_COLOR, PATCHES, SIDE, USABLE

ROUNDS, HIDDEN, JUDGE, FIELD = 3, 16, 32, 16
PATCH_INPUTS, JUDGE_INPUTS, JUDGE_OUTPUTS = 12, 2 * HIDDEN + 20, 12 + HIDDEN
SHAPES = {  # the last column of each layer is its bias
    "first": (ROUNDS, HIDDEN, PATCH_INPUTS + 1),
    "second": (ROUNDS, HIDDEN, HIDDEN + 1),
    "vote": (ROUNDS, 3, HIDDEN + 1),
    "judge": (ROUNDS, JUDGE, JUDGE_INPUTS + 1),
    "verdict": (ROUNDS, JUDGE_OUTPUTS, JUDGE + 1),
}

_PLACES = ((np.arange(FIELD) + 0.5) / FIELD - 0.5).astype(np.float32)
_PLANE = np.stack(np.meshgrid(_PLACES, _PLACES)).reshape(2, -1)
_BLURS = [np.exp(-0.5 * ((_PLACES[:, None] - _PLACES) / width) ** 2) for width in (0.2, 0.06)]
_BLURS = [blur / blur.sum(1).max() for blur in _BLURS]


def estimate(xp, weights, cues, slope, one_light):
    """For each round: the light (n x 2), its field (n x 2 x 256) and the log of its expected error."""

    def layer(name, inputs):
        matrix = weights[name][len(rounds)]
        # Broadcasting by hand spares PyTorch a transposed copy of the inputs.
        return (
            xp.broadcast_to(matrix[:, :-1], (count, len(matrix), inputs.shape[1])) @ inputs + matrix[:, -1:]
        )

    def relu(values):
        return xp.relu(values) if hasattr(xp, "relu") else xp.maximum(values, 0)

    def sigmoid(values):
        return 0.5 + 0.5 * xp.tanh(0.5 * values)

    def total(values):
        return values.sum(-1)[..., None]

    def halved(values):
        values = values.reshape(count, -1, FIELD, 2, SIDE)
        values = values[:, :, :, 0] + values[:, :, :, 1]
        return values[..., 0::2] + values[..., 1::2]

    def doubled(values):
        values = values.reshape(count, 2, FIELD, 1, FIELD, 1)
        return xp.broadcast_to(values, (count, 2, FIELD, 2, FIELD, 2)).reshape(count, 2, PATCHES)

    count, plane = len(cues), xp.asarray(_PLANE)
    usable, color = cues[:, USABLE : USABLE + 1], cues[:, COLOR : COLOR + 2]
    share = usable / (total(usable) + 1e-6)
    light = total(share * color)
    field, context, rounds = light + 0 * plane, 0, []
    for _ in range(ROUNDS):
        here = doubled(field)
        apart = [color - here, cues[:, EDGE_COLOR : EDGE_COLOR + 2] - here]
        nearness = [2 / (1 + 30 * (each[:, :1] ** 2 + each[:, 1:] ** 2)) for each in apart]
        inputs = xp.concatenate([3 * apart[0], 3 * apart[1], *nearness, cues[:, BRIGHTNESS:]], 1)
        hidden = relu(layer("second", relu(layer("first", inputs) + context)))
        ballot = layer("vote", hidden)
        say = usable * xp.exp(xp.clip(ballot[:, :1], -20, 20))
        say = say / (total(say) + 1e-12)
        votes = color + 0.3 * ballot[:, 1:]
        result = total(say * votes)
        dissent = votes - result
        spread = total(say * dissent**2)

        mass, pull = halved(say), halved(say * dissent)
        centred = plane - total(mass.reshape(count, 1, -1) * plane)
        inertia = total(mass.reshape(count, 1, -1) * centred**2) + 0.01
        shapes = [pull.reshape(count, 2, -1) @ centred.mT @ (centred / inertia), slope @ centred]
        for blur in map(xp.asarray, _BLURS):
            shapes.append(
                ((blur @ pull @ blur) / (blur @ mass @ blur + 0.15 / FIELD**2)).reshape(count, 2, -1)
            )
        sizes = [8 * xp.sqrt(total(each**2) / FIELD**2 + 1e-5) for each in shapes]
        agreement = [xp.tanh(40 * total(shapes[1] * shapes[k]) / FIELD**2) for k in (0, 2)]

        facts = [hidden @ share.mT, hidden @ say.mT, 3 * result, 3 * light, 5 * xp.sqrt(spread + 1e-5)]
        facts += [*sizes, *agreement, one_light, total(usable) / PATCHES]
        verdict = layer("verdict", relu(layer("judge", xp.concatenate(facts, 1))))
        light = (result + 0.1 * verdict[:, :2]) * sigmoid(2 * verdict[:, 2:3] + 3)
        gates = (1 - one_light) * 1.5 * sigmoid(2 * verdict[:, 3:11] - 2)
        field = light + sum(gates[:, 2 * k : 2 * k + 2] * each for k, each in enumerate(shapes))
        context = verdict[:, 12:]
        rounds.append((light[..., 0], field, verdict[:, 11, 0]))
    return rounds
