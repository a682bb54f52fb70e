"""A simulated run told in English, one sentence for each episode, as a text to segment."""

import random
import re
from itertools import groupby

import pandas as pd

_SENTENCES = {
    "wander": ["{robot} {wandered} {where}", "{when} {robot} {wandered} and {looked}"],
    "avoid": ["{robot} {neared} {obstacle} and {left}", "{when} {robot} {left} from {obstacle}"],
    "approach": ["{robot} {saw} {object} and {drove} toward it", "{when} {robot} {saw} {object}"],
    "orbit": ["{robot} {circled} {object} {how}", "{when} {robot} {circled} it and {looked}"],
}
_PHRASES = {
    "robot": ["the robot", "our rover", "this machine", "it", "she"],
    "when": ["then", "soon", "later", "next", "afterwards", "suddenly", "now"],
    "wandered": ["wandered", "roamed", "drifted", "rolled", "kept going", "explored"],
    "where": ["across {floor}", "along {obstacle}", "over {floor}", "past {object}", "{how}"],
    "floor": ["{some} floor", "{some} playpen", "open ground", "empty space"],
    "looked": ["looked about", "swept its camera", "listened for echoes", "watched {object}"],
    "neared": ["came near", "almost hit", "sensed", "met", "found"],
    "obstacle": ["{some} wall", "{some} corner", "{some} fence", "{object}"],
    "left": ["backed away", "turned aside", "swerved", "retreated", "escaped"],
    "saw": ["saw", "spotted", "noticed", "picked out", "discovered"],
    "object": ["{some} {colour} {thing}", "{some} {thing}"],
    "some": ["the", "a", "one", "that", "another"],
    "colour": ["red", "blue", "green", "yellow", "white", "small", "tall", "shiny"],
    "thing": ["ball", "box", "cone", "bucket", "chair", "lamp", "crate", "drum"],
    "drove": ["drove", "headed", "hurried", "crept", "moved"],
    "circled": ["circled", "orbited", "went round", "studied", "inspected"],
    "how": ["slowly", "with care", "for a while", "quietly", "without stopping", "again"],
}


def diary(run: pd.DataFrame, seed: int) -> str:
    choose = random.Random(seed).choice

    def spelled_out(pattern: str) -> str:
        return re.sub(r"\{(\w+)\}", lambda slot: spelled_out(choose(_PHRASES[slot[1]])), pattern)

    sentences = (spelled_out(choose(_SENTENCES[label])) for label, _ in groupby(run["label"]))
    return "".join(f"{sentence.capitalize()}.\n" for sentence in sentences)
