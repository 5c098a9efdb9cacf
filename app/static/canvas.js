// Lines, text and axes in the theme's colours, and a canvas on the page that follows its box.

export const TURN = 2 * Math.PI

export function readStyle() {
  const css = getComputedStyle(document.documentElement)
  const names = ["measured", "second", "ghost", "bare", "locked", "rogue", "drive", "ink", "soft", "grid", "rule", "card"]
  const colors = Object.fromEntries(names.map((name) => [name, css.getPropertyValue(`--${name}`)]))
  const em = 0.88 * parseFloat(css.fontSize)
  return { ...colors, em, family: css.fontFamily, thickness: +css.getPropertyValue("--thickness") }
}

// `ratio` is the number of the canvas's pixels to one unit of `width` and `height`.
// A Catmull-Rom curve through evenly timed points. Straight lines would show corners where the steps are long.
export function curveThrough(pen, points) {
  points.forEach((to, i) => {
    if (!i) return pen.moveTo(...to)
    const [before, from, after] = [points[Math.max(i - 2, 0)], points[i - 1], points[i + 1] ?? to]
    const lean = (point, ahead, behind) => [point[0] + (ahead[0] - behind[0]) / 6, point[1] + (ahead[1] - behind[1]) / 6]
    pen.bezierCurveTo(...lean(from, to, before), ...lean(to, from, after), ...to)
  })
}

export class Surface {
  width = 0
  height = 0
  ratio = 1

  constructor(canvas) {
    this.pen = canvas.getContext("2d", { alpha: false })
  }

  clear(style) {
    const { pen } = this
    this.style = style
    pen.setTransform(this.ratio, 0, 0, this.ratio, 0, 0)
    Object.assign(pen, { fillStyle: style.card, font: `${style.em}px ${style.family}`, lineJoin: "round", textBaseline: "middle" })
    pen.fillRect(0, 0, this.width + 1, this.height + 1)
  }

  stroke(color, width, trace, dashes = []) {
    const { pen, style } = this
    pen.beginPath()
    trace(pen)
    pen.setLineDash(dashes.map((length) => length * style.thickness))
    Object.assign(pen, { strokeStyle: color, lineWidth: width * style.thickness })
    pen.stroke()
  }

  line(color, width, from, to, dashes) {
    this.stroke(color, width, (pen) => {
      pen.moveTo(...from)
      pen.lineTo(...to)
    }, dashes)
  }

  fill(color, trace, alpha = 1) {
    const { pen } = this
    pen.beginPath()
    trace(pen)
    Object.assign(pen, { fillStyle: color, globalAlpha: alpha })
    pen.fill()
    pen.globalAlpha = 1
  }

  text(words, x, y, align = "center", color = this.style.soft) {
    Object.assign(this.pen, { fillStyle: color, textAlign: align })
    this.pen.fillText(words, x, y)
  }

  // Text that dots may pass under, with a rim that keeps it legible.
  label(words, x, y, align, color) {
    this.pen.setLineDash([])
    Object.assign(this.pen, { strokeStyle: this.style.card, lineWidth: 0.35 * this.style.em, textAlign: align })
    this.pen.strokeText(words, x, y)
    this.text(words, x, y, align, color)
  }

  // Draws the grid and its numbers in a box, and returns the maps from data to pixels.
  axes({ left, top, right, bottom }, [x0, x1], [y0, y1], firstX = -Infinity, finestY = 0) {
    const { pen, style } = this
    const x = (value) => left + (value - x0) / (x1 - x0) * (right - left)
    const y = (value) => bottom - (value - y0) / (y1 - y0) * (bottom - top)
    pen.fillStyle = style.grid
    const across = ticks(x0, x1, (right - left) / (4.5 * style.em)).filter(([value]) => value >= firstX)
    const up = ticks(y0, y1, (bottom - top) / (2.2 * style.em), finestY)
    for (const [value] of across) pen.fillRect(Math.round(x(value)), top, 1, bottom - top)
    for (const [value] of up) pen.fillRect(left, Math.round(y(value)), right - left, 1)
    for (const [value, words] of across) if (x(value) < right - style.em) this.text(words, x(value), bottom + 0.8 * style.em)
    for (const [value, words] of up) this.text(words, left - 5, y(value), "right")
    return { x, y }
  }

  clipped({ left, top, right, bottom }, draw) {
    const { pen } = this
    pen.save()
    pen.beginPath()
    pen.rect(left, top, right - left, bottom - top)
    pen.clip()
    draw()
    pen.restore()
  }
}

export class PlotCanvas extends Surface {
  #inView = true

  constructor(name, onChange) {
    const canvas = document.getElementById(`${name}-canvas`)
    super(canvas)
    new ResizeObserver(([{ contentRect }]) => {
      this.ratio = Math.min(devicePixelRatio, 2)
      this.width = contentRect.width
      this.height = contentRect.height
      canvas.width = Math.round(this.width * this.ratio)
      canvas.height = Math.round(this.height * this.ratio)
      onChange()
    }).observe(canvas)
    new IntersectionObserver((entries) => {
      this.#inView = entries.at(-1).isIntersecting
      onChange()
    }).observe(canvas)
  }

  // Returns false where there is nothing to see.
  clear(style) {
    if (!this.#inView || this.width < 1 || this.height < 1) return false
    super.clear(style)
    return this.width > 50 && this.height > 30
  }
}

function ticks(low, high, wanted, finest = 0) {
  const rough = Math.max((high - low) / Math.min(Math.max(wanted, 2.6), 8), finest)
  const power = 10 ** Math.floor(Math.log10(rough))
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.8 * rough)
  const places = Math.min(Math.max(0, -Math.floor(Math.log10(step) + 1e-9)), 20)
  const first = Math.ceil(low / step)
  return Array.from({ length: Math.floor(high / step) - first + 1 || 0 }, (_, i) => {
    const value = (first + i) * step
    return [value, value.toFixed(places).replace("-", "−")]
  })
}
