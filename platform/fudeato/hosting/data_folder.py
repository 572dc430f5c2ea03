"""Where a site keeps things on this machine."""

import hashlib
import os
import secrets
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from fudeato_ocr.errors import InputError

# A socket's whole path must fit in 104 bytes on macOS.
LONGEST_SOCKET_FOLDER = 80
CHECKOUT = Path(__file__).resolve().parents[3]


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @classmethod
    def from_environment(cls) -> "DataFolder":
        if chosen := os.environ.get("FUDEATO_DATA"):
            return cls(Path(chosen).expanduser().resolve())
        in_checkout = (CHECKOUT / "platform" / "fudeato").is_dir()
        return cls(CHECKOUT / "data" if in_checkout else platformdirs.user_data_path("fudeato"))

    @property
    def files(self) -> Path:
        return self.root / "files"

    @property
    def cache(self) -> Path:
        return self.root / "cache"

    @property
    def postgres(self) -> Path:
        return self.root / "postgres"

    @property
    def address_file(self) -> Path:
        """Where `fudeato serve` last listened, for the commands that write links."""
        return self.root / "address"

    def last_address(self) -> str:
        return self.address_file.read_text() if self.address_file.exists() else "http://127.0.0.1:8000"

    def socket_folder(self, server: str) -> Path:
        beside = self.root / "sockets" / server
        if len(os.fsencode(beside)) <= LONGEST_SOCKET_FOLDER and str(beside).isascii() and _is_plain(beside):
            return beside
        digest = hashlib.sha256(os.fsencode(self.root)).hexdigest()[:16]
        return Path("/tmp") / f"fudeato-{os.getuid()}-{digest}-{server}"

    def secret_key(self) -> str:
        """Made on first use, so that no two sites share one."""
        path = self.root / "secret-key"
        if not path.exists():
            self._publish_once(path, secrets.token_urlsafe(50))
        return path.read_text().strip()

    def _publish_once(self, path: Path, text: str) -> None:
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            draft = path.with_suffix(f".{os.getpid()}")
            draft.touch(mode=0o600)
        except OSError as error:
            raise InputError(f"The data folder {self.root} cannot be written: {error.strerror}.") from error
        draft.write_text(text)
        try:
            os.link(draft, path)
        except FileExistsError:
            pass  # Another process was first, and its key stands.
        finally:
            draft.unlink()


def _is_plain(path: Path) -> bool:
    """Socket paths travel in URLs and in comma-separated settings."""
    return all(character.isalnum() or character in "/._-" for character in str(path))
