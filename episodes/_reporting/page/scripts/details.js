// Beside and below a timeline: the camera, what is known of an episode, and how to find its like.

class Details {
  constructor(viewer) {
    Object.assign(this, { viewer, log: viewer.log });
    viewer.part(".camera").hidden = !this.log.pictures;
    if (this.log.pictures) viewer.part(".camera").prepend(element("img", { alt: "The camera's picture" }));
  }

  // Tells of the place under the cursor, or else of the selection.
  update() {
    const { cursor, selection, view } = this.viewer;
    const position = cursor ?? (selection ? middleOf(selection) : null);
    const episode = spanAt(this.log.found.episodes, position ?? view.left);
    const gap = cursor !== null && spanAt(this.log.gaps, cursor);
    if (gap) this.tell("Gap in the recording", { Duration: duration(gap.seconds) });
    else if (cursor === null && selection && !sameSpan(selection, episode)) this.tell("Marked stretch", this.times(selection));
    else if (position !== null && episode) this.tell(`Episode ${episode.number}`, this.facts(episode, position), KINDS.get(episode.kind)?.description);
    else this.tell("", {});
    if (this.log.pictures) this.showPicture(episode ?? view, position ?? middleOf(episode ?? view));
    this.offerSearch(selection);
  }

  times(span) {
    const [from, to] = [span.left, span.right].map((position) => this.log.reading(position));
    const clock = this.log.origin && `${this.log.time(span.left)} s`;
    return { From: from, To: to, Duration: this.log.duration(span), "Log time": clock };
  }

  facts(episode, position) {
    return {
      Kind: names.of(episode.kind),
      Text: this.log.symbols.slice(episode.left, episode.right).join(" "),
      ...this.times(episode),
      "Label here": spanAt(this.log.labels ?? [], position)?.name,
      "Your label": spanAt(this.viewer.labelling.labels, position)?.name,
      "Sure of kind": episode.certainty >= 0 && `${Math.round(100 * episode.certainty)}%`,
      "Sure of start": episode.number > 0 && `${Math.round(100 * episode.confidence)}%`,
      "Start seen in": episode.channels,
      "Voted for by": episode.experts,
    };
  }

  tell(title, facts, description = "") {
    const entries = Object.entries(facts).filter(([, text]) => text);
    const terms = entries.flatMap(([name, text]) => [element("dt", {}, name), element("dd", {}, printable(text))]);
    const hint = element("p", { className: "aside" }, "Point at the timeline to read values. Click an episode for the command that finds others like it.");
    const parts = [element("strong", {}, title), element("p", { className: "description" }, description), element("dl", {}, ...terms)];
    this.viewer.part(".facts").replaceChildren(...(title ? parts : [hint]));
  }

  showPicture(span, position) {
    const { at, urls, topic } = this.log.pictures;
    const own = pictureIn(this.log.pictures, span, position);
    const index = own < 0 ? at.indexOf(nearest(at, position)) : own;
    const image = this.viewer.part(".camera img");
    if (image.src !== urls[index]) image.src = urls[index];
    image.classList.toggle("stale", own < 0);
    this.viewer.part(".camera figcaption").textContent = `${topic} at ${this.log.reading(at[index])}${own < 0 ? ", in another episode" : ""}`;
  }

  offerSearch(selection) {
    const search = this.viewer.part(".search");
    search.hidden = !(selection && run.commands.find && this.log.exact && !this.log.isText);
    if (search.hidden) return;
    const values = { like: this.log.shellName, start: this.log.argument(selection.left), end: this.log.argument(selection.right) };
    const command = [run.commands.find, ...Object.entries(values).map(([option, value]) => `--${option} ${value}`)].join(" ");
    const code = search.querySelector("code");
    if (code.textContent !== command) code.textContent = command;
  }
}
