"""From settings to the options of fitting, refusing what would have no effect."""

from typing import Any

from episodes._errors import SettingsError
from episodes._methods.base import FitOptions
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.table import METHODS
from episodes._pipeline.model_file import ModelFile, Setting
from episodes._settings.config import parse_options
from episodes._settings.options import MERGE, METHOD, OPTIONS, SIZE, TIMELINE
from episodes._settings.settings import Settings

_FIXED = (*METHOD, *TIMELINE)
"""Options that a model's statistics rest on."""
_DEFAULTS = (OPTIONS["include"], OPTIONS["exclude"], MERGE)
"""Options that a model applies unless they are given again."""


def fit_options(settings: Settings) -> FitOptions:
    options = settings.share(FitOptions, voting=settings.share(VotingOptions))
    # The papers' parameters, given alone, ask for the papers' algorithm.
    accepts = METHODS["voting" if options.method == "auto" else options.method].accepts
    for name in sorted(options.voting.given - set(accepts)):
        users = [m for m, method in METHODS.items() if name in method.accepts]
        raise SettingsError(
            f"--{name} has no effect on --method {options.method}; it is for {', '.join(users)}"
        )
    if options.voting.threshold is not None and (options.length or options.count):
        raise SettingsError("--threshold has no effect when --length or --count sets the cuts")
    return options


def remembered(settings: Settings) -> dict[str, Setting]:
    """What a model keeps of the settings it is fitted with."""
    config: dict[str, Any] = settings.as_config((*SIZE, *_FIXED, *_DEFAULTS))
    return {name: tuple(v) if isinstance(v, list) else v for name, v in config.items()}


def under_model(settings: Settings, fitted: ModelFile) -> Settings:
    """The settings for applying a model: its own, which only some options can override."""
    usual = {"method": "auto", "keep_case": False, "keep_punctuation": False, "tokens": False}
    own = usual | fitted.settings
    for name, value in remembered(settings).items():
        if OPTIONS[name] in _FIXED and value != own.get(name):
            raise SettingsError(
                f"{OPTIONS[name].flag} has no effect with --model; give it to `episodes fit`"
            )
    known = (*_FIXED, *_DEFAULTS)
    kept = {option.name: own[option.name] for option in known if option.name in own}
    defaults = parse_options(kept, known)
    unset = (name for name in ("include", "exclude") if settings.get(name) is None)
    inherited = tuple(pattern for name in unset for pattern in defaults.get(name, ()))
    return settings.with_defaults(**defaults, inherited=inherited)
