from pathlib import Path

from boresight.cli.options import boresight_command, database_option, run_option, wants_json


@boresight_command("runs", "--db results.sqlite --run 2")
@database_option
@run_option
def command(database: Path, number: int | None) -> None:
    """List the runs in a database, or show the results of one."""
    from boresight.cli.output import finish_plainly, finish_run, print_sheet
    from boresight.control.record import list_runs, open_run
    from boresight.report.sheets import Sheet

    if number is not None:
        finish_run(open_run(database, number))
    listed, rows = [], []
    for run in list_runs(database):
        progress = run.progress().values()
        done, total = sum(part[0] for part in progress), sum(part[1] for part in progress)
        facts = {"id": run.id, "title": run.title, "state": run.state, "simulated": run.simulated}
        facts["condition"] = condition = run.condition
        listed.append(
            facts | {"started": run.started.isoformat(), "steps_done": done, "steps": total}
        )
        where = "virtual" if run.simulated else "real"
        rows.append(
            (
                str(run.id),
                f"{run.started:%Y-%m-%d %H:%M}",
                run.title,
                where,
                condition,
                f"{done}/{total}",
            )
        )
    if not wants_json():
        print_sheet(Sheet("", ("Run", "Started (UTC)", "Title", "Range", "State", "Steps"), rows))
    stopped = [run["id"] for run in listed if run["condition"] not in ("finished", "running")]
    hint = f" To go on: boresight resume --db {database} --run {stopped[-1]}" if stopped else ""
    finish_plainly(f"{len(rows)} run(s) in {database}.{hint}", runs=listed)
