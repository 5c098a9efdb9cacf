// The theory plots. The server sends each empty frame once, as HoloViews rendered it, and from then on only data.

import { forgetDocument, leaveOutOfTabOrder } from "./bokeh-hooks/embedding.js"
import { bytesOf } from "./files.js"

const frames = new Map()
const fullWidths = new WeakMap()
const floats = (text) => new Float64Array(bytesOf(text).buffer)

export class PlotPlace {
  figure = null
  #shown = null
  #wanted = null
  #views = null
  #building = false

  constructor(element, onTap, hint) {
    Object.assign(this, { element, onTap, hint })
    element.plot = this
    element.addEventListener("dblclick", () => this.forgetZoom())
  }

  forgetZoom() {
    if (this.figure) this.#showRanges(this.#shown.ranges)
    this.#showHint(false)
  }

  static remember(sent) {
    for (const [key, json] of Object.entries(sent)) frames.set(key, json)
  }

  async show(data) {
    this.#wanted = data
    if (this.#building) return
    while (this.#wanted.frame !== this.#shown?.frame) await this.#build(this.#wanted.frame)
    this.#write(this.#wanted)
  }

  async #build(frame) {
    this.#building = true
    const old = this.figure?.document
    this.figure = null
    this.#views?.clear()
    if (old) forgetDocument(old)
    // Several places may show one frame, and each model needs an id of its own.
    const item = JSON.parse(frames.get(frame).replaceAll(/"((?:root_)?id)": "/g, `"$1": "${this.element.id}-`))
    this.#views = await Bokeh.embed.embed_item(item, this.element)
    this.figure = this.#views.roots[0].model
    leaveOutOfTabOrder(this.#views.roots[0])
    this.figure.on_event("tap", ({ x }) => this.onTap(x))
    this.figure.on_event("rangesupdate", () => this.#showHint(String(this.#shown.ranges?.[0]) !== String([this.figure.x_range.start, this.figure.x_range.end])))
    this.#shown = { frame }
    this.#building = false
  }

  #write(data) {
    const { figure } = this
    const before = this.#shown
    for (const source of figure.document.all_models) {
      if (source.type !== "ColumnDataSource" || source.name === "marks") continue
      const columns = data.sources[source.name]
      if (!columns && !source.get_length()) continue
      const names = Object.keys(columns ?? Object.fromEntries(source.columns().map((name) => [name])))
      source.data = Object.fromEntries(names.map((name) => [name, floats(columns?.[name] ?? "")]))
    }
    figure.document.get_model_by_name("marks").data = data.marks
    for (const renderer of figure.renderers.filter(({ data_source }) => data_source.name in data.labels)) {
      const { glyph, data_source: source } = renderer
      renderer.name = data.labels[source.name]
      // A long, jagged curve needs a thinner pen.
      if (glyph.type !== "Line") continue
      if (!fullWidths.has(glyph)) fullWidths.set(glyph, glyph.line_width.value ?? glyph.line_width)
      glyph.line_width = fullWidths.get(glyph) / (source.get_length() > 900 ? 2 : 1)
    }
    const [across, up] = data.axes
    const sameAxes = String(before.axes) === String(data.axes)
    if (!sameAxes) {
      this.#showHint(false)
      figure.below[0].axis_label = across
      figure.left[0].axis_label = up
      figure.toolbar.tools.at(-1).tooltips = [["", "$name"], [across, "@x"], [up, "@y"]]
    }
    const zoomed = sameAxes && String(before.ranges[0]) !== String([figure.x_range.start, figure.x_range.end])
    // A zoom stays, and is known by differing from the range last set.
    this.#shown = data
    if (!zoomed) this.#showRanges(data.ranges)
  }

  #showHint(zoomed) {
    this.hint.textContent = zoomed ? "Double-click to zoom out." : "Drag to zoom."
  }

  #showRanges(ranges) {
    for (const [i, range] of [this.figure.x_range, this.figure.y_range].entries()) range.setv({ start: ranges[i][0], end: ranges[i][1] })
  }
}
