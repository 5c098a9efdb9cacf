// The moving plots: the circle, r(t), ζ(t) and the cloud of ζ, and any that a lesson adds.

import { PlotCanvas, TURN, readStyle } from "./canvas.js"
import { bytesOf } from "./files.js"
import { drawCircle } from "./circle.js"
import { drawCurve, drawLens, drawSlide, drawTwins } from "./lesson-plots.js"

const WINDOW_SECONDS = 14
const CLOUD_POINTS = 700
// A change of r larger than this is shown on the whole range from 0 to 1.
const TRANSITION = 0.15
const TAP_REACH = 24 // pixels

const hasZeta = (row) => !Number.isNaN(row[2])

// Wide while synchrony forms or dissolves, and close about the fluctuations once r is steady.
function rangeOfR(samples, guide, ghost) {
  const steady = samples.length > 0 && hasZeta(samples.at(-1))
  const values = samples.slice(samples.findLastIndex((row) => hasZeta(row) !== steady) + 1).map((row) => row[1])
  values.push(...ghost)
  if (guide) values.push(guide.r - 1.4 * guide.band, guide.r + 1.4 * guide.band)
  const [low, high] = [Math.min(...values), Math.max(...values)]
  if (!values.length || (!steady && high - low > TRANSITION)) return [0, 1.02]
  const pad = Math.max(0.15 * (high - low), 0.002)
  return [Math.max(low - pad, 0), high + pad]
}

export class MovingPlots {
  page = {} // the server's PageState
  stale = true
  #ranges = {}
  #places = []
  #lag = document.getElementById("tau")
  #furthestLag = 0

  constructor(player, panels, value) {
    Object.assign(this, { player, panels, value })
    this.#lag.addEventListener("input", () => { this.stale = true })
    const names = ["circle", "r", "zeta", "cloud", "curve", "lens", "slide", "twins"]
    this.canvases = Object.fromEntries(names.map((name) => [name, new PlotCanvas(name, () => { this.stale = true })]))
    this.restyle()
  }

  update(changes) {
    Object.assign(this.page, changes)
    for (const name of ["ghost", "stretch", "twin"].filter((key) => changes[key])) {
      for (const part of ["r", "re", "im"]) this.page[name][part] = new Float32Array(bytesOf(changes[name][part]).buffer)
    }
    if ("stretch" in changes) this.#lag.value = this.#furthestLag = 0
    this.stale = true
  }

  restyle() {
    this.style = readStyle()
    this.stale = true
  }

