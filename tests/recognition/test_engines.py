import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import psutil
import pytest

from fudeato_ocr.engines import declared_engine
from fudeato_ocr.errors import EngineError, InputError
from fudeato_ocr.images import Scan
from tests.recognition.reading_support import pixels
from tests.support.engines import printing, script

LINES = ["月日は", "百代の過客"]


def read(declaration, seconds=30):
    return declared_engine("other", declaration, seconds).read(Scan.from_array(pixels(scale=0.1)))


def test_a_command_is_given_a_jpeg_and_prints_lines():
    assert read(script("print('画像' if open(sys.argv[1], 'rb').read(2).hex() == 'ffd8' else '')")) == ["画像"]
    assert read(printing(LINES)) == LINES
    assert not any(read(printing([])))


def test_a_command_may_write_koji_into_a_folder_beside_files_of_its_own():
    code = "[open(sys.argv[2] + name, 'w').write(text) for name, text in zip(sys.argv[3::2], sys.argv[4::2])]"
    assert read(script(code, "{out}", "/page__1f.json", "{}", "/page__1f.txt", "月日（つきひ）は")) == ["月日は"]


@pytest.mark.parametrize("kind", ["xml", "json"])
def test_ndl_results_are_known_by_their_content(shared, kind):
    path = shared / f"cases/ndl-ocr/{kind}/p.{kind}"
    assert read(script("sys.stdout.buffer.write(open(sys.argv[2], 'rb').read())", str(path)))[0] == "さすゆへに鯨さしの"


def test_a_command_has_no_shell_and_none_of_the_sites_secrets(monkeypatch):
    monkeypatch.setenv("FUDEATO_SECRET_KEY", "秘密")
    monkeypatch.setenv("ITS_OWN", "設定")
    assert read(script("print(os.environ.get('FUDEATO_SECRET_KEY', ''), os.environ['ITS_OWN'], sep='')")) == ["設定"]
    assert read(printing([]) + " 月日は$PWD") == ["月日は$PWD"]


@pytest.mark.parametrize(
    ("declaration", "cause"),
    [
        (script("sys.exit('no weights')"), "failed with status 1. no weights"),
        (script("os.kill(os.getpid(), 9)"), "failed with status -9"),
        (script("print('usage: ocr [options] FILE')"), "no Japanese text"),
        (script("print('<OCRDATASET><PAGE')"), "gave no transcription"),
        (script("print('{1: 2}')"), "gave no transcription"),
        (script("sys.stdout.buffer.write(open(sys.argv[1], 'rb').read())"), "gave no transcription"),
        (script("print('字' * 30_000)"), "too many for one page"),
        (script("print('字' * 4_000_000); time.sleep(60)"), "more than 10 MB"),
        (script("pass", "{out}"), "wrote no"),
        ("no-such-reader {image}", "cannot be started"),
    ],
)
def test_a_failure_is_named(declaration, cause):
    with pytest.raises(EngineError, match=f"The engine other.*{cause}"):
        read(declaration)


def test_an_engine_that_hangs_is_stopped_with_its_children(tmp_path):
    with pytest.raises(EngineError, match="no result within 1 seconds"):
        read(f"sh -c 'sleep 60 & echo $! > {tmp_path}/child; wait' {{image}}", seconds=1)
    child = int((tmp_path / "child").read_text())
    for process in psutil.process_iter(["status"]):
        assert process.pid != child or process.info["status"] == psutil.STATUS_ZOMBIE


@pytest.mark.parametrize(
    ("name", "declaration", "cause"),
    [
        ("a b", "ocr {image}", "cannot name"),
        ("fudeato", "ocr {image}", "cannot name"),
        ("a", "ocr", "image"),
        ("a", "'", "quot"),
    ],
)
def test_a_bad_declaration(name, declaration, cause):
    with pytest.raises(InputError, match=cause):
        declared_engine(name, declaration, 1)


@pytest.fixture
def server():
    finished = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            is_jpeg = self.rfile.read(int(self.headers["Content-Length"])).startswith(b"\xff\xd8")
            if self.path == "/hang":
                finished.wait()
            elif self.path != "/hang-up":
                self.send_response(200 if is_jpeg and self.path == "/ocr" else 500)
                self.end_headers()
                self.wfile.write("\r\n".join(LINES).encode("utf-8-sig"))

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield f"http://user:hidden@127.0.0.1:{running.server_port}"
        finished.set()
        running.shutdown()


def test_an_address_is_sent_the_image(server):
    assert read(f"{server}/ocr") == LINES


@pytest.mark.parametrize(("path", "cause"), [("broken", "status 500"), ("hang", "no result"), ("hang-up", "reached")])
def test_a_failing_address_is_not_shown(server, path, cause):
    with pytest.raises(EngineError, match=cause) as raised:
        read(f"{server}/{path}", seconds=0.5 if path == "hang" else 30)
    assert "hidden" not in str(raised.value)
