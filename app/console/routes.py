"""What the page may ask. GET only reads; an order is a POST."""

import io
import math
import tempfile
import zipfile
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from boresight.comparing import as_one, compare
from boresight.console import watching
from boresight.console.shelf import fingerprint
from boresight.console.station import Station
from boresight.control.export import export
from boresight.core.display import show_duration
from boresight.core.document import explain
from boresight.core.errors import BoresightError, InputError
from boresight.planner import plan, schedule
from boresight.report import pages, surfaces

_FILES = {path.name: path for path in Path(__file__).with_name("static").iterdir()}
_FILES["page.css"] = pages.TEMPLATES / "page.css"
# Windows keeps these in its registry, where other programs spoil them.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
# A report has scripts of its own, so it is given an origin from which no order is taken.
_APART = {"Content-Security-Policy": "sandbox allow-scripts allow-modals allow-downloads"}


class Asked(BaseModel):
    """The fields of every request. Each route takes those that it needs."""

    file: str = ""
    database: str = ""
    run: int = 0
    other_database: str = ""
    other_run: int = 0
    measurement: str = ""
    after: Annotated[int, Field(ge=0)] = 0
    index: Annotated[int, Field(ge=0)] | None = None
    fingerprint: str = ""
    simulate: bool = True
    agree: bool = False
    speed: Annotated[float, Field(gt=0)] = math.inf
    question: int = 0
    remark: Annotated[str, Field(max_length=2000)] = ""
    axis: str = ""
    axes: list[str] = []
    amount: str = ""
    sign: Literal[-1, 0, 1] = 0
    frequency: str = ""


def routes(station: Station) -> list[Route]:
    shelf = station.shelf
    views: dict[str, Callable[[Asked], Any]] = {
        "state": lambda a: station.state(),
        "campaigns": lambda a: {"folder": shelf.root.name, "files": shelf.campaigns()},
        "campaign": lambda a: _campaign(station, a.file),
        "runs": lambda a: _runs(station),
        "trace": lambda a: watching.trace(
            station.opened(a.database, a.run), a.measurement, a.after, a.index
        ),
        "report": lambda a: HTMLResponse(
            pages.report_page(shelf.run(a.database, a.run)), headers=_APART
        ),
        "compare": lambda a: _comparison(station, a),
        "export": lambda a: _archive(station, a),
        "plotly.js": lambda a: Response(surfaces.library(), media_type=_TYPES[".js"]),
    }
    orders: dict[str, Callable[[Asked], Any]] = {
        "start": lambda a: station.start(a.file, a.fingerprint, a.simulate, a.agree, a.speed),
        "resume": lambda a: station.resume(a.database, a.run, a.speed),
        "answer": lambda a: station.job.answer(a.question, a.remark),
        "pause": lambda a: station.job.controls.pause.set(),
        "continue": lambda a: station.job.controls.pause.clear(),
        "take": lambda a: station.take(a.file, a.simulate),
        "move": lambda a: station.hand.move(a.axis, a.amount, a.sign),
        "level": lambda a: station.hand.read_level(a.frequency),
        "peak": lambda a: station.hand.peak(a.frequency, a.axes),
        "release": lambda a: station.hand.close(),
    }

    async def stop(request: Request) -> Response:
        station.stop_own()  # here, so that it never waits for a worker that is drawing a report
        return await _endpoint(lambda a: station.stop_watched())(request)

    async def file(request: Request) -> Response:
        path = _FILES.get(request.path_params.get("name", "index.html"))
        if path is None:
            return Response("There is no such page.", 404)
        return FileResponse(path, media_type=_TYPES[path.suffix])

    return [
        *(Route(f"/{name}", _endpoint(view)) for name, view in views.items()),
        *(Route(f"/{name}", _endpoint(order), methods=["POST"]) for name, order in orders.items()),
        Route("/stop", stop, methods=["POST"]),
        Route("/", file),
        Route("/{name}", file),
    ]


def _endpoint(act: Callable[[Asked], Any]) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        try:
            if request.method == "POST":
                asked = Asked.model_validate_json(await request.body() or "{}")
            else:
                asked = Asked.model_validate(dict(request.query_params))
            answer = await run_in_threadpool(act, asked)
        except ValidationError as error:
            return JSONResponse({"error": ": ".join(explain(error))}, 400)
        except BoresightError as error:
            return JSONResponse({"error": str(error)}, 400 if error.exit_status == 2 else 503)
        return answer if isinstance(answer, Response) else JSONResponse(answer or {})

    return endpoint


def _campaign(station: Station, file: str) -> dict[str, Any]:
    """A file with only a bench has no plan, and one with only a range has no schedule."""
    campaign = station.shelf.campaign(file)
    shown = fingerprint(campaign)
    design = plan(campaign) if campaign.antenna_table else None
    results, duration, problem = [design] if design else [], None, ""
    try:
        steps = schedule(campaign)
        results.insert(0, steps.summary())
        duration = show_duration(steps.duration)
    except InputError as error:
        problem = str(error)
    return {
        "title": campaign.name,
        "fingerprint": shown,
        "passed": design.passed if design else None,
        "duration": duration,
        "problem": problem,
        "html": pages.fragment(results[::-1]),
    }


def _runs(station: Station) -> dict[str, Any]:
    rows = [
        {
            "database": database,
            "run": run.id,
            "title": run.title,
            "started": f"{run.started:%Y-%m-%d %H:%M}",
            "simulated": run.simulated,
            "state": run.condition,
        }
        for database, run in station.shelf.runs()
    ]
    return {"runs": rows}


def _comparison(station: Station, asked: Asked) -> dict[str, str]:
    first = station.shelf.run(asked.database, asked.run)
    second = station.shelf.run(asked.other_database, asked.other_run)
    return {"html": pages.fragment([as_one(compare(first, second, database=first.database))])}


def _archive(station: Station, asked: Asked) -> Response:
    run, packed = station.shelf.run(asked.database, asked.run), io.BytesIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for path in (*export(run, Path(folder)), pages.write_report(run, f"{folder}/report.html")):
            archive.write(path, path.name)
    saved_as = {"Content-Disposition": f'attachment; filename="run{run.id}.zip"'}
    return Response(packed.getvalue(), media_type="application/zip", headers=saved_as)
