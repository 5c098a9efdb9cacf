// All phases of a recording: a row for each channel, coloured by its angle from the mean phase.

import { PlotCanvas, readStyle } from "./canvas.js"
import { bytesOf } from "./files.js"
import { PHASE_COLORS, colorIndex } from "./phase-colors.js"

const LEVELS = 256

const KEY_COLORS = Array.from({ length: 25 }, (_, i) => PHASE_COLORS[colorIndex(i / 24 - 0.5)])

// Each level's colour as the four bytes of a pixel.
function pixelColors() {
  const pen = new OffscreenCanvas(LEVELS, 1).getContext("2d")
  for (let level = 0; level < LEVELS; level++) {
    pen.fillStyle = PHASE_COLORS[colorIndex(level / LEVELS)]
    pen.fillRect(level, 0, 1, 1)
  }
  return new Uint32Array(pen.getImageData(0, 0, LEVELS, 1).data.buffer)
}

export class RasterPlot {
  #raster = null
  #image = null

  constructor(name) {
    this.canvas = new PlotCanvas(name, () => this.draw())
    document.getElementById(`${name}-key`).style.background = `linear-gradient(to right, ${KEY_COLORS})`
  }

  show(raster) {
    const [colors, levels] = [pixelColors(), bytesOf(raster.turns)]
    const pixels = new ImageData(levels.length / raster.rows, raster.rows)
    new Uint32Array(pixels.data.buffer).set(Uint32Array.from(levels, (level) => colors[level]))
    this.#image = new OffscreenCanvas(pixels.width, pixels.height)
    this.#image.getContext("2d").putImageData(pixels, 0, 0)
    this.#raster = raster
    this.draw()
  }

  draw() {
    const { canvas } = this
    if (!this.#raster || !canvas.clear(readStyle())) return
    const { width, height, pen, style: { em } } = canvas
    const { times, channels, axes: [across, up] } = this.#raster
    const box = { left: (2.2 + 0.6 * String(channels).length) * em, top: 0.5 * em, right: width - em, bottom: height - 3 * em }
    const [wide, high] = [box.right - box.left, box.bottom - box.top]
    canvas.axes(box, times, [0.5, channels + 0.5], -Infinity, 1)
    canvas.text(across, box.left + wide / 2, height - 0.8 * em)
    pen.save()
    pen.translate(box.left, box.bottom)
    pen.scale(1, -1) // the first row is the lowest
    pen.imageSmoothingEnabled = false // a blend of two phases' colours would stand for no phase
    pen.drawImage(this.#image, 0, 0, wide, high)
    pen.scale(1, -1)
    pen.rotate(-Math.PI / 2)
    canvas.text(up, high / 2, 0.7 * em - box.left)
    pen.restore()
  }
}
