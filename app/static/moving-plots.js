// The moving plots: the circle, r(t), ζ(t) and the cloud of ζ, and any that a lesson adds.

import { PlotCanvas, TURN, curveThrough, readStyle } from "./canvas.js"
import { bytesOf } from "./files.js"
import { drawCircle, kindOfDot, markDot } from "./circle.js"
import { drawCurve, drawLens, drawSlide, drawTwins } from "./lesson-plots.js"
import { NetworkView } from "./network.js"
import { EasedLimit, EasedRange, WHOLE_RANGE, hasZeta, rangeOfR } from "./ranges.js"
import { drawR, drawZeta } from "./strips.js"

const WINDOW_SECONDS = 14
const CLOUD_POINTS = 700
const SLOW_PLOTS_MS = 25 // the strips and the cloud move under a pixel a frame, so every second frame will do
const TAP_REACH = 24 // pixels

export class MovingPlots {
  page = {} // the server's PageState
  network = null // drawn in the circle's place
  stale = true
  #rRange = new EasedRange()
  #logReach = new EasedLimit()
  #hold = document.getElementById("hold-axis")
  #heldRange = null
  #places = []
  #lag = document.getElementById("tau")
  #furthestLag = 0
  #slowPlotsAt = 0

  constructor(player, panels, value) {
    Object.assign(this, { player, panels, value })
    this.#lag.addEventListener("input", () => { this.stale = true })
    this.#hold.addEventListener("change", () => this.#holdAxis(this.#hold.checked))
    this.#holdAxis(false) // some browsers restore the tick on a reload, but the range is gone
    const names = ["circle", "r", "zeta", "cloud", "curve", "lens", "slide", "twins"]
    this.canvases = Object.fromEntries(names.map((name) => [name, new PlotCanvas(name, () => { this.stale = true })]))
    this.restyle()
  }

  update(changes) {
    // A lesson's words describe the axis that its step chooses.
    if (changes.focus && changes.focus.step !== this.page.focus?.step) this.#holdAxis(false)
    Object.assign(this.page, changes)
    for (const name of ["ghost", "stretch", "twin"].filter((key) => changes[key])) {
      for (const part of ["r", "re", "im"]) this.page[name][part] = new Float32Array(bytesOf(changes[name][part]).buffer)
    }
    if (["network", "places", "byFrequency"].some((key) => key in changes)) this.network = this.page.network && new NetworkView(this.page)
    if ("stretch" in changes) this.#lag.value = this.#furthestLag = 0
    this.stale = true
  }

  restyle() {
    this.style = readStyle()
    this.stale = true
  }