  // `easing` is how far the axes move toward their new range, from 0 to 1. Returns the moment drawn, if any.
  draw(easing) {
    const { player, panels, page, style, canvases } = this
    // A lesson keeps the theory out of r(t) until it speaks of it.
    const guide = panels.names && !panels.has("theories") ? null : page.guide
    const moment = player.moment()
    if (!moment) {
      if (player.sequence === null) Object.values(canvases).forEach((canvas) => canvas.clear(style))
      return null
    }
    const span = Math.min(WINDOW_SECONDS * player.pace, 1500 * player.interval)
    const past = player.samples.filter(([time]) => time <= player.time)
    const shown = past.filter(([time]) => time > player.time - span - player.interval)
    const begin = Math.max(player.time - span, player.samples[0][0] - player.interval)
    const times = [begin, begin + span]
    const ghost = (part) => page.ghost?.[part].subarray(0, Math.ceil(span / page.ghost.interval) + 1) ?? []
    const [low, high] = panels.has("r-full") ? [0, 1.02] : rangeOfR(shown.filter(([time]) => time > player.cut), guide, ghost("r"))
    const rRange = [-this.#ease("low", -low, easing), this.#ease("high", high, easing)]
    const fluctuations = shown.filter(hasZeta)
    const largest = Math.max(2.2 * (page.guide?.zeta ?? 0), 0.01, ...ghost("re").map(Math.abs), ...fluctuations.map(([, , x, y]) => 1.1 * Math.hypot(x, y)))
    const reach = Math.exp(this.#ease("reach", Math.log(largest), fluctuations.length ? easing : 1))

    if (canvases.circle.clear(style)) this.#circle(canvases.circle, moment)
    if (canvases.r.clear(style)) this.#strip(canvases.r, times, rRange, shown, [[1, style.measured]], ghost("r"), guide)
    const parts = [[3, style.second, [5, 2]], [2, style.measured]]
    if (canvases.zeta.clear(style)) {
      this.#strip(canvases.zeta, times, [-reach, reach], shown, parts, ghost("re"))
      if (!fluctuations.length) canvases.zeta.text("ζ appears once r is steady", canvases.zeta.width / 2 + style.em, 0.28 * canvases.zeta.height)
    }
    if (canvases.cloud.clear(style)) this.#cloud(canvases.cloud, reach, past.filter(hasZeta).slice(-CLOUD_POINTS))
    if (canvases.curve.clear(style)) drawCurve(canvases.curve, page.curve ?? [], this.value("K"), moment.r, +document.getElementById("K").max)
    if (canvases.lens.clear(style)) drawLens(canvases.lens, moment, fluctuations, player, reach)
    this.#furthestLag = Math.max(this.#furthestLag, +this.#lag.value)
    if (canvases.slide.clear(style)) drawSlide(canvases.slide, page.stretch, +this.#lag.value, this.#furthestLag, +this.#lag.max)
    if (canvases.twins.clear(style)) drawTwins(canvases.twins, page.stretch, page.twin, this.value("seed"), page.focus?.answered)
    this.stale = false
    return moment
  }

  #ease(name, target, easing) {
    const now = this.#ranges[name] ?? target
    // A range widens faster than it narrows, so that a curve seldom leaves its plot.
    return this.#ranges[name] = now + Math.min(target > now ? 5 * easing : easing, 1) * (target - now)
  }

  // The rank, in percent, of the dot nearest to a tap, or null if none is near.
  dotAt(x, y) {
    const distances = this.#places.map(([a, b]) => Math.hypot(a - x, b - y))
    const nearest = Math.min(...distances)
    return nearest < TAP_REACH ? +(100 * distances.indexOf(nearest) / (distances.length - 1)).toPrecision(6) : null
  }

  #circle(canvas, moment) {
    const { width, height, style } = canvas
    const { places, dot } = drawCircle(canvas, [width / 2, height / 2], Math.min(width, height) / 2, moment, this.value("corotate") ? moment.spin : 0)
    this.#places = places
    const [note, margin] = [this.page.followed, 0.7 * style.em]
    if (!note) return canvas.label("Tap a dot", width, height - margin, "right")
    const index = Math.round(this.value("oscillator") / 100 * (places.length - 1))
    const locked = moment.locked[index]
    canvas.fill(locked ? style.locked : style.card, (pen) => pen.arc(...places[index], 1.6 * dot + 3, 0, TURN))
    if (!locked) canvas.stroke(style.rogue, 2.2, (pen) => pen.arc(...places[index], 1.6 * dot, 0, TURN))
    canvas.stroke(style.measured, 2.2, (pen) => pen.arc(...places[index], 1.6 * dot + 3, 0, TURN))
    canvas.label(locked ? "locked" : "rogue", width, height - margin - 1.2 * style.em, "right", style.measured)
    canvas.label(note, width, height - margin, "right", style.measured)
  }

  #strip(canvas, times, range, samples, curves, ghost, guide) {
    const { width, height, style } = canvas
    const box = { left: 3.8 * style.em, top: 0.5 * style.em, right: width - style.em, bottom: height - 1.5 * style.em }
    const { x, y } = canvas.axes(box, times, range, this.player.cut - this.player.interval / 2)
    canvas.text("t", width - 0.4 * style.em, box.bottom + 0.8 * style.em)
    canvas.clipped(box, () => {
      const from = Math.max(x(this.player.cut), box.left)
      if (guide) {
        const [top, bottom] = [y(guide.r + guide.band), y(guide.r - guide.band)]
        canvas.fill(style.bare, (pen) => pen.rect(from, top, box.right - from, bottom - top), 0.13)
        canvas.stroke(style.bare, 1.6, (pen) => { pen.moveTo(box.right, y(guide.r)); pen.lineTo(from, y(guide.r)) }, [9, 5])
      }
      canvas.stroke(style.ghost, 1.5, (pen) => ghost.forEach((value, i) => pen.lineTo(x(times[0] + i * this.page.ghost.interval), y(value))))
      const within = (value) => Math.min(Math.max(y(value), -height), 2 * height)
      for (const [column, color, dashes] of curves) {
        canvas.stroke(color, 1.5, (pen) => samples.forEach((row, i) => {
          if (Number.isNaN(row[column])) return
          pen[Number.isNaN(samples[i - 1]?.[column]) ? "moveTo" : "lineTo"](x(row[0]), within(row[column]))
        }), dashes)
      }
      const { shuffled, time } = this.player
      if (guide !== undefined && !this.panels.focus?.show.length && shuffled !== null && shuffled <= time) {
        canvas.stroke(style.soft, 1, (pen) => { pen.moveTo(x(shuffled), box.top); pen.lineTo(x(shuffled), box.bottom) }, [3, 3])
        canvas.text("rogues shuffled", x(shuffled) + 4, box.top + 0.6 * style.em, "left")
      }
      // What came before the last change is veiled.
      canvas.fill(style.card, (pen) => pen.rect(box.left, box.top, from - box.left, box.bottom - box.top), 0.6)
    })
  }

  #cloud(canvas, reach, samples) {
    const { width, height, style } = canvas
    const side = Math.min(width - 3.2 * style.em, height - 4 * style.em)
    const left = (width - side + 2.8 * style.em) / 2
    const box = { left, top: 1.4 * style.em, right: left + side, bottom: 1.4 * style.em + side }
    const { x, y } = canvas.axes(box, [-reach, reach], [-reach, reach])
    canvas.text("Re ζ", x(0), box.bottom + 2 * style.em)
    canvas.text("Im ζ", left - 5, 0.6 * style.em, "right")
    canvas.clipped(box, () => {
      const dot = 2.2 * style.thickness
      canvas.fill(style.second, (pen) => samples.forEach(([, , a, b]) => pen.rect(x(a) - dot / 2, y(b) - dot / 2, dot, dot)), 0.7)
      const typical = this.page.guide?.zeta
      if (typical) canvas.stroke(style.bare, 1.6, (pen) => pen.arc(x(0), y(0), x(typical) - x(0), 0, TURN), [9, 5])
      canvas.stroke(style.measured, 1.6, (pen) => samples.slice(-12).forEach(([, , a, b]) => pen.lineTo(x(a), y(b))))
      for (const [, , a, b] of samples.slice(-1)) canvas.fill(style.measured, (pen) => pen.arc(x(a), y(b), 1.6 * dot, 0, TURN))
    })
  }
}
