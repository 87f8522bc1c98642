"""A study's state, and its file. docs/studies.md describes the format."""

import hashlib
import json
import os
import sys
from dataclasses import asdict, dataclass
from typing import Any

from .._errors import InputError
from .._version import __version__
from ..files.write import PathLike, atomically
from ._counts import Counts
from ._tally import Budget, Tally

FORMAT, FORMAT_VERSION = "latgauss-study", 1

_MOST_BYTES = 1 << 28


class SettingsDiffer(InputError):
    """A result file belongs to another study."""


def _checksum(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _differences(stored: Any, wanted: Any, path: str = "") -> list[str]:
    if stored == wanted:
        return []
    if isinstance(stored, dict) and isinstance(wanted, dict) and stored.keys() == wanted.keys():
        return [
            line
            for key in stored
            for line in _differences(stored[key], wanted[key], f"{path} {key}")
        ]
    return [f"{path.strip()} is {json.dumps(stored)} there and {json.dumps(wanted)} here"]


@dataclass
class Record:
    """`tallies` are by point and then by detector."""

    settings: dict[str, Any]
    title: str
    budget: Budget
    tallies: dict[float, dict[str, Tally]]

    @property
    def progress(self) -> float:
        shares = [
            tally.progress(self.budget) for own in self.tallies.values() for tally in own.values()
        ]
        return sum(shares) / len(shares)

    def resume(self, path: PathLike) -> None:
        """Take over the counts in a file of the same study."""
        stored = Record.load(path)
        if differences := _differences(stored.settings, self.settings):
            raise SettingsDiffer(
                f"{os.fspath(path)} holds a study with other settings, and is left as it is: "
                f"{'; '.join(differences)}. Repeat its command, or choose another file"
            )
        for point, own in self.tallies.items():
            own.update(stored.tallies[point])

    def save(self, path: PathLike) -> None:
        content = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "package_version": __version__,
            "command": [
                os.path.basename(sys.argv[0]).replace("__main__.py", "latgauss"),
                *sys.argv[1:],
            ]
            if sys.argv
            else [],
            "title": self.title,
            "settings": self.settings,
            "budget": asdict(self.budget),
            "finished": self.progress == 1,
            "results": [
                {"point": point, "detector": label, **asdict(tally)}
                for point, own in self.tallies.items()
                for label, tally in own.items()
            ],
        }
        with atomically(path) as file:
            file.write(
                json.dumps({**content, "sha256": _checksum(content)}, indent=1).encode() + b"\n"
            )

    @staticmethod
    def load(path: PathLike) -> "Record":
        def refusal(problem: object) -> InputError:
            return InputError(f"cannot use {os.fspath(path)}, which is left as it is: {problem}")

        try:
            with open(path, "rb") as file:
                content = json.loads(file.read(min(os.path.getsize(path), _MOST_BYTES)))
        except OSError as error:
            raise refusal(error.strerror) from None
        except (ValueError, RecursionError) as error:
            raise refusal(f"it is damaged, or not a result file ({error})") from None
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise refusal("it is not a result file of latgauss")
        if (version := content.get("format_version")) != FORMAT_VERSION:
            raise refusal(
                f"its format version is {version!r}, and this latgauss reads {FORMAT_VERSION}; "
                "upgrade it"
            )
        if content.pop("sha256", None) != _checksum(content):
            raise refusal("it is damaged or has been edited, since its checksum does not match")
        try:
            results = {(item["point"], item["detector"]): item for item in content["results"]}
            settings, tallies = content["settings"], {}
            for point in settings["points"]:
                items = {label: results[point, label] for label in settings["detectors"]}
                tallies[point] = {
                    label: Tally(item["chunks"], Counts(**item["whole"]), Counts(**item["tail"]))
                    for label, item in items.items()
                }
            return Record(settings, content["title"], Budget(**content["budget"]), tallies)
        except (KeyError, TypeError) as error:
            raise refusal(f"it is damaged ({error!r})") from None
