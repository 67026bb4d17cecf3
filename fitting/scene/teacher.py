"""Outline people and faces with MediaPipe's models (Apache-2.0), for photos that have no such labels.

    python fitting/scene/teacher.py --data DIR --work WORK

MediaPipe 0.10.21 needs NumPy 1, so this runs in an environment of its own and imports nothing of Evenlight.
For each photo it writes WORK/taught/NAME.png, whose red is people and whose green is the skin of faces.
Frames of clips are written beside them, in WORK/frames.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from mediapipe.python import solutions

PHOTOS = (
    "faces/synthetic/*.jpg",
    "shadows/sbu*/shadow/*",
    "shadows/uiuc/shadow/*",
    "cutouts/img/*",
    "everyday/ordinary/*",
    "everyday/mood/*",
    "more_photos/*.jpg",
)
# The clips, and how many frames to take from each.
CLIPS = {
    "bird.mkv": 4,
    "bottle-detection.mp4": 4,
    "bt601.mov": 2,
    "chrome57.webm": 6,
    "one-by-one-person-detection.mp4": 16,
    "sample_rotate_and_reflect.mp4": 2,
    "solidWhiteRight.mp4": 8,
}
LARGE_FACE = 0.012  # of the picture: the portrait model then outlines a person better than the pose model


def tiles(shape: tuple[int, ...]) -> Iterator[tuple[slice, slice]]:
    """The whole picture, then overlapping parts: the pose model finds one person, and only a large one."""
    height, width = shape[:2]
    yield slice(0, height), slice(0, width)
    for top in (0, 0.35):
        for left in (0, 0.27, 0.55):
            yield (
                slice(int(top * height), int((top + 0.65) * height)),
                slice(int(left * width), int((left + 0.45) * width)),
            )


def hull(points: np.ndarray, links: frozenset) -> np.ndarray:
    return cv2.convexHull(np.int32(points[sorted({end for link in links for end in link})]))


class Teacher:
    def __init__(self) -> None:
        self.pose = solutions.pose.Pose(True, enable_segmentation=True, min_detection_confidence=0.6)
        self.portrait = solutions.selfie_segmentation.SelfieSegmentation(0)
        self.detector = solutions.face_detection.FaceDetection(0.55, model_selection=1)
        self.mesh = solutions.face_mesh.FaceMesh(True, min_detection_confidence=0.3)

    def faces(self, image: np.ndarray) -> np.ndarray:
        """255 on the skin of faces, and 128 on their eyes and lips."""
        mask, size, mesh = (
            np.zeros(image.shape[:2], np.uint8),
            np.array(image.shape[1::-1]),
            solutions.face_mesh,
        )
        for found in self.detector.process(image).detections or []:
            box = found.location_data.relative_bounding_box
            side = 2.2 * box.width * size[0]
            corner = size * (box.xmin + box.width / 2, box.ymin + box.height / 2) - side / 2
            view = np.c_[np.eye(2), -corner] * 256 / side
            for face in self.mesh.process(cv2.warpAffine(image, view, (256, 256))).multi_face_landmarks or []:
                points = np.array([(each.x, each.y) for each in face.landmark]) * side + corner
                cv2.fillConvexPoly(mask, cv2.convexHull(np.int32(points)), 255)
                for part in (mesh.FACEMESH_LEFT_EYE, mesh.FACEMESH_RIGHT_EYE, mesh.FACEMESH_LIPS):
                    cv2.fillConvexPoly(mask, hull(points, part), 128)
        return mask

    def people(self, image: np.ndarray, faces: np.ndarray, searches: bool) -> np.ndarray:
        mask = np.float32(faces > 0)
        if mask.mean() > LARGE_FACE:
            return np.uint8(255 * np.maximum(mask, self.portrait.process(image).segmentation_mask))
        for tile in tiles(image.shape) if searches else ():
            found = self.pose.process(np.ascontiguousarray(image[tile]))
            if (
                found.pose_landmarks
                and np.mean([each.visibility for each in found.pose_landmarks.landmark]) > 0.5
            ):
                is_new = (found.segmentation_mask * mask[tile]).sum() < 0.4 * found.segmentation_mask.sum()
                mask[tile] = np.maximum(mask[tile], found.segmentation_mask * is_new)
        return np.uint8(255 * mask)


def save_frames(data: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, count in CLIPS.items():
        capture, frames = cv2.VideoCapture(str(data / "video" / name)), []
        while (frame := capture.read()[1]) is not None:
            scale = 480 / max(frame.shape)
            frames.append(cv2.resize(frame, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA))
        for number in range(count):
            chosen = frames[int((number + 0.5) / count * len(frames))]
            cv2.imwrite(str(folder / f"{Path(name).stem}-{number}.png"), chosen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--work", type=Path, required=True)
    parser.add_argument("--trial", action="store_true", help="look only for the most obvious people")
    options = parser.parse_args()
    if options.trial:  # as fitting/options.py marks it
        if not (options.work / "trial").exists() and any(options.work.glob("*")):
            parser.error(f"{options.work} holds a real fit; name another folder")
        options.work.mkdir(parents=True, exist_ok=True)
        (options.work / "trial").touch()
    save_frames(options.data, options.work / "frames")
    (options.work / "taught").mkdir(exist_ok=True)
    teacher = Teacher()
    paths = [path for pattern in PHOTOS for path in sorted(options.data.glob(pattern))]
    for path in [*paths, *sorted(options.work.glob("frames/*"))]:
        target = options.work / "taught" / f"{path.stem}.png"
        if not target.exists():
            image = cv2.cvtColor(cv2.imread(str(path)), cv2.COLOR_BGR2RGB)
            faces = teacher.faces(image)
            cv2.imwrite(
                str(target), np.dstack([0 * faces, faces, teacher.people(image, faces, not options.trial)])
            )


if __name__ == "__main__":
    main()
