"""The `words` method: start from the consensus measures, then learn a lexicon and read again."""

from collections.abc import Sequence
from dataclasses import dataclass

from episodes._arrays import Floats, Ints
from episodes._methods.sequence import consensus
from episodes._methods.sequence.corpus import joined, varying
from episodes._methods.sequence.cuts import Cut
from episodes._methods.sequence.model import StreamModel
from episodes._methods.sequence.ngrams.counting import count_ngrams
from episodes._methods.sequence.ngrams.statistics import Ngrams
from episodes._methods.sequence.ngrams.trie import Trie
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.sequence.votes import Voters
from episodes._methods.sequence.words.evidence import Evidence, first_guess
from episodes._methods.sequence.words.lexicon import LONGEST, Lexicon, Text
from episodes._methods.threads import in_threads
from episodes._methods.types import Goal, Segmentation, Streams

_TRIAL_ROUNDS, _ROUNDS = 3, 4


@dataclass(frozen=True, eq=False)
class Language:
    """What was learned of one stream."""

    ngrams: Ngrams
    evidence: Evidence
    trie: Trie
    """The strings that could be words: those that occur more than once."""
    lexicon: Lexicon


@dataclass(frozen=True, eq=False)
class Words(StreamModel):
    streams: tuple[int, ...]
    languages: tuple[Language, ...]

    def predict(self, log: Streams, goal: Goal) -> Segmentation:
        def vote(place: int, symbols: Ints) -> Floats:
            language = self.languages[place]
            log_odds = language.evidence.log_odds(consensus.measure(language.ngrams, symbols))
            return language.lexicon.read(Text.look_up(language.trie, symbols), log_odds).starts[
                None
            ]

        voters = Voters(self.streams, ("lexicon",), vote, most=1, separately=True)
        return voters.segment(log, Cut("threshold", 0.5), goal)


def fit(corpus: Sequence[Streams], options: VotingOptions, goal: Goal) -> Words:
    streams = varying(corpus)
    languages = in_threads(lambda stream: _learn_language(joined(corpus, stream)), streams)
    return Words(streams, tuple(languages))


def _learn_language(symbols: Ints) -> Language:
    ngrams = Ngrams.learn(symbols, consensus.LONGEST)
    measures = consensus.measure(ngrams, symbols)
    text = Text.look_up(count_ngrams(symbols, LONGEST).repeated(), symbols)
    evidence = Evidence.learn(measures)
    first = Lexicon.learn(text, text.guess(first_guess(measures)))
    trial = _refined(first, text, evidence.log_odds(measures), _TRIAL_ROUNDS)
    evidence = evidence.for_words_of(1 / trial.contexts.rate)
    lexicon = _refined(first, text, evidence.log_odds(measures), _ROUNDS)
    return Language(ngrams, evidence, text.trie, lexicon)


def _refined(lexicon: Lexicon, text: Text, log_odds: Floats, rounds: int) -> Lexicon:
    for _ in range(rounds):
        lexicon = Lexicon.learn(text, lexicon.read(text, log_odds))
    return lexicon
