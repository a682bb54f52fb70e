"""What changed in stored models and results from each version to the next.

A stored field that is added or renamed needs a line here, or older files are refused. A line
names the class as the older version wrote it. Lines apply in order to every stored object of
that class, nested objects first.
"""

from episodes._store import Fields, Format, added, renamed


def _one_state(model: Fields) -> None:
    """Version 1 had a field for every method's parts. Each method now has a class of its own."""

    def stored(cls: str, **fields: object) -> Fields:
        return {"class": cls, "fields": fields}

    catalogue = model.pop("catalogue")
    channels, kinds, names = model.pop("channels"), model.pop("kinds"), model.pop("names")
    shared = {
        "channels": channels,
        # Teaching replaced the descriptions of the untaught kinds, and kept their names.
        "kinds": {"mapping": {name: kinds["mapping"].get(name, "") for name in names}},
        "encoding": model.pop("encoding"),
        "classifier": catalogue and stored("KindClassifier", **catalogue["fields"]),
    }
    panel, learned, seconds = model.pop("panel"), model.pop("learned"), model.pop("step_seconds")
    if model["method"] == "auto":
        state = stored("BottomUpModel", **shared, detector=panel, step_seconds=seconds)
    else:
        state = stored("SequenceModel", **shared, statistics=learned)
    if lesson := model.pop("lesson"):
        model["method"] = "taught"
        state = stored(
            "TaughtModel", channels=channels, kinds=kinds, untaught=state, ensemble=lesson
        )
    model["state"] = state


MODEL = Format(
    "model",
    # From version 1 to 2.
    [
        added("Fitted", interpret=False),
        ("GroupModel", _one_state),
        ("Trie", lambda fields: fields.pop("suffix")),
        renamed("Panel", coding="quantiser"),
        renamed("Catalogue", coding="quantiser"),
        renamed("Coding", gauges="scalers"),
        added("Gauge", despiked=False),
        renamed("Lesson", trust="weights", reach="tolerance"),
        added("Lesson", length=None),
        added("Trust", pretrained=0),
        added("Judge", pool=None),
        renamed("LabelExpert", judge="model"),
        renamed("BoundaryExpert", judge="model"),
        renamed("Judge", streams="features"),
        renamed("Stream", aspect="statistic"),
        renamed("Trees", answers="outputs"),
    ],
)

RESULT = Format(
    "saved result",
    # From version 1 to 2.
    [
        added("Segmentation", fine=None, coarse=None, certainty=None),
        added("Trace", short_name="", unit="", thinned=False),
        added("Outcome", other_traces=(), path=None, checksum="", origin=None),
        added("Run", inputs=(), withheld=()),
        renamed("Run", outcomes="results"),
        added("Group", method=""),
    ],
)
LOG_RESULT = Format("saved result of a log", *RESULT.migrations)
