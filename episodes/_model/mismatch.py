"""How a log differs from those that the default method's model was learned from."""

from episodes._model.group import GroupModel
from episodes._symbols.aspects.gauges import channels_of
from episodes._symbols.timeline import Timeline


def mismatches(model: GroupModel, timeline: Timeline) -> list[str]:
    gauges = model.panel.coding.gauges if model.panel else ()
    missing = [g.name for g, c in zip(gauges, channels_of(gauges, timeline), strict=True) if not c]
    return [f"lacks {', '.join(missing)}"] if missing else []