  // What there is to draw now, on the page or on a slide. Null until the first clip has come.
  scene() {
    const { player, panels, page } = this
    const moment = player.moment()
    if (!moment || (this.network && this.network.N !== moment.phases.length)) return null
    const span = Math.min(WINDOW_SECONDS * player.pace, 1500 * player.interval)
    const begin = Math.max(player.time - span, player.samples[0][0] - player.interval)
    const past = player.samples.filter(([time]) => time <= player.time)
    const samples = past.filter(([time]) => time > player.time - span - player.interval)
    // A lesson keeps the theory out of r(t) until it speaks of it, and while it might give an answer away.
    const withTheory = (!panels.names || panels.has("theories")) && !page.focus?.held
    const guide = withTheory ? page.guide : null
    const ghostOf = (part) => page.ghost?.[part].subarray(0, Math.ceil(span / page.ghost.interval) + 1) ?? []
    const ghost = { r: ghostOf("r"), re: ghostOf("re"), interval: page.ghost?.interval }
    const marksShuffle = !panels.focus?.show.length && player.shuffled !== null && player.shuffled <= player.time
    return {
      moment, past, samples, guide, ghost,
      times: [begin, begin + span],
      cut: player.cut,
      interval: player.interval,
      shuffled: marksShuffle ? player.shuffled : null,
      turned: this.value("corotate") ? moment.spin : 0,
      axisHeld: Boolean(this.#heldRange),
      wantedRange: this.#heldRange ?? (panels.has("r-full") ? WHOLE_RANGE : rangeOfR(samples, guide, ghost.r)),
    }
  }

  // `easing` is how far the axes move toward their new range, from 0 to 1. Returns the moment drawn, if any.
  draw(easing) {
    const { player, page, style, canvases } = this
    const scene = this.scene()
    if (!scene) {
      if (player.sequence === null) Object.values(canvases).forEach((canvas) => canvas.clear(style))
      return null
    }
    const { moment, past, samples, ghost } = scene
    const rRange = this.#rRange.approach(scene.wantedRange, easing)
    if (this.#hold.checked) this.#heldRange ??= rRange // ticked before there was a range to hold
    const fluctuations = samples.filter(hasZeta)
    const largest = Math.max(2.2 * (page.guide?.zeta ?? 0), 0.01, ...ghost.re.map(Math.abs), ...fluctuations.map(([, , x, y]) => 1.1 * Math.hypot(x, y)))
    const reach = Math.exp(this.#logReach.approach(Math.log(largest), fluctuations.length ? easing : 1))

    if (canvases.circle.clear(style)) this.network ? this.#nodes(canvases.circle, scene) : this.#circle(canvases.circle, scene)
    if (this.stale || performance.now() - this.#slowPlotsAt > SLOW_PLOTS_MS) {
      this.#slowPlotsAt = performance.now()
      if (canvases.r.clear(style)) drawR(canvases.r, scene, rRange)
      if (canvases.zeta.clear(style)) drawZeta(canvases.zeta, scene, reach)
      if (canvases.cloud.clear(style)) this.#cloud(canvases.cloud, reach, past.filter(hasZeta).slice(-CLOUD_POINTS))
    }
    if (canvases.curve.clear(style)) drawCurve(canvases.curve, page.curve ?? [], this.value("K"), moment.r, +document.getElementById("K").max)
    if (canvases.lens.clear(style)) drawLens(canvases.lens, moment, fluctuations, player, reach)
    this.#furthestLag = Math.max(this.#furthestLag, +this.#lag.value)
    if (canvases.slide.clear(style)) drawSlide(canvases.slide, page.stretch, +this.#lag.value, this.#furthestLag, +this.#lag.max)
    if (canvases.twins.clear(style)) drawTwins(canvases.twins, page.stretch, page.twin, this.value("seed"), page.focus?.answered)
    this.stale = false
    return moment
  }

  #holdAxis(held) {
    this.#hold.checked = held
    this.#heldRange = held ? this.#rRange.present : null
    this.stale = true
  }

  // The rank, in percent, of the dot nearest to a tap, or null if none is near.
  dotAt(x, y) {
    const distances = this.#places.map(([a, b]) => Math.hypot(a - x, b - y))
    const nearest = Math.min(...distances)
    return nearest < TAP_REACH ? +(100 * distances.indexOf(nearest) / (distances.length - 1)).toPrecision(6) : null
  }

  #circle(canvas, { moment, turned }) {
    const { width, height, style } = canvas
    const dots = drawCircle(canvas, [width / 2, height / 2], Math.min(width, height) / 2, moment, turned)
    this.#places = dots.places
    const note = this.page.followed
    const margin = 0.7 * style.em
    if (!note) return canvas.label("Tap a dot", width, height - margin, "right")
    const locked = markDot(canvas, dots, moment, this.value("oscillator"))
    canvas.label(kindOfDot(locked), width, height - margin - 1.2 * style.em, "right", style.measured)
    canvas.label(note, width, height - margin, "right", style.measured)
  }

  #nodes(canvas, { moment, turned }) {
    const { width, height, style } = canvas
    const dots = this.network.draw(canvas, [width / 2, height / 2], Math.min(width, height) / 2, moment, turned)
    this.#places = dots.places
    if (!this.page.followed) return
    this.network.mark(canvas, dots, this.value("oscillator"))
    canvas.label(this.page.followed, width, height - 0.7 * style.em, "right", style.measured)
  }

  #cloud(canvas, reach, samples) {
    const { width, height, style } = canvas
    // Room for the longest number on the axis, such as −0.010.
    const margin = canvas.pen.measureText(`−${reach.toFixed(Math.max(1, Math.ceil(-Math.log10(reach / 4))))}`).width + 7
    const side = Math.min(width - margin - 0.4 * style.em, height - 4 * style.em)
    const left = (width - side + margin) / 2
    const box = { left, top: 1.4 * style.em, right: left + side, bottom: 1.4 * style.em + side }
    const { x, y } = canvas.axes(box, [-reach, reach], [-reach, reach])
    canvas.text("Re ζ", x(0), box.bottom + 2 * style.em)
    canvas.text("Im ζ", left - 5, 0.45 * style.em, "right")
    canvas.clipped(box, () => {
      const dot = 2.2 * style.thickness
      canvas.fill(style.second, (pen) => samples.forEach(([, , a, b]) => pen.rect(x(a) - dot / 2, y(b) - dot / 2, dot, dot)), 0.7)
      const typical = this.page.guide?.zeta
      if (typical) canvas.stroke(style.bare, 1.6, (pen) => pen.arc(x(0), y(0), x(typical) - x(0), 0, TURN), [9, 5])
      canvas.stroke(style.measured, 1.6, (pen) => curveThrough(pen, samples.slice(-12).map(([, , a, b]) => [x(a), y(b)])))
      for (const [, , a, b] of samples.slice(-1)) canvas.fill(style.measured, (pen) => pen.arc(x(a), y(b), 1.6 * dot, 0, TURN))
    })
  }
}
