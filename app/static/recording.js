// Records a few seconds of the run as it plays, with the browser's own encoder.

import { plainMp4 } from "./mp4.js"
import { Slide } from "./slides.js"
import { webmWithDuration } from "./webm.js"

export const VIDEO_MS = 5000
const FRAME_MS = 1000 / 30
const EASING_MS = 500
// A picture that has stood still for this long is left out of the video.
const STALL_MS = 400
const BITS_PER_SECOND = 5e6
// Best first. Plain "video/mp4" is last, since it may hold a codec that slide programs lack.
const TYPES = ["video/mp4;codecs=avc1", "video/webm;codecs=vp8", "video/webm", "video/mp4"]

// Undefined where the browser cannot record.
export function videoType() {
  if (!window.MediaRecorder || !HTMLCanvasElement.prototype.captureStream) return undefined
  return TYPES.find((type) => MediaRecorder.isTypeSupported(type))
}

export class Recording {
  #plots
  #slide
  #recorder
  #cancelled = false
  #recordedMs = 0

  constructor(movingPlots) {
    this.#plots = movingPlots
    this.#slide = new Slide("both", movingPlots)
  }

  cancel() {
    this.#cancelled = true
  }

  // Gives the file's extension and content, or null if cancelled. `onProgress` gets the milliseconds so far, and
  // whether the picture stands still.
  async record(onProgress) {
    const mimeType = videoType()
    const stream = this.#slide.canvas.captureStream()
    const chunks = []
    try {
      this.#recorder = new MediaRecorder(stream, { mimeType, videoBitsPerSecond: BITS_PER_SECOND })
      this.#recorder.ondataavailable = ({ data }) => chunks.push(data)
      const stopped = new Promise((resolve) => { this.#recorder.onstop = resolve })
      await this.#film(onProgress)
      await stopped
    } finally {
      for (const track of stream.getTracks()) track.stop()
    }
    if (this.#cancelled) return null
    const bytes = new Uint8Array(await new Blob(chunks).arrayBuffer())
    if (this.#recordedMs < VIDEO_MS || !bytes.length) throw new Error("the encoder stopped early")
    if (mimeType.startsWith("video/mp4")) return { extension: "mp4", content: plainMp4(bytes) }
    return { extension: "webm", content: webmWithDuration(bytes, this.#recordedMs) }
  }

  async #film(onProgress) {
    const recorder = this.#recorder
    const { player } = this.#plots
    const pause = () => recorder.state === "recording" && recorder.pause()
    let encoding = false
    let drawnAt = performance.now()
    let drawnTime = null
    recorder.onstart = () => { encoding = true }
    recorder.start()
    // A hidden tab gets no animation frames, so the loop would not notice.
    document.addEventListener("visibilitychange", pause)
    try {
      while (this.#recordedMs < VIDEO_MS && !this.#cancelled && recorder.state !== "inactive") {
        const elapsed = await new Promise(requestAnimationFrame) - drawnAt
        if (elapsed < 0.9 * FRAME_MS) continue
        const scene = player.time !== drawnTime && this.#plots.scene()
        if (scene) {
          if (recorder.state === "paused") recorder.resume()
          else if (encoding) this.#recordedMs += elapsed
          this.#slide.draw(scene, Math.min(elapsed / EASING_MS, 1))
          drawnAt += elapsed
          drawnTime = player.time
        } else if (elapsed > STALL_MS) {
          pause()
        }
        onProgress(this.#recordedMs, recorder.state === "paused")
      }
    } finally {
      document.removeEventListener("visibilitychange", pause)
      if (recorder.state !== "inactive") recorder.stop()
    }
  }
}
