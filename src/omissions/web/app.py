"""The routes."""

import mimetypes
from functools import partial

from flask import Flask, Response, abort, request, send_from_directory
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from omissions._files.limits import MEGABYTE
from omissions._reports import html
from omissions._requests.memory import Memory
from omissions._version import __version__
from omissions.web import guards, kinds, views
from omissions.web.form import read_form
from omissions.web.streaming import streamed
from omissions.web.work import work

_TOO_LARGE = (
    f"The page takes at most {guards.MAX_UPLOAD_BYTES // MEGABYTE} MB and {guards.MAX_UPLOAD_FILES:,} files "
    "at once. Pack them in a zip archive, or use the command, which has no such limit."
)


def make_app(port: int) -> Flask:
    # Windows takes these from its registry, where other programs may have left the wrong ones.
    for suffix, kind in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(kind, suffix)
    app = Flask(__name__)
    guards.guard(app, port)
    memory = Memory()

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get("/report.css")
    def report_style() -> Response:
        return Response(html.style(), mimetype="text/css")

    @app.get("/about")
    def about() -> dict[str, object]:
        limits = {"bytes": guards.MAX_UPLOAD_BYTES, "files": guards.MAX_UPLOAD_FILES, "message": _TOO_LARGE}
        downloads = {"study": views.STUDY, "sheet": views.SHEET}
        return {"version": __version__, "limits": limits, "kinds": kinds.described(), "downloads": downloads}

    @app.get("/examples/<path:name>")
    def example(name: str) -> Response:
        return send_from_directory(kinds.EXAMPLES, name, mimetype="application/octet-stream")

    @app.post("/work")
    def run() -> Response:
        try:
            form = read_form(
                request.files["form"].read(), [each.read() for each in request.files.getlist("file")]
            )
        except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
            abort(400, "The request is not one that this version of the page makes. Reload the page.")
        return Response(streamed(partial(work, form, memory)), mimetype="application/octet-stream")

    @app.errorhandler(HTTPException)
    def refusal(error: HTTPException) -> Response:
        text = _TOO_LARGE if isinstance(error, RequestEntityTooLarge) else error.description
        return Response(text, error.code, mimetype="text/plain")

    return app
