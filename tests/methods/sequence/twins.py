"""Slow, obvious versions of the compiled code, written from the papers."""

import math
import statistics
from collections import Counter, defaultdict
from itertools import groupby, pairwise


def ngram_counts(logs, longest):
    return Counter(
        tuple(log[i : i + n])
        for log in logs
        for n in range(1, longest + 1)
        for i in range(len(log) - n + 1)
    )


def entropy(counts):
    return -sum(c / sum(counts) * math.log2(c / sum(counts)) for c in counts)


def values(logs, longest, statistic):
    """The statistic of each n-gram that occurs, and of one that does not."""
    counts = ngram_counts(logs, longest + 1)
    grams = [gram for gram in counts if len(gram) <= longest]
    if statistic == "frequency":
        return {gram: counts[gram] for gram in grams}, 0
    if statistic == "surprisal":
        return {gram: -math.log2(counts[gram]) for gram in grams}, math.inf
    extensions = defaultdict(list)
    for gram, count in counts.items():
        extensions[gram[:-1] if statistic == "entropy" else gram[1:]].append(count)
    return {gram: entropy(extensions[gram]) for gram in grams}, 0


def standardiser(known, unseen, deviation=statistics.stdev):
    def z(gram):
        alike = [value for other, value in known.items() if len(other) == len(gram)]
        value = known.get(tuple(gram), unseen)
        if len(alike) < 2 or max(alike) - min(alike) < 1e-9:
            return value if math.isinf(value) else 0
        return (value - statistics.fmean(alike)) / deviation(alike)

    return z


def votes(logs, log, window):
    """The fewest and the most votes that each step can get, as rounding settles near ties."""
    frequency = standardiser(*values(logs, window, "frequency"))
    boundary_entropy = standardiser(*values(logs, window, "entropy"))
    fewest, most = [0] * (len(log) + 1), [0] * (len(log) + 1)
    for start in range(len(log) - window + 1):
        seen = log[start : start + window]
        cuts = range(1, window + 1)
        for scores in (
            [frequency(seen[:k]) + (frequency(seen[k:]) if k < window else 0) for k in cuts],
            [boundary_entropy(seen[:k]) for k in cuts],
        ):
            best = [k for k, score in zip(cuts, scores, strict=True) if score > max(scores) - 1e-4]
            for k in best:
                most[start + k] += 1
                fewest[start + k] += len(best) == 1
    return fewest[:-1], most[:-1]


def consensus_measures(log, longest):
    counts = ngram_counts([log], longest)
    forward, backward = (
        values([log], longest, name)[0] for name in ("entropy", "backward_entropy")
    )
    rows = []
    for gap in range(len(log)):
        before = [tuple(log[gap - n : gap]) for n in range(1, min(longest, gap) + 1)]
        after = [tuple(log[gap : gap + n]) for n in range(1, min(longest, len(log) - gap) + 1)]
        straddling = sum(
            (counts[side] > counts[tuple(log[gap - k : gap - k + len(side)])]) / (2 * len(side) - 2)
            for pair in zip(before, after, strict=False)
            for side in pair
            for k in range(1, len(side))
        )
        rows.append([sum(map(forward.get, before)), sum(map(backward.get, after)), straddling])
    return rows


def segments(log, boundaries):
    return [tuple(log[start:stop]) for start, stop in pairwise([0, *boundaries, len(log)])]


def description_length(parts):
    counts = Counter(parts)
    letters = Counter(symbol for part in counts for symbol in part)
    return (
        counts.total() * entropy(counts.values())
        + letters.total() * entropy(letters.values())
        + (len(counts) - 1) / 2 * math.log2(counts.total())
    )


def knowledge(log, boundaries, window):
    """The standardised surprisal of an n-gram in the log with * written at each boundary."""
    marked = [symbol for part in segments(log, boundaries) for symbol in ("*", *part)][1:]
    return standardiser(*values([marked], window, "surprisal"), statistics.pstdev)


def separator_bits(text, separators):
    """Formula (3) of Xanthos and Bavaud."""

    def list_bits(n):
        return math.floor(math.log2(n + 1)) + 2 * math.floor(math.log2(math.log2(n + 1) + 1)) + 1

    runs = [(side, tuple(run)) for side, run in groupby(text, lambda c: c in separators)]
    bits = 1
    for lexicon in (False, True):
        words = Counter(run for side, run in runs if side == lexicon)
        per_letter = entropy(Counter(c for word in words for c in word).values())
        bits += list_bits(len(words)) + sum(list_bits(len(w)) + len(w) * per_letter for w in words)
        bits += list_bits(words.total()) + words.total() * entropy(words.values())
    return bits
