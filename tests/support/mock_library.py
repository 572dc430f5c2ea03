"""A library's IIIF server on loopback."""

import io
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PIL import Image


def gradient(width, height):
    """Red grows to the right and green downwards, so a pixel tells where it came from."""
    ramp = Image.linear_gradient("L")
    bands = ramp.rotate(90).resize((width, height)), ramp.resize((width, height)), Image.new("L", (width, height), 90)
    return Image.merge("RGB", bands)


def jpeg(image):
    content = io.BytesIO()
    image.save(content, "JPEG", quality=92)
    return content.getvalue()


class MockLibrary:
    """`routes` maps a path to bytes, to JSON, or to a function that gives a status, headers and a body."""

    def __init__(self):
        self.routes, self.services, self.requests = {}, {}, []
        self.otherwise = lambda path: (404, {}, b"")
        library = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"
            disable_nagle_algorithm = True

            def do_GET(self):
                library.requests.append(self.path)
                status, headers, body = library.answer(self.path)
                self.send_response(status)
                for name, value in ({"Content-Length": len(body)} | headers).items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *arguments):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *arguments: None  # A client that refuses an answer hangs up.
        self.port = self._server.server_port
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *exception):
        self._server.shutdown()
        self._server.server_close()

    def answer(self, path):
        if path in self.routes:
            found = self.routes[path]
            body = json.dumps(found).encode() if isinstance(found, dict) else found
            return found() if callable(found) else (200, {}, body)
        service, *request = path.rsplit("/", 4)
        return self.services[service](*request) if service in self.services else self.otherwise(path)

    def serve(self, path, content):
        self.routes[path] = content
        return self.url + path

    def rehosted(self, text):
        """Every address in a sample file, moved to this server."""
        return re.sub(r"https?:(\\?/){2}", f"{self.url}/", text)

    def image_service(self, path, width, height, silent_cap=None, **info):
        """Refuses what the info does not offer, as a real server does. Returns the service's address."""
        info = {"@context": "http://iiif.io/api/image/3/context.json", "profile": "level1"} | info
        self.routes[f"{path}/info.json"] = info | {"width": width, "height": height}
        image, is_v3 = gradient(width, height), "image/3" in info["@context"]
        cap = re.search(r"'maxWidth': (\d+)", str(info))

        def give(region, size, rotation, quality):
            x, y, w, h = (0, 0, width, height) if region == "full" else map(int, region.split(","))
            if not re.fullmatch(r"max|\d+,\d+" if is_v3 else r"full|\d+,", size):
                return 400, {}, b""
            wide = int(size.split(",")[0]) if "," in size else w
            if "level0" in str(info["profile"]) and not self._is_static_file(info, x, y, w, h, wide, width):
                return 404, {}, b""
            if cap and wide > int(cap[1]):
                return 403, {}, b""
            wide = min(wide, silent_cap or wide)
            return 200, {}, jpeg(image.crop((x, y, x + w, y + h)).resize((wide, max(1, round(h * wide / w)))))

        self.services[path] = give
        return self.url + path

    @staticmethod
    def _is_static_file(info, x, y, w, h, wide, width):
        if w == width and any(size["width"] == wide for size in info.get("sizes", [])):
            return True
        steps = [(tile["width"] * factor, factor) for tile in info.get("tiles", []) for factor in tile["scaleFactors"]]
        return any(
            x % step == y % step == 0 and max(w, h) <= step and wide == -(-w // factor) for step, factor in steps
        )

    def manifest(self, bodies, path="/manifest", **fields):
        """A version 3 manifest with a canvas for each image body. Returns its address."""
        canvases = [
            {"id": f"{self.url}{path}/canvas/{number}", "type": "Canvas", "width": 1000, "height": 1000}
            | {"label": {"none": ["丁"]}, "items": [{"items": [{"motivation": "painting", "body": body}]}]}
            for number, body in enumerate(bodies)
        ]
        return self.serve(path, {"type": "Manifest", "label": {"ja": ["本"]}, "items": canvases} | fields)
