"""Self-contained HTML pages, and single pictures."""

import base64
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from boresight.core.charts import Chart, Drawing, SurfaceChart
from boresight.core.display import show, show_duration
from boresight.core.errors import InputError
from boresight.core.files import write_file, write_files
from boresight.core.result import Figure, Result, unit_of
from boresight.core.version import VERSION
from boresight.report import sheets
from boresight.report.sheets import Sheet

if TYPE_CHECKING:
    from boresight.control import Run

TEMPLATES = Path(__file__).with_name("templates")
_OURS = b'<meta name="generator" content="Boresight'
_PAGES = (".html", ".htm")
_PICTURES = (".png", ".svg", ".pdf")


def write_report(run: "Run", path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
    """A run's report, from the database alone. Only a page of Boresight's is replaced unasked."""
    if Path(path).suffix.lower() not in _PAGES:
        raise InputError("end the name in .html. For a PDF, print that from a browser.", str(path))
    return _write_page(Path(path), report_page(run), overwrite)


def write_result(
    result: Result, path: str | os.PathLike[str], *, overwrite: bool = False
) -> list[Path]:
    """A result as one .html page, or as a picture for each chart: NAME.png, NAME-2.png, …"""
    from boresight.report.plots import render

    path = Path(path)
    ending = path.suffix.lower()
    if ending in _PAGES:
        page = _render("result.html", title=result.title, sections=[_section(result, {})])
        return [_write_page(path, page, overwrite)]
    if ending not in _PICTURES:
        raise InputError("end the name in .html, .png, .svg or .pdf.", str(path))
    if not result.charts:
        raise InputError("this result has no picture. Write it as .html.", str(path))
    names = [path, *(path.with_stem(f"{path.stem}-{n}") for n in range(2, len(result.charts) + 1))]
    pictures = {
        name: render(chart, ending[1:]) for name, chart in zip(names, result.charts, strict=True)
    }
    return write_files(pictures, overwrite=overwrite)


def fragment(results: Sequence[Result]) -> str:
    """Results as markup to put inside a page that has page.css."""
    return _render("fragment.html", [_section(result, {}) for result in results])


def report_page(run: "Run") -> str:
    campaign = run.campaign
    measured = {name: sheets.named(name, result) for name, result in run.results.items()}
    sections = [_section(result, run.truth(name)) for name, result in measured.items()]
    return _render(
        "report.html",
        title=run.title,
        run=run,
        facts=_facts(run),
        summary=_summary(measured, run.plan),
        sections=[*sections, _section(run.plan, {})],
        records=_records(run),
        files={
            name: campaign.document.folder.read(name).text
            for name, content in campaign.document.folder.kept.items()
            if name == campaign.document.name
            or (len(content) < 20_000 and name.endswith((".toml", ".csv")))
        },
    )


def _facts(run: "Run") -> dict[str, str]:
    campaign = run.campaign
    site = campaign.range
    facts = {
        "Antenna": campaign.antenna.name,
        "Band": " to ".join(dict.fromkeys(show(edge, "Hz") for edge in campaign.antenna.edges)),
        "Range": f"{site.name or site.kind}, {show(site.length, 'm')}" if site else "",
        "Customer": campaign.customer,
        "Operator": campaign.operator,
        "Started": f"{run.started:%Y-%m-%d %H:%M} UTC",
        "Took": show_duration((run.ended - run.started).total_seconds()) if run.ended else "",
        "Run": f"{run.id} in {run.database.name}, {run.condition}",
    }
    return {name: text for name, text in facts.items() if text}


def _summary(measured: Mapping[str, Result], plan: Result) -> Sheet:
    rows = []
    for result in (*measured.values(), plan):
        lead = "; ".join(map(_in_brief, result.headline)) or "No result"
        verdict = {True: "pass", False: "FAIL", None: ""}[result.passed]
        rows.append((result.title, lead, str(len(result.warnings) or ""), verdict))
    return Sheet("", ("Measurement", "Result", "Warnings", "Verdict"), rows).without_empty_columns()


def _in_brief(figure: Figure) -> str:
    missing = len(figure.budget.not_stated) if figure.budget else 0
    caveat = f" ({missing} error{'s' * (missing > 1)} not stated)" if missing else ""
    return f"{figure.label} {figure}{caveat}"


def _records(run: "Run") -> list[Sheet]:
    def settings(row: Mapping[str, Any]) -> str:
        read_back = json.loads(row["read_back"]).items()
        words = [
            key.removesuffix(f"_{unit_of(key).lower()}").replace("_", " ")
            + f" {show(value, unit_of(key))}"
            for key, value in read_back
        ]
        return "; ".join(filter(None, [row["parameters"], *words]))

    log = [
        (row["time"], f"{row['question']} Answer: {row['answer']}") for row in run.rows("answers")
    ]
    log += [(row["time"], row["text"]) for row in run.rows("events")]
    return [
        Sheet(
            "Instruments",
            ("Role", "Identity", "Driver"),
            [(row["name"], row["identity"], row["driver"]) for row in run.rows("instruments")],
        ),
        Sheet(
            "Settings as read back",
            ("Step", "Instrument", "Settings"),
            [
                (str(row["step"]), row["instrument"], settings(row))
                for row in run.rows("settings")[:50]
            ],
        ),
        Sheet(
            "Log",
            ("Time (UTC)", "Entry"),
            [(time[:19].replace("T", " "), text) for time, text in sorted(log)],
        ),
    ]


def _section(result: Result, truth: Mapping[str, float]) -> dict[str, Any]:
    folded = len(result.worst_verdicts()) < len(result.verdicts)
    leading = {figure.key for figure in result.headline}
    return {
        "result": result,
        "leading": sheets.tables(result, leading=True),
        "verdicts": sheets.verdicts(result),
        "figures": sheets.figures(result, truth),
        "every_verdict": sheets.verdicts(result, in_full=True) if folded else None,
        "advice": sheets.advice(result),
        "pictures": [_picture(chart) for chart in result.charts],
        "tables": [*sheets.tables(result), *sheets.spectrum(result)],
        "budgets": sheets.budgets(result, result.headline),
        "more_budgets": sheets.budgets(result, (f for f in result.figures if f.key not in leading)),
    }


def _picture(chart: Chart) -> dict[str, Any]:
    from boresight.report.plots import render
    from boresight.report.surfaces import scene

    source = "data:image/svg+xml;base64," + base64.b64encode(render(chart, "svg")).decode()
    return {
        "title": chart.title,
        "source": source,
        "wide": isinstance(chart, Drawing),
        "scene": json.dumps(scene(chart)) if isinstance(chart, SurfaceChart) else None,
    }


def _render(template: str, sections: list[dict[str, Any]], **values: Any) -> str:
    import jinja2

    from boresight.report.surfaces import library

    turnable = any(picture["scene"] for section in sections for picture in section["pictures"])
    values |= {"sections": sections, "plotly": library() if turnable else ""}
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template).render(version=VERSION, **values)


def _write_page(path: Path, page: str, overwrite: bool) -> Path:
    ours = path.is_file() and _OURS in path.read_bytes()[:1000]
    return write_file(path, page, overwrite=overwrite or ours)
