// The circle and r(t) drawn for a slide, each with a title and a key, above the run's settings.

import { Surface, TURN } from "./canvas.js"
import { drawArrow, drawCircle, kindOfDot, markDot } from "./circle.js"
import { PHASE_COLORS } from "./phase-colors.js"
import { EasedRange } from "./ranges.js"
import { describeRun } from "./run-description.js"
import { BAND_ALPHA, THEORY_DASHES, drawR } from "./strips.js"

const EM = 22
const MARGIN = 28
const LINE = 1.45 * EM
const SWATCH = 1.8 * EM
// `ratio` is pixels to a unit. The video has fewer, so that a phone can encode it as it plays.
const LAYOUTS = {
  circle: { width: 720, height: 800, ratio: 1.5, circle: [MARGIN, 720 - MARGIN] },
  r: { width: 1280, height: 720, ratio: 1.5, r: [MARGIN, 1280 - MARGIN] },
  both: { width: 1280, height: 720, ratio: 1, circle: [MARGIN, 530], r: [560, 1280 - MARGIN] },
}

const regionText = (name) => document.querySelector(`[data-region="${name}"]`).textContent.trim()

export class Slide extends Surface {
  #plots
  #layout
  #rRange = new EasedRange()

  // `kind` is "circle", "r" or "both".
  constructor(kind, movingPlots) {
    const { width, height, ratio } = LAYOUTS[kind]
    const canvas = Object.assign(document.createElement("canvas"), { width: width * ratio, height: height * ratio })
    super(canvas)
    Object.assign(this, { canvas, width, height, ratio })
    this.#plots = movingPlots
    this.#layout = LAYOUTS[kind]
  }

  // `easing` is how far the axis of r moves toward its new range, from 0 to 1.
  draw(scene, easing = 1) {
    const { circle, r } = this.#layout
    this.clear({ ...this.#plots.style, em: EM, thickness: 1.7 })
    const showsEarlierSettings = r && scene.samples[0]?.[0] < scene.cut
    const bottom = this.#settings(showsEarlierSettings ? "From t = 0:  " : "")
    if (circle && this.#plots.network) this.#nodes(scene, circle, bottom)
    else if (circle) this.#circle(scene, circle, bottom)
    if (r) this.#r(scene, r, bottom, easing)
  }

  // Returns the lowest place that is left for a plot.
  #settings(preface) {
    const room = this.width - 2 * MARGIN
    const [model, ...others] = describeRun(this.#plots.value, this.#plots.player.N)
    const parts = [preface + model, ...others]
    const together = parts.join(";  ")
    const lines = this.pen.measureText(together).width <= room ? [together] : parts
    const top = this.height - MARGIN - (lines.length - 0.5) * LINE
    Object.assign(this.pen, { fillStyle: this.style.ink, textAlign: "left" })
    lines.forEach((line, i) => this.pen.fillText(line, MARGIN, top + (i + 0.25) * LINE, room))
    return top - 0.7 * LINE
  }

  #circle({ moment, turned }, [left, right], bottom) {
    const { style } = this
    const { value, page } = this.#plots
    const dot = (x, y) => (pen) => pen.arc(x + SWATCH - 7, y, 7, 0, TURN)
    const top = this.#heading("Phases of the oscillators", left, right, [
      [kindOfDot(true), (x, y) => this.fill(style.locked, dot(x, y))],
      [kindOfDot(false), (x, y) => this.stroke(style.rogue, 1.5, dot(x, y))],
      ["Z, their average", (x, y) => drawArrow(this, [x, y], [x + SWATCH, y], 14)],
    ])
    const size = Math.min(right - left, bottom - top) / 2
    const dots = drawCircle(this, [(left + right) / 2, (top + bottom) / 2], size, moment, turned)
    this.label(`r = ${moment.r.toFixed(2)}`, left, bottom - EM / 2, "left")
    if (!page.followed) return
    markDot(this, dots, moment, value("oscillator"))
    this.label(`ringed: ${page.followed}`, right, bottom - EM / 2, "right")
  }

  #nodes({ moment, turned }, [left, right], bottom) {
    const { value, page, network } = this.#plots
    const stripe = SWATCH / PHASE_COLORS.length
    const stripes = (x, y) => PHASE_COLORS.forEach((color, i) => this.fill(color, (pen) => pen.rect(x + i * stripe, y - EM / 2, stripe + 1, EM)))
    const top = this.#heading("Phases of the nodes", left, right, [[`phase from 0 to 2π;  r = ${moment.r.toFixed(2)}`, stripes]])
    const dots = network.draw(this, [(left + right) / 2, (top + bottom) / 2], Math.min(right - left, bottom - top) / 2, moment, turned)
    if (!page.followed) return
    network.mark(this, dots, value("oscillator"))
    this.label(`ringed: ${page.followed}`, right, bottom - EM / 2, "right")
  }

  #r(scene, [left, right], bottom, easing) {
    const { style } = this
    const line = (color, dashes) => (x, y) => this.line(color, 1.6, [x, y], [x + SWATCH, y], dashes)
    const band = (x, y) => this.fill(style.bare, (pen) => pen.rect(x, y - EM / 2, SWATCH, EM), BAND_ALPHA)
    const keys = [["simulated", line(style.measured)]]
    if (scene.guide) keys.push([`${regionText("guide-name")}: mean ± 2σ`, band, line(style.bare, THEORY_DASHES)])
    if (scene.ghost.r.length) keys.push([regionText("pin-name"), line(style.ghost)])
    const top = this.#heading("Order parameter r(t)", left, right, keys)
    drawR(this, scene, this.#rRange.approach(scene.wantedRange, easing), { left, top, right, bottom })
  }

  // A key is its words and the functions that draw its swatch. Returns the highest place that is left for the plot.
  #heading(title, left, right, keys) {
    const { pen, style } = this
    pen.save()
    pen.font = `600 ${1.3 * EM}px ${style.family}`
    this.text(title, left, MARGIN + EM / 2, "left", style.ink)
    pen.restore()
    let x = left
    let y = MARGIN + EM + LINE
    for (const [words, ...strokes] of keys) {
      const width = SWATCH + 0.4 * EM + pen.measureText(words).width
      if (x > left && x + width > right) {
        x = left
        y += LINE
      }
      for (const draw of strokes) draw(x, y)
      this.text(words, x + SWATCH + 0.4 * EM, y, "left")
      x += width + 0.8 * EM
    }
    return y + 0.8 * LINE
  }
}
