"""The table of options. It imports nothing heavy, so that `--help` answers at once."""

from dataclasses import dataclass, replace

from episodes._settings import values
from episodes._settings.values import Parser, choice, several, whole
from episodes._span import parse_moment


@dataclass(frozen=True)
class Option:
    name: str
    """The API keyword and config key; with dashes, the flag."""
    parse: Parser
    metavar: str | None
    """None for a switch."""
    help: str
    repeatable: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


def _switch(name: str, help: str) -> Option:
    return Option(name, values.flag, None, help)


def _choice(name: str, choices: str, help: str) -> Option:
    return Option(name, choice(*choices.split("|")), choices, help)


def _list(name: str, parse: Parser, metavar: str, help: str) -> Option:
    return Option(name, several(parse), metavar, f"{help} Repeatable.", repeatable=True)


OUTPUT = Option("output", values.path, "PATH", "Where results go.")
LABELS = Option(
    "labels",
    values.labels,
    "NAME|FILE",
    "True behaviours: a channel or an interval file. A label channel is never an input.",
)
MODEL = Option("model", values.path, "FILE", "Apply a model from `episodes fit`; learn nothing.")

SIZE = (
    Option(
        "length",
        values.length,
        "5s|50",
        "How long an episode typically lasts, in time or steps. Default: found from the logs.",
    ),
    Option("count", whole(1), "N", "The number of episodes in each log."),
)
MERGE = _switch("merge", "Merge neighbouring episodes of one kind, or not (default).")
SCALE = _choice("scale", "fine|default|coarse", "Which of the result's three scales to use.")
METHOD = (
    Option("kinds", whole(1, 100), "N", "The number of kinds. Default: found from the logs."),
    Option(
        "method",
        values.method,
        "NAME",
        "auto (default), or a paper's: voting, consensus, bootstrap, sequitur, mbdp1. "
        "--window, --threshold or --experts alone selects voting.",
    ),
    _choice("streams", "hash|channels", "One symbol per state vector, or a stream per channel."),
    Option("levels", whole(2, 64), "N", "Levels that a numeric channel is quantised into."),
    Option(
        "window",
        whole(2, 64, word="mdl"),
        "N|mdl",
        "Symbols that an expert sees at once; mdl chooses by description length.",
    ),
    Option("threshold", whole(0, word="mdl"), "N|mdl", "A boundary needs more than N votes."),
    _list("experts", values.expert, "NAME", "An expert that votes, in place of the usual ones."),
    Option("depth", whole(1), "N", "Levels to which sequitur expands its rules."),
)
SCORING = (
    Option(
        "tolerance",
        values.tolerance,
        "0.5s|1",
        "How far a boundary may lie from a true one, in time or steps.",
    ),
    _choice("matching", "one-to-one|paper", "How boundaries are paired. Default: one-to-one."),
)
READING = (
    _list("include", values.text, "GLOB", "Use only these channels or topics."),
    _list("exclude", values.text, "GLOB", "Leave out these channels or topics."),
    Option(
        "clock",
        values.text,
        "NAME",
        "For bags, receive (default) or header; for tables, a column or none.",
    ),
    _choice("time_unit", "s|ms|us|ns", "The unit of a table's clock."),
    Option(
        "key",
        values.text,
        "NAME",
        "The column that names each row's topic, sensor or robot, or none. Default: found.",
    ),
    _switch("join", "Read a folder's split bags, or its tables, as one log."),
    _list("definitions", values.path, "DIR", "A folder of .msg files for types a bag lacks."),
    _choice("format", "table|text", "Whether a plain-text file is a table or prose."),
    Option("encoding", values.encoding, "NAME", "The encoding of text files, such as cp1252."),
    Option("delimiter", values.delimiter, "CHAR", "What parts a table's cells, such as ; or tab."),
    _choice("decimal", ".|,", "The decimal mark in a table."),
    _choice("date_order", "dmy|mdy", "How to read a date such as 03/04/2025."),
)
TIMELINE = (
    Option("rate", values.rate, "HZ", "Steps per second. Default: found from the channels."),
    _switch("keep_case", "Text: tell upper from lower case."),
    _switch("keep_punctuation", "Text: keep punctuation as symbols."),
    _switch("tokens", "Text: take whitespace-separated tokens as the symbols."),
)
PLOTTING = (
    _switch("plots", "Draw timelines and the report (default), or write tables only."),
    _choice("plot_format", "png|svg|pdf", "The timelines' file type. Default: png."),
    _switch("camera", "Put a bag's camera pictures in the report (default), or not."),
)
CHANNELS = _list("channels", values.text, "GLOB", "Show these channels, by full or short name.")
FIGURE = _choice("figure", "timeline|path", "What to draw: timelines, or the path from above.")
RUNNING = (
    Option("jobs", whole(1, 4096), "N", "Local workers. Default: all cores, if the work pays."),
    Option("scheduler", values.text, "ADDRESS", "Run on a Dask cluster."),
    _switch("cache", "Keep decoded logs for the next run (default), or not."),
    _switch("progress", "Show progress on standard error (default), or not."),
)
RANGE = (
    Option("start", parse_moment, "TIME", "From this time, such as 90, 90s or 2min."),
    Option("end", parse_moment, "TIME", "Up to this time."),
)
SEARCH = (
    Option("like", values.text, "LOG", "The log that holds the example, if there are several."),
    replace(RANGE[0], help="Where the example starts, such as 90, 90s or 2min."),
    replace(RANGE[1], help="Where the example ends."),
    Option("episode", whole(0), "N", "The example's number in a result, in place of its times."),
    SCALE,
    Option("top", whole(1, 100_000), "N", "The number of matches. Default: 20."),
    Option("name", values.text, "NAME", "The matches' label in matches.csv. Default: match."),
    _switch("clips", "Cut each match out of its log, or not (default)."),
    _switch("plots", "Draw matches.html (default), or write the table only."),
)

INSPECT = (*READING, *TIMELINE)
FIT = (OUTPUT, *SIZE, MERGE, LABELS, *METHOD, *RANGE, *INSPECT, *RUNNING)
SEGMENT = (
    *(OUTPUT, *SIZE, MERGE, MODEL, LABELS, *SCORING, *PLOTTING, *METHOD),
    *(*RANGE, *INSPECT, *RUNNING),
)
FIND = (OUTPUT, *SEARCH, *INSPECT, *RUNNING)
LOG = _list("log", values.text, "GLOB", "Only these logs.")
PLOT = (
    replace(
        OUTPUT, help="A folder, or one .png, .svg, .pdf or .html file; .txt for a marked text."
    ),
    *(LOG, *RANGE, SCALE, CHANNELS, FIGURE, *PLOTTING[1:], *SCORING),
)
EVALUATE = (LABELS, SCALE, *SCORING, *INSPECT)
SEPARATORS = (*READING, *(o for o in (*TIMELINE, *METHOD) if o.name in ("rate", "levels")))

OPTIONS = {option.name: option for option in (*FIND, *SEGMENT, CHANNELS, FIGURE, LOG)}
