"""A batch's answer in a screenful, with what needs a look first."""

import shutil
import textwrap
from collections.abc import Collection, Iterable, Iterator, Sequence

from freshlot.cli.report import brief_line, counted, join_findings, printable, report_lines, reports_in
from freshlot.models.solvable import Data

MOST_EXCEPTIONS = 8
MOST_ROWS = 30

_LONGEST_NAME = 36
_WIDEST = 110


def summary_text(answer: Data, own_lines: Iterable[str], is_verbose: bool) -> str:
    results, reports = answer["results"], reports_in(answer["summary"])
    failures = [f"{name_of(result)}: {result['error']['detail']}" for result in results if "error" in result]
    doubts = [
        f"{report.get('name', 'items')}: {line}"
        for report in reports
        for line in (*join_findings(report), *report["notes"])
    ]
    lines = [
        *section(f"No answer for {counted(len(failures), 'item')}", failures),
        *section("Check the files", doubts, most=len(doubts)),
        *own_lines,
    ]
    if is_verbose:
        lines += [line for report in reports for line in ("", *report_lines(report))]
    else:
        lines += section("How the files were read", list(map(brief_line, reports)))
    return "\n".join(map(printable, lines)).strip("\n") + "\n"


def name_of(result: Data) -> str:
    kept = result.get("kept", {})
    description = textwrap.shorten(kept.get("description", "")[:200], _LONGEST_NAME, placeholder="…")
    place = f"at {kept['location']}" if kept.get("location") else ""
    return " ".join(filter(None, (result.get("id", "(no id)")[:_LONGEST_NAME], description, place)))


def section(title: str, entries: Sequence[str], most: int = MOST_EXCEPTIONS) -> Iterator[str]:
    """Nothing if there are no entries."""
    if not entries:
        return
    yield from ("", title)
    for entry in entries[:most]:
        yield from wrapped(entry, "  ", "    ")
    if len(entries) > most:
        yield f"  and {len(entries) - most:,} more"


def wrapped(text: str, first: str = "", later: str = "") -> list[str]:
    width = min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST)
    return textwrap.wrap(text, width, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)


def warning_lines(results: Sequence[Data], shown: Collection[str] = ()) -> Iterator[str]:
    """Each code once, with the message of its first item. Those `shown` have had a section of their own."""
    by_code: dict[str, list[tuple[Data, str]]] = {}
    for result in results:
        for warning in result["solution"]["warnings"]:
            if warning["code"] not in shown:
                by_code.setdefault(warning["code"], []).append((result, warning["message"]))
    entries = []
    for (first, message), *others in by_code.values():
        more = f" and {counted(len(others), 'other')}" if others else ""
        entries.append(f"{name_of(first)}{more}: {message}")
    return section("Warnings", entries, most=len(entries))


def table(header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Collection[int]) -> Iterator[str]:
    """Aligned, without the columns that are empty. Those at the indexes `numeric` stand to the right."""
    shown = [header, *rows[:MOST_ROWS]]
    widths = {
        at: max(len(row[at]) for row in shown) for at in range(len(header)) if any(row[at] for row in rows)
    }
    for row in shown:
        cells = (
            row[at].rjust(width) if at in numeric else row[at].ljust(width) for at, width in widths.items()
        )
        yield f"  {'  '.join(cells)}".rstrip()
    if len(rows) > MOST_ROWS:
        yield f"  and {len(rows) - MOST_ROWS:,} more. With --output, the file has them all."


def amount(number: float) -> str:
    """An expected quantity, which has no need of all its digits."""
    return f"{number:,.0f}" if abs(number) >= 10 else f"{number:.2g}"
